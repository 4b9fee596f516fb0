"""A machine as it stood at any time."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from api.access import Viewer
from api.parameters import MachineName, ReleaseState, Verdict
from api.problems import fault, invalid
from api.responses import CountCursor, Json, Limit, slice_page
from api.schemas.common import Page
from api.schemas.decisions import Decision, OpenFinding
from api.service import ServiceDep
from audit.fleet.timeline import parse_moment, state_as_of, timeline
from rules.errors import InputError

router = APIRouter(prefix="/v1/machines/{machine:name}", tags=["machines"])


class _Standing(BaseModel):
    revision: str | None
    revision_number: int | None
    verdict: Verdict | None
    release: ReleaseState
    validation: str | None


class Step(_Standing):
    time: datetime
    event: str
    actor: str
    reason: str


class StateAsOf(_Standing):
    machine: str
    as_of: datetime
    until: datetime | None
    pack: str | None = Field(description="That of the report.")
    active_pack: str | None = Field(description="If it differs from `pack`, the report was stale then.")
    retired: bool
    reasons: list[str]
    blocking: list[OpenFinding]
    decisions: list[Decision] = Field(description="Those in force, as they stood.")
    that_day: list[Step]


@router.get("/as-of", response_model=StateAsOf)
def get_state_as_of(
    machine: MachineName,
    date: Annotated[str, Query(max_length=40, description="A time, or a date for the end of that day in UTC.")],
    service: ServiceDep,
    _: Viewer,
) -> Response:
    """The machine's revision, report, pack, release state and decisions in force at a time."""
    try:
        time = parse_moment(date)
    except InputError as error:
        raise invalid(fault("query", "date", error.problems[0].cause)) from error
    with service.store.read() as db:
        return Json(state_as_of(db, machine, time))


@router.get("/history", response_model=Page[Step])
def get_history(
    machine: MachineName, service: ServiceDep, _: Viewer, limit: Limit = 100, cursor: CountCursor = None
) -> Response:
    """Each change of the machine's revision, verdict or release state, the oldest first."""
    with service.store.read() as db:
        return slice_page(timeline(db, machine), limit, cursor)
