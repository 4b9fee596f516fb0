"""Taking one accepted request to its report, or to a stated error."""

import time
from functools import partial

import structlog
from sqlalchemy import Connection, select

from audit.database.store import Store
from audit.database.tables import validations
from audit.outbox.deliveries import webhooks_due
from audit.outbox.events import emit
from audit.packs.stored import active_pack, active_pack_hash
from audit.register.machines import settle
from audit.register.recording import Result, record_reports
from audit.register.report_events import report_finished, validation_failed
from audit.register.reports import load_requests
from audit.register.validations import Validation, claim, extend_lease, record_error
from rules.engine import evaluate
from worker.attempts import DATABASE_AWAY, given_up, patiently, renewing, stated
from worker.settings import QueueSettings
from worker.sweeper import unclaimed

log = structlog.get_logger(__name__)


def validate(store: Store, settings: QueueSettings, validation_id: str) -> bool:
    """Safe to call any number of times, from any number of workers. True if webhook deliveries became due."""
    with store.write() as db:
        attempts = db.scalar(select(validations.c.attempts).where(validations.c.id == validation_id, unclaimed()))
        if attempts is not None and attempts >= settings.max_attempts:
            return _fail(db, validation_id, given_up(attempts))
        validation = claim(db, validation_id, lease_s=settings.lease_s)
    if validation is None:
        log.debug("nothing to do: finished, or held by another worker", validation=validation_id)
        return False
    # The stored id, since a message from the sweeper does not carry it.
    with (
        structlog.contextvars.bound_contextvars(request_id=validation.request_id, validation=validation.id),
        renewing(store, partial(extend_lease, validation_id=validation.id, lease_s=settings.lease_s), settings.lease_s),
    ):
        log.info("validation started", machine=validation.machine, attempt=validation.attempts)
        try:
            return patiently(partial(_evaluate_and_record, store, validation))
        except DATABASE_AWAY:
            raise
        except Exception as error:
            log.exception("evaluation failed")
            with store.write() as db:
                return _fail(db, validation.id, f"The evaluation failed. {stated(error)}")


def _evaluate_and_record(store: Store, validation: Validation) -> bool:
    started = time.monotonic()
    with store.read() as db:
        [request] = load_requests(db, [validation])
    while True:
        result = Result(validation, request, evaluate(active_pack(store), request))
        with store.write() as db:
            # The run that a new pack starts may have gone past this machine already.
            if active_pack_hash(db) == result.report.pack.hash:
                recorded = record_reports(db, [result])
                due = sum(emit(db, [report_finished(record), *record.events]) for record in recorded)
                break
    log.info(
        "report stored" if recorded else "another attempt finished first",
        verdict=result.report.verdict,
        lines=validation.line_count,
        duration_s=round(time.monotonic() - started, 3),
    )
    return due > 0


def _fail(db: Connection, validation_id: str, error: str) -> bool:
    failed = record_error(db, validation_id, error)
    if failed is None:
        return False
    log.error("validation ended without a report", validation=failed.id, request_id=failed.request_id, cause=error)
    due = emit(db, [validation_failed(failed)])
    settle(db, failed.machine_id, cause="error", restate=True)
    return due > 0 or bool(webhooks_due(db))
