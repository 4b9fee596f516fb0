"""Accepting a request: commit first, then tell the workers."""

from typing import Any

import structlog
from sqlalchemy import Connection

from api.problems import Refusal, fault
from api.service import Service
from audit.loads.kept import loads_version
from audit.loads.saving import StaleLoadsError
from audit.loads.submitting import submit_request
from audit.packs.stored import active_pack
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
    kept_loads: bool = False,
    version: int | None = None,
) -> Accepted:
    """Once this returns, the request will get a report or a stated error, whether or not the broker heard of it.

    With `version`, from `get_loads`, it raises `StaleLoadsError` if the machine has changed since.
    """

    def accepting(db: Connection, submission: Submission, **options: Any) -> Accepted:
        nonlocal bulk
        if version is not None and version != loads_version(db, submission.machine):
            raise StaleLoadsError(submission.machine)
        bulk = bulk or has_backlog(db, submitter)
        return accept(db, submission, bulk=bulk, **options)

    try:
        accepted = submit_request(
            service.store,
            request,
            active_pack(service.store),
            submitter=submitter,
            kept_loads=kept_loads,
            accepting=accepting,
            idempotency_key=idempotency_key,
            request_id=current_request_id(),
            reason=reason,
        )
    except KeyReusedError as error:
        raise Refusal(409, str(error), [fault("header", "Idempotency-Key", str(error))]) from error
    if accepted.created:
        log.info("validation accepted", validation=accepted.id, machine=accepted.machine, lines=len(request.lines))
        service.publisher.validation(accepted.id, bulk=bulk)
    return accepted
