"""The sender's side of the outbox: what is due, and how each attempt went."""

import random
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, and_, exists, or_, select, update

from audit import clock
from audit.outbox.destinations import disable_destination
from audit.outbox.tables import deliveries, events, webhooks

# A receiver's slip must not silence it for good.
LONGEST_PAUSE_S = 86400


class Delivery(NamedTuple):
    id: int
    webhook_id: int
    attempts: int
    kind: str
    url: str
    secret: str
    event_id: str
    body: str


class Attempt(NamedTuple):
    error: str | None = None  # shown to admins and logged, so it must hold no secret
    retry_after_s: float = 0  # the receiver wants nothing for this long
    gone: bool = False  # it wants nothing ever again


def _due() -> ColumnElement[bool]:
    return and_(
        deliveries.c.webhook_id == webhooks.c.id,
        deliveries.c.state == "pending",
        deliveries.c.next_attempt_at <= clock.now(),
    )


def _free() -> ColumnElement[bool]:
    return or_(webhooks.c.lease_until.is_(None), webhooks.c.lease_until <= clock.now())


def webhooks_due(db: Connection, kind: str | None = None) -> list[int]:
    """The destinations with a delivery due and no sender."""
    query = select(webhooks.c.id).where(_free(), exists().where(_due()))
    return list(db.scalars(query if kind is None else query.where(webhooks.c.kind == kind)))


def claim_delivery(db: Connection, webhook_id: int, *, lease_s: float) -> Delivery | None:
    """The delivery that has been due longest, unless another sender holds this webhook."""
    own = (deliveries.c.id, deliveries.c.webhook_id, deliveries.c.attempts)
    query = (
        select(*own, webhooks.c.kind, webhooks.c.url, webhooks.c.secret, events.c.id, events.c.body)
        .select_from(deliveries.join(events).join(webhooks))
        .where(webhooks.c.id == webhook_id, _free(), _due())
        .order_by(deliveries.c.next_attempt_at, deliveries.c.id)
    )
    row = db.execute(query.limit(1)).first()
    if row is None:
        return None
    until = clock.now() + timedelta(seconds=lease_s)
    db.execute(update(webhooks).where(webhooks.c.id == webhook_id).values(lease_until=until))
    return Delivery(*row)


def extend_delivery_lease(db: Connection, delivery: Delivery, *, lease_s: float) -> None:
    unrecorded = exists().where(deliveries.c.id == delivery.id, deliveries.c.attempts == delivery.attempts)
    until = clock.now() + timedelta(seconds=lease_s)
    db.execute(update(webhooks).where(webhooks.c.id == delivery.webhook_id, unrecorded).values(lease_until=until))


def record_attempt(db: Connection, delivery: Delivery, attempt: Attempt, *, retries_s: Sequence[float]) -> str:
    """Free the destination, and return the delivery's new state."""
    now, next_attempt = clock.now(), None
    pause = timedelta(seconds=min(max(attempt.retry_after_s, 0), LONGEST_PAUSE_S))
    if attempt.error is None:
        state = "delivered"
    elif not attempt.gone and delivery.attempts < len(retries_s):
        # Spread out, so that a receiver that comes back does not get a whole night's events in the same second.
        state = "pending"
        next_attempt = now + max(pause, timedelta(seconds=retries_s[delivery.attempts] * random.uniform(1, 1.1)))
    else:
        state = "dead"
    db.execute(
        update(deliveries)
        .where(deliveries.c.id == delivery.id, deliveries.c.state == "pending")
        .values(
            state=state,
            attempts=delivery.attempts + 1,
            last_attempt_at=now,
            next_attempt_at=next_attempt,
            last_error=attempt.error,
        )
    )
    until = now + pause if pause else None
    db.execute(update(webhooks).where(webhooks.c.id == delivery.webhook_id).values(lease_until=until))
    if attempt.gone:
        disable_destination(db, delivery.webhook_id, attempt.error or "The receiver is gone")
    return state
