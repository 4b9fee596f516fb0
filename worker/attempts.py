"""What keeps an attempt alive: a lease that is renewed while it works, and patience with a database that is away."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import structlog
from sqlalchemy import Connection
from sqlalchemy.exc import InterfaceError, OperationalError

from audit.database.store import Store

log = structlog.get_logger(__name__)

T = TypeVar("T")

DATABASE_AWAY = (OperationalError, InterfaceError)
PATIENCE_S = 60.0


@contextmanager
def renewing(store: Store, renew: Callable[[Connection], None], lease_s: float) -> Iterator[None]:
    """A short lease that a living worker renews brings a dead worker's task back soon, and lets a long one finish."""
    ended = threading.Event()

    def heartbeat() -> None:
        while not ended.wait(lease_s / 3):
            try:
                with store.write() as db:
                    renew(db)
            except DATABASE_AWAY as error:
                log.warning("lease not renewed", cause=str(error.orig))

    threading.Thread(target=heartbeat, name="lease", daemon=True).start()
    try:
        yield
    finally:
        ended.set()


def patiently(step: Callable[[], T]) -> T:
    """Repeat an idempotent step while the database is away, so that an outage does not use up attempts."""
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            return step()
        except DATABASE_AWAY as error:
            if time.monotonic() > deadline:
                raise
            log.warning("database away; trying again", cause=str(error.orig))
            time.sleep(1)


def stated(error: Exception) -> str:
    """An unexpected exception as one line for the person who is waiting. The log has the traceback."""
    first_line = next(iter(str(error).splitlines()), "")
    return f"{type(error).__name__}: {first_line[:500]}".removesuffix(": ")


def given_up(attempts: int) -> str:
    return (
        f"No attempt out of {attempts} finished: each time the worker died, ran out of time or lost the database. "
        "Look in the worker's log; a very large request may need more memory or GEARPROOF_TASK_TIMEOUT_S."
    )
