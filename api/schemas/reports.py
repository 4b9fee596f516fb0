"""Validations, their reports, and what would pass."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from api.parameters import ReleaseState, State, Status, Verdict

_SET_ASIDE = "The machine had moved past this label, so the revision is stored but is not current. See `go_back`."


class Finding(BaseModel):
    rule: str
    title: str
    status: Status
    value: float | None
    limit: float | None
    unit: str | None
    utilisation: float | None
    message: str
    remedy: str | None
    source: str
    working: list[str]
    bound: Literal["upper", "lower"] | None = Field(
        None, description="Whether `limit` is a maximum or a minimum. Absent if the rule compares no figures."
    )
    margin: float | None = Field(
        None, description="The factor by which the company's standard tightens the catalog's limit. Absent without one."
    )
    lacking: list[str] = Field([], description="The inputs that the check needs and the line does not give.")


class Line(BaseModel):
    id: str
    part: str | None
    verdict: Verdict
    limiting: str | None = Field(description="The rule with the least margin.")
    utilisation: float | None = Field(description="Of the limiting rule. Above 1, it is exceeded.")
    left_out: list[str] = Field([], description="The weighty checks that had no input, such as `shock`.")
    findings: list[Finding] = Field([], description="Absent with `detail=summary`.")
    open: list[dict[str, str]] = Field([], description="With `detail=summary`: each fail, missing and review.")


class Report(BaseModel):
    verdict: Verdict
    pack: str
    left_out: dict[str, list[str]] = Field({}, description="Each weighty check that had no input, with those lines.")
    lines: list[Line]


class Column(BaseModel):
    file: str
    header: str
    field: str | None = Field(description="Null if the column was not understood.")
    unit: str | None


class Accepted(BaseModel):
    id: str
    state: State
    machine: str = Field(description="As the store spells it.")
    set_aside: bool = Field(description=_SET_ASIDE)
    notices: list[str] = Field(description="What its label says beside those that the machine has had.")
    columns: list[Column] = Field(description="How each column of an uploaded table was read.")


class Validation(BaseModel):
    id: str
    state: State
    machine: str
    revision: str | None
    revision_number: int
    lines: int
    verdict: Verdict | None
    error: str | None
    submitter: str
    run: int | None = Field(description="The nightly run that made it; null if it was submitted.")
    attempts: int
    created_at: datetime
    finished_at: datetime | None
    pack: str | None
    engine: str | None
    request_hash: str
    report_hash: str | None
    log_seq: int | None


class ValidationWithReport(Validation):
    set_aside: bool = Field(description=_SET_ASIDE)
    stale: bool = Field(description="The machine's report was made with another pack than the active one.")
    notices: list[str]
    release: ReleaseState = Field(description="The machine's state now; `blocked` if this revision is superseded.")
    superseded: bool = Field(description="The machine has a later revision.")
    report: Report | None


class Fix(BaseModel):
    kind: str
    summary: str
    changes: dict[str, Any]
    drop_in: bool | None


class Fixes(BaseModel):
    id: str
    pack: str
    fixes: list[Fix]


class Candidate(BaseModel):
    part: str


class SelectionLine(BaseModel):
    id: str
    candidates: list[Candidate]
    review: list[Candidate]
    near_misses: list[Candidate]


class Selection(BaseModel):
    lines: list[SelectionLine]


class Replay(BaseModel):
    validation: str
    same: bool = Field(description="Every finding is as it was.")
    identical: bool = Field(description="The report has the very same bytes.")
    engine_then: str
    engine_now: str
    differences: list[dict[str, Any]]
