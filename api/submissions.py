"""Accepting a request: commit first, then tell the workers."""

import structlog

from api.problems import Refusal, fault
from api.service import Service
from audit.register.validations import Accepted, KeyReusedError, Submission, accept, has_backlog
from rules.intake.request import Request
from worker.logs import current_request_id

log = structlog.get_logger(__name__)


def submit(
    service: Service,
    request: Request,
    *,
    submitter: str,
    idempotency_key: str | None = None,
    reason: str = "",
    bulk: bool = False,
) -> Accepted:
    """Once this returns, the request will get a report or a stated error, whether or not the broker heard of it."""
    submission = Submission.of(request)
    try:
        with service.store.write() as db:
            bulk = bulk or has_backlog(db, submitter)
            accepted = accept(
                db,
                submission,
                submitter=submitter,
                idempotency_key=idempotency_key,
                request_id=current_request_id(),
                reason=reason,
                bulk=bulk,
            )
    except KeyReusedError as error:
        raise Refusal(409, str(error), [fault("header", "Idempotency-Key", str(error))]) from error
    if accepted.created:
        log.info("validation accepted", validation=accepted.id, machine=submission.machine, lines=submission.line_count)
        service.publisher.validation(accepted.id, bulk=bulk)
    return accepted
