"""The Celery tasks: each binds its request id and calls one plain function."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any

import structlog
from celery import Celery

from audit.database.store import Store
from worker import upkeep
from worker.attempts import DATABASE_AWAY
from worker.celery_app import Task
from worker.logs import new_request_id
from worker.outbox.delivery import deliver
from worker.plm.schedule import sync_what_is_due
from worker.publish import Publisher
from worker.revalidation import revalidate_next_chunk
from worker.settings import QueueSettings
from worker.validation import validate

log = structlog.get_logger(__name__)


class Work:
    """Connects on first use, which is after the pool has forked."""

    def __init__(self, settings: QueueSettings) -> None:
        self.settings = settings
        self.store = Store(settings)
        self._in_upkeep = threading.Lock()

    @cached_property
    def publisher(self) -> Publisher:
        return Publisher(self.settings)

    def validate(self, validation_id: str) -> None:
        if validate(self.store, self.settings, validation_id):
            self.publisher.events()

    def revalidate_chunk(self) -> None:
        # A worker that was refused the chunk publishes nothing, or it would spin on its own messages.
        if revalidate_next_chunk(self.store, self.settings):
            upkeep.advance_run(self.store, self.settings, self.publisher)

    def dispatch_events(self) -> None:
        upkeep.dispatch_events(self.store, self.publisher)

    def deliver(self, webhook_id: int) -> None:
        if deliver(self.store, self.settings, webhook_id):
            self.publisher.deliveries(webhook_id)

    def upkeep(self) -> None:
        # Ticks that piled up would each publish the same backlog, and take every delivery thread to do it.
        if self._in_upkeep.acquire(blocking=False):
            try:
                upkeep.upkeep(self.store, self.settings, self.publisher)
            finally:
                self._in_upkeep.release()
            # Outside the lock, since it may take minutes in which the sweeper must go on.
            upkeep.verify_after_run(self.store, self.settings)
            sync_what_is_due(self.store, self.settings, self.publisher)


def register_tasks(app: Celery, settings: QueueSettings) -> None:
    work = Work(settings)
    # Acknowledged late, so that a busy process does not reserve a second message that an idle one could take.
    _register(app, Task.VALIDATE, work.validate, acks_late=True)
    _register(app, Task.REVALIDATE_CHUNK, work.revalidate_chunk, acks_late=True)
    _register(app, Task.DISPATCH_EVENTS, work.dispatch_events)
    _register(app, Task.DELIVER, work.deliver)
    _register(app, Task.UPKEEP, work.upkeep)


def _register(app: Celery, name: Task, function: Callable[..., None], *, acks_late: bool = False) -> None:
    def run(task: Any, *arguments: object) -> None:
        with structlog.contextvars.bound_contextvars(request_id=task.request.get("request_id") or new_request_id()):
            try:
                function(*arguments)
            except DATABASE_AWAY as error:
                log.warning("database away; the sweeper will bring this back", task=name.value, cause=str(error.orig))

    app.task(run, name=name.value, bind=True, shared=False, acks_late=acks_late)
