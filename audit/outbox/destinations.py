"""Where events go. A destination's kind says which sender delivers them: see `worker.outbox.senders`."""

from collections.abc import Collection, Iterable
from typing import Any
from urllib.parse import urlsplit

from sqlalchemy import Connection, Row, delete, func, insert, select, update

from audit import clock
from audit.database.sealing import seal, unseal
from audit.database.store import Store
from audit.errors import NotFoundError
from audit.outbox.events import known_types
from audit.outbox.tables import deliveries, webhooks
from audit.trail import log

WEBHOOK = "webhook"
MESSAGE = "message"  # mail or chat
DELIVERY_STATES = ("pending", "delivered", "dead")
_PRESENT = webhooks.c.removed_at.is_(None)


def add_destination(
    store: Store, kind: str, label: str, *, actor: str, types: Iterable[str] = (), secret: str = ""
) -> dict[str, Any]:
    """It gets the events from now on. `label` is shown to admins; `secret` is encrypted, for its sender alone."""
    wanted = known_types(types)
    values = {"kind": kind, "url": label, "types": " ".join(wanted), "created_by": actor, "created_at": clock.now()}
    with store.write() as db:
        values["secret"] = seal(db, store.settings.key_path, secret) if secret else ""
        row = db.execute(insert(webhooks).returning(webhooks), values).one()
        _log(db, "added", row, actor, "Events go to {}", types=wanted)
    return _describe(row)


def list_destinations(store: Store, kind: str) -> list[dict[str, Any]]:
    with store.read() as db:
        rows = db.execute(select(webhooks).where(_PRESENT, webhooks.c.kind == kind).order_by(webhooks.c.id))
        return [_describe(row) for row in rows]


def delivery_standing(store: Store, destination_ids: Collection[int]) -> dict[int, dict[str, Any]]:
    """For each, its deliveries by state, and the error of the latest that has not arrived."""
    standing: dict[int, dict[str, Any]] = {each: dict.fromkeys(DELIVERY_STATES, 0) for each in destination_ids}
    column = deliveries.c
    counts = select(column.webhook_id, column.state, func.count()).where(column.webhook_id.in_(destination_ids))
    failed = select(column.last_error).where(column.state.in_(("pending", "dead")), column.last_error.is_not(None))
    with store.read() as db:
        for each, state, count in db.execute(counts.group_by(column.webhook_id, column.state)):
            standing[each][state] = count
        for each, found in standing.items():
            found["error"] = db.scalar(failed.where(column.webhook_id == each).order_by(column.id.desc()).limit(1))
    return standing


def subscribed_types(db: Connection) -> set[str]:
    """The event types that some destination asks for by name."""
    listening = select(webhooks.c.types).where(_PRESENT, webhooks.c.disabled_at.is_(None))
    return {type_ for types in db.scalars(listening) for type_ in types.split()}


def destination_secret(store: Store, destination_id: int, kind: str) -> str:
    with store.read() as db:
        sealed = db.scalar(select(webhooks.c.secret).where(webhooks.c.id == destination_id, webhooks.c.kind == kind))
    if sealed is None:
        raise NotFoundError(f"There is no destination {destination_id}.")
    return unseal(store.settings.key_path, sealed)


def remove_destination(store: Store, destination_id: int, *, actor: str, kind: str) -> bool:
    """Stop sending to it, and drop what it has not received. False if there is no such destination."""
    removal = update(webhooks).where(webhooks.c.id == destination_id, webhooks.c.kind == kind, _PRESENT)
    unsent = delete(deliveries).where(deliveries.c.webhook_id == destination_id, deliveries.c.state != "delivered")
    with store.write() as db:
        if row := db.execute(removal.values(removed_at=clock.now(), secret=None).returning(webhooks)).first():
            _log(db, "removed", row, actor, "Events no longer go to {}", undelivered=db.execute(unsent).rowcount)
    return row is not None


def disable_destination(db: Connection, destination_id: int, cause: str) -> None:
    """It gets no new events, and those that were waiting become dead letters."""
    change = update(webhooks).where(webhooks.c.id == destination_id, _PRESENT, webhooks.c.disabled_at.is_(None))
    if row := db.execute(change.values(disabled_at=clock.now()).returning(webhooks)).first():
        waiting = update(deliveries).where(deliveries.c.webhook_id == destination_id, deliveries.c.state == "pending")
        db.execute(waiting.values(state="dead", next_attempt_at=None, last_error=cause))
        _log(db, "disabled", row, log.SYSTEM_ACTOR, "{} says that it is gone", cause=cause)


def enable_destination(db: Connection, destination_id: int, *, actor: str) -> None:
    change = update(webhooks).where(webhooks.c.id == destination_id, _PRESENT, webhooks.c.disabled_at.is_not(None))
    if row := db.execute(change.values(disabled_at=None, lease_until=None).returning(webhooks)).first():
        _log(db, "enabled", row, actor, "Events go to {} again")


def _log(db: Connection, act: str, row: Row[Any], actor: str, reason: str, **more: object) -> None:
    group, origin = "destination", row.url
    if row.kind == WEBHOOK:
        # A path or query often holds a key.
        group, origin = WEBHOOK, "{0.scheme}://{0.netloc}".format(urlsplit(row.url))
    data = {"origin": origin, "kind": row.kind, **more}
    log.append(db, log.Entry(f"{group}.{act}", actor, reason.format(origin), subject=str(row.id), data=data))


def _describe(row: Row[Any]) -> dict[str, Any]:
    return {
        "id": row.id,
        "url": row.url,
        "types": row.types.split(),
        "state": "disabled" if row.disabled_at else "active",
        "created_by": row.created_by,
        "created_at": clock.stamp(row.created_at),
    }
