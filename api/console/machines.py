"""One machine: whether it may be released, its revisions, and what differs between two of them."""

from collections.abc import Mapping
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Request, Response

from api.console.access import Posted, Quality, Viewer
from api.console.pages import PAGE_SIZE, PageNumber, redirect, render, sliced
from api.console.quality.forms import field_errors
from api.console.quality.timeline import history_of
from api.problems import Refusal, as_refusal
from api.responses import MAX_NUMBER, attachment
from api.service import ServiceDep
from audit import clock
from audit.database.store import Store
from audit.errors import ConflictError, ForbiddenError
from audit.evidence.bundle import export_bundle
from audit.fleet.history import list_revisions, revision_difference
from audit.fleet.overview import describe_machine, fleet_lines
from audit.fleet.timeline import parse_moment, state_as_of
from audit.quality.decisions import decide, list_decisions, parse_expiry
from audit.quality.standing import release_status
from formats.reports.stated import changed_inputs
from rules.errors import InputError

router = APIRouter(prefix="/machine")

RevisionNumber = Annotated[int, Query(ge=1, le=MAX_NUMBER)]


@router.get("")
def machine_page(
    request: Request, service: ServiceDep, _: Viewer, name: str, before: RevisionNumber = MAX_NUMBER
) -> Response:
    return _machine_page(request, service.store, name, before, {}, None)


def _machine_page(
    request: Request, store: Store, name: str, before: int, typed: Mapping[str, str], refusal: Refusal | None
) -> Response:
    with store.read() as db:
        return render(
            request,
            "machine.html",
            refusal.status if refusal else 200,
            machine=describe_machine(db, name),
            standing=release_status(db, name),
            lines=fleet_lines(db, machine=name, limit=PAGE_SIZE + 1),
            revisions=list_revisions(db, name, before=before, limit=PAGE_SIZE),
            decisions=list_decisions(db, name, limit=PAGE_SIZE + 1),
            history=history_of(db, name),
            most=PAGE_SIZE,
            typed=typed,
            refusal=refusal,
            errors=field_errors(refusal),
        )


@router.post("/accept")
def accept_dropped_check(
    request: Request, service: ServiceDep, person: Quality, name: str, validation: str, form: Posted
) -> Response:
    rule, _, line = form.get("check", "").partition(" ")
    said = {"actor": person.name, "reason": form.get("reason", ""), "reference": form.get("reference", "")}
    try:
        expires = parse_expiry(form["expires"]) if form.get("expires") else None
        with service.store.write() as db:
            decide(db, name, line, rule, expires=expires, validation_id=validation, kind="acceptance", **said)
    except (InputError, ConflictError, ForbiddenError) as error:
        return _machine_page(request, service.store, name, MAX_NUMBER, form, as_refusal(error))
    service.publisher.events()
    return redirect(f"/machine?{urlencode({'name': name})}")


@router.get("/as-of")
def as_of_page(
    request: Request, service: ServiceDep, _: Viewer, name: str, date: str = "", page: PageNumber = 1
) -> Response:
    with service.store.read() as db:
        state = state_as_of(db, name, parse_moment(date) if date.strip() else clock.now())
        history = history_of(db, name)
    return render(request, "as_of.html", state=state, history=history, steps=sliced(history["steps"], page))


@router.get("/difference")
async def difference_page(
    request: Request, service: ServiceDep, _: Viewer, name: str, old: RevisionNumber, new: RevisionNumber
) -> Response:
    def compare() -> Response:
        with service.store.read() as db:
            difference = revision_difference(db, name, old, new)
        inputs = [
            {"line": change["id"], "field": field, "before": before, "after": after}
            for change in difference["inputs"]
            for field, before, after in changed_inputs(change["field"], change["before"], change["after"])
        ]
        return render(request, "difference.html", difference=difference, inputs=inputs)

    return await service.heavy(compare)


@router.get("/evidence")
async def machine_evidence(service: ServiceDep, _: Viewer, name: str) -> Response:
    bundle = await service.heavy(export_bundle, service.store, machine=name)
    return attachment(bundle, f"evidence-{name[:80]}.zip", "application/zip")
