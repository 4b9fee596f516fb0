"""What each tick of the scheduler does: ask the database what is due, and set it going."""

from collections.abc import Callable
from functools import partial

import structlog

from audit import clock
from audit.database.sealing import plain_secrets, seal_plain_secrets
from audit.database.store import Store
from audit.evidence.watch import lease_verification, run_to_verify, verification_is_leased, verify_new
from audit.nightly.runs import finish_run, restart_if_stale, start_night, start_run_for_new_pack
from audit.outbox.deliveries import webhooks_due
from audit.outbox.retention import prune_events
from audit.quality.decisions import expire_decisions
from worker.attempts import DATABASE_AWAY, renewing
from worker.outbox.occasions import raise_notices
from worker.plm.schedule import night_must_wait
from worker.publish import Publisher
from worker.schedule import night_due, start_of
from worker.settings import QueueSettings
from worker.sweeper import sweep

log = structlog.get_logger(__name__)


def upkeep(store: Store, settings: QueueSettings, publisher: Publisher) -> None:
    steps: list[Callable[[], object]] = [
        lambda: sweep(store, publisher, older_than_s=settings.sweep_interval_s),
        lambda: end_expired_decisions(store),
        lambda: start_night_if_due(store, settings),
        lambda: start_run_for_new_pack(store, chunk_lines=settings.chunk_lines),
        lambda: advance_run(store, settings, publisher),
        lambda: raise_notices(store, settings),
        lambda: dispatch_events(store, publisher),
        lambda: tidy_outbox(store, settings),
    ]
    for step in steps:
        try:
            step()
        except DATABASE_AWAY:
            raise
        except Exception:  # A nightly run that cannot start must not stop the webhooks.
            log.exception("upkeep failed")


def end_expired_decisions(store: Store) -> None:
    with store.write() as db:
        expire_decisions(db)


def start_night_if_due(store: Store, settings: QueueSettings) -> None:
    if settings.nightly_time is None:
        return
    night = night_due(clock.now(), settings.nightly_time, settings.zone)
    due_at = start_of(night, settings.nightly_time, settings.zone)
    if night_must_wait(store, settings, due_at):
        return
    if run := start_night(store, night, due_at, chunk_lines=settings.chunk_lines):
        log.info("nightly run started", run=run["id"], night=run["night"], machines=run["machines"])


def advance_run(store: Store, settings: QueueSettings, publisher: Publisher) -> None:
    if restart_if_stale(store, stalled_after_s=settings.task_timeout_s, chunk_lines=settings.chunk_lines):
        log.warning("nightly run restarted with the current pack and engine")
    publisher.nightly(store)
    if run := finish_run(store):
        log.info("nightly run finished", run=run["id"], drifted=run["drifted"], errors=run["errors"])


def verify_after_run(store: Store, settings: QueueSettings) -> bool:
    """Verify what is new, if a run has finished since that was last done. False while another process is at it."""
    with store.read() as db:
        if not run_to_verify(db):
            return True
    lease = partial(lease_verification, lease_s=settings.lease_s)
    with store.write() as db:
        if verification_is_leased(db, run_to_verify(db)):
            return False
        lease(db)
    with renewing(store, lease, settings.lease_s):
        result = verify_new(store)
    if result.intact:
        log.info("what is new in the audit trail is intact", entries=result.entries)
    else:
        log.error("the audit trail is not intact", problems=result.problems)
    return True


def tidy_outbox(store: Store, settings: QueueSettings) -> None:
    if settings.event_retention_days and (count := prune_events(store, keep_days=settings.event_retention_days)):
        log.info("old events pruned", count=count)
    with store.read() as db:
        plain = plain_secrets(db)
    if plain:  # The signing key was not at hand when the store was upgraded or restored.
        with store.write() as db:
            seal_plain_secrets(db, settings.key_path)


def dispatch_events(store: Store, publisher: Publisher) -> None:
    with store.read() as db:
        due = webhooks_due(db)
    for webhook_id in due:
        publisher.deliveries(webhook_id)
