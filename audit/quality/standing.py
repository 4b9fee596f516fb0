"""Where a machine or a report stands: its release state with the reasons, worked out from the log at each asking."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, select

from audit import clock
from audit.database.tables import decisions, machines
from audit.packs.stored import active_pack_hash
from audit.plm.links import plm_notices
from audit.quality.attachments import with_attachments
from audit.register.labels import label_notices
from audit.register.machines import get_machine, spelt_alike, unlogged_columns
from audit.register.search import name_has
from audit.register.validations import Validation
from audit.release.lapses import DECISIONS, describe_decision
from audit.release.ledger import Failure, Ledger, latest_validation, load_ledger, load_ledgers
from audit.release.moves import logged_moves
from audit.release.state import BLOCKED, DROPPED, Release
from formats.reports.wording import counted
from rules.phrases import listing

_NEEDS = {
    "fail": "A failed check has no concession on {lines}.",
    "review": "A review is open on {lines}.",
    "missing": "A required input is missing on {lines}, which no decision can cover.",
    DROPPED: "A check that failed no longer runs on {lines}: give its input again, or have quality accept that.",
}
_SET_ASIDE_NAMED = 3


def release_status(db: Connection, machine: str, *, fresh: bool = False) -> dict[str, Any]:
    """May this machine be released, and why? What a PLM gates on.

    `reasons` is empty unless the machine is blocked. `notices` say what a reader should know in either case.
    With `fresh`, a stale report blocks.
    """
    row, now = get_machine(db, machine), clock.now()
    ledger = load_ledger(db, row.id)
    release, reported, active = ledger.release(now), latest_validation(db, ledger), active_pack_hash(db)
    blocking = blocking_findings(ledger, now)
    stale = reported is not None and active is not None and reported.pack_hash != active and not ledger.retired
    notices = list(_notices(db, row, ledger))
    if reported and stale:
        notices.insert(
            0,
            f"The report is stale: it was made with pack {reported.pack_hash[:12]}, and the machine has not yet been "
            f"evaluated under the active pack, {str(active)[:12]}.",
        )
    reasons = list(reasons_to_block(ledger, blocking))
    if fresh and stale:
        release, reasons = Release(BLOCKED), [*reasons, notices.pop(0)]
    return {
        "machine": row.name,
        "release": release.state,
        "until": clock.stamp(release.until),
        "verdict": ledger.verdict,
        "validation": reported and reported.id,
        "revision": ledger.report and ledger.report["data"]["revision"],
        "reasons": reasons,
        "blocking": blocking,
        "decisions": _describe(db, decisions.c.id.in_(ledger.in_force(now))) if ledger.decisions else [],
        "stale": stale,
        "pack": reported and reported.pack_hash,
        "active_pack": active,
        "error": ledger.submission_error or ledger.nightly_error,
        "notices": notices,
        "dropped": [_describe_failure(each) | {"accepted": each not in _unaccepted(ledger)} for each in ledger.dropped],
        "ended_failures": [_describe_failure(each) for each in ledger.ended],
    }


def blocking_findings(ledger: Ledger, time: datetime) -> list[dict[str, Any]]:
    covered = {(each["line_id"], each["rule"], each["status"]) for each in ledger.in_force(time).values()}
    return [
        {"line": line, "part": part, "rule": rule, "status": status}
        for line, part, rule, status in ledger.open_findings
        if (line, rule, status) not in covered
    ]


def _unaccepted(ledger: Ledger) -> list[Failure]:
    waiting = {
        (each["line"], each["rule"]) for each in blocking_findings(ledger, clock.now()) if each["status"] == DROPPED
    }
    return [failure for failure in ledger.dropped if (failure.line, failure.rule) in waiting]


def _describe_failure(failure: Failure) -> dict[str, Any]:
    fields = {name: getattr(failure, name) for name in ("line", "part", "rule", "outcome", "detail")}
    return fields | {"failed_in": failure.validation}


def reasons_to_block(ledger: Ledger, blocking: list[dict[str, Any]]) -> Iterator[str]:
    if ledger.retired:
        yield "The machine is retired."
    if ledger.reported_number != ledger.latest_number or ledger.report is None:
        yield f"The latest revision has no report. {ledger.submission_error or ''}".strip()
    if ledger.awaiting:
        yield "An earlier revision still waits for its report, which may hold a failure that this one hides."
    if ledger.nightly_error is not None:
        yield f"The nightly run ended in an error for this machine. {ledger.nightly_error}"
    if ledger.verdict == "skipped":
        yield "No reducer was found, so nothing was validated."
    for status, sentence in _NEEDS.items():
        if count := len({finding["line"] for finding in blocking if finding["status"] == status}):
            yield sentence.format(lines=counted(count, "line"))


def _notices(db: Connection, machine: Row[Any], ledger: Ledger) -> Iterator[str]:
    for entry in filter(None, [ledger.submitted, *ledger.set_aside[-_SET_ASIDE_NAMED:]]):
        yield from label_notices(entry["data"])
    for each in ledger.behind_findings:
        yield f"{each.rule} on line {each.line} also failed earlier, and may be worse than it now shows. {each.detail}"
    yield from plm_notices(db, machine.name)
    rows = spelt_alike(db, machine.name)
    if others := [ascii(row.name) for row in rows if row.id != machine.id and not row.retired_at]:
        yield f"The store also holds {listing(others)}, whose name reads the same. If they are one machine, retire one."
    for stored in (row for row in rows if row.id == machine.id):
        if wrong := list(unlogged_columns(stored, ledger, clock.now())):
            yield (
                f"The machine's stored {listing(wrong)} does not follow from the audit log, from which this answer "
                "comes. Run `gearproof audit verify`."
            )


def dropped_checks(
    db: Connection, machine: str | None = None, limit: int | None = 100, offset: int = 0
) -> list[dict[str, Any]]:
    """Across the fleet, the failures whose check no longer runs and that nobody has accepted.

    `machine` is any part of a name.
    """
    query = select(machines).where(machines.c.dropped > 0, machines.c.retired_at.is_(None)).order_by(machines.c.id)
    rows = db.execute(query.where(name_has(machine)) if machine else query).all()
    ledgers = load_ledgers(db, [row.id for row in rows])
    found = [
        {"machine": row.name, "validation": row.validation_id} | _describe_failure(failure)
        for row in rows
        for failure in _unaccepted(ledgers[row.id])
    ]
    return found[offset:][:limit]


def validation_standing(db: Connection, validation: Validation) -> dict[str, Any]:
    """The gate's answer to a caller who asks by a validation. An older revision must not borrow a later one's."""
    ledger = load_ledger(db, validation.machine_id)
    latest, reported = validation.revision_number == ledger.latest_number, latest_validation(db, ledger)
    about_it = (each for each in (ledger.submitted, *ledger.set_aside) if each)
    return {
        "superseded": not latest,
        "set_aside": bool(validation.set_aside),
        "release": ledger.release(clock.now()).state if latest else BLOCKED,
        "stale": latest and reported is not None and reported.pack_hash != active_pack_hash(db),
        "notices": [
            notice
            for entry in about_it
            if entry["data"]["number"] == validation.revision_number
            for notice in label_notices(entry["data"])
        ],
    }


def report_record(db: Connection, validation: Validation) -> dict[str, Any]:
    """What the store knows about a report, for printing on it.

    A release state belongs to a machine's current report, so that of any other is None. `superseded` says why a
    report is not the one to sign, and `gate` what else stands between its verdict and a release.
    """
    standing, ledger = release_status(db, validation.machine), load_ledger(db, validation.machine_id)
    current = standing["validation"] == validation.id
    made_on_it = decisions.c.validation_id == validation.id
    shown = (made_on_it | decisions.c.ended_at.is_(None)) if current else made_on_it
    described = _describe(db, decisions.c.machine_id == validation.machine_id, shown)
    # An earlier report knows a line by the id that it had then.
    moved = {} if current else logged_moves(db, [each["id"] for each in described])
    return {
        "id": validation.id,
        "submitter": validation.submitter,
        "time": clock.stamp(validation.finished_at or validation.created_at),
        "engine": validation.engine,
        "log_seq": validation.log_seq,
        "current": current,
        "release": standing["release"] if current else None,
        "decisions": [
            each | {"line": moved[each["id"]][0]["was"]} if each["id"] in moved else each for each in described
        ],
        "superseded": _superseded(validation, ledger, current),
        "stale": current and standing["stale"],
        "gate": _beyond_the_report(standing, ledger) if current else [],
    }


def _superseded(validation: Validation, ledger: Ledger, current: bool) -> str | None:
    if ledger.submitted and validation.revision_number != ledger.latest_number:
        label = ledger.submitted["data"]["revision"]
        latest = f"revision {label} (no. {ledger.latest_number})" if label else f"revision no. {ledger.latest_number}"
        return f"{'It was set aside. ' if validation.set_aside else ''}The machine is now at {latest}."
    return None if current else "This revision has a newer report."


def _beyond_the_report(standing: dict[str, Any], ledger: Ledger) -> list[str]:
    return [
        *(reason for reason in reasons_to_block(ledger, []) if ledger.verdict != "skipped"),
        *(
            f"{each['rule']} failed earlier on line {each['line']} and no longer runs. {each['detail']} "
            + (
                "Quality has accepted that."
                if each["accepted"]
                else "That blocks the release until quality accepts it."
            )
            for each in standing["dropped"]
        ),
        *standing["notices"],
    ]


def _describe(db: Connection, *conditions: Any) -> list[dict[str, Any]]:
    rows = db.execute(DECISIONS.where(*conditions).order_by(decisions.c.log_seq)).mappings()
    return with_attachments(db, [describe_decision(row) for row in rows])
