"""One decision for many like findings."""

from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from api.access import Quality
from api.bodies import Name, Text
from api.middleware import allow_large_body
from api.parameters import ReleaseState
from api.problems import Refusal, about_the_body, fault, invalid
from api.responses import Json
from api.routes.quality.attachments import FILES_SCHEMA, checked_files
from api.schemas.decisions import DecisionWithRelease
from api.service import ServiceDep
from api.uploads import MULTIPART, media_type, read_form
from audit.quality.batches import MAX_FINDINGS, Batch, Chosen, RefusedError, preview_batch, record_batch
from audit.quality.decisions import parse_expiry
from formats.reading import Upload

router = APIRouter(prefix="/v1/decision-batches", tags=["decisions"])

_MAX_JSON_BYTES = 2**20


class ChosenFinding(BaseModel):
    """An item of the review queue will do as it is."""

    machine: Name = Field(examples=["CV-20"])
    line: Name = Field(examples=["drive"])
    validation: Name | None = Field(None, description="The report that was read. If there is a newer one, 409.")


class BatchRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    rule: Name = Field(examples=["worm.low_speed"])
    kind: Literal["concession", "resolution"]
    findings: list[ChosenFinding] = Field(min_length=1, max_length=MAX_FINDINGS)
    reason: Text
    reference: Text
    expires: str | None = Field(None, max_length=40, description="A time, or a date for the end of that day in UTC.")
    renew: bool = Field(False, description="Allow findings that already have a decision in force.")


class PreviewedFinding(ChosenFinding):
    part: str | None
    maker: str | None
    finding: dict[str, Any] | None
    refused: str | None = Field(description="Why this one cannot be decided.")
    release_before: ReleaseState | None
    release: ReleaseState | None


class Preview(BaseModel):
    items: list[PreviewedFinding]


class Recorded(BaseModel):
    items: list[DecisionWithRelease]


def _body_schema() -> dict[str, Any]:
    document = BatchRequest.model_json_schema()
    document["properties"]["findings"]["items"] = document.pop("$defs")["ChosenFinding"]
    parts = {"decision": {"type": "string", "description": "The JSON body."}, "attachment": FILES_SCHEMA}
    form = {"type": "object", "properties": parts, "required": ["decision"], "additionalProperties": False}
    return {
        "requestBody": {
            "required": True,
            "content": {"application/json": {"schema": document}, MULTIPART: {"schema": form}},
        }
    }


async def _read(request: Request, actor: str) -> tuple[Batch, list[Upload]]:
    uploads: list[Upload] = []
    if media_type(request) == MULTIPART:
        form = await read_form(request)
        text = form.texts.pop("decision", "").encode(errors="replace")
        form.expect(("decision", "attachment"), ())
        document, uploads = form.one_file("decision"), form.files.get("attachment", [])
        text = document.data if document else text
        if not text:
            raise invalid(fault("form", "decision", "is required: the JSON that names the findings"))
    else:
        allow_large_body(request)
        text = await request.body()
    if len(text) > _MAX_JSON_BYTES:
        raise Refusal(413, f"The decision's JSON may have at most {_MAX_JSON_BYTES:,} bytes.")
    try:
        body = BatchRequest.model_validate_json(text)
    except ValidationError as error:
        # Only FastAPI's own reading gives the position that a `json_invalid` fault is worded with.
        raise RequestValidationError(
            [each | {"type": "", "loc": ("body", *each["loc"])} for each in error.errors()]
        ) from None
    with about_the_body():
        expires = None if body.expires is None else parse_expiry(body.expires)
    chosen = [Chosen(each.machine, each.line, each.validation) for each in body.findings]
    return Batch(body.rule, body.kind, chosen, actor, body.reason, body.reference, expires, body.renew), uploads


@router.post("/preview", response_model=Preview, openapi_extra=_body_schema())
async def preview_decisions(request: Request, service: ServiceDep, caller: Quality) -> Response:
    """What the decision would do to each finding and its machine, and which it cannot cover. Nothing is stored."""
    batch, uploads = await _read(request, caller.name)
    await service.heavy(checked_files, uploads)
    with about_the_body():
        return Json({"items": await service.heavy(preview_batch, service.store, batch)})


@router.post("", status_code=201, response_model=Recorded, openapi_extra=_body_schema())
async def record_decisions(request: Request, service: ServiceDep, caller: Quality) -> Response:
    """Record a decision for each finding, with the attachments. If one is refused, none is recorded (409)."""
    batch, uploads = await _read(request, caller.name)
    files = await service.heavy(checked_files, uploads)
    try:
        with about_the_body():
            decisions = await service.heavy(record_batch, service.store, batch, files)
    except RefusedError as error:
        faults = (fault(row["machine"], row["line"], row["refused"]) for row in error.refused)
        raise Refusal(409, str(error), faults) from error
    await service.light(service.publisher.events)
    return Json({"items": decisions}, 201)
