"""A machine's past: its revisions, their validations, and what changed between two."""

from datetime import datetime
from typing import Any

from sqlalchemy import Connection, and_, or_, select

from audit import clock
from audit.database.names import is_named
from audit.database.tables import revisions, validations
from audit.errors import ConflictError, NotFoundError
from audit.register.machines import get_machine
from audit.register.reports import StoredReport, load_report
from audit.register.validations import Validation, get_validation, select_validations
from rules.findings.drift import changed_fields, drift


def describe_validation(validation: Validation) -> dict[str, Any]:
    return {
        "id": validation.id,
        "state": validation.state,
        "machine": validation.machine,
        "revision": validation.revision,
        "revision_number": validation.revision_number,
        "lines": validation.line_count,
        "verdict": validation.verdict,
        "error": validation.error,
        "submitter": validation.submitter,
        "run": int(validation.run_id) if validation.run_id else None,
        "attempts": validation.attempts,
        "created_at": clock.stamp(validation.created_at),
        "finished_at": clock.stamp(validation.finished_at),
        "pack": validation.pack_hash,
        "engine": validation.engine,
        "request_hash": validation.request_hash,
        "report_hash": validation.report_hash,
        "log_seq": validation.log_seq,
    }


def list_validations(
    db: Connection,
    *,
    machine: str | None = None,
    state: str | None = None,
    verdict: str | None = None,
    submitter: str | None = None,
    since: datetime | None = None,
    until: datetime | None = None,
    before: str | None = None,
    limit: int = 100,
) -> list[dict[str, Any]]:
    """The newest first. `before` is the id of the last one on the page before."""
    query, column = select_validations(), validations.c
    for field, wanted in (
        (column.state, state),
        (column.verdict, verdict),
        (revisions.c.submitter, submitter),
    ):
        if wanted:
            query = query.where(field == wanted)
    if machine:
        query = query.where(is_named(machine))
    if since:
        query = query.where(column.created_at >= since)
    if until:
        query = query.where(column.created_at <= until)
    if before:
        time = get_validation(db, before).created_at
        query = query.where(column.created_at <= time, or_(column.created_at < time, column.id < before))
    rows = db.execute(query.order_by(column.created_at.desc(), column.id.desc()).limit(limit))
    return [describe_validation(Validation._make(row)) for row in rows]


def list_revisions(
    db: Connection, name: str, *, before: int | None = None, limit: int | None = 100
) -> list[dict[str, Any]]:
    """The newest first, each with its last validation: the submitted one, or a nightly one that replaced it."""
    others = validations.alias()
    last = select(others.c.id).where(others.c.revision_id == revisions.c.id)
    last = last.order_by(others.c.created_at.desc(), others.c.id.desc()).limit(1)
    query = (
        select_validations()
        .add_columns(revisions.c.differs_from)
        .where(and_(revisions.c.machine_id == get_machine(db, name).id, validations.c.id == last.scalar_subquery()))
    )
    if before is not None:
        query = query.where(revisions.c.number < min(before, 2**31 - 1))
    return [
        {
            "number": row.revision_number,
            "revision": row.revision,
            "lines": row.line_count,
            "submitter": row.submitter,
            "submitted_at": clock.stamp(row.submitted_at),
            "validation": row.id,
            "state": row.state,
            "verdict": row.verdict,
            "set_aside": bool(row.set_aside),
            "differs_from": row.differs_from,
        }
        for row in db.execute(query.order_by(revisions.c.number.desc()).limit(limit))
    ]


def revision_difference(db: Connection, name: str, old_number: int, new_number: int) -> dict[str, Any]:
    """The inputs that differ between two revisions, and the findings that differ between their last reports."""
    old, new = (_revision_report(db, name, number) for number in (old_number, new_number))
    before, after = ({line["id"]: line for line in side.request.lines} for side in (old, new))
    return {
        "machine": new.validation.machine,
        "old": describe_validation(old.validation),
        "new": describe_validation(new.validation),
        "added": [line for line in after if line not in before],
        "removed": [line for line in before if line not in after],
        "inputs": [
            {"id": line, "field": field, "before": before[line].get(field), "after": after[line].get(field)}
            for line in after
            if line in before
            for field in changed_fields(before[line], after[line])
        ],
        "lines": drift(old.request, old.report, new.request, new.report),
    }


def _revision_report(db: Connection, name: str, number: int) -> StoredReport:
    found = list_revisions(db, name, before=number + 1, limit=1)
    if not found or found[0]["number"] != number:
        raise NotFoundError(f"{name} has no revision number {number}.")
    if found[0]["state"] != "done":
        raise ConflictError(f"Revision number {number} of {name} has no report: its state is {found[0]['state']}.")
    return load_report(db, found[0]["validation"])
