from datetime import timedelta

import pytest

from audit import clock
from tests.worker.receiver import Receiver


@pytest.fixture
def skip_ahead(monkeypatch):
    """Move the store's clock forward by a timedelta's arguments."""

    def skip(**span):
        before = clock.now
        monkeypatch.setattr(clock, "now", lambda: before() + timedelta(**span))

    return skip


@pytest.fixture
def receiver():
    with Receiver() as started:
        yield started
