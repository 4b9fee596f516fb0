"""Publishes again whatever was accepted and has gone missing from the broker."""

from datetime import timedelta

import structlog
from sqlalchemy import ColumnElement, and_, func, or_, select

from audit import clock
from audit.database.store import Store
from audit.database.tables import validations
from audit.register.validations import in_lane
from worker.celery_app import Queue
from worker.publish import BULK, Publisher

log = structlog.get_logger(__name__)


def unclaimed() -> ColumnElement[bool]:
    """Selects the unfinished validations that no living worker holds."""
    column = validations.c
    return and_(column.finished_at.is_(None), or_(column.lease_until.is_(None), column.lease_until <= clock.now()))


def sweep(store: Store, publisher: Publisher, *, older_than_s: float, limit: int = 10_000) -> list[str]:
    """Publish as many of the oldest waiting validations as the queue is short of, and return their ids.

    Each lane is first in, first out, so one whose message was lost soon is the oldest. Counting messages means
    that a long backlog, or a day without workers, is not published over and over.
    """
    depths = publisher.depths()
    if not depths:
        return []
    settled = validations.c.created_at <= clock.now() - timedelta(seconds=older_than_s)
    published: list[str] = []
    for bulk, queued in ((False, depths[Queue.VALIDATIONS]), (True, depths.get(BULK, 0))):
        waiting = (unclaimed(), in_lane(bulk))
        with store.read() as db:
            missing = min(db.scalars(select(func.count()).where(*waiting)).one() - queued, limit - len(published))
            oldest = select(validations.c.id).where(*waiting, settled).order_by(validations.c.created_at)
            ids = db.scalars(oldest.limit(missing)).all() if missing > 0 else []
        published += [validation_id for validation_id in ids if publisher.validation(validation_id, bulk=bulk)]
    if published:
        log.info("published again", count=len(published), oldest=published[0])
    return published
