"""Storing what a chunk found: its validations, drift, events and log entry, in one transaction.

Writers take turns, so the time that a chunk holds the lock caps the number of workers. All is therefore worked out
from a snapshot, and the bulk is written before the lock is taken. If a machine has changed meanwhile, the chunk is
worked out again under the lock.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from sqlalchemy import Connection, Row, bindparam, select, update

from audit import clock
from audit.database.ahead import send_ahead
from audit.database.columns import storable
from audit.database.store import CrossedError, Store
from audit.database.tables import log_entries
from audit.nightly.chunks import Chunk, drop_chunk
from audit.nightly.drift import ChunkDrift, Outcome, Revalidation
from audit.nightly.tables import nightly_runs
from audit.outbox.events import VERIFICATION_FAILED, Event, emit, notice
from audit.packs.stored import active_pack_hash
from audit.register.machines import settle, unlogged_columns
from audit.register.recording import Recording, machine_rows
from audit.register.renewals import Renewals, Renewed, is_renewal, stands_on_the_log
from audit.release.ledger import NOT_REVALIDATED, REVALIDATED, Ledger, load_ledgers
from audit.trail import log
from audit.trail.log import SYSTEM_ACTOR
from rules.version import ENGINE_VERSION

_COUNTED = ("machines_done", "lines_done", "reports", "drifted", "errors")
_COUNT = (
    update(nightly_runs)
    .where(nightly_runs.c.id == bindparam("run"))
    .values({name: nightly_runs.c[name] + bindparam(f"more_{name}") for name in _COUNTED})
)
_SINCE = select(log_entries.c.kind, log_entries.c.machine).where(log_entries.c.seq >= bindparam("size"))


class _NoLongerWantedError(Exception):
    """Rolls back what was staged."""


class Snapshot:
    """How a chunk's machines stood at one size of the log."""

    def __init__(self, db: Connection, found: Sequence[Revalidation]) -> None:
        self.log_size = log.log_size(db)
        self.states = machine_rows(db, [each.current.machine_id for each in found])
        self.ledgers = load_ledgers(db, self.states)
        self._names = {each.current.machine for each in found}

    def is_outdated(self, db: Connection) -> bool:
        """Whatever changes a machine or the pack says so in the log."""
        since = db.execute(_SINCE, {"size": self.log_size})
        return any(kind == "pack.activated" or machine in self._names for kind, machine in since)


def record_chunk(store: Store, chunk: Chunk, found: Sequence[Revalidation], snapshot: Snapshot) -> bool:
    """False, and nothing is recorded, if the chunk is already done or its pack is no longer the active one."""
    with suppress(_NoLongerWantedError):
        with store.read() as db:
            snapshot = Snapshot(db, found) if snapshot.is_outdated(db) else snapshot
            record = _ChunkRecord(db, chunk, found, snapshot)
        send_ahead(store, record.blobs)
        try:
            with store.write(staging=record.stage) as db:
                if snapshot.is_outdated(db):
                    raise CrossedError
                record.seal(db)
        except CrossedError:
            with store.write() as db:
                record = _ChunkRecord(db, chunk, found, Snapshot(db, found))
                record.stage(db)
                record.seal(db)
        return True
    return False


