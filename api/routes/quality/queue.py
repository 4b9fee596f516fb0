"""The findings that wait for a decision, one by one and in groups."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Response
from pydantic import BaseModel, Field

from api.access import Viewer
from api.responses import CountCursor, Json, Limit, counted_page
from api.schemas.common import Page
from api.schemas.decisions import QueuedFinding
from api.service import ServiceDep
from audit.database.memo import remembered
from audit.quality.queue import QueueFilter, count_findings, finding_groups, review_queue, why_empty

router = APIRouter(prefix="/v1/review-queue", tags=["decisions"])


class Emptiness(BaseModel):
    filters: list[str] = Field(description="The filters that emptied the list. None, if nothing waits at all.")
    waiting: int = Field(description="How many findings there are without any filter.")
    message: str


class Queue(Page[QueuedFinding]):
    total: int
    empty: Emptiness | None


class PartFindings(BaseModel):
    part: str | None
    findings: int


class FindingGroup(BaseModel):
    rule: str
    status: Literal["fail", "review"]
    findings: int
    machines: int
    parts: int
    commonest_parts: list[PartFindings]


class FindingGroups(BaseModel):
    items: list[FindingGroup]
    empty: Emptiness | None


def _text(description: str) -> object:
    return Query(min_length=1, max_length=200, description=description)


def _filters(
    machine: Annotated[str | None, _text("A machine's name, or else any part of one. `*` stands for anything.")] = None,
    part: Annotated[str | None, _text("The start of a part number.")] = None,
    rule: Annotated[str | None, _text("Any part of a rule's id or title.")] = None,
    status: Literal["fail", "review"] | None = None,
    decided: Annotated[bool, Query(description="Include those that have a decision in force.")] = False,
) -> QueueFilter:
    return QueueFilter(machine, part, rule, status, undecided=not decided)


Filters = Annotated[QueueFilter, Depends(_filters)]


@router.get("", response_model=Queue)
def list_open_findings(
    service: ServiceDep, _: Viewer, filters: Filters, limit: Limit = 100, cursor: CountCursor = None
) -> Response:
    """The `fail` and `review` findings in the fleet's current reports."""
    with service.store.read() as db:
        wanted = filters.naming_whole(db)
        total = remembered(count_findings, db, wanted)
        return counted_page(
            lambda count, offset: review_queue(db, wanted, count, offset),
            limit,
            cursor,
            total=total,
            empty=None if total else why_empty(db, wanted),
        )


@router.get("/groups", response_model=FindingGroups)
def list_finding_groups(service: ServiceDep, _: Viewer, filters: Filters) -> Response:
    """Like findings, which share a rule and a status: the largest group first."""
    with service.store.read() as db:
        wanted = filters.naming_whole(db)
        groups = remembered(finding_groups, db, wanted)
        return Json({"items": groups, "empty": None if groups else why_empty(db, wanted)})
