"""Submitting a request and following it to its report."""

import contextlib
from dataclasses import replace
from itertools import chain
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Header, Query, Request, Response

from api.access import Submitter, Viewer
from api.limits import SMALL_BODY_BYTES
from api.openapi import bom_body
from api.parameters import Name, Period, State, Verdict, Wait
from api.problems import DATABASE_AWAY, fault, invalid
from api.responses import Cursor, Json, Limit, encode, page
from api.schemas.common import Page
from api.schemas.reports import Accepted, Validation, ValidationWithReport
from api.service import Service, ServiceDep
from api.streaming import piecewise
from api.submissions import submit
from api.uploads import Form, body_size, read_bom_body, read_submission
from audit.database.store import Store
from audit.fleet.history import describe_validation, list_validations
from audit.packs.stored import active_pack
from audit.quality.standing import validation_standing
from audit.register import validations
from audit.register.reports import load_reports
from formats.reading import Upload
from formats.reports.strict_json import in_pieces
from rules.findings.report import LineSummary, Report

router = APIRouter(prefix="/v1/validations", tags=["validations"])

Depth = Literal["full", "summary", "none"]
Detail = Annotated[Depth, Query(description="How much of the report: all findings, a row for each line, or nothing.")]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Sending the same request under the same key again gives the first validation, not a second.",
    ),
]
# Rendering this many lines takes about as long as any other quick request.
_FEW_LINES = 50


@router.post(
    "",
    status_code=202,
    response_model=Accepted,
    response_description="Stored and queued.",
    responses={200: {"model": ValidationWithReport, "description": "It finished within `wait`."}},
    openapi_extra=bom_body("reason", "go_back"),
)
async def submit_validation(
    request: Request,
    service: ServiceDep,
    caller: Submitter,
    wait: Wait = 0,
    detail: Detail = "full",
    reason: Annotated[str, Query(max_length=2000, description="Why, for the audit log.")] = "",
    bulk: Annotated[bool, Query(description="Let it wait behind submissions that are not bulk work.")] = False,
    go_back: Annotated[bool, Query(description="The machine returns to a label that it has moved past.")] = False,
    kept_loads: Annotated[bool, Query(description="Give lines without loads the machine's kept loads.")] = False,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Store a request as the next revision of its machine, and queue it.

    A line with bad data is accepted, and its report says what is wrong. Only input that is unusable as a whole is 422.
    """
    body = await read_bom_body(request, ("reason", "go_back"))
    reason = body.texts.get("reason", reason) if isinstance(body, Form) else reason
    go_back = go_back or (isinstance(body, Form) and _says_go_back(body))
    run = service.light if body_size(body) <= SMALL_BODY_BYTES else service.heavy
    order = {"submitter": caller.name, "idempotency_key": idempotency_key, "reason": reason, "bulk": bulk}
    order["kept_loads"] = kept_loads
    accepted, columns = await run(_read_and_submit, service, body, go_back, order)
    del body  # Not to be held for the length of the wait.
    headers = {"Location": f"{router.prefix}/{accepted.id}"}
    if not accepted.created:
        headers["Idempotent-Replayed"] = "true"
    # It is accepted now, so a database that goes away must not make it look refused.
    with contextlib.suppress(*DATABASE_AWAY):
        if wait and await service.watcher.finished(accepted.id, wait):
            return await _answer(service, accepted.id, detail, {"columns": columns}, headers)
    placed = {"machine": accepted.machine, "set_aside": accepted.set_aside, "notices": accepted.notices}
    return Json({"id": accepted.id, "state": accepted.state, **placed, "columns": columns}, 202, headers)


@router.get("", response_model=Page[Validation])
def list_all_validations(
    service: ServiceDep,
    _: Viewer,
    period: Period,
    machine: Name = None,
    state: State | None = None,
    verdict: Verdict | None = None,
    submitter: Name = None,
    limit: Limit = 100,
    cursor: Cursor = None,
) -> Response:
    """The newest first, with those that a nightly run made because a report changed."""
    with service.store.read() as db:
        items = list_validations(
            db,
            machine=machine,
            state=state,
            verdict=verdict,
            submitter=submitter,
            since=period[0],
            until=period[1],
            before=cursor,
            limit=limit + 1,
        )
    return page(items, limit, lambda item: item["id"])


@router.get("/{id}", response_model=ValidationWithReport)
async def get_one_validation(
    id: str, service: ServiceDep, _: Viewer, wait: Wait = 0, detail: Detail = "full"
) -> Response:
    """Its state and, once that is `done`, its report."""
    if wait:
        await service.watcher.finished(id, wait)
    return await _answer(service, id, detail, {}, {})


def _says_go_back(form: Form) -> bool:
    if (text := form.texts.get("go_back", "false").lower()) not in ("true", "false"):
        raise invalid(fault("form", "go_back", "must be true or false"))
    return text == "true"


def _read_and_submit(
    service: Service, body: Form | Upload, go_back: bool, order: dict[str, Any]
) -> tuple[validations.Accepted, list[dict[str, Any]]]:
    reading = read_submission(body, active_pack(service.store))
    accepted = submit(service, replace(reading.request, go_back=True) if go_back else reading.request, **order)
    return accepted, [column._asdict() for column in reading.columns]


async def _answer(
    service: Service, validation_id: str, detail: Depth, extra: dict[str, Any], headers: dict[str, str]
) -> Response:
    described = await service.light(_standing, service.store, validation_id) | extra
    if described["state"] != "done" or detail == "none":
        return Json(described | {"report": None}, headers=headers)
    run = service.light if described["lines"] <= _FEW_LINES else service.heavy
    return await run(_with_report, service, described, detail, headers)


def _standing(store: Store, validation_id: str) -> dict[str, Any]:
    with store.read() as db:
        validation = validations.get_validation(db, validation_id)
        return describe_validation(validation) | validation_standing(db, validation)


def _with_report(service: Service, described: dict[str, Any], detail: Depth, headers: dict[str, str]) -> Response:
    with service.store.read() as db:
        [report] = load_reports(db, [validations.get_validation(db, described["id"])])
    if detail == "summary":
        return Json(described | {"report": _summary(report)}, headers=headers)
    pieces = chain([encode(described)[:-1], b',"report":'], in_pieces(report.for_json()), [b"}"])
    return piecewise(service, pieces, Json.media_type, headers)


def _summary(report: Report) -> dict[str, Any]:
    lines = [_row(line) | {"left_out": report.left_out_on(index)} for index, line in enumerate(report.summaries)]
    return {"verdict": report.verdict, "pack": report.pack.hash, "left_out": report.left_out, "lines": lines}


def _row(line: LineSummary) -> dict[str, Any]:
    return line._asdict() | {"open": [{"rule": rule, "status": status} for rule, status in line.open]}
