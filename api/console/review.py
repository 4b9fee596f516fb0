"""The findings that wait for a quality engineer, and the decisions made on them."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Literal

from fastapi import APIRouter, Request, Response

from api.console.access import Posted, Quality, Viewer
from api.console.admin.forms import Admin
from api.console.fleet import EXPIRY_NOTICE
from api.console.pages import PageNumber, paged, redirect, render
from api.console.quality.batches import choice
from api.console.quality.filters import QueueFilters
from api.console.quality.forms import LongForm, PostedLong, field_errors
from api.downloads import attachment_download
from api.problems import Refusal, as_refusal
from api.service import Service, ServiceDep
from audit import clock
from audit.database.memo import remembered
from audit.database.store import Store
from audit.errors import ConflictError, ForbiddenError
from audit.packs.stored import active_pack
from audit.quality import decisions
from audit.quality.attachments import attach, with_attachments
from audit.quality.batches import attach_to, with_wording
from audit.quality.queue import QueueFilter, finding_groups, review_queue, why_empty
from audit.quality.standing import dropped_checks, release_status, report_record
from audit.register.reports import load_report
from audit.release.terms import longest_term_days, set_longest_term
from formats.reports.outline import Line, Outline
from rules.errors import InputError, Problem

router = APIRouter()


_GROUPS_SHOWN = 12
_DROPPED_SHOWN = 25


@router.get("/review")
async def review_page(
    request: Request,
    service: ServiceDep,
    _: Viewer,
    wanted: QueueFilters,
    groups: Literal["all", ""] = "",
    page: PageNumber = 1,
) -> Response:
    return await service.heavy(_queue, request, service.store, wanted, bool(groups), page)


def _queue(request: Request, store: Store, wanted: QueueFilter, all_groups: bool, page: int) -> Response:
    with store.read() as db:
        groups = remembered(finding_groups, db, wanted)
        queue = paged(partial(review_queue, db, wanted), page, sum(group["findings"] for group in groups))
        rows = [row | {"choice": choice(row)} for row in with_wording(db, queue.items)]
        empty = None if groups else remembered(why_empty, db, wanted)
        by_finding = wanted.status or wanted.part or wanted.rule
        dropped = [] if by_finding else remembered(dropped_checks, db, wanted.machine, _DROPPED_SHOWN + 1)
    return render(
        request,
        "review.html",
        wanted=wanted,
        groups=groups,
        most_groups=len(groups) if all_groups else _GROUPS_SHOWN,
        titles={rule.id: rule.title for rule in reversed(active_pack(store).rules)},
        queue=queue._replace(items=rows),
        empty=empty,
        dropped=dropped,
        most_dropped=_DROPPED_SHOWN,
    )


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
    request: Request, subject: Mapping[str, Any], form: LongForm, refusal: Refusal | None = None
) -> Response:
    typed = {"typed": form.texts, "had_files": bool(form.uploads), "errors": field_errors(refusal)}
    content = {**typed, "refusal": refusal, "today": clock.now().date(), **subject}
    return render(request, "decide.html", refusal.status if refusal else 200, **content)


@router.get("/reports/{id}/decide")
async def decide_page(id: str, line: int, rule: str, request: Request, service: ServiceDep, _: Viewer) -> Response:
    return await service.heavy(lambda: _decision_form(request, _subject(service.store, id, line, rule), LongForm()))


@router.post("/reports/{id}/decide")
def decide(
    id: str, line: int, rule: str, request: Request, service: ServiceDep, person: Quality, form: PostedLong
) -> Response:
    subject = _subject(service.store, id, line, rule)
    try:
        decision = _record(service, subject["validation"].machine, id, subject["line"], rule, person.name, form)
    except (InputError, ConflictError, ForbiddenError) as error:
        return _decision_form(request, subject, form, as_refusal(error))
    return redirect(f"/decisions/{decision['id']}")


def _record(
    service: Service, machine: str, validation_id: str, line: Line, rule: str, actor: str, sent: LongForm
) -> dict[str, Any]:
    form, files = sent.texts, sent.attachments()
    expires = decisions.parse_expiry(form["expires"]) if form.get("expires") else None
    texts = {"actor": actor, "reason": form.get("reason", ""), "reference": form.get("reference", "")}
    with service.store.write() as db:
        decision = decisions.decide(db, machine, line.id, rule, expires=expires, validation_id=validation_id, **texts)
        attach(db, [decision], files, actor=actor)
    service.publisher.events()
    return decision


@router.get("/decisions")
def decisions_page(
    request: Request,
    service: ServiceDep,
    _: Viewer,
    machine: str = "",
    state: Literal["active", "expiring", "ended", ""] = "",
    whole: Literal["machine", ""] = "",
    recorded: int = 0,
    released: int = 0,
    page: PageNumber = 1,
) -> Response:
    name, search = (machine, None) if whole else (None, machine.strip())
    active = {"active": True, "ended": False}.get(state)
    until = clock.now() + EXPIRY_NOTICE if state == "expiring" else None
    with service.store.read() as db:
        found = paged(
            lambda limit, offset: decisions.list_decisions(db, name, active, until, limit, offset, search),
            page,
        )
        days = {"notice_days": EXPIRY_NOTICE.days, "term_days": longest_term_days(db)}
    return render(request, "decisions.html", 200, decisions=found, recorded=recorded, released=released, **days)


@router.post("/decisions/term")
def set_term(service: ServiceDep, person: Admin, form: Posted) -> Response:
    try:
        days = int(form["days"]) if form.get("days", "").strip() else None
    except ValueError:
        raise InputError([Problem("term", "days", "must be a whole number")]) from None
    with service.store.write() as db:
        set_longest_term(db, days, actor=person.name, reason=form.get("reason", ""))
    return redirect("/decisions")


@router.get("/decisions/{id}")
def decision_page(id: str, request: Request, service: ServiceDep, _: Viewer) -> Response:
    with service.store.read() as db:
        [decision] = with_attachments(db, [decisions.get_decision(db, id)])
        standing = release_status(db, decision["machine"])
    return render(request, "decision.html", decision=decision, standing=standing)


@router.post("/decisions/{id}/attachments")
def add_attachments(id: str, service: ServiceDep, person: Quality, form: PostedLong) -> Response:
    attach_to(service.store, id, form.attachments(), actor=person.name)
    return redirect(f"/decisions/{id}")


@router.get("/decisions/{id}/attachments/{sha256}")
async def download_attachment(id: str, sha256: str, service: ServiceDep, _: Viewer) -> Response:
    return await service.heavy(attachment_download, service.store, id, sha256)


@router.post("/decisions/{id}/revoke")
def revoke(id: str, service: ServiceDep, person: Quality, form: Posted) -> Response:
    with service.store.write() as db:
        decisions.revoke(db, id, actor=person.name, reason=form.get("reason", ""))
    service.publisher.events()
    return redirect(f"/decisions/{id}")
