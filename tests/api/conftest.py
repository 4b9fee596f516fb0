import shutil

import pytest
import structlog

from tests.api.site import serving
from worker.embedded import services
from worker.settings import QueueSettings


@pytest.fixture(scope="package", autouse=True)
def _logs_go_to_pytest():
    """Left alone, structlog prints, and a server thread's line could land in the output of a command under test."""
    before = structlog.get_config()
    # The default traceback draws every local variable, which takes half a minute for a failed page.
    plain = structlog.dev.ConsoleRenderer(colors=False, exception_formatter=structlog.dev.plain_traceback)
    structlog.configure(logger_factory=structlog.stdlib.LoggerFactory(), processors=[*before["processors"][:-1], plain])
    yield
    structlog.configure(**before)


@pytest.fixture(scope="session")
def broker_url(tmp_path_factory):
    """A real broker that no worker listens to."""
    settings = QueueSettings(data_dir=tmp_path_factory.mktemp("broker"), database_url=None, redis_url=None)
    with services(settings, [], scheduler=False) as running:
        yield running.redis_url


@pytest.fixture
def settings(tmp_path, broker_url):
    return QueueSettings(data_dir=tmp_path / "data", redis_url=broker_url)


@pytest.fixture
def site(settings, migrated_folder):
    if not settings.data_dir.exists():
        shutil.copytree(migrated_folder, settings.data_dir)
    with serving(settings) as running:
        yield running


@pytest.fixture
def any_site(store_settings, broker_url):
    """On SQLite, then on PostgreSQL."""
    with serving(QueueSettings(**store_settings.model_dump(), redis_url=broker_url)) as running:
        yield running
