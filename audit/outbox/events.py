"""Events for other systems, as CloudEvents, committed with the change that they announce."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection, func, insert, select

from audit import clock
from audit.database.columns import new_id
from audit.database.store import Store
from audit.outbox.tables import deliveries, events, webhooks
from rules.errors import InputError, Problem

REPORT_FINISHED = "gearproof.report.finished"
VERDICT_CHANGED = "gearproof.verdict.changed"
NIGHTLY_FINISHED = "gearproof.nightly.finished"
EVENT_TYPES = (REPORT_FINISHED, VERDICT_CHANGED, NIGHTLY_FINISHED)
SOURCE = "/gearproof"


class Event(NamedTuple):
    type: str
    subject: str
    data: Mapping[str, Any]


def verdict_changed(
    machine: str,
    *,
    validation: str | None,
    revision: str | None,
    verdict_before: str | None,
    verdict: str | None,
    release_before: str,
    release: str,
    cause: str,
) -> list[Event]:
    """The event, if the verdict or the release state did change. `cause`: submission, nightly, decision, retirement."""
    if verdict_before is None or (verdict_before, release_before) == (verdict, release):
        return []
    data = {
        "machine": machine,
        "revision": revision,
        "validation": validation,
        "verdict_before": verdict_before,
        "verdict": verdict,
        "release_before": release_before,
        "release": release,
        "cause": cause,
    }
    return [Event(VERDICT_CHANGED, machine, data)]


def emit(db: Connection, new: Sequence[Event]) -> int:
    """Add events inside `Store.write()`, and return how many webhook deliveries that made due."""
    if not new:
        return 0
    now = clock.now()
    rows = []
    for event in new:
        head = {"id": new_id(), "type": event.type}
        body = {
            "specversion": "1.0",
            **head,
            "source": SOURCE,
            "subject": event.subject,
            "time": clock.stamp(now),
            "datacontenttype": "application/json",
            "data": event.data,
        }
        rows.append({**head, "body": orjson.dumps(body).decode()})
    before = db.scalar(select(func.max(events.c.seq))) or 0
    db.execute(insert(events), rows)
    receivers = db.execute(select(webhooks.c.id, webhooks.c.types).where(webhooks.c.removed_at.is_(None))).all()
    if not receivers:
        return 0
    added = select(events.c.seq, events.c.type).where(events.c.seq > before).order_by(events.c.seq)
    due = [
        {"webhook_id": receiver.id, "event_seq": seq, "state": "pending", "attempts": 0, "next_attempt_at": now}
        for seq, type_ in db.execute(added)
        for receiver in receivers
        if not receiver.types or type_ in receiver.types.split()
    ]
    if due:
        db.execute(insert(deliveries), due)
    return len(due)


def poll(store: Store, *, after: int = 0, limit: int = 100, types: Iterable[str] = ()) -> dict[str, Any]:
    """The events after a cursor, oldest first, and the cursor for the next call.

    Writers take turns, so numbers are committed in order: no event can appear later behind a cursor.
    """
    query = select(events.c.seq, events.c.body).where(events.c.seq > after).order_by(events.c.seq).limit(limit)
    if wanted := known_types(types):
        query = query.where(events.c.type.in_(wanted))
    with store.read() as db:
        rows = db.execute(query).all()
    return {"events": [orjson.loads(row.body) for row in rows], "cursor": rows[-1].seq if rows else after}


def known_types(types: Iterable[str]) -> list[str]:
    wanted = list(dict.fromkeys(types))
    if unknown := [name for name in wanted if name not in EVENT_TYPES]:
        cause = "is not one of " + ", ".join(EVENT_TYPES)
        raise InputError([Problem("request", "types", f"{name!r} {cause}") for name in unknown])
    return wanted
