"""A machine's verdicts over time, laid out for its page."""

from datetime import datetime
from typing import Any

from sqlalchemy import Connection

from audit import clock
from audit.fleet.timeline import timeline

_DRAWN = 200
_WIDTH = 1000
# A state that lasted only minutes is still seen.
_NARROWEST = 4


def history_of(db: Connection, name: str) -> dict[str, Any]:
    """The steps, the newest first, and the latest of them as `bands` whose widths follow how long each lasted."""
    steps, now = timeline(db, name), clock.now()
    drawn = steps[-_DRAWN:]
    times = [datetime.fromisoformat(step["time"]) for step in drawn]
    lasted = [max((end - start).total_seconds(), 1e-3) for start, end in zip(times, [*times[1:], now], strict=False)]
    room, x, bands = _WIDTH - _NARROWEST * len(drawn), 0.0, []
    for step, seconds in zip(drawn, lasted, strict=True):
        width = _NARROWEST + room * seconds / sum(lasted)
        bands.append(step | {"x": round(x, 1), "width": round(width, 1)})
        x += width
    return {"steps": steps[::-1], "bands": bands, "today": now.date()}
