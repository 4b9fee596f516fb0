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


@pytest.fixture(scope="session")
def pack():
    from rules.language.pack import shipped_pack

    return shipped_pack()
