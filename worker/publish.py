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
from worker.broker_address import BrokerAddress
from worker.celery_app import BULK_LIST, BULK_PRIORITY, KEY_PREFIX, Queue, Task, create_celery
from worker.logs import current_request_id
from worker.settings import QueueSettings

log = structlog.get_logger(__name__)

TIMEOUT_S = 2.0
# After a failure, callers are spared the time-out for this long.
REST_S = 1.0
BULK = "bulk"

_PROBE = "health"
_CAUSES = {
    "invalid username-password": "Redis refused the user name or password.",
    "without any password configured": "Redis was given a password, but has none.",
    "authenticat": "Redis asks for a password, and none was given.",
    "certificate verify failed": "The Redis server's TLS certificate was not accepted: it is expired, for another "
    "name, or from an authority that ssl_ca_certs does not hold.",
    "certificate required": "Redis asks for a client certificate: give ssl_certfile and ssl_keyfile.",
    "unknown ca": "Redis did not accept the client certificate.",
    # With TLS 1.3 the server may hang up on a client's certificate before its reason is read.
    "violation of protocol": "Redis broke off the TLS connection. If it asks for a client certificate, give "
    "ssl_certfile and ssl_keyfile.",
    "handshake": "The TLS handshake with Redis failed. Does that port speak TLS?",
    "[ssl": "The TLS handshake with Redis failed. Does that port speak TLS?",
    "maxmemory": "Redis is at its maxmemory, and takes no messages.",
    "read only": "Redis is a read-only replica.",
    "misconf": "Redis cannot save to its disk, and takes no messages.",
    "permission": "The Redis user lacks a right on the keys that start with gearproof:.",
    "db index": "Redis has no database with this number.",
    "max number of clients": "Redis has no connection left.",
    "loading": "Redis is still loading its data.",
    "reset by peer": "Redis closed the connection. If its port speaks TLS, use rediss://.",
    "closed by server": "Redis closed the connection. If its port speaks TLS, use rediss://.",
}


class Publisher:
    """Safe to share between threads. No method raises because the broker is away."""

    def __init__(self, settings: QueueSettings) -> None:
        self._settings = settings
        self._address = BrokerAddress.parse(settings.broker())
        self._celery = create_celery(settings)
        self._celery.conf.broker_transport_options |= {
            "socket_timeout": TIMEOUT_S,
            "socket_connect_timeout": TIMEOUT_S,
            "max_retries": 0,
        }
        self._rest_until = 0.0
        self._complaint: str | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._celery.close()
        self._redis.close()

    def validation(self, submission_id: str, *, bulk: bool = False) -> bool:
        """A worker takes bulk work only while no other submission waits."""
        return self._send(Task.VALIDATE, submission_id, priority=BULK_PRIORITY if bulk else 0)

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
        except (redis.RedisError, OSError):
            return False

    def fault(self) -> str | None:
        """Why work could not be published. It sends a message as work is sent, and reads it as work is counted."""
        if missing := self._address.missing_files():
            return f"The file that {missing[0]} names in GEARPROOF_REDIS_URL is not there."
        try:
            self._redis.ping()
            with self._celery.connection_for_write() as connection:
                connection.default_channel.client.lpush(_PROBE, b"")
            if self._redis.rpop(KEY_PREFIX + _PROBE) is None:
                return "A message that was sent to Redis did not arrive."
        except Exception as error:
            return self._complain(error)
        return None

    def wait_for_broker(self, timeout_s: float) -> bool:
        deadline = time.monotonic() + timeout_s
        while not self.ping():
            if time.monotonic() > deadline:
                return False
            time.sleep(0.02)
        return True

    def depths(self) -> dict[str, int]:
        """How many messages wait in each queue, and under `bulk` if any does. Empty when the broker is away."""
        try:
            with self._redis.pipeline(transaction=False) as pipeline:
                for name in (*Queue, BULK_LIST):
                    pipeline.llen(KEY_PREFIX + name)
                *depths, bulk = pipeline.execute()
        except (redis.RedisError, OSError) as error:
            self._complain(error)
            return {}
        self._complaint = None
        return dict(zip((queue.value for queue in Queue), depths, strict=True)) | ({BULK: bulk} if bulk else {})

    def _complain(self, error: Exception) -> str:
        """The cause in our words. It is logged when it is new, not at each of many calls."""
        said = str(error).lower()
        silence = "The Redis server does not answer."
        if self._address.tls and isinstance(error, redis.TimeoutError):
            silence = "The Redis server does not answer the TLS handshake. Is it up, and does that port speak TLS?"
        cause = next((ours for words, ours in _CAUSES.items() if words in said), silence)
        if cause != self._complaint:
            self._complaint = cause
            log.warning("broker not usable", cause=cause, detail=str(error))
        return cause

    @cached_property
    def _redis(self) -> redis.Redis:
        return redis.Redis.from_url(
            self._address.for_redis,
            socket_timeout=TIMEOUT_S,
            socket_connect_timeout=TIMEOUT_S,
            retry=Retry(NoBackoff(), 1),
        )

    def _send(self, task: Task, *arguments: str | int, priority: int = 0) -> bool:
        if time.monotonic() < self._rest_until:
            return False
        try:
            self._celery.send_task(
                task.value,
                arguments,
                headers={"request_id": current_request_id()},
                priority=priority,
                retry=False,
                ignore_result=True,
            )
        except Exception as error:  # The work is committed, so no failure here may reach the caller as a refusal.
            self._rest_until = time.monotonic() + REST_S
            log.warning("broker away; the sweeper will publish this", task=task.value, cause=str(error))
            return False
        return True
