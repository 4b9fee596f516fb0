"""The store's time: always UTC. Call it as `clock.now()`, so that a test can move it."""

from datetime import UTC, datetime
from typing import overload


def now() -> datetime:
    return datetime.now(UTC)


def in_utc(time: datetime) -> datetime:
    """A time without a zone is taken as UTC."""
    return time.replace(tzinfo=UTC) if time.tzinfo is None else time.astimezone(UTC)


@overload
def stamp(time: datetime) -> str: ...
@overload
def stamp(time: None) -> None: ...
def stamp(time: datetime | None) -> str | None:
    """RFC 3339 text of a fixed width, so that it sorts as the times do."""
    return None if time is None else in_utc(time).isoformat(timespec="microseconds").replace("+00:00", "Z")
