"""A quality engineer's decisions. The finding stays as it is; only the machine's release state changes."""

from datetime import datetime
from typing import Any

from sqlalchemy import Connection, RowMapping, insert

from audit import clock
from audit.database.columns import new_id, storable
from audit.database.tables import decisions, machines
from audit.errors import ConflictError, ForbiddenError, NotFoundError
from audit.quality.standing import current_open_findings
from audit.register.machines import get_machine, set_release
from audit.register.reports import StoredReport, load_report
from audit.release.lapses import DECISIONS, describe_decision, end_decision, finding_state, input_hash
from audit.release.state import in_force_now, work_out_release
from audit.trail import log
from audit.trail.search import parse_time
from rules.errors import InputError, Problem

KINDS = {"fail": "concession", "review": "resolution"}
MAX_TEXT_LENGTH = 4000


def parse_expiry(text: str) -> datetime:
    """A date means the end of that day in UTC."""
    return parse_time(text, end=True, field="expires")


def decide(
    db: Connection,
    machine: str,
    line: str,
    rule: str,
    *,
    actor: str,
    reason: str,
    reference: str,
    expires: datetime | None,
    validation_id: str | None = None,
    kind: str | None = None,
) -> dict[str, Any]:
    """Grant a concession on a `fail`, or resolve a `review`, in a machine's current report.

    `validation_id` and `kind` say what the person believes they are deciding; the call is refused if that is not so.
    """
    state, now = get_machine(db, machine), clock.now()
    if state.retired_at:
        raise ConflictError(f"{state.name} is retired.")
    if state.reported_number != state.latest_number:
        raise ConflictError(f"The latest revision of {state.name} has no report, so there is nothing to decide yet.")
    if validation_id not in (None, state.validation_id):
        raise ConflictError(f"{state.name} has a newer report, {state.validation_id}. Read that one before deciding.")
    stored = load_report(db, state.validation_id)
    if actor.strip().casefold() == stored.validation.submitter.strip().casefold():
        raise ForbiddenError(f"{actor} submitted this revision of {state.name}, so someone else must decide on it.")
    position, status = _open_finding(stored, line, rule)
    if kind not in (None, KINDS[status]):
        raise ConflictError(f"{rule} on line {line} is a {status}, which takes a {KINDS[status]}, not a {kind}.")
    problems = _text_problems(reason=reason, reference=reference)
    if expires is None and status == "fail":
        problems.append(Problem("decision", "expires", "a concession needs an expiry date"))
    if expires is not None and clock.in_utc(expires) <= now:
        problems.append(Problem("decision", "expires", "must be in the future"))
    if problems:
        raise InputError(problems)

    part = stored.report.summaries[position].part
    decision_id, reason = new_id(), storable(reason.strip())
    shared = {
        "part": part and storable(part),
        "rule": rule,
        "status": status,
        "finding": finding_state(stored.report, position, rule),
        "reference": storable(reference.strip()),
    }
    bound_input = input_hash(stored.request, stored.report, position)
    data = shared | {
        "decision": KINDS[status],
        "validation": state.validation_id,
        "line": storable(line),
        "input": bound_input,
        "expires": clock.stamp(expires),
    }
    seq = log.append(db, log.Entry("decision.made", actor, reason, state.name, decision_id, data), time=now)
    db.execute(
        insert(decisions).values(
            id=decision_id,
            machine_id=state.id,
            validation_id=state.validation_id,
            kind=KINDS[status],
            line_id=line,
            input_hash=bound_input,
            reason=reason,
            expires_at=expires,
            actor=actor,
            decided_at=now,
            log_seq=seq,
            **shared,
        )
    )
    return get_decision(db, decision_id) | {"release": _settle(db, state.name)}


