from datetime import timedelta

import pytest

from audit import clock


@pytest.fixture
def wait(monkeypatch):
    """Moves the store's clock forward."""

    def move(**span):
        before = clock.now
        monkeypatch.setattr(clock, "now", lambda: before() + timedelta(**span))

    return move
