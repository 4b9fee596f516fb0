from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from worker.schedule import night_due, start_of

BERLIN = ZoneInfo("Europe/Berlin")
ZONES = ["Europe/Berlin", "America/New_York", "America/Santiago", "Australia/Lord_Howe", "Asia/Tokyo", "America/Nuuk"]


@pytest.mark.parametrize(
    ("now", "night"),
    [
        ("2026-01-15T01:29Z", "2026-01-14"),
        ("2026-01-15T01:30Z", "2026-01-15"),
        # Spring: at 01:00 UTC the clocks go from 02:00 to 03:00, and 02:30 never comes.
        ("2026-03-29T01:29Z", "2026-03-28"),
        ("2026-03-29T01:30Z", "2026-03-29"),
        # Autumn: 02:30 comes at 00:30 UTC and again at 01:30. At 01:10 the wall clock is back at 02:10.
        ("2026-10-25T00:29Z", "2026-10-24"),
        ("2026-10-25T00:30Z", "2026-10-25"),
        ("2026-10-25T01:10Z", "2026-10-25"),
        ("2026-10-25T01:30Z", "2026-10-25"),
    ],
)
def test_night_due_at_half_past_two_in_berlin(now, night):
    assert night_due(datetime.fromisoformat(now), time(2, 30), BERLIN) == date.fromisoformat(night)


@settings(max_examples=20)
@given(st.sampled_from(ZONES), st.times().map(lambda at: time(at.hour, at.minute)))
def test_a_year_has_each_night_once_and_in_order(zone, at):
    first = datetime(2026, 1, 1, tzinfo=UTC)
    nights = [night_due(first + timedelta(hours=hour), at, ZoneInfo(zone)) for hour in range(365 * 24 + 1)]
    assert {(later - earlier).days for earlier, later in pairwise(nights)} == {0, 1}
    assert (nights[-1] - nights[0]).days == 365


def test_a_run_follows_local_time_through_the_year():
    assert start_of(date(2026, 1, 15), time(2), BERLIN) == datetime(2026, 1, 15, 1, tzinfo=UTC)
    assert start_of(date(2026, 7, 15), time(2), BERLIN) == datetime(2026, 7, 15, 0, tzinfo=UTC)