def _open_finding(stored: StoredReport, line: str, rule: str) -> tuple[int, str]:
    summaries = stored.report.summaries
    position = next((at for at, summary in enumerate(summaries) if storable(summary.id) == storable(line)), None)
    if position is None:
        raise NotFoundError(f"The current report of {stored.validation.machine} has no line {storable(line)}.")
    open_rules = dict(summaries[position].open)
    if missing := [name for name, status in summaries[position].open if status == "missing"]:
        raise ConflictError(
            f"Line {line} lacks a required input ({', '.join(dict.fromkeys(missing))}), which no decision can replace. "
            "Submit it complete."
        )
    if rule not in open_rules:
        listed = ", ".join(f"{name} ({status})" for name, status in open_rules.items()) or "none"
        raise ConflictError(f"{storable(rule)} is not a fail or a review on line {line}. Open findings: {listed}.")
    return position, open_rules[rule]


def _text_problems(**texts: str) -> list[Problem]:
    return [
        Problem("decision", field, f"is longer than {MAX_TEXT_LENGTH} characters" if text.strip() else "is required")
        for field, text in texts.items()
        if not text.strip() or len(text) > MAX_TEXT_LENGTH
    ]


def revoke(db: Connection, decision_id: str, *, actor: str, reason: str) -> dict[str, Any]:
    decision = _decision_row(db, decision_id)
    if (state := describe_decision(decision)["state"]) != "active":
        raise ConflictError(f"Decision {decision_id} is no longer in force: it is {state}.")
    if problems := _text_problems(reason=reason):
        raise InputError(problems)
    ended = end_decision(db, decision, "revoked", actor=actor, reason=reason.strip())
    return ended | {"release": _settle(db, decision["machine"])}


def expire_decisions(db: Connection) -> list[dict[str, Any]]:
    """Log the end of each decision whose time has run out. Release states show an expiry even before this runs."""
    due = DECISIONS.where(decisions.c.ended_at.is_(None), decisions.c.expires_at <= clock.now())
    rows = db.execute(due.order_by(decisions.c.log_seq)).mappings().all()
    ended = [end_decision(db, decision, "expired") for decision in rows]
    releases = {name: _settle(db, name) for name in dict.fromkeys(decision["machine"] for decision in ended)}
    return [decision | {"release": releases[decision["machine"]]} for decision in ended]


def _settle(db: Connection, name: str) -> str:
    """Bring a machine's stored release state into line with its decisions, and announce a change."""
    machine = get_machine(db, name)
    in_force = db.execute(DECISIONS.where(decisions.c.machine_id == machine.id, in_force_now())).mappings().all()
    findings = [(line, rule, status) for line, _, rule, status in current_open_findings(db, machine.validation_id)]
    return set_release(db, name, work_out_release(machine.verdict, findings, in_force), cause="decision")


def _decision_row(db: Connection, decision_id: str) -> RowMapping:
    if row := db.execute(DECISIONS.where(decisions.c.id == decision_id)).mappings().first():
        return row
    raise NotFoundError(f"There is no decision {storable(decision_id)}.")


def get_decision(db: Connection, decision_id: str) -> dict[str, Any]:
    return describe_decision(_decision_row(db, decision_id))


def list_decisions(
    db: Connection,
    machine: str | None = None,
    active: bool | None = None,
    expiring_before: datetime | None = None,
    limit: int | None = 100,
    offset: int = 0,
) -> list[dict[str, Any]]:
    """The newest first; with `expiring_before`, those in force on machines in service, the soonest to expire first."""
    query = DECISIONS
    if machine is not None:
        query = query.where(machines.c.name == machine)
    if active is not None:
        query = query.where(in_force_now() if active else ~in_force_now())
    if expiring_before is not None:
        query = query.where(in_force_now(), decisions.c.expires_at <= expiring_before, machines.c.retired_at.is_(None))
        query = query.order_by(decisions.c.expires_at)
    rows = db.execute(query.order_by(decisions.c.log_seq.desc()).limit(limit).offset(offset)).mappings()
    return [describe_decision(row) for row in rows]
