"""The queue as a command sees it: the services that already run on its data folder, or else its own."""

import time
from collections.abc import Callable, Collection, Iterable
from contextlib import ExitStack
from typing import Self

import structlog
from sqlalchemy import ColumnElement, select

from audit.database.bulk import batches
from audit.database.store import Store
from audit.database.tables import validations
from audit.nightly.runs import Run, get_run
from audit.outbox.deliveries import webhooks_due
from audit.register.validations import in_lane
from worker.attempts import patiently
from worker.celery_app import Queue
from worker.embedded import EmbeddedServices, find_services
from worker.outbox.delivery import deliver
from worker.outbox.occasions import raise_notices
from worker.publish import BULK, Publisher
from worker.settings import QueueSettings
from worker.sweeper import sweep, unclaimed
from worker.upkeep import advance_run, tidy_outbox, verify_after_run

log = structlog.get_logger(__name__)

POLL_S = 0.02
NUDGE_S = 1.0
NOTICE_S = 15.0
# A command clears up after one that was killed, but a large backlog is left to `serve`.
MOST_LEFTOVERS = 50


class QueueClient:
    """A command's own services are private to it, so that it can stop them without regard to any other command."""

    def __init__(self, settings: QueueSettings, store: Store, queues: Iterable[Queue] = (Queue.VALIDATIONS,)) -> None:
        self._settings, self._store, self._queues = settings, store, list(queues)
        self._exits = ExitStack()
        self._own: EmbeddedServices | None = None
        self._starting = False

    def __enter__(self) -> Self:
        self._connect()
        return self

    def __exit__(self, *_: object) -> None:
        self._exits.close()

    @property
    def publisher(self) -> Publisher:
        if self._own and self._starting:
            self._own.wait_for_broker()
            self._starting = False
        return self._publisher

    def wait_for(self, validation_ids: Collection[str], timeout_s: float | None = None) -> bool:
        """Wait until each has a report or an error. False if the time ran out first."""
        left = list(validation_ids)

        def among_left(condition: ColumnElement[bool]) -> list[str]:
            query = select(validations.c.id).where(condition).order_by(validations.c.created_at)
            with self._store.read() as db:
                return [id_ for batch in batches(left) for id_ in db.scalars(query.where(validations.c.id.in_(batch)))]

        def finished() -> bool:
            left[:] = among_left(validations.c.finished_at.is_(None))
            return not left

        def publish_if_lost() -> None:
            depths = self.publisher.depths()
            for bulk, lane in ((False, Queue.VALIDATIONS), (True, BULK)):
                if depths and not depths.get(lane):
                    for validation_id in among_left(unclaimed() & in_lane(bulk)):
                        self.publisher.validation(validation_id, bulk=bulk)

        return self._wait(finished, publish_if_lost, timeout_s)

    def wait_for_run(self, run: Run, on_progress: Callable[[Run], None]) -> Run:
        def finished() -> bool:
            nonlocal run
            run = get_run(self._store, run["id"]) or run
            on_progress(run)
            return bool(run["state"] == "done")

        self.publisher.nightly(self._store)
        self._wait(finished, lambda: advance_run(self._store, self._settings, self.publisher), None, poll_s=0.1)
        self._wait(lambda: verify_after_run(self._store, self._settings), lambda: None, None, poll_s=0.1)
        return run

    def clear_up(self) -> None:
        """With no scheduler running, do its work once: finish what a killed command left, and send due events."""
        if not self._own:
            return
        if Queue.VALIDATIONS in self._queues:
            grace_s = self._settings.sweep_interval_s
            self.wait_for(sweep(self._store, self.publisher, older_than_s=grace_s, limit=MOST_LEFTOVERS))
        raise_notices(self._store, self._settings)
        with self._store.read() as db:
            due = webhooks_due(db)
        for webhook_id in due:
            deliver(self._store, self._settings, webhook_id)
        tidy_outbox(self._store, self._settings)

    def _connect(self) -> None:
        reach = find_services(self._settings)
        if reach is None:
            self._own = self._exits.enter_context(EmbeddedServices(self._settings, self._queues, scheduler=False))
            reach, self._starting = self._own.settings, True
        self._publisher = self._exits.enter_context(Publisher(reach))

    def _wait(
        self, finished: Callable[[], bool], nudge: Callable[[], None], timeout_s: float | None, poll_s: float = POLL_S
    ) -> bool:
        started = nudged = time.monotonic()
        told = False
        while not patiently(finished):
            now = time.monotonic()
            if timeout_s is not None and now - started > timeout_s:
                return False
            if now - nudged > NUDGE_S:
                nudged = now
                if self._own:
                    self._own.check()
                elif not self._settings.redis_url and not self.publisher.ping():
                    self._connect()  # The `serve` that we joined has gone.
                patiently(nudge)
            if self._settings.redis_url and not told and now - started > NOTICE_S:
                told = True
                log.warning(
                    "still waiting for the workers on GEARPROOF_REDIS_URL", broker=self.publisher.fault() or "ok"
                )
            time.sleep(poll_s if now - started < 10 else 10 * poll_s)
        return True
