"""Which night's run is due. A night is a local calendar date, so a clock change neither repeats nor skips one."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo


def start_of(night: date, at: time, zone: tzinfo) -> datetime:
    """When that night's run starts, in UTC.

    A time that occurs twice is its first occurrence. A time that the clocks skip is read with the offset
    from before the change, so 02:30 becomes 03:30.
    """
    return datetime.combine(night, at, zone).astimezone(UTC)


def night_due(now: datetime, at: time, zone: tzinfo) -> date:
    """The latest night whose run should have started by `now`."""
    night = now.astimezone(zone).date()
    while start_of(night, at, zone) > now:
        night -= timedelta(days=1)
    return night
