"""Concessions and resolutions."""

from fastapi import APIRouter, Response

from api import bodies
from api.access import Admin, Quality, Viewer
from api.parameters import Name, Time, query_time
from api.problems import about_the_body
from api.responses import CountCursor, Json, Limit, counted_page
from api.schemas.common import Page
from api.schemas.decisions import Decision, DecisionWithRelease, QueuedDroppedCheck, Term
from api.service import ServiceDep
from audit.quality import decisions
from audit.quality.attachments import with_attachments
from audit.quality.standing import dropped_checks
from audit.release.terms import longest_term_days, set_longest_term

router = APIRouter(prefix="/v1", tags=["decisions"])


@router.get("/dropped-checks", response_model=Page[QueuedDroppedCheck])
def list_dropped_checks(
    service: ServiceDep, _: Viewer, machine: Name = None, limit: Limit = 100, cursor: CountCursor = None
) -> Response:
    """Failures that ended because their check no longer runs. Each blocks its machine until a decision accepts that."""
    with service.store.read() as db:
        return counted_page(lambda count, offset: dropped_checks(db, machine, count, offset), limit, cursor)


@router.get("/concession-term", response_model=Term)
def get_concession_term(service: ServiceDep, _: Viewer) -> Response:
    with service.store.read() as db:
        return Json({"days": longest_term_days(db)})


@router.post("/concession-term", response_model=Term)
def set_concession_term(body: bodies.TermRequest, service: ServiceDep, caller: Admin) -> Response:
    """Cap how long a new concession may run. Those in force keep their dates."""
    with about_the_body(), service.store.write() as db:
        set_longest_term(db, body.days, actor=caller.name, reason=body.reason)
    return Json({"days": body.days})


@router.post("/decisions", status_code=201, response_model=DecisionWithRelease)
def decide(body: bodies.DecisionRequest, service: ServiceDep, caller: Quality) -> Response:
    """Grant a concession on a `fail`, resolve a `review`, or accept that a check no longer runs.

    The finding stays, and an earlier decision on it ends. Whoever submitted the line's input may not decide (403).
    """
    with about_the_body(), service.store.write() as db:
        decision = decisions.decide(
            db,
            body.machine,
            body.line,
            body.rule,
            actor=caller.name,
            reason=body.reason,
            reference=body.reference,
            expires=body.expiry(),
            validation_id=body.validation,
            kind=body.kind,
        )
    service.publisher.events()
    return Json(decision, 201)


@router.get("/decisions", response_model=Page[Decision])
def list_decisions(
    service: ServiceDep,
    _: Viewer,
    machine: Name = None,
    active: bool | None = None,
    expiring_before: Time = None,
    limit: Limit = 100,
    cursor: CountCursor = None,
) -> Response:
    """The newest first; with `expiring_before`, those in force, the soonest to expire first."""
    deadline = query_time("expiring_before", expiring_before, end=True)
    with service.store.read() as db:
        return counted_page(
            lambda count, offset: with_attachments(
                db, decisions.list_decisions(db, machine, active, deadline, count, offset)
            ),
            limit,
            cursor,
        )


@router.get("/decisions/{id}", response_model=Decision)
def get_decision(id: str, service: ServiceDep, _: Viewer) -> Response:
    with service.store.read() as db:
        return Json(with_attachments(db, [decisions.get_decision(db, id)])[0])


@router.post("/decisions/{id}/revoke", response_model=DecisionWithRelease)
def revoke_decision(id: str, body: bodies.Reason, service: ServiceDep, caller: Quality) -> Response:
    """End a decision now. The answer has the machine's new release state."""
    with about_the_body(), service.store.write() as db:
        decision = decisions.revoke(db, id, actor=caller.name, reason=body.reason)
    service.publisher.events()
    return Json(decision)
