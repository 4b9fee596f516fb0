"""The release state that a PLM gates on: a report's verdict, read together with the decisions in force."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, and_, case, or_

from audit import clock
from audit.database.tables import decisions, machines

RELEASED = "released"
BY_CONCESSION = "released_by_concession"
BLOCKED = "blocked"

_NEVER = datetime.max.replace(tzinfo=UTC)

# Line id, rule and status.
OpenFinding = tuple[str, str, str]


class Release(NamedTuple):
    state: str
    until: datetime | None = None  # when the first decision that it rests on expires


def work_out_release(verdict: str, findings: Iterable[OpenFinding], in_force: Iterable[Mapping[Any, Any]]) -> Release:
    """Released only if each open finding has a decision. None can cover a missing input."""
    if verdict == "pass":
        return Release(RELEASED)
    covered_until: dict[OpenFinding, datetime] = {}
    for decision in in_force:
        finding, expiry = (decision["line_id"], decision["rule"], decision["status"]), decision["expires_at"] or _NEVER
        covered_until[finding] = max(expiry, covered_until.get(finding, expiry))
    if verdict not in ("fail", "review") or not covered_until:
        return Release(BLOCKED)
    findings = list(findings)
    if not findings or any(finding[2] == "missing" or finding not in covered_until for finding in findings):
        return Release(BLOCKED)
    until = min(covered_until[finding] for finding in findings)
    return Release(BY_CONCESSION if verdict == "fail" else RELEASED, None if until == _NEVER else until)


def release_now() -> ColumnElement[str]:
    """A machine's release state at this moment, for use in a query. An expiry counts without waiting for any job."""
    blocked = or_(
        machines.c.retired_at.is_not(None),
        machines.c.reported_number != machines.c.latest_number,
        machines.c.release_until <= clock.now(),
    )
    return case((blocked, BLOCKED), else_=machines.c.release)


def in_force_now() -> ColumnElement[bool]:
    """Selects the decisions that have neither ended nor expired."""
    unexpired = or_(decisions.c.expires_at.is_(None), decisions.c.expires_at > clock.now())
    return and_(decisions.c.ended_at.is_(None), unexpired)
