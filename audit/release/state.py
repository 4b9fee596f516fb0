"""The release state that a PLM gates on: a report's verdict, read together with the decisions in force."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, and_, bindparam, case, exists, or_

from audit import clock
from audit.database.columns import UtcTime
from audit.database.tables import decisions, machine_lines, machines, open_findings

RELEASED = "released"
BY_CONCESSION = "released_by_concession"
BLOCKED = "blocked"
# The status under which a failure blocks once its check no longer runs.
DROPPED = "not_checked"

_NEVER = datetime.max.replace(tzinfo=UTC)
_NOW = bindparam("release_time", type_=UtcTime, callable_=lambda: clock.now())

# Line id, rule and status.
OpenFinding = tuple[str, str, str]


class Release(NamedTuple):
    state: str
    until: datetime | None = None  # when the first decision that it rests on expires


def work_out_release(verdict: str, findings: Iterable[OpenFinding], in_force: Iterable[Mapping[Any, Any]]) -> Release:
    """Released only if each open finding has a decision. None can cover a missing input."""
    findings = list(findings)
    if not findings or verdict not in ("pass", "review", "fail"):
        return Release(RELEASED if verdict == "pass" else BLOCKED)
    covered_until: dict[OpenFinding, datetime] = {}
    for decision in in_force:
        finding, expiry = (decision["line_id"], decision["rule"], decision["status"]), decision["expires_at"] or _NEVER
        covered_until[finding] = max(expiry, covered_until.get(finding, expiry))
    if any(finding[2] == "missing" or finding not in covered_until for finding in findings):
        return Release(BLOCKED)
    until = min(covered_until[finding] for finding in findings)
    return Release(BY_CONCESSION if verdict == "fail" else RELEASED, None if until == _NEVER else until)


def in_force_now() -> ColumnElement[bool]:
    """Selects the decisions that have neither ended nor expired."""
    return _in_force(decisions.c)


def _in_force(decision: Any) -> ColumnElement[bool]:
    return and_(decision.ended_at.is_(None), or_(decision.expires_at.is_(None), decision.expires_at > _NOW))


def _listed_release() -> ColumnElement[str]:
    finding, line, decision = open_findings.alias(), machine_lines.alias(), decisions.alias()
    decided = exists().where(
        decision.c.machine_id == line.c.machine_id,
        decision.c.line_id == line.c.line_id,
        decision.c.rule == finding.c.rule,
        _in_force(decision.c),
    )
    undecided = exists().where(
        finding.c.machine_id == machines.c.id,
        line.c.machine_id == finding.c.machine_id,
        line.c.position == finding.c.position,
        ~decided.correlate(finding, line),
    )
    accepted = exists().where(decision.c.machine_id == machines.c.id, _in_force(decision.c))
    blocked = or_(
        machines.c.release == BLOCKED,
        machines.c.retired_at.is_not(None),
        machines.c.reported_number != machines.c.latest_number,
        machines.c.release_until <= _NOW,
        machines.c.verdict == "skipped",
    )
    return case(
        (blocked, BLOCKED),
        (and_(machines.c.verdict == "pass", machines.c.dropped == 0), RELEASED),
        (or_(~accepted.correlate(machines), undecided.correlate(machines)), BLOCKED),
        (machines.c.verdict == "fail", BY_CONCESSION),
        else_=RELEASED,
    )


_LISTED_RELEASE = _listed_release()


def release_now() -> ColumnElement[str]:
    """A machine's release state at this moment, for lists. An expiry counts without waiting for any job.

    The stored state can only block: a release must also follow from the findings and the decisions.
    """
    return _LISTED_RELEASE
