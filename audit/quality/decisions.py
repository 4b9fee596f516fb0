"""A quality engineer's decisions. The finding stays as it is; only the machine's release state changes."""

from datetime import datetime
from typing import Any

from sqlalchemy import Connection, RowMapping, exists, insert

from audit import clock
from audit.database.columns import new_id, storable
from audit.database.names import is_named, name_key
from audit.database.tables import decisions, log_entries, machines
from audit.errors import ConflictError, NotFoundError
from audit.quality.independence import refuse_submitter
from audit.register.machines import get_machine, settle
from audit.register.reports import load_report
from audit.register.search import name_has
from audit.release.lapses import (
    DECISIONS,
    describe_decision,
    end_decision,
    finding_state,
    input_hash,
    position_of,
    unended_decisions,
    units,
)
from audit.release.ledger import Ledger, latest_validation, load_ledger
from audit.release.state import DROPPED, in_force_now
from audit.release.terms import latest_expiry, longest_term_days
from audit.trail import log
from audit.trail.search import parse_time
from rules.errors import InputError, Problem

KINDS = {"fail": "concession", "review": "resolution", DROPPED: "acceptance"}
MAX_TEXT_LENGTH = 4000
_TAKES = {
    "fail": "a fail, which takes a concession",
    "review": "a review, which takes a resolution",
    DROPPED: "a check that no longer runs, which takes an acceptance",
}
_NOT_RUN = '[{"status":"not_checked","value":null,"limit":null}]'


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
    """Grant a concession on a `fail`, resolve a `review`, or accept that a check which failed no longer runs.

    It is made on the machine's current report, and replaces any earlier decision on that finding.
    `validation_id` and `kind` say what the person believes they are deciding; the call is refused if that is not so.
    """
    state, now = get_machine(db, machine), clock.now()
    ledger = load_ledger(db, state.id)
    if ledger.retired:
        raise ConflictError(f"{state.name} is retired.")
    if ledger.reported_number != ledger.latest_number or not (current := latest_validation(db, ledger)):
        raise ConflictError(f"The latest revision of {state.name} has no report, so there is nothing to decide yet.")
    if validation_id not in (None, current.id):
        raise ConflictError(f"{state.name} has a newer report, {current.id}. Read that one before deciding.")
    stored = load_report(db, current.id)
    if (position := position_of(stored.request, line)) is None:
        raise NotFoundError(f"The current report of {state.name} has no line {storable(line)}.")
    refuse_submitter(db, actor, stored, position)
    status = _open_status(ledger, storable(line), rule)
    if kind not in (None, KINDS[status]):
        raise ConflictError(
            f"{rule} on line {line} is {_TAKES[status]}, not {'an' if kind == 'acceptance' else 'a'} {kind}."
        )
    problems = _text_problems(reason=reason, reference=reference)
    if expires is None and status == "fail":
        problems.append(Problem("decision", "expires", "a concession needs an expiry date"))
    if expires is not None and clock.in_utc(expires) <= now:
        problems.append(Problem("decision", "expires", "must be in the future"))
    if status == "fail" and expires and (latest := latest_expiry(db)) and clock.in_utc(expires) > latest:
        cause = f"must be {latest.date()} or earlier: this site caps a concession at {longest_term_days(db)} days"
        problems.append(Problem("decision", "expires", cause))
    if problems:
        raise InputError(problems)

    replaced = _unended_on(db, state.id, line, rule)
    part = stored.report.summaries[position].part
    decision_id, reason = new_id(), storable(reason.strip())
    shared = {
        "part": part and storable(part),
        "rule": rule,
        "status": status,
        "finding": _NOT_RUN if status == DROPPED else finding_state(stored.report, position, rule),
        "quantity": None if status == "review" else units(stored.request, position),
        "reference": storable(reference.strip()),
    }
    bound_input = input_hash(stored.request, stored.report, position)
    data = shared | {
        "decision": KINDS[status],
        "validation": current.id,
        "line": storable(line),
        "input": bound_input,
        "expires": clock.stamp(expires),
    }
    seq = log.append(db, log.Entry("decision.made", actor, reason, state.name, decision_id, data), time=now)
    db.execute(
        insert(decisions).values(
            id=decision_id,
            machine_id=state.id,
            validation_id=current.id,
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
    for earlier in replaced:
        _end_outdated(db, earlier, "replaced", actor=actor, reason=f"Renewed by decision {decision_id}")
    return get_decision(db, decision_id) | {"release": settle(db, state.id, cause="decision")}


def _open_status(ledger: Ledger, line: str, rule: str) -> str:
    open_rules = {name: status for of_line, _, name, status in ledger.open_findings if of_line == line}
    if missing := [name for name, status in open_rules.items() if status == "missing"]:
        raise ConflictError(
            f"Line {line} lacks a required input ({', '.join(missing)}), which no decision can replace. "
            "Submit it complete."
        )
    if rule not in open_rules:
        listed = ", ".join(f"{name} ({status})" for name, status in open_rules.items()) or "none"
        raise ConflictError(f"{storable(rule)} is not a fail or a review on line {line}. Open findings: {listed}.")
    return open_rules[rule]


def _unended_on(db: Connection, machine_id: int, line: str, rule: str) -> list[RowMapping]:
    unended = unended_decisions(db, [machine_id]).get(machine_id, [])
    return [each for each in unended if (each["line_id"], each["rule"]) == (storable(line), rule)]


def _end_outdated(db: Connection, decision: RowMapping, cause: str, **said: str) -> dict[str, Any]:
    """One whose time ran out before anyone noticed has expired, whatever has happened since."""
    if describe_decision(decision)["state"] == "expired":
        return end_decision(db, decision, "expired")
    return end_decision(db, decision, cause, **said)


def _text_problems(**texts: str) -> list[Problem]:
    """A text of invisible characters is as good as none."""
    return [
        Problem("decision", field, f"is longer than {MAX_TEXT_LENGTH} characters" if name_key(text) else "is required")
        for field, text in texts.items()
        if not name_key(text) or len(text) > MAX_TEXT_LENGTH
    ]


def revoke(db: Connection, decision_id: str, *, actor: str, reason: str) -> dict[str, Any]:
    decision = _decision_row(db, decision_id)
    if (state := describe_decision(decision)["state"]) != "active":
        raise ConflictError(f"Decision {decision_id} is no longer in force: it is {state}.")
    if problems := _text_problems(reason=reason):
        raise InputError(problems)
    ended = end_decision(db, decision, "revoked", actor=actor, reason=reason.strip())
    # Before version 0.2 a renewal left the earlier decision in force.
    for other in _unended_on(db, decision["machine_id"], decision["line_id"], decision["rule"]):
        if other["log_seq"] < decision["log_seq"]:
            _end_outdated(db, other, "replaced")
    return ended | {"release": settle(db, decision["machine_id"], cause="decision")}


def expire_decisions(db: Connection) -> list[dict[str, Any]]:
    """Log the end of each decision whose time has run out. Release states show an expiry even before this runs."""
    due = DECISIONS.where(decisions.c.ended_at.is_(None), decisions.c.expires_at <= clock.now())
    return _end_all(
        db, [(decision, "expired") for decision in db.execute(due.order_by(decisions.c.log_seq)).mappings()]
    )


def end_outlived_decisions(db: Connection) -> list[dict[str, Any]]:
    """End those that a version before 0.2 left in force after a renewal, or after their machine was retired."""
    later, entry = decisions.alias().c, log_entries.c
    same_finding = (later[name] == decisions.c[name] for name in ("machine_id", "line_id", "rule"))
    outlived = {
        "replaced": exists().where(*same_finding, later.log_seq > decisions.c.log_seq),
        "retired": exists().where(
            entry.machine == machines.c.name, entry.kind == "machine.retired", entry.seq > decisions.c.log_seq
        ),
    }
    found = {
        decision["id"]: (decision, cause)
        for cause, condition in outlived.items()
        for decision in db.execute(DECISIONS.where(in_force_now(), condition)).mappings()
    }
    return _end_all(db, list(found.values()))


def _end_all(db: Connection, endings: list[tuple[RowMapping, str]]) -> list[dict[str, Any]]:
    ended = [(decision["machine_id"], end_decision(db, decision, cause)) for decision, cause in endings]
    releases = {machine_id: settle(db, machine_id, cause="decision") for machine_id in dict(ended)}
    return [decision | {"release": releases[machine_id]} for machine_id, decision in ended]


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
    search: str | None = None,
) -> list[dict[str, Any]]:
    """The newest first; with `expiring_before`, those in force on machines in service, the soonest to expire first."""
    query = DECISIONS
    if machine is not None:
        query = query.where(is_named(machine))
    if search:
        query = query.where(name_has(search))
    if active is not None:
        query = query.where(in_force_now() if active else ~in_force_now())
    if expiring_before is not None:
        query = query.where(in_force_now(), decisions.c.expires_at <= expiring_before, machines.c.retired_at.is_(None))
        query = query.order_by(decisions.c.expires_at)
    rows = db.execute(query.order_by(decisions.c.log_seq.desc()).limit(limit).offset(offset)).mappings()
    return [describe_decision(row) for row in rows]
