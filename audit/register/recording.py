"""Storing reports, one or a chunk at a time, with their log entries and each machine's new state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import orjson
from sqlalchemy import Connection, Row, RowMapping, bindparam, insert, select, update

from audit import clock
from audit.database.blobs import Blob, content_hash, put_blobs
from audit.database.bulk import batches
from audit.database.columns import new_id
from audit.database.tables import machines, validations
from audit.packs.stored import keep_pack
from audit.register.line_index import index_rows, update_line_index
from audit.register.validations import Validation
from audit.release.lapses import end_decision, lapse_causes, unended_decisions
from audit.release.state import BLOCKED, OpenFinding, Release, release_now, work_out_release
from audit.trail import log
from rules.findings.report import Report
from rules.intake.request import Request
from rules.version import ENGINE_VERSION


class Result:
    """An evaluation made ready to store. Build it before `Store.write()`: this is where the time goes.

    `validation` is the claimed validation or, in a nightly run, the current one that was evaluated again.
    """

    def __init__(self, validation: Validation, request: Request, report: Report) -> None:
        self.validation, self.request, self.report = validation, request, report
        content = report.to_bytes()
        self.report_hash = content_hash(content)
        self.unchanged = self.report_hash == validation.report_hash
        self.blobs = [] if self.unchanged else [Blob.of(content)]
        self.lines, self.findings = ([], []) if self.unchanged else index_rows(validation.machine_id, report)
        self.index_hash = content_hash(orjson.dumps([self.lines, self.findings], default=tuple))

    def open_findings(self) -> Iterator[OpenFinding]:
        line_ids = {line.position: line.line_id for line in self.lines}
        return ((line_ids[position], rule, status) for _, position, rule, status in self.findings)


@dataclass
class Recorded:
    """A report that was stored, and what it did to its machine."""

    result: Result
    validation_id: str
    log_seq: int
    current: bool  # false when a later revision already has its report
    previous_id: str | None  # the validation that was current before
    verdict_before: str | None
    release_before: str  # by the previous report, leaving aside that a new revision was waiting
    release: str = BLOCKED
    lapsed: list[dict[str, Any]] = field(default_factory=list)

    @property
    def machine(self) -> str:
        return self.result.validation.machine

    @property
    def verdict(self) -> str:
        return self.result.report.verdict


def record_reports(
    db: Connection, results: Sequence[Result], *, actor: str = "worker", run_id: str | None = None
) -> list[Recorded]:
    """Store reports inside `Store.write()`, and return those that were stored.

    Without `run_id`, each result finishes its validation, unless that has finished already. With it, each result
    that differs from its machine's current report becomes a new validation, unless the machine has moved on.
    """
    results = list({result.validation.id: result for result in results if not result.unchanged}.values())
    states = _machine_states(db, {result.validation.machine_id for result in results})
    results = _still_wanted(db, results, states, nightly=run_id is not None)
    if not results:
        return []
    now = clock.now()
    for pack in {result.report.pack.hash: result.report.pack for result in results}.values():
        keep_pack(db, pack)
    put_blobs(db, (blob for result in results for blob in result.blobs))
    ids = [new_id() if run_id else result.validation.id for result in results]
    entries = (_entry(result, id_, actor, run_id) for result, id_ in zip(results, ids, strict=True))
    first_seq = log.append(db, *entries, time=now)

    newest = {machine_id: state.reported_number for machine_id, state in states.items()}
    for result in results:
        machine_id = result.validation.machine_id
        newest[machine_id] = max(newest[machine_id], result.validation.revision_number)
    recorded = []
    for seq, (result, id_) in enumerate(zip(results, ids, strict=True), first_seq):
        state = states[result.validation.machine_id]
        current = result.validation.revision_number == newest[state.id]
        recorded.append(Recorded(result, id_, seq, current, state.validation_id, state.verdict, state.release))
    _finish_validations(db, recorded, run_id, now)
    _update_machines(db, [record for record in recorded if record.current], states, now)
    return recorded


def _machine_states(db: Connection, machine_ids: set[int]) -> dict[int, Row[Any]]:
    query = select(machines)
    return {row.id: row for batch in batches(machine_ids) for row in db.execute(query.where(machines.c.id.in_(batch)))}


def _still_wanted(db: Connection, results: list[Result], states: dict[int, Row[Any]], nightly: bool) -> list[Result]:
    if nightly:
        wanted = {state.validation_id for state in states.values() if state.retired_at is None}
    else:
        unfinished = select(validations.c.id).where(validations.c.finished_at.is_(None))
        wanted = {
            id_
            for batch in batches(result.validation.id for result in results)
            for id_ in db.scalars(unfinished.where(validations.c.id.in_(batch)))
        }
    return [result for result in results if result.validation.id in wanted]


def _entry(result: Result, validation_id: str, actor: str, run_id: str | None) -> log.Entry:
    validation = result.validation
    parts: dict[str, set[str]] = {}
    for line in result.lines:
        parts.setdefault(line.verdict, set()).add(line.part or "")
    lines = {line.position: line for line in result.lines}
    data = {
        "request": validation.request_hash,
        "report": result.report_hash,
        "pack": result.report.pack.hash,
        "engine": ENGINE_VERSION,
        "verdict": result.report.verdict,
        "revision": validation.revision,
        "number": validation.revision_number,
        "submitter": validation.submitter,
        "run": run_id,
        # These two make the trail searchable by part, rule and status without opening any report.
        "parts": {verdict: sorted(names) for verdict, names in parts.items()},
        "open": [(lines[at].line_id, lines[at].part, rule, status) for _, at, rule, status in result.findings],
    }
    reason = "Nightly revalidation gave a new report" if run_id else "Evaluated as submitted"
    return log.Entry("report.recorded", actor, reason, validation.machine, validation_id, data)


def _finish_validations(db: Connection, recorded: list[Recorded], run_id: str | None, now: datetime) -> None:
    rows = [
        {
            "state": "done",
            "finished_at": now,
            "lease_until": None,
            "report_hash": record.result.report_hash,
            "pack_hash": record.result.report.pack.hash,
            "engine": ENGINE_VERSION,
            "verdict": record.verdict,
            "log_seq": record.log_seq,
        }
        | (
            {
                "id": record.validation_id,
                "revision_id": record.result.validation.revision_id,
                "created_at": now,
                "run_id": run_id,
                "attempts": 1,
            }
            if run_id
            else {"row_id": record.validation_id}
        )
        for record in recorded
    ]
    db.execute(
        insert(validations) if run_id else update(validations).where(validations.c.id == bindparam("row_id")), rows
    )


def _update_machines(db: Connection, current: list[Recorded], states: dict[int, Row[Any]], now: datetime) -> None:
    if not current:
        return
    machine_ids = [record.result.validation.machine_id for record in current]
    unended = unended_decisions(db, machine_ids)
    rows, to_index = [], []
    for machine_id, record in zip(machine_ids, current, strict=True):
        result = record.result
        in_force = _carry_over(db, record, unended[machine_id], now) if machine_id in unended else []
        release = work_out_release(record.verdict, result.open_findings() if in_force else (), in_force)
        if retired := states[machine_id].retired_at is not None:
            release = Release(BLOCKED)
        # A new pack gives every machine a new report, but leaves the lines of most as they were.
        elif result.index_hash != states[machine_id].index_hash:
            to_index.append(result)
        utilisations = (line.utilisation for line in result.lines if line.utilisation is not None)
        rows.append(
            {
                "row_id": machine_id,
                "updated_at": now,
                "reported_number": result.validation.revision_number,
                "validation_id": record.validation_id,
                "verdict": record.verdict,
                "utilisation": max(utilisations, default=None),
                "release": release.state,
                "release_until": release.until,
                "index_hash": None if retired else result.index_hash,
            }
        )
    db.execute(update(machines).where(machines.c.id == bindparam("row_id")), rows)
    releases = {
        machine_id: release
        for batch in batches(machine_ids)
        for machine_id, release in db.execute(select(machines.c.id, release_now()).where(machines.c.id.in_(batch)))
    }
    for machine_id, record in zip(machine_ids, current, strict=True):
        record.release = releases[machine_id]

    update_line_index(db, {result.validation.machine_id: (result.lines, result.findings) for result in to_index})


def _carry_over(db: Connection, record: Recorded, unended: list[RowMapping], now: datetime) -> list[RowMapping]:
    in_force = []
    for decision, cause in lapse_causes(unended, record.result.request, record.result.report, now):
        if cause is None:
            in_force.append(decision)
        else:
            record.lapsed.append(end_decision(db, decision, cause))
    return in_force
