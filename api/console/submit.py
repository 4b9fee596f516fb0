"""Uploading a BOM: first to see how it is read, if the person likes, and then for the record."""

import secrets
from dataclasses import replace
from hashlib import sha256
from typing import Any

from fastapi import APIRouter, Request, Response

from api.console.access import Submitter, Viewer, genuine
from api.console.pages import render
from api.problems import Refusal, as_refusal, fault
from api.responses import attachment
from api.service import Service, ServiceDep
from api.submissions import submit
from api.uploads import Form, read_form, read_submission
from audit.access.tokens import Token
from audit.loads.submitting import completed
from audit.packs.stored import active_pack
from audit.register.validations import get_validation
from formats.reading.boms.template import template_workbook
from formats.reports import FILE_TYPES
from formats.reports.outline import Outline
from rules.engine import evaluate
from rules.errors import InputError

router = APIRouter(prefix="/submit")


@router.get("")
def submit_form(request: Request, _: Viewer) -> Response:
    return _page(request, {})


@router.post("")
async def upload(request: Request, service: ServiceDep, person: Submitter) -> Response:
    form = genuine(request, await read_form(request))
    try:
        return await service.heavy(_take, request, service, person, form)
    except (Refusal, InputError) as error:
        refusal = as_refusal(error)
        problems = refusal.errors or [fault("", "", refusal.detail)]
        return _page(request, form.texts, refusal.status, refused=True, problems=problems)


@router.get("/template")
def template(service: ServiceDep, _: Viewer) -> Response:
    workbook = template_workbook(active_pack(service.store))
    return attachment(workbook, "gearproof-template.xlsx", FILE_TYPES["xlsx"].media_type)


def _take(request: Request, service: Service, person: Token, form: Form) -> Response:
    form.expect(
        ("bom", "loads", "mapping", "trace"),
        ("machine", "revision", "go_back", "reason", "action", "visit", "kept_loads"),
    )
    pack = active_pack(service.store)
    reading = read_submission(form, pack)
    # The worker makes the report of record. This trial finds the cells that are readable but not valid.
    kept_loads = "kept_loads" in form.texts
    with service.store.read() as db:
        whole, _ = completed(db, reading.request, pack, kept_loads=kept_loads)
    trial = Outline(evaluate(pack, whole), whole)
    validation = None
    if form.texts.get("action") == "submit":
        # A double click or a reload sends the same form twice, and must not make a second revision.
        key = f"console {form.texts.get('visit', secrets.token_hex())} {sha256(reading.request.to_bytes()).hexdigest()}"
        reason = form.texts.get("reason", "")
        sent = replace(reading.request, go_back=True) if form.texts.get("go_back") else reading.request
        accepted = submit(
            service,
            sent,
            submitter=person.name,
            idempotency_key=f"{key} {kept_loads}",
            reason=reason,
            kept_loads=kept_loads,
        )
        with service.store.read() as db:
            validation = get_validation(db, accepted.id)
    return _page(request, form.texts, reading=reading, trial=trial, problems=_problems(trial), validation=validation)


def _problems(trial: Outline) -> list[dict[str, str]]:
    return [
        fault(problem["place"], problem["field"], problem["cause"])
        for index, summary in enumerate(trial.report.summaries)
        if ("input.valid", "missing") in summary.open
        for finding in trial.report.line(index)["findings"]
        for problem in finding.get("problems", ())
    ]


def _page(request: Request, texts: dict[str, str], status_code: int = 200, **result: Any) -> Response:
    blank = {"refused": False, "problems": [], "reading": None, "validation": None}
    return render(request, "submit.html", status_code, texts=texts, visit=secrets.token_hex(8), **(blank | result))
