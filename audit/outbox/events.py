"""Events for other systems, as CloudEvents, committed with the change that they announce."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection, func, insert, select

from audit import clock
from audit.database.columns import new_id
from audit.database.marks import get_mark
from audit.database.store import Store
from audit.outbox.tables import deliveries, events, webhooks
from rules.errors import InputError, Problem

REPORT_FINISHED = "gearproof.report.finished"
VERDICT_CHANGED = "gearproof.verdict.changed"
MACHINE_STATE = "gearproof.machine.state"
NIGHTLY_FINISHED = "gearproof.nightly.finished"
NIGHTLY_CHANGED = "gearproof.nightly.changed"
NIGHTLY_FAILED = "gearproof.nightly.failed"
VERIFICATION_FAILED = "gearproof.verification.failed"
DECISIONS_EXPIRING = "gearproof.decisions.expiring"
# These are meant for people: their data has a `title`, and the `lines` of a message.
NOTICE_TYPES = (NIGHTLY_CHANGED, NIGHTLY_FAILED, VERIFICATION_FAILED, DECISIONS_EXPIRING)
EVENT_TYPES = (REPORT_FINISHED, VERDICT_CHANGED, MACHINE_STATE, NIGHTLY_FINISHED, *NOTICE_TYPES)
PRUNED_THROUGH = "events.pruned_through"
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
    """The event, if the verdict or the release state did change. docs/events.md lists the causes."""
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


def notice(type_: str, subject: str, title: str, lines: Iterable[str], **facts: object) -> Event:
    return Event(type_, subject, {"title": title, "lines": list(lines), **facts})


def emit(db: Connection, new: Sequence[Event], *, only: Collection[int] | None = None) -> int:
    """Add events inside `Store.write()`, and return how many deliveries that made due.

    They go to each destination that takes their type, or else to the destinations in `only`.
    """
    if not new:
        return 0
    now = clock.now()
    rows: list[dict[str, Any]] = []
    for seq, event in enumerate(new, _last_number(db) + 1):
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
        rows.append({"seq": seq, **head, "body": orjson.dumps(body).decode()})
    db.execute(insert(events), rows)
    listening = (webhooks.c.removed_at.is_(None), webhooks.c.disabled_at.is_(None))
    receivers = db.execute(select(webhooks.c.id, webhooks.c.types).where(*listening)).all()
    due = [
        {"webhook_id": receiver, "event_seq": row["seq"], "state": "pending", "attempts": 0, "next_attempt_at": now}
        for row in rows
        for receiver, types in receivers
        if (receiver in only if only is not None else not types or row["type"] in types.split())
    ]
    if due:
        db.execute(insert(deliveries), due)
    return len(due)


def _last_number(db: Connection) -> int:
    # Not left to the database: SQLite would start again at 1 once every event had been pruned.
    return int(db.scalar(select(func.max(events.c.seq))) or get_mark(db, PRUNED_THROUGH, 0))


def poll(store: Store, *, after: int = 0, limit: int = 100, types: Iterable[str] = ()) -> dict[str, Any]:
    """The events after a cursor, oldest first, and the cursor for the next call.

    Writers take turns, so numbers are committed in order: no event can appear later behind a cursor.
    If events after the cursor have been pruned, `missed` is the cursor at which the kept ones start. It is so
    too for a cursor beyond the last event, which is from before a restore.
    """
    query = select(events.c.seq, events.c.body).where(events.c.seq > after).order_by(events.c.seq).limit(limit)
    if wanted := known_types(types):
        query = query.where(events.c.type.in_(wanted))
    with store.read() as db:
        rows = db.execute(query).all()
        last, pruned = _last_number(db), get_mark(db, PRUNED_THROUGH, 0)
    # Past the events of other types too, or a reader of a rare type would fall behind the retention.
    cursor = rows[-1].seq if len(rows) == limit else max(after, last)
    page = {"events": [orjson.loads(row.body) for row in rows], "cursor": cursor}
    return page if pruned <= after <= last else page | {"missed": pruned}


def known_types(types: Iterable[str]) -> list[str]:
    wanted = list(dict.fromkeys(types))
    if unknown := [name for name in wanted if name not in EVENT_TYPES]:
        cause = "is not one of " + ", ".join(EVENT_TYPES)
        raise InputError([Problem("request", "types", f"{name!r} {cause}") for name in unknown])
    return wanted
