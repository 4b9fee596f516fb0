"""The findings that wait for a quality engineer, and the decisions made on them."""

from collections.abc import Mapping
from functools import cache
from typing import Any, Literal

from fastapi import APIRouter, Request, Response

from api.console.access import Posted, Quality, Viewer
from api.console.fleet import EXPIRY_NOTICE
from api.console.pages import PageNumber, paged, redirect, render
from api.problems import Refusal, as_refusal
from api.service import Service, ServiceDep
from audit import clock
from audit.database.store import Store
from audit.errors import ConflictError, ForbiddenError
from audit.quality import decisions
from audit.quality.queue import QueueFilter, review_queue
from audit.quality.standing import release_status, report_record
from audit.register.reports import load_report
from formats.reports.outline import Line, Outline
from rules.errors import InputError

router = APIRouter()


@router.get("/review")
async def review_page(
    request: Request,
    service: ServiceDep,
    _: Viewer,
    machine: str = "",
    status: Literal["fail", "review", ""] = "",
    page: PageNumber = 1,
) -> Response:
    return await service.heavy(_queue, request, service.store, machine.strip() or None, status or None, page)


def _queue(request: Request, store: Store, machine: str | None, status: str | None, page: int) -> Response:
    with store.read() as db:
        queue = paged(lambda limit, offset: review_queue(db, QueueFilter(machine, status=status), limit, offset), page)
        report_of = cache(lambda validation_id: load_report(db, validation_id).report)
        for entry in queue.items:
            findings = report_of(entry["validation"]).line(entry["position"])["findings"]
            entry["finding"] = next(finding for finding in findings if finding["rule"] == entry["rule"])
    return render(request, "review.html", queue=queue)


def _subject(store: Store, validation_id: str, position: int, rule: str) -> dict[str, Any]:
    with store.read() as db:
        validation, submitted, report = load_report(db, validation_id)
        outline = Outline(report, submitted, report_record(db, validation))
    line = outline.line(position) if 0 <= position < len(submitted.lines) else None
    findings = [finding for finding in line.open if finding["rule"] == rule] if line else []
    if not findings:
        raise Refusal(404, "That line of the report has no such open finding.")
    return {"validation": validation, "outline": outline, "line": line, "finding": findings[0]}


def _decision_form(
    request: Request, subject: Mapping[str, Any], typed: Mapping[str, str], refusal: Refusal | None = None
) -> Response:
    errors = {error["field"]: error["detail"] for error in refusal.errors} if refusal else {}
    content = {"typed": typed, "refusal": refusal, "errors": errors, "today": clock.now().date(), **subject}
    return render(request, "decide.html", refusal.status if refusal else 200, **content)


@router.get("/reports/{id}/decide")
async def decide_page(id: str, line: int, rule: str, request: Request, service: ServiceDep, _: Viewer) -> Response:
    return await service.heavy(lambda: _decision_form(request, _subject(service.store, id, line, rule), {}))


@router.post("/reports/{id}/decide")
def decide(
    id: str, line: int, rule: str, request: Request, service: ServiceDep, person: Quality, form: Posted
) -> Response:
    subject = _subject(service.store, id, line, rule)
    try:
        decision = _record(service, subject["validation"].machine, id, subject["line"], rule, person.name, form)
    except (InputError, ConflictError, ForbiddenError) as error:
        return _decision_form(request, subject, form, as_refusal(error))
    return redirect(f"/decisions/{decision['id']}")


def _record(
    service: Service, machine: str, validation_id: str, line: Line, rule: str, actor: str, form: Mapping[str, str]
) -> dict[str, Any]:
    expires = decisions.parse_expiry(form["expires"]) if form.get("expires") else None
    texts = {"actor": actor, "reason": form.get("reason", ""), "reference": form.get("reference", "")}
    with service.store.write() as db:
        decision = decisions.decide(db, machine, line.id, rule, expires=expires, validation_id=validation_id, **texts)
    service.publisher.events()
    return decision


@router.get("/decisions")
def decisions_page(
    request: Request,
    service: ServiceDep,
    _: Viewer,
    machine: str = "",
    state: Literal["active", "expiring", "ended", ""] = "",
    page: PageNumber = 1,
) -> Response:
    active = {"active": True, "ended": False}.get(state)
    until = clock.now() + EXPIRY_NOTICE if state == "expiring" else None
    with service.store.read() as db:
        found = paged(
            lambda limit, offset: decisions.list_decisions(db, machine.strip() or None, active, until, limit, offset),
            page,
        )
    return render(request, "decisions.html", decisions=found, notice_days=EXPIRY_NOTICE.days)


@router.get("/decisions/{id}")
def decision_page(id: str, request: Request, service: ServiceDep, _: Viewer) -> Response:
    with service.store.read() as db:
        decision = decisions.get_decision(db, id)
        standing = release_status(db, decision["machine"])
    return render(request, "decision.html", decision=decision, standing=standing)


@router.post("/decisions/{id}/revoke")
def revoke(id: str, service: ServiceDep, person: Quality, form: Posted) -> Response:
    with service.store.write() as db:
        decisions.revoke(db, id, actor=person.name, reason=form.get("reason", ""))
    service.publisher.events()
    return redirect(f"/decisions/{id}")
