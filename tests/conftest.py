import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.servers", "tests.browser"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def pack():
    from rules.language.pack import shipped_pack

    return shipped_pack()
