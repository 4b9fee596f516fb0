"""How the queue, the nightly run and webhook delivery behave."""

import os
import re
from datetime import time, tzinfo
from pathlib import Path
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import tzlocal
from pydantic import BeforeValidator, Field, PositiveInt, field_validator
from pydantic_settings import NoDecode

from audit.errors import StoreError
from audit.nightly.chunks import CHUNK_LINES
from audit.settings import StoreSettings
from worker.broker_address import BrokerAddress

Seconds = Annotated[float, Field(gt=0, le=30 * 86400)]
_LOWER_CASE = BeforeValidator(lambda value: str(value).lower())


class QueueSettings(StoreSettings):
    """Each field is also read from the environment, as GEARPROOF_REDIS_URL and so on."""

    redis_url: str | None = Field(default=None, repr=False)
    worker_processes: PositiveInt = 1
    lease_s: Seconds = 15
    max_attempts: PositiveInt = 4
    task_timeout_s: Seconds = 600
    visibility_timeout_s: Seconds = 3600
    sweep_interval_s: Seconds = 5
    shutdown_grace_s: Seconds = 20

    nightly_time: time | None = time(2)
    timezone: str | None = None
    nightly_processes: PositiveInt = 2
    chunk_lines: PositiveInt = CHUNK_LINES
    chunks_in_flight: PositiveInt = 4

    webhook_timeout_s: Seconds = 15
    webhook_retries_s: Annotated[tuple[Seconds, ...], NoDecode] = (5, 60, 300, 1800, 7200, 18000, 36000, 86400)

    event_retention_days: Annotated[float, Field(gt=0, le=36500)] | None = 90

    # Separated as in PATH. They are synced on their schedules, and ahead of the nightly run.
    plm_config: Annotated[tuple[Path, ...], NoDecode] = ()
    plm_wait_s: Seconds = 900

    public_url: str | None = None
    nightly_grace_h: Annotated[float, Field(gt=0, lt=24)] = 4
    expiry_notice_days: Annotated[int, Field(gt=0, le=3650)] = 14

    log_level: Annotated[Literal["debug", "info", "warning", "error"], _LOWER_CASE] = "info"
    log_format: Annotated[Literal["auto", "json", "text"], _LOWER_CASE] = "auto"

    @field_validator("redis_url")
    @classmethod
    def _redis_address(cls, url: str | None) -> str | None:
        if url is not None:
            BrokerAddress.parse(url)
        return url

    @field_validator("nightly_time", mode="before")
    @classmethod
    def _time_or_off(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        if value.lower() == "off":
            return None
        try:
            return time(*map(int, value.split(":", 2)))  # type: ignore[arg-type]
        except ValueError:
            raise ValueError("must be a local time such as 02:00, or off") from None

    @field_validator("event_retention_days", mode="before")
    @classmethod
    def _days_or_off(cls, value: object) -> object:
        return None if str(value).lower() == "off" else value

    @field_validator("public_url")
    @classmethod
    def _origin_only(cls, url: str | None) -> str | None:
        if url is not None and not re.fullmatch(r"https?://[^/?#@\s]+/?", url):
            raise ValueError("must be the console's address without a path, such as https://gearproof.example.com")
        return url and url.rstrip("/")

    @field_validator("plm_config", mode="before")
    @classmethod
    def _paths(cls, value: Any) -> object:
        return [
            Path(each).absolute() for each in (value.split(os.pathsep) if isinstance(value, str) else value) if each
        ]

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            return name and ZoneInfo(name).key
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError("must name a time zone, such as Europe/Berlin") from None

    @field_validator("webhook_retries_s", mode="before")
    @classmethod
    def _comma_separated(cls, value: object) -> object:
        return value.split(",") if isinstance(value, str) else value

    @property
    def zone(self) -> tzinfo:
        return ZoneInfo(self.timezone) if self.timezone else tzlocal.get_localzone()

    def broker(self) -> str:
        if not self.redis_url:
            raise StoreError("Set GEARPROOF_REDIS_URL to the Redis server's address, such as redis://HOST:6379/0.")
        return self.redis_url

    def for_child(self) -> dict[str, Any]:
        """These settings as JSON values, without the fields that a subclass adds."""
        return self.model_dump(mode="json", include=set(QueueSettings.model_fields))
