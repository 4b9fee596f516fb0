"""A run's drift report: what each machine is compared with, the rows that a chunk adds, and reading them back."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import orjson
import zstandard
from sqlalchemy import Connection, Row, exists, func, select

from audit.database.blobs import Content
from audit.database.bulk import insert_tuples
from audit.database.columns import storable
from audit.database.tables import decisions, log_entries
from audit.nightly.chunks import Chunk
from audit.nightly.digests import drift_digest
from audit.nightly.tables import nightly_baselines, nightly_drift
from audit.register.reports import load_reports, load_requests
from audit.register.results import Result
from audit.register.validations import Validation, current_validations, get_validations
from audit.release.lapses import DECISIONS, describe_decision
from audit.trail import log
from rules.findings.drift import drift


@dataclass
class Revalidation:
    """One machine's share of a chunk."""

    current: Validation
    baseline: Validation  # what was current at the last run; for a new machine, `current`
    result: Result | None = None
    # In place of a result: the hash of the stored report under the run's pack.
    carried_as: str | None = None
    stored: Content | None = None  # the baseline's report, once it has been read
    changed_lines: bytes | None = None
    # If only figures moved: rule, status, cause and number of findings. The lines are worded when someone asks.
    moved: Sequence[tuple[str, str, str, int]] = ()
    error: str | None = None

    @property
    def verdict(self) -> str | None:
        """Under the run's pack, if that is known."""
        return self.result.report.verdict if self.result else self.current.verdict if self.carried_as else None

    def keep_changed_lines(self, lines: list[dict[str, Any]]) -> None:
        self.changed_lines = zstandard.compress(orjson.dumps(lines)) if lines else None


class Outcome(NamedTuple):
    """Where a chunk leaves a machine."""

    validation_id: str
    release: str
    release_before: str | None  # for a machine's first run
    lapsed: Sequence[dict[str, Any]] = ()


def load_chunk(db: Connection, chunk: Chunk) -> list[Revalidation]:
    current = current_validations(db, chunk.first_machine_id, chunk.last_machine_id)
    baseline_ids = {machine_id: row.validation_id for machine_id, row in _baselines(db, chunk).items()}
    earlier = get_validations(db, set(baseline_ids.values()) - {validation.id for validation in current})
    return [Revalidation(now, earlier.get(baseline_ids.get(now.machine_id, ""), now)) for now in current]


class ChunkDrift:
    """Worked out, staged and sealed as a `Recording` is."""

    def __init__(
        self, db: Connection, chunk: Chunk, found: Sequence[Revalidation], outcomes: Mapping[int, Outcome]
    ) -> None:
        baselines, unreported = _baselines(db, chunk), _unreported_lapses(db, chunk)
        self.drifted: list[str] = []
        self._rows: list[tuple[int, str, bytes | None]] = []
        # The baselines that move on: those whose machine has a lapse in this very chunk come after its entry.
        self._seen: dict[bool, list[tuple[int, str, str]]] = {False: [], True: []}
        for each in found:
            machine_id = each.current.machine_id
            outcome, baseline = outcomes[machine_id], baselines.get(machine_id)
            lapsed = [*unreported[machine_id], *outcome.lapsed]
            if changed := bool(each.changed_lines or each.moved or lapsed):
                self.drifted.append(each.current.machine)
            if changed or each.error:
                summary = _summary(each, outcome, baseline.release if baseline else outcome.release_before, lapsed)
                self._rows.append((chunk.run_id, orjson.dumps(summary).decode(), each.changed_lines))
            # Without a new evaluation nothing was compared, so the next run must compare from the same report.
            seen = (outcome.validation_id if each.verdict else each.baseline.id, outcome.release)
            if lapsed or not baseline or seen != (baseline.validation_id, baseline.release):
                self._seen[bool(outcome.lapsed)].append((machine_id, *seen))
        self.digests = [drift_digest(summary, lines) for _, summary, lines in self._rows]

    def stage(self, db: Connection, log_size: int) -> None:
        _move_baselines(db, self._seen[False], log_size)

    def seal(self, db: Connection) -> None:
        """The rows are added under the lock, so that none can turn up later behind a reader's cursor."""
        if self._seen[True]:
            _move_baselines(db, self._seen[True], log.log_size(db))
        insert_tuples(db, nightly_drift, self._rows, columns=("run_id", "summary", "lines"))


def _summary(each: Revalidation, outcome: Outcome, release_before: str | None, lapsed: list[Any]) -> dict[str, Any]:
    return {
        "machine": each.current.machine,
        "revision": each.current.revision,
        "validation_before": each.baseline.id,
        "validation": outcome.validation_id,
        "before": each.baseline.verdict,
        "after": each.verdict,
        "release_before": release_before,
        "release_after": outcome.release,
        "lapsed": lapsed,
        "error": each.error and storable(each.error),
        **({"moved": each.moved} if each.moved else {}),
    }


def _move_baselines(db: Connection, seen: list[tuple[int, str, str]], log_size: int) -> None:
    rows = [(*each, log_size) for each in seen]
    insert_tuples(db, nightly_baselines, rows, or_update=("validation_id", "release", "log_size"))


def _baselines(db: Connection, chunk: Chunk) -> dict[int, Row[Any]]:
    in_chunk = nightly_baselines.c.machine_id.between(chunk.first_machine_id, chunk.last_machine_id)
    return {row.machine_id: row for row in db.execute(select(nightly_baselines).where(in_chunk)).all()}


def _unreported_lapses(db: Connection, chunk: Chunk) -> dict[int, list[dict[str, Any]]]:
    # A renewal is no news, unless a version before 0.2 had left the earlier decision in force.
    ended_late = exists().where(log_entries.c.seq == decisions.c.end_seq, log_entries.c.actor == log.SYSTEM_ACTOR)
    query = (
        DECISIONS.outerjoin(nightly_baselines, nightly_baselines.c.machine_id == decisions.c.machine_id)
        .where(decisions.c.machine_id.between(chunk.first_machine_id, chunk.last_machine_id))
        .where(decisions.c.end_seq >= func.coalesce(nightly_baselines.c.log_size, 0))
        .where((decisions.c.end_cause != "replaced") | ended_late)
        .order_by(decisions.c.end_seq)
    )
    lapses = defaultdict(list)
    for decision in db.execute(query).mappings():
        lapses[decision["machine_id"]].append(describe_decision(decision))
    return lapses


def read_drift(db: Connection, run_id: int, *, limit: int, after: int, word_moved: bool) -> list[dict[str, Any]]:
    query = select(nightly_drift).where(nightly_drift.c.run_id == run_id, nightly_drift.c.id > after)
    entries = [
        {
            "cursor": row.id,
            **orjson.loads(row.summary),
            "lines": orjson.loads(zstandard.decompress(row.lines)) if row.lines else [],
        }
        for row in db.execute(query.order_by(nightly_drift.c.id).limit(limit))
    ]
    unworded = [entry for entry in entries if word_moved and entry.pop("moved", None)]
    sides = get_validations(db, (entry[side] for entry in unworded for side in ("validation_before", "validation")))
    for entry in unworded:
        pair = [sides[entry["validation_before"]], sides[entry["validation"]]]
        [request], (old, new) = load_requests(db, pair[1:]), load_reports(db, pair)
        entry["lines"] = drift(request, old, request, new)
    return entries
