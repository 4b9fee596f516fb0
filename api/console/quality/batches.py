"""Deciding like findings together: a preview of those chosen, then one form."""

import json
from collections import Counter
from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Request, Response

from api.console.access import Quality
from api.console.pages import redirect, render
from api.console.quality.filters import QueueFilters
from api.console.quality.forms import LongForm, PostedLong, field_errors
from api.problems import Refusal, as_refusal
from api.service import Service, ServiceDep
from audit import clock
from audit.errors import ConflictError
from audit.quality.batches import MAX_FINDINGS, Batch, Chosen, preview_batch, record_batch
from audit.quality.decisions import KINDS, parse_expiry
from audit.quality.queue import count_findings, review_queue
from audit.release.state import BLOCKED
from rules.errors import InputError

router = APIRouter(prefix="/review")


def choice(row: dict[str, str]) -> str:
    """A checkbox's value. In ASCII, since a page spells out control codes."""
    return json.dumps([row["machine"], row["line"], row["validation"]])


def _ticked(rule: str, status: Literal["fail", "review"], person: Quality, form: PostedLong) -> Batch:
    try:
        chosen = [Chosen(*map(str, json.loads(value))) for value in form.values.get("finding", ())]
    except (ValueError, TypeError, RecursionError):
        raise Refusal(400, "The form is damaged. Load the review queue again.") from None
    return Batch(rule, KINDS[status], chosen, person.name)


Ticked = Annotated[Batch, Depends(_ticked)]


@router.post("/preview")
async def preview(
    request: Request, service: ServiceDep, batch: Ticked, wanted: QueueFilters, form: PostedLong
) -> Response:
    def page() -> Response:
        if "all" not in form.values:
            return _preview_page(request, service, batch)
        with service.store.read() as db:
            group = replace(wanted, whole=wanted.whole | {"rule"})
            found, total = review_queue(db, group, MAX_FINDINGS), count_findings(db, group)
        chosen = [Chosen(each["machine"], each["line"], each["validation"]) for each in found]
        return _preview_page(request, service, replace(batch, chosen=chosen), further=total - len(found))

    return await service.heavy(page)


@router.post("/record")
async def record(request: Request, service: ServiceDep, batch: Ticked, form: PostedLong) -> Response:
    return await service.heavy(_record, request, service, batch, form)


def _record(request: Request, service: Service, batch: Batch, form: LongForm) -> Response:
    typed = form.texts
    try:
        expires = parse_expiry(typed["expires"]) if typed.get("expires") else None
        terms = replace(batch, reason=typed.get("reason", ""), reference=typed.get("reference", ""), expires=expires)
        decisions = record_batch(service.store, terms, form.attachments())
    except (InputError, ConflictError) as error:
        return _preview_page(request, service, batch, form, as_refusal(error))
    service.publisher.events()
    released = {decision["machine"] for decision in decisions if decision["release"] != BLOCKED}
    return redirect("/decisions", recorded=len(decisions), released=len(released))


def _preview_page(
    request: Request,
    service: Service,
    batch: Batch,
    form: LongForm | None = None,
    refusal: Refusal | None = None,
    further: int = 0,
) -> Response:
    if not batch.chosen:
        raise Refusal(422, "No finding is chosen, so nothing was recorded. Go back and tick at least one.")
    rows = [row | {"choice": choice(row)} for row in preview_batch(service.store, batch)]
    allowed = [row for row in rows if not row["refused"]]
    return render(
        request,
        "batch.html",
        refusal.status if refusal else 200,
        batch=batch,
        allowed=allowed,
        refused=[row for row in rows if row["refused"]],
        releases=Counter({row["machine"]: row["release"] for row in allowed}.values()),
        parts=Counter(row["part"] or "no part" for row in allowed),
        makers=sorted({row["maker"] for row in allowed if row["maker"]}),
        further=further,
        typed=form.texts if form else {},
        had_files=bool(form and form.uploads),
        refusal=refusal,
        errors=field_errors(refusal),
        today=clock.now().date(),
    )
