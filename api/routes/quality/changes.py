"""What a nightly run changed, by cause."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from api.access import Viewer
from api.parameters import Serial, Verdict
from api.responses import Json
from api.service import ServiceDep
from audit.fleet.changes import MOST_LISTED, night_changes

router = APIRouter(prefix="/v1/nightly-runs", tags=["nightly"])


class VerdictStep(BaseModel):
    before: Verdict
    after: Verdict
    machines: int


class CauseGroup(BaseModel):
    key: str
    title: str
    kind: Literal["finding", "line", "decision", "error"]
    rule: str | None
    cause: str | None
    before: str | None
    after: str | None
    machines: int
    newly_blocked: int
    lines: int
    details: list[str]
    items: list[dict[str, Any]] = Field(description="Its worst lines.")


class Changes(BaseModel):
    matters: bool = Field(description="False if only figures, notes or passed checks changed.")
    machines: int
    newly_blocked: int
    newly_released: int
    errors: int
    only_minor: int
    verdicts: list[VerdictStep]
    causes: list[CauseGroup] = Field(description="Worst first.")
    minor: list[CauseGroup]


@router.get("/{id}/changes", response_model=Changes)
async def get_changes(
    id: Serial,
    service: ServiceDep,
    _: Viewer,
    listed: Annotated[int, Query(ge=0, le=MOST_LISTED, description="How many lines to list for each cause.")] = 10,
) -> Response:
    """What a run changed, worst first and grouped by cause, with counts."""
    return Json(await service.heavy(night_changes, service.store, id, listed))
