"""How much one caller may ask of the service."""

import threading
import time
from collections.abc import Callable

from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from rules.errors import InputError, Problem

# For bodies that carry no BOM or overlay. FastAPI parses those on the event loop.
SMALL_BODY_BYTES = 64 * 1024
MAX_WAIT_S = 120
MAX_PAGE = 1000
MAX_FILES = 500


class Limits(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="GEARPROOF_", env_ignore_empty=True, frozen=True)

    max_body_bytes: int = Field(128 * 1024 * 1024, gt=0)
    rate_per_minute: float = Field(6000, gt=0, allow_inf_nan=False)
    rate_burst: int = Field(600, gt=0)
    # Reading a BOM, rendering a report and evaluating the fleet hold memory and a core; further callers queue.
    heavy_requests: int = Field(4, gt=0)


def limits_from_environment() -> Limits:
    try:
        return Limits()
    except ValidationError as error:
        raise InputError(
            Problem(f"GEARPROOF_{str(each['loc'][0]).upper()}", "", each["msg"]) for each in error.errors()
        ) from None


class RateLimit:
    """A token bucket for each caller, in this process. It needs no Redis, so it holds while Redis is down."""

    def __init__(self, per_minute: float, burst: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._per_second = per_minute / 60
        self._burst = burst
        self._clock = clock
        self._buckets: dict[str, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def take(self, caller: str) -> float:
        """Count one request. Return 0 if it may go ahead, or else the seconds until one may."""
        with self._lock:
            now = self._clock()
            left, then = self._buckets.get(caller, (self._burst, now))
            left = min(self._burst, left + (now - then) * self._per_second)
            allowed = left >= 1
            self._buckets[caller] = (left - allowed, now)
        return 0.0 if allowed else (1 - left) / self._per_second
