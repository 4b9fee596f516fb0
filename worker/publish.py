"""Tells the workers about work that is already committed. A lost message only delays it until the next sweep."""

import time
from functools import cached_property
from typing import Self

import redis
import structlog
from redis.backoff import NoBackoff
from redis.retry import Retry

from audit.database.store import Store
from audit.nightly.chunks import chunks_waiting
from worker.celery_app import KEY_PREFIX, Queue, Task, create_celery
from worker.logs import current_request_id
from worker.settings import QueueSettings

log = structlog.get_logger(__name__)

TIMEOUT_S = 2.0
# After a failure, callers are spared the time-out for this long.
REST_S = 1.0


class Publisher:
    """Safe to share between threads. No method raises because the broker is away."""

    def __init__(self, settings: QueueSettings) -> None:
        self._settings = settings
        self._celery = create_celery(settings)
        self._celery.conf.broker_transport_options |= {
            "socket_timeout": TIMEOUT_S,
            "socket_connect_timeout": TIMEOUT_S,
            "max_retries": 0,
        }
        self._rest_until = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._celery.close()
        self._redis.close()

    def validation(self, submission_id: str) -> bool:
        return self._send(Task.VALIDATE, submission_id)

    def nightly(self, store: Store) -> None:
        """Top the queue up with the running run's next chunks.

        Only a few wait in the broker at any time, so a run of any size takes no more of its memory.
        """
        depths = self.depths()
        if depths:
            waiting = chunks_waiting(store, limit=self._settings.chunks_in_flight)
            for _ in range(waiting - depths[Queue.NIGHTLY]):
                self._send(Task.REVALIDATE_CHUNK)

    def events(self) -> bool:
        return self._send(Task.DISPATCH_EVENTS)

    def deliveries(self, webhook_id: int) -> bool:
        return self._send(Task.DELIVER, webhook_id)

    def ping(self) -> bool:
        try:
            return bool(self._redis.ping())
        except redis.RedisError:
            return False

    def wait_for_broker(self, timeout_s: float) -> bool:
        deadline = time.monotonic() + timeout_s
        while not self.ping():
            if time.monotonic() > deadline:
                return False
            time.sleep(0.02)
        return True

    def depths(self) -> dict[str, int]:
        """How many messages wait in each queue; empty when the broker is away."""
        try:
            with self._redis.pipeline(transaction=False) as pipeline:
                for queue in Queue:
                    pipeline.llen(KEY_PREFIX + queue)
                return dict(zip((queue.value for queue in Queue), pipeline.execute(), strict=True))
        except redis.RedisError:
            return {}

    @cached_property
    def _redis(self) -> redis.Redis:
        return redis.Redis.from_url(
            self._settings.broker(),
            socket_timeout=TIMEOUT_S,
            socket_connect_timeout=TIMEOUT_S,
            retry=Retry(NoBackoff(), 1),
        )

    def _send(self, task: Task, *arguments: str | int) -> bool:
        if time.monotonic() < self._rest_until:
            return False
        try:
            self._celery.send_task(
                task.value, arguments, headers={"request_id": current_request_id()}, retry=False, ignore_result=True
            )
        except Exception as error:  # The work is committed, so no failure here may reach the caller as a refusal.
            self._rest_until = time.monotonic() + REST_S
            log.warning("broker away; the sweeper will publish this", task=task.value, cause=str(error))
            return False
        return True
