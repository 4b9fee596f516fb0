import pytest

from audit.database.store import Store
from audit.settings import StoreSettings
from tests.faults.broker import Broker
from tests.faults.site import Deployment, Site
from tests.servers import DATABASES


@pytest.fixture(scope="module", params=DATABASES)
def shared_deployment(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("deployment")
    url = request.getfixturevalue("postgres").create_database() if request.param == "postgresql" else None
    settings = StoreSettings(data_dir=folder / "data", database_url=url, signing_key_file=None)
    with Broker() as broker, Store.open(settings) as store:
        deployment = Deployment(folder, store, broker)
        try:
            yield deployment
            deployment.assert_log_verifies()
        finally:
            deployment.close()


@pytest.fixture
def deployment(shared_deployment):
    shared_deployment.mend()
    return shared_deployment


@pytest.fixture
def site(tmp_path, store):
    """A store with nothing running on it yet, on each database in turn."""
    yield (made := Site(tmp_path, store))
    made.close()


@pytest.fixture
def sqlite_site(tmp_path, sqlite_store):
    yield (made := Site(tmp_path, sqlite_store))
    made.close()
