"""Parameters that several routes take."""

from datetime import datetime
from typing import Annotated, Literal

from fastapi import Depends, Path, Query

from api import paths  # noqa: F401  Registers the `name` convertor, which routes use as they are defined.
from api.limits import MAX_WAIT_S
from api.problems import fault, invalid
from api.responses import MAX_SERIAL
from audit.trail.search import parse_time
from rules.errors import InputError

Verdict = Literal["pass", "review", "incomplete", "fail", "skipped"]
State = Literal["queued", "running", "done", "error"]
ReleaseState = Literal["released", "released_by_concession", "blocked"]
Status = Literal["pass", "fail", "review", "missing", "not_checked", "note"]

Name = Annotated[str | None, Query(min_length=1, max_length=200)]
MachineName = Annotated[str, Path(description="The machine's name. Write a slash in it as %2F.", examples=["RB-6"])]
Serial = Annotated[int, Path(ge=0, le=MAX_SERIAL)]
Wait = Annotated[
    float,
    Query(ge=0, le=MAX_WAIT_S, allow_inf_nan=False, description="Seconds to hold the answer while it is unfinished."),
]
Time = Annotated[
    str | None, Query(max_length=40, description="A date or an RFC 3339 time, in UTC unless it names a zone.")
]


def query_time(name: str, text: str | None, *, end: bool = False) -> datetime | None:
    try:
        return None if text is None else parse_time(text, end=end)
    except InputError as error:
        raise invalid(fault("query", name, error.problems[0].cause)) from error


async def _period(since: Time = None, until: Time = None) -> tuple[datetime | None, datetime | None]:
    return query_time("since", since), query_time("until", until, end=True)


Period = Annotated[tuple[datetime | None, datetime | None], Depends(_period)]
