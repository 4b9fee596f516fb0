"""Storing what a chunk found: new reports, drift, events and its log entry, in one transaction."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import orjson
import zstandard
from sqlalchemy import Connection, Row, delete, func, insert, select, update

from audit import clock
from audit.database.bulk import insert_tuples
from audit.database.columns import storable
from audit.database.tables import decisions, machines
from audit.nightly.chunks import Chunk, drop_chunk
from audit.nightly.tables import nightly_baselines, nightly_drift, nightly_runs
from audit.outbox.events import emit
from audit.packs.stored import active_pack_hash
from audit.register.recording import Recorded, Result, record_reports
from audit.register.validations import Validation, current_validations, get_validations
from audit.release.lapses import DECISIONS, describe_decision
from audit.release.state import release_now
from audit.trail import log
from audit.trail.log import SYSTEM_ACTOR
from rules.version import ENGINE_VERSION


@dataclass
class Revalidation:
    """One machine's share of a chunk."""

    current: Validation
    baseline: Validation  # what was current at the last run; for a new machine, `current`
    result: Result | None = None
    changed_lines: bytes | None = None
    error: str | None = None

    def keep_changed_lines(self, lines: list[dict[str, Any]]) -> None:
        self.changed_lines = zstandard.compress(orjson.dumps(lines)) if lines else None


def load_chunk(db: Connection, chunk: Chunk) -> list[Revalidation]:
    current = current_validations(db, chunk.first_machine_id, chunk.last_machine_id)
    baseline_ids = {machine_id: row.validation_id for machine_id, row in _baselines(db, chunk).items()}
    earlier = get_validations(db, set(baseline_ids.values()) - {validation.id for validation in current})
    return [Revalidation(now, earlier.get(baseline_ids.get(now.machine_id, ""), now)) for now in current]


def record_chunk(db: Connection, chunk: Chunk, found: Sequence[Revalidation]) -> bool:
    """False, and nothing is stored, if the chunk is already done or its pack is no longer the active one."""
    if active_pack_hash(db) != chunk.pack_hash or not drop_chunk(db, chunk):
        return False
    results = [each.result for each in found if each.result]
    recorded = record_reports(db, results, actor=SYSTEM_ACTOR, run_id=str(chunk.run_id))
    emit(db, [event for record in recorded for event in record.events])
    drifted = _record_drift(db, chunk, found, {record.result.validation.id: record for record in recorded})
    errors = {each.current.id: storable(each.error) for each in found if each.error}
    data = {
        "pack": chunk.pack_hash,
        "engine": ENGINE_VERSION,
        "unchanged": [result.validation.id for result in results if result.unchanged],
        "reports": len(recorded),
        "drifted": drifted,
        "errors": errors,
    }
    reason = f"Evaluated {len(results)} of {len(found)} machines again"
    log.append(db, log.Entry("nightly.chunk", SYSTEM_ACTOR, reason, subject=str(chunk.run_id), data=data))
    counts = {
        "machines_done": chunk.machines,
        "lines_done": chunk.lines,
        "reports": len(recorded),
        "drifted": len(drifted),
        "errors": len(errors),
    }
    totals = {name: nightly_runs.c[name] + count for name, count in counts.items()}
    db.execute(update(nightly_runs).where(nightly_runs.c.id == chunk.run_id).values(progress_at=clock.now(), **totals))
    return True


def _record_drift(
    db: Connection, chunk: Chunk, found: Sequence[Revalidation], recorded: dict[str, Recorded]
) -> list[str]:
    """Move the baselines on, and return the names of the machines that drifted."""
    query = select(machines.c.id, machines.c.validation_id, release_now().label("release"))
    in_chunk = machines.c.id.between(chunk.first_machine_id, chunk.last_machine_id)
    states = {row.id: row for row in db.execute(query.where(in_chunk, machines.c.retired_at.is_(None)))}
    baselines, lapses, log_size = _baselines(db, chunk), _unreported_lapses(db, chunk), log.log_size(db)
    drift, drifted, moved = [], [], []
    for each in found:
        machine_id, record = each.current.machine_id, recorded.get(each.current.id)
        state, baseline, lapsed = states.get(machine_id), baselines.get(machine_id), lapses[machine_id]
        if not state or state.validation_id != (record.validation_id if record else each.current.id):
            continue  # Retired or revised since it was loaded. Its baseline stays, so the next run shows the change.
        if each.changed_lines or lapsed or each.error:
            summary = {
                "machine": each.current.machine,
                "revision": each.current.revision,
                "validation_before": each.baseline.id,
                "validation": state.validation_id,
                "before": each.baseline.verdict,
                "after": each.result.report.verdict if each.result else None,
                "release_before": baseline.release if baseline else record.release_before if record else None,
                "release_after": state.release,
                "lapsed": lapsed,
                "error": each.error and storable(each.error),
            }
            drift.append(
                {"run_id": chunk.run_id, "summary": orjson.dumps(summary).decode(), "lines": each.changed_lines}
            )
        if each.changed_lines or lapsed:
            drifted.append(each.current.machine)
        # Without a new evaluation nothing was compared, so the next run must compare from the same report.
        seen = (state.validation_id if each.result else each.baseline.id, state.release)
        if lapsed or not baseline or seen != (baseline.validation_id, baseline.release):
            moved.append((machine_id, *seen, log_size))
    if drift:
        db.execute(insert(nightly_drift), drift)
    if moved:
        db.execute(delete(nightly_baselines).where(nightly_baselines.c.machine_id.in_([row[0] for row in moved])))
        insert_tuples(db, nightly_baselines, moved)
    return drifted


def _baselines(db: Connection, chunk: Chunk) -> dict[int, Row[Any]]:
    in_chunk = nightly_baselines.c.machine_id.between(chunk.first_machine_id, chunk.last_machine_id)
    return {row.machine_id: row for row in db.execute(select(nightly_baselines).where(in_chunk))}


def _unreported_lapses(db: Connection, chunk: Chunk) -> dict[int, list[dict[str, Any]]]:
    query = (
        DECISIONS.outerjoin(nightly_baselines, nightly_baselines.c.machine_id == decisions.c.machine_id)
        .where(decisions.c.machine_id.between(chunk.first_machine_id, chunk.last_machine_id))
        .where(decisions.c.end_seq >= func.coalesce(nightly_baselines.c.log_size, 0))
        .order_by(decisions.c.end_seq)
    )
    lapses = defaultdict(list)
    for decision in db.execute(query).mappings():
        lapses[decision["machine_id"]].append(describe_decision(decision))
    return lapses
