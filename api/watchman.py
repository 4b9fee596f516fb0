"""The API's look at whether people must be told something.

A night that never ran is most often one without beat, a worker or Redis, and then nothing else is there to say so.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import structlog

from api.problems import DATABASE_AWAY
from api.service import Service
from worker.outbox.occasions import tell_people

log = structlog.get_logger(__name__)

# Much less often than beat's tick, which does the same while all is well.
TICKS_BETWEEN_LOOKS = 12


@contextmanager
def watching(service: Service) -> Iterator[None]:
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(service.settings.sweep_interval_s * TICKS_BETWEEN_LOOKS):
            try:
                tell_people(service.store, service.settings)
            except DATABASE_AWAY:
                continue
            except Exception:
                log.exception("notices could not be raised")

    threading.Thread(target=watch, name="watchman", daemon=True).start()
    try:
        yield
    finally:
        ended.set()
