"""Pruning old events and their deliveries. Reports and the log are never pruned."""

from datetime import timedelta
from itertools import takewhile

import orjson
from sqlalchemy import Connection, delete, exists, select

from audit import clock
from audit.database.marks import set_mark
from audit.database.store import Store
from audit.outbox.events import PRUNED_THROUGH
from audit.outbox.tables import deliveries, events

# One transaction's worth, so that a large backlog never holds the write lock for long.
BATCH = 2000


def prune_events(store: Store, *, keep_days: float) -> int:
    """Drop a batch of the oldest events that are past the retention, and return how many.

    It stops at an event that is still to be delivered. What is kept is then always everything after one number,
    which is how a reader learns whether it missed any.
    """
    cutoff = clock.stamp(clock.now() - timedelta(days=keep_days))
    with store.read() as db:
        if not _expired(db, cutoff, 1):
            return 0
    with store.write() as db:
        if expired := _expired(db, cutoff, BATCH):
            db.execute(delete(deliveries).where(deliveries.c.event_seq <= expired[-1]))
            db.execute(delete(events).where(events.c.seq <= expired[-1]))
            set_mark(db, PRUNED_THROUGH, expired[-1])
    return len(expired)


def _expired(db: Connection, cutoff: str, limit: int) -> list[int]:
    waiting = exists().where(deliveries.c.event_seq == events.c.seq, deliveries.c.state + "" == "pending")
    oldest = db.execute(select(events, waiting.label("waiting")).order_by(events.c.seq).limit(limit)).all()
    return [
        row.seq for row in takewhile(lambda row: not row.waiting and orjson.loads(row.body)["time"] < cutoff, oldest)
    ]
