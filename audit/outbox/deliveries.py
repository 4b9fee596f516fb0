"""The sender's side of the outbox: what is due, and how each attempt went."""

import random
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, and_, exists, or_, select, update

from audit import clock
from audit.outbox.tables import deliveries, events, webhooks


class Delivery(NamedTuple):
    id: int
    webhook_id: int
    attempts: int
    url: str
    secret: str
    event_id: str
    body: str


def _due() -> ColumnElement[bool]:
    return and_(
        deliveries.c.webhook_id == webhooks.c.id,
        deliveries.c.state == "pending",
        deliveries.c.next_attempt_at <= clock.now(),
    )


def _free() -> ColumnElement[bool]:
    return or_(webhooks.c.lease_until.is_(None), webhooks.c.lease_until <= clock.now())


def webhooks_due(db: Connection) -> list[int]:
    """Those with a delivery due and no sender."""
    return list(db.scalars(select(webhooks.c.id).where(_free(), exists().where(_due()))))


def claim_delivery(db: Connection, webhook_id: int, *, lease_s: float) -> Delivery | None:
    """The delivery that has been due longest, unless another sender holds this webhook."""
    own = (deliveries.c.id, deliveries.c.webhook_id, deliveries.c.attempts)
    query = (
        select(*own, webhooks.c.url, webhooks.c.secret, events.c.id, events.c.body)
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


def record_attempt(db: Connection, delivery: Delivery, error: str | None, *, retries_s: Sequence[float]) -> str:
    """Free the webhook, and return the delivery's new state."""
    now, next_attempt = clock.now(), None
    if error is None:
        state = "delivered"
    elif delivery.attempts < len(retries_s):
        # Spread out, so that a receiver that comes back does not get a whole night's events in the same second.
        state = "pending"
        next_attempt = now + timedelta(seconds=retries_s[delivery.attempts] * random.uniform(1, 1.1))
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
            last_error=error,
        )
    )
    db.execute(update(webhooks).where(webhooks.c.id == delivery.webhook_id).values(lease_until=None))
    return state
