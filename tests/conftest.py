import gc

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.servers", "tests.browser"]

# As in the product's own processes: the default searches the packs and modules for garbage again and again.
gc.set_threshold(50_000)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True, optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, since a test of the services spends much of its time waiting for them."""
    return (yield) + 1


@pytest.fixture(scope="module", autouse=True)
def _spare_the_collector():
    """Otherwise each full collection walks every module, test and cached pack that there has been so far."""
    yield
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session")
def pack():
    from rules.language.pack import shipped_pack

    return shipped_pack()
