"""Publishes again whatever was accepted and has gone missing from the broker."""

from datetime import timedelta

import structlog
from sqlalchemy import ColumnElement, and_, func, or_, select

from audit import clock
from audit.database.store import Store
from audit.database.tables import validations
from worker.celery_app import Queue
from worker.publish import Publisher

log = structlog.get_logger(__name__)


def unclaimed() -> ColumnElement[bool]:
    """Selects the unfinished validations that no living worker holds."""
    column = validations.c
    return and_(column.finished_at.is_(None), or_(column.lease_until.is_(None), column.lease_until <= clock.now()))


def sweep(store: Store, publisher: Publisher, *, older_than_s: float, limit: int = 10_000) -> list[str]:
    """Publish as many of the oldest waiting validations as the queue is short of, and return their ids.

    The queue is first in, first out, so one whose message was lost soon is the oldest. Counting messages means
    that a long backlog, or a day without workers, is not published over and over.
    """
    depths = publisher.depths()
    if not depths:
        return []
    column = validations.c
    with store.read() as db:
        missing = db.scalars(select(func.count()).where(unclaimed())).one() - depths[Queue.VALIDATIONS]
        if missing <= 0:
            return []
        settled = column.created_at <= clock.now() - timedelta(seconds=older_than_s)
        oldest = select(column.id).where(unclaimed(), settled).order_by(column.created_at)
        ids = db.scalars(oldest.limit(min(missing, limit))).all()
    published = [validation_id for validation_id in ids if publisher.validation(validation_id)]
    if published:
        log.info("published again", count=len(published), oldest=published[0])
    return published