class _ChunkRecord:
    """It moves the snapshot's ledgers on, so a second record needs a new snapshot."""

    def __init__(self, db: Connection, chunk: Chunk, found: Sequence[Revalidation], snapshot: Snapshot) -> None:
        if active_pack_hash(db) != chunk.pack_hash:
            raise _NoLongerWantedError
        self._chunk, self._log_size, run_id = chunk, log.log_size(db), str(chunk.run_id)
        states, ledgers = snapshot.states, snapshot.ledgers
        # One that was retired or revised since it was loaded keeps its baseline, so the next run shows the change.
        live = [each for each in found if _stands(each, snapshot)]
        changed = [each.result for each in live if each.result and not each.result.unchanged]
        renewed = [Renewed.by(each) for each in changed if is_renewal(each, ledgers[each.validation.machine_id])]
        carried = [Renewed(each.current, each.carried_as) for each in live if each.carried_as]
        self._renewals = [
            Renewals(reports, chunk.pack_hash, run_id, carried=reports is carried)
            for reports in (renewed, carried)
            if reports
        ]
        self.blobs = [blob for each in self._renewals for blob in each.blobs]
        self._renewed_as = {old: new for each in self._renewals for old, new in each.ids.items()}
        anew = [result for result in changed if result.validation.id not in self._renewed_as]
        self._troubles = {
            each.current.machine_id: entry
            for each in live
            if (entry := _trouble(each, ledgers[each.current.machine_id], chunk))
        }
        rewritten = [*(result.validation.machine_id for result in anew), *self._troubles]
        self._alarms = _alarms(chunk, [(states[machine_id], ledgers[machine_id]) for machine_id in rewritten])
        for machine_id, entry in self._troubles.items():
            ledgers[machine_id].read(vars(entry))
        self._recording = Recording(db, anew, states, ledgers, actor=SYSTEM_ACTOR, run_id=run_id)
        self._drift = ChunkDrift(db, chunk, live, self._outcomes(live, states, ledgers))
        self._entry = self._chunk_entry(found, len(changed), len(carried))

    def _outcomes(
        self, live: list[Revalidation], states: dict[int, Row[Any]], ledgers: dict[int, Ledger]
    ) -> dict[int, Outcome]:
        recorded = {record.result.validation.id: record for record in self._recording.recorded}
        outcomes = {}
        for each in live:
            old, machine_id = each.current.id, each.current.machine_id
            record, release = recorded.get(old), ledgers[machine_id].release(self._recording.time).state
            validation_id = record.validation_id if record else self._renewed_as.get(old, old)
            outcomes[machine_id] = Outcome(
                validation_id, release, states[machine_id].release, record.lapsed if record else ()
            )
        return outcomes

    def _chunk_entry(self, found: Sequence[Revalidation], changed: int, carried: int) -> log.Entry:
        results = [each.result for each in found if each.result]
        data = {
            "pack": self._chunk.pack_hash,
            "engine": ENGINE_VERSION,
            "unchanged": [result.validation.id for result in results if result.unchanged],
            "reports": changed + carried,
            "carried": carried,
            "drifted": self._drift.drifted,
            "drift": self._drift.digests,
            "errors": {each.current.id: storable(each.error) for each in found if each.error},
        }
        reason = f"Evaluated {len(results)} of {len(found)} machines again"
        reason += f", and carried {carried} over" if carried else ""
        return log.Entry("nightly.chunk", SYSTEM_ACTOR, reason, subject=str(self._chunk.run_id), data=data)

    def stage(self, db: Connection) -> None:
        if not drop_chunk(db, self._chunk):
            raise _NoLongerWantedError
        for renewals in self._renewals:
            renewals.stage(db, self._recording.time)
        self._recording.stage(db)
        self._drift.stage(db, self._log_size)

    def seal(self, db: Connection) -> None:
        now, recording, data = clock.now(), self._recording, self._entry.data
        entries = [*recording.entries, *self._troubles.values()]
        first = log.append(db, *entries, *(each.entry for each in self._renewals), self._entry, time=now)
        recording.seal(db, first, now)
        for seq, renewals in enumerate(self._renewals, first + len(entries)):
            renewals.seal(db, seq, now)
        self._drift.seal(db)
        emit(db, [*self._alarms, *(event for record in recording.recorded for event in record.events)])
        for machine_id in self._troubles:
            settle(db, machine_id, cause="nightly")
        counts = (self._chunk.machines, self._chunk.lines, data["reports"], len(data["drifted"]), len(data["errors"]))
        more = {f"more_{name}": count for name, count in zip(_COUNTED, counts, strict=True)}
        db.execute(_COUNT, {"run": self._chunk.run_id, "progress_at": now, **more})


def _stands(each: Revalidation, snapshot: Snapshot) -> bool:
    machine_id = each.current.machine_id
    if each.carried_as and not stands_on_the_log(each.current, snapshot.ledgers[machine_id]):
        return False
    machine = snapshot.states[machine_id]
    return machine.retired_at is None and machine.validation_id == each.current.id


def _trouble(each: Revalidation, ledger: Ledger, chunk: Chunk) -> log.Entry | None:
    """For the machine's own trail: that it could not be evaluated, or that its stored report holds after all."""
    if each.verdict is None:
        kind, reason = NOT_REVALIDATED, each.error or "No result."
    elif each.result and each.result.unchanged and ledger.nightly_error is not None:
        kind, reason = REVALIDATED, "The evaluation gave the stored report again"
    else:
        return None
    data = {"run": chunk.run_id, "pack": chunk.pack_hash}
    return log.Entry(kind, SYSTEM_ACTOR, reason, each.current.machine, each.current.id, data)


def _alarms(chunk: Chunk, rewritten: list[tuple[Row[Any], Ledger]]) -> list[Event]:
    """The verification after the run would find no trace of an edit to a row that the run has written over."""
    problems = [
        f"Machine {machine.name}: its stored {column} did not follow from the log."
        for machine, ledger in rewritten
        for column in unlogged_columns(machine, ledger, clock.now())
    ]
    if not problems:
        return []
    lines = [*problems, "The nightly run has written the state that the log gives. Find out who edited the database."]
    facts = {"run": chunk.run_id, "first_bad": None, "problems": problems}
    return [notice(VERIFICATION_FAILED, "audit", "The audit trail is not intact", lines, **facts)]
