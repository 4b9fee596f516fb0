"""Storing reports, one or a chunk at a time, with their log entries and each machine's new state."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, select, update

from audit import clock
from audit.database.blobs import put_blobs
from audit.database.bulk import among, batches, insert_tuples, update_tuples
from audit.database.columns import new_id
from audit.database.tables import machines, revisions, validations
from audit.outbox.events import Event
from audit.packs.stored import keep_pack
from audit.register.aftermath import Aftermath, Present
from audit.register.line_index import update_line_index
from audit.register.machines import state_events
from audit.register.results import Result
from audit.release.failures import followed_entry
from audit.release.lapses import Decision, describe_decision, end_decision, unended_decisions
from audit.release.ledger import Ledger, latest_validation, load_ledgers
from audit.release.moves import MOVED, binding, store_move
from audit.release.state import BLOCKED
from audit.trail import log
from rules.version import ENGINE_VERSION

__all__ = ["Recorded", "Recording", "Result", "machine_rows", "record_reports"]


@dataclass
class Recorded:
    """A report that was stored, and what it did to its machine."""

    result: Result
    validation_id: str
    current: bool  # false when it was set aside, or a later revision already has its report
    previous_id: str | None  # the validation that was current before
    verdict_before: str | None
    release_before: str  # as last announced, leaving aside that a new revision was waiting
    release: str = BLOCKED
    log_seq: int = -1
    lapsed: list[dict[str, Any]] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)  # of the machine's state, for the caller to emit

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
    states = machine_rows(db, {result.validation.machine_id for result in results})
    results = _still_wanted(db, results, states, nightly=run_id is not None)
    recording = Recording(db, results, states, load_ledgers(db, states), actor=actor, run_id=run_id)
    recording.stage(db)
    recording.seal(db, log.append(db, *recording.entries, time=recording.time), recording.time)
    return recording.recorded


def machine_rows(db: Connection, machine_ids: Collection[int]) -> dict[int, Row[Any]]:
    queries = (select(machines).where(among(db, machines.c.id, batch)) for batch in batches(machine_ids))
    return {row.id: row for query in queries for row in db.execute(query).all()}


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


class Recording:
    """In three steps, so that only the last needs the write lock: work it all out, `stage` the bulk, `seal` it.

    Between the last two, the caller appends `entries` to the log. `ledgers` are moved on as if that had been done.
    """

    def __init__(
        self,
        db: Connection,
        results: Sequence[Result],
        states: Mapping[int, Row[Any]],
        ledgers: Mapping[int, Ledger],
        *,
        actor: str,
        run_id: str | None,
    ) -> None:
        self.time = clock.now()
        self._states, self._run_id = states, run_id
        self._lapses: list[tuple[Decision, str]] = []
        self._machines: dict[int, dict[str, Any]] = {}
        self.recorded = [self._record(result) for result in results]
        self.entries = [_entry(record, actor, run_id) for record in self.recorded]
        aftermath = Aftermath(db, {record.validation_id: record.result.request for record in self.recorded})
        decided = [each.validation.machine_id for each in results if ledgers[each.validation.machine_id].decisions]
        self._unended = unended_decisions(db, decided)
        self._awaited = {} if run_id else _unfinished_numbers(db, states)
        self._presents: dict[int, Present] = {}
        # The newest first, so that of several for one machine only that one becomes current.
        newest_first = sorted(
            zip(self.recorded, self.entries, strict=True), key=lambda each: -each[0].result.validation.revision_number
        )
        for record, entry in newest_first:
            self._apply(db, record, entry, ledgers[record.result.validation.machine_id], aftermath)
        for record, _ in newest_first:
            self._conclude(db, record, ledgers[record.result.validation.machine_id])

    def _record(self, result: Result) -> Recorded:
        state = self._states[result.validation.machine_id]
        validation_id = new_id() if self._run_id else result.validation.id
        return Recorded(result, validation_id, False, state.validation_id, state.verdict, state.release)

    def _apply(self, db: Connection, record: Recorded, entry: log.Entry, ledger: Ledger, aftermath: Aftermath) -> None:
        result, validation = record.result, record.result.validation
        machine_id, number, earlier, as_read = (
            validation.machine_id,
            validation.revision_number,
            ledger.report,
            vars(entry),
        )
        ledger.read(as_read)
        record.current = ledger.report is as_read
        if validation.set_aside:
            return
        if record.current:
            present = self._presents[machine_id] = Present(result.request, result.report, validation)
            failures = aftermath.failures(ledger, earlier, present)
            unfinished = ledger.awaiting if self._run_id else self._awaited.get(machine_id, [])
            awaiting = [each for each in unfinished if each < number]
            unended: dict[Any, Decision] = {each["id"]: each for each in self._unended.get(machine_id, [])}
            for move in aftermath.moves(list(unended.values()), earlier, present):
                unended[move.subject] = {**unended[move.subject], **binding(move)}
                self.entries.append(move)
                ledger.read(vars(move))
            for decision, cause in aftermath.lapses(unended.values(), failures, present):
                self._lapses.append((decision, cause))
                record.lapsed.append(describe_decision({**decision, "ended_at": self.time, "end_cause": cause}))
                ledger.decisions.pop(decision["id"], None)
        else:
            failures = aftermath.late_failures(ledger, as_read, self._presents.get(machine_id))
            awaiting = [each for each in ledger.awaiting if each != number]
        if (failures, awaiting) != (ledger.failures, ledger.awaiting):
            self.entries.append(followed_entry(validation.machine, failures, awaiting))
            ledger.read(vars(self.entries[-1]))

    def _conclude(self, db: Connection, record: Recorded, ledger: Ledger) -> None:
        result, state = record.result, self._states[record.result.validation.machine_id]
        release = ledger.release(self.time)
        record.release = release.state
        if first := state.id not in self._machines:
            self._machines[state.id] = {
                **{name: getattr(state, name) for name in _OF_THE_REPORT},
                "release": release.state,
                "release_until": release.until,
                "dropped": len(ledger.dropped),
            }
        if record.current:
            index_hash = None if state.retired_at else result.index_hash
            reported = (ledger.reported_number, record.validation_id, record.verdict, result.utilisation, index_hash)
            self._machines[state.id] |= zip(_OF_THE_REPORT, reported, strict=True)
        if first:
            shown = None if record.current else latest_validation(db, ledger)
            validation_id = record.validation_id if record.current else shown and shown.id
            cause = "nightly" if self._run_id else "submission"
            record.events = state_events(state, ledger, validation_id, release.state, cause, restate=not record.current)

    def stage(self, db: Connection) -> None:
        if not self.recorded:
            return
        results = [record.result for record in self.recorded]
        rows = [(id_, *(row[name] for name in _STORED)) for id_, row in self._machines.items()]
        update_tuples(db, machines, ("id", *_STORED), rows, {"updated_at": self.time, "release_until": None})
        for id_, row in self._machines.items():
            if row["release_until"]:
                db.execute(update(machines).where(machines.c.id == id_).values(release_until=row["release_until"]))
        for pack in {result.report.pack.hash: result.report.pack for result in results}.values():
            keep_pack(db, pack)
        put_blobs(db, (result.blob for result in results))
        current = {record.result.validation.machine_id: record.result for record in self.recorded if record.current}
        update_line_index(
            db,
            {
                machine_id: result.index
                for machine_id, result in current.items()
                if self._machines[machine_id]["index_hash"] != self._states[machine_id].index_hash
            },
        )

    def seal(self, db: Connection, first_seq: int, time: datetime) -> None:
        """`first_seq` and `time` are what the first of `entries` got."""
        for seq, record in enumerate(self.recorded, first_seq):
            record.log_seq = seq
        if self.recorded:
            self._finish_validations(db, time)
        for entry in self.entries:
            if entry.kind == MOVED:
                store_move(db, entry)
        for decision, cause in self._lapses:
            end_decision(db, decision, cause)

    def _finish_validations(self, db: Connection, time: datetime) -> None:
        done = {"state": "done", "finished_at": time, "engine": ENGINE_VERSION}
        columns = ("id", "revision_id", "report_hash", "pack_hash", "verdict", "log_seq")
        rows = [
            (
                each.validation_id,
                result.validation.revision_id,
                result.report_hash,
                result.report.pack.hash,
                each.verdict,
                each.log_seq,
            )
            for each, result in ((each, each.result) for each in self.recorded)
        ]
        if self._run_id:
            made = {"created_at": time, "run_id": self._run_id, "attempts": 1}
            insert_tuples(db, validations, rows, columns=columns, shared=done | made)
        else:
            update_tuples(db, validations, columns, rows, shared=done | {"lease_until": None})


_OF_THE_REPORT = ("reported_number", "validation_id", "verdict", "utilisation", "index_hash")
_STORED = (*_OF_THE_REPORT, "release", "dropped")


def _unfinished_numbers(db: Connection, states: Mapping[int, Row[Any]]) -> dict[int, list[int]]:
    """The revisions of each machine that wait for their report. A machine's first needs no look."""
    found: dict[int, list[int]] = {}
    waiting = select(revisions.c.machine_id, revisions.c.number).join_from(revisions, validations)
    waiting = waiting.where(validations.c.finished_at.is_(None), revisions.c.set_aside.is_not(True))
    for batch in batches(state.id for state in states.values() if state.latest_number > 1):
        for machine_id, number in sorted(map(tuple, db.execute(waiting.where(revisions.c.machine_id.in_(batch))))):
            found.setdefault(machine_id, []).append(number)
    return found


def _entry(record: Recorded, actor: str, run_id: str | None) -> log.Entry:
    result, validation = record.result, record.result.validation
    data = {
        "request": validation.request_hash,
        "report": result.report_hash,
        "pack": result.report.pack.hash,
        "engine": ENGINE_VERSION,
        "revision": validation.revision,
        "number": validation.revision_number,
        "submitter": validation.submitter,
        "run": run_id,
        **result.facts,
        **({"set_aside": True} if validation.set_aside else {}),
    }
    reason = "Nightly revalidation gave a new report" if run_id else "Evaluated as submitted"
    return log.Entry("report.recorded", actor, reason, validation.machine, record.validation_id, data)
