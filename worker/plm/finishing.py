"""For a command that sees a sync through to its end, where the service would leave the rest to its workers."""

import time
from typing import Any

from sqlalchemy import Connection, func, select

from audit import clock
from audit.database.store import Store
from audit.database.tables import machines, revisions, validations
from audit.outbox.tables import deliveries
from audit.plm.tables import plm_links
from audit.release.state import release_now
from worker.outbox.delivery import deliver
from worker.plm.pull import Progress
from worker.plm.sync import Synced
from worker.plm.write_back import queue_results, results_due
from worker.settings import QueueSettings

# After this many results have not arrived, the outbox's own schedule takes over.
_MOST_FAILURES = 3
_POLL_S = 0.1


def unjudged(store: Store, synced: Synced) -> list[str]:
    """The validations of the PLM's machines that have no report yet."""
    linked = select(plm_links.c.machine).where(plm_links.c.source_id == synced.source_id)
    query = select(validations.c.id).select_from(validations.join(revisions).join(machines))
    query = query.where(validations.c.finished_at.is_(None), machines.c.name.in_(linked))
    with store.read() as db:
        return list(db.scalars(query.order_by(validations.c.created_at)))


def write_results(store: Store, settings: QueueSettings, synced: Synced, progress: Progress) -> list[str]:
    """Work the outbox for this PLM, beside any service that does. Returns why results are still in it."""
    if synced.error or synced.source_id is None or synced.destination_id is None:
        return []
    started, ours = clock.now(), deliveries.c.webhook_id == synced.destination_id
    total = queue_results(store, synced.source_id, synced.destination_id)
    due = select(func.count()).where(ours, deliveries.c.state == "pending")
    failed = select(deliveries.c.last_error).where(
        ours, deliveries.c.state != "delivered", deliveries.c.last_attempt_at >= started
    )
    while total:
        with store.read() as db:
            left, errors = len(results_due(db, synced.source_id)), db.scalars(failed).all()
            waiting = db.scalar(due.where(deliveries.c.next_attempt_at <= clock.now()))
        progress(max(total - left, 0), total)
        if not waiting or len(errors) >= _MOST_FAILURES:
            return list(dict.fromkeys(errors)) if left else []
        if not deliver(store, settings, synced.destination_id):
            time.sleep(_POLL_S)
    return []


def machine_states(db: Connection) -> dict[str, dict[str, Any]]:
    """By name. `failure` says why the current revision has no report."""
    current = (revisions.c.machine_id == machines.c.id) & (revisions.c.number == machines.c.latest_number)
    error = select(func.max(validations.c.error)).where(validations.c.revision_id == revisions.c.id).scalar_subquery()
    query = select(machines.c.name, revisions.c.label, machines.c.verdict, release_now(), error).join(
        revisions, current
    )
    return {
        name: {"revision": label, "verdict": None if failure else verdict, "release": release, "failure": failure}
        for name, label, verdict, release, failure in db.execute(query)
    }
