"""Where a machine or a report stands: its release state with the reasons."""

from typing import Any

import orjson
from sqlalchemy import Connection, select

from audit import clock
from audit.database.tables import decisions, log_entries, validations
from audit.quality.attachments import with_attachments
from audit.register.machines import get_machine
from audit.register.validations import Validation, get_validation
from audit.release.lapses import DECISIONS, describe_decision
from audit.release.state import BLOCKED, in_force_now
from formats.reports.wording import counted

_NEEDS = {
    "fail": "A failed check has no concession on {lines}.",
    "review": "A review is open on {lines}.",
    "missing": "A required input is missing on {lines}, which no decision can cover.",
}


def current_open_findings(db: Connection, validation_id: str | None) -> list[tuple[str, str | None, str, str]]:
    """Line, part, rule and status, from the report's log entry; the fleet's index leaves retired machines out."""
    entry = log_entries.join(validations, validations.c.log_seq == log_entries.c.seq)
    body = db.scalar(select(log_entries.c.body).select_from(entry).where(validations.c.id == validation_id))
    return [tuple(finding) for finding in orjson.loads(body)["data"]["open"]] if body else []


def release_status(db: Connection, machine: str) -> dict[str, Any]:
    """What a PLM gates on. `reasons` is empty unless the machine is blocked."""
    state = get_machine(db, machine)
    in_force = _describe(db, decisions.c.machine_id == state.id, in_force_now())
    covered = {(decision["line"], decision["rule"], decision["status"]) for decision in in_force}
    blocking = [
        {"line": line, "part": part, "rule": rule, "status": status}
        for line, part, rule, status in current_open_findings(db, state.validation_id)
        if (line, rule, status) not in covered
    ]
    reasons = ["The machine is retired."] if state.retired_at else []
    if state.reported_number != state.latest_number:
        reasons.append("The latest revision has no report.")
    if state.verdict == "skipped":
        reasons.append("No reducer was found, so nothing was validated.")
    for status, sentence in _NEEDS.items():
        if count := len({finding["line"] for finding in blocking if finding["status"] == status}):
            reasons.append(sentence.format(lines=counted(count, "line")))
    return {
        "machine": state.name,
        "release": state.release,
        "until": None if state.release == BLOCKED else clock.stamp(state.release_until),
        "verdict": state.verdict,
        "validation": state.validation_id,
        "revision": state.validation_id and get_validation(db, state.validation_id).revision,
        "reasons": reasons,
        "blocking": blocking,
        "decisions": in_force,
    }


def report_record(db: Connection, validation: Validation) -> dict[str, Any]:
    """What the store knows about a report, for printing on it.

    A release state belongs to a machine's current report, so that of any other is None.
    """
    machine = get_machine(db, validation.machine)
    current = machine.validation_id == validation.id
    made_on_it = decisions.c.validation_id == validation.id
    shown = (made_on_it | decisions.c.ended_at.is_(None)) if current else made_on_it
    return {
        "id": validation.id,
        "submitter": validation.submitter,
        "time": clock.stamp(validation.finished_at or validation.created_at),
        "engine": validation.engine,
        "log_seq": validation.log_seq,
        "current": current,
        "release": machine.release if current else None,
        "decisions": _describe(db, decisions.c.machine_id == machine.id, shown),
    }


def _describe(db: Connection, *conditions: Any) -> list[dict[str, Any]]:
    rows = db.execute(DECISIONS.where(*conditions).order_by(decisions.c.log_seq)).mappings()
    return with_attachments(db, [describe_decision(row) for row in rows])
