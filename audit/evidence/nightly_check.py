"""Holding the nightly runs and their drift reports to the log."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from hashlib import sha256
from typing import Any

import orjson
from sqlalchemy import Connection, Row, func, select

from audit import clock
from audit.database.tables import checkpoints, log_entries, validations
from audit.evidence.crosscheck import Fault
from audit.nightly.digests import drift_digest
from audit.nightly.tables import RUN_COUNTS, nightly_drift, nightly_runs

# A run's row and its first entry are written in one transaction, a moment apart.
_MOMENT = timedelta(minutes=2)


def _sum(texts: Iterable[str]) -> int:
    """Stands for a collection in any order, in constant memory."""
    return sum(int.from_bytes(sha256(text.encode()).digest()) for text in texts)


@dataclass
class _Logged:
    """What the log says of one run."""

    started: dict[str, Any]
    last: dict[str, Any] = field(default_factory=dict)  # its latest entry that describes the whole run
    digests: int | None = 0  # None if a chunk is from version 0.1, which logged only the names
    names: int = 0


class NightlyCheck:
    """Checks each run whose start it is shown."""

    def __init__(self, db: Connection) -> None:
        self._db = db
        self._open: dict[str, _Logged] = {}

    @property
    def unfinished_from(self) -> int | None:
        return min((run.started["seq"] for run in self._open.values()), default=None)

    def entries(self, entries: Sequence[dict[str, Any]]) -> Iterator[Fault]:
        for entry in entries:
            kind, data = entry["kind"], entry["data"]
            if kind == "nightly.started":
                self._open[entry["subject"]] = _Logged(entry, entry)
            elif not kind.startswith("nightly.") or (run := self._open.get(entry["subject"])) is None:
                continue
            elif kind == "nightly.chunk":
                run.names += _sum(data["drifted"])
                run.digests = run.digests + _sum(data["drift"]) if "drift" in data and run.digests is not None else None
            elif kind in ("nightly.restarted", "nightly.finished"):
                run.last = entry
                if kind == "nightly.finished":
                    yield from self._faults(self._open.pop(entry["subject"]))

    def leftovers(self) -> Iterator[Fault]:
        for run in self._open.values():
            yield from self._faults(run)
        logged = self._db.scalars(select(func.count()).where(log_entries.c.kind == "nightly.started")).one()
        if (extra := self._db.scalars(select(func.count(nightly_runs.c.id))).one() - logged) > 0:
            yield Fault(None, f"{extra} stored nightly run(s) have no entry in the log.")

    def _faults(self, run: _Logged) -> Iterator[Fault]:
        number = int(run.started["subject"])
        row = self._db.execute(select(nightly_runs).where(nightly_runs.c.id == number)).first()
        wrong = [*self._wrong_columns(run, row), *self._wrong_drift(run, number)] if row else ["record"]
        for what in wrong:
            yield Fault(run.last["seq"], f"Nightly run {number}: its stored {what} is not what the log has.")

    def _wrong_columns(self, run: _Logged, row: Row[Any]) -> Iterator[str]:
        data, ended = run.last["data"], run.last["kind"] == "nightly.finished"
        expected = {
            "started_by": run.started["actor"],
            "pack_hash": data["pack"],
            "engine": data["engine"],
            "end_seq": run.last["seq"] if ended else None,
            **{name: data[name] for name in RUN_COUNTS if ended and name in data},
        }
        yield from (name for name, value in expected.items() if getattr(row, name) != value)
        if (row.night and row.night.isoformat()) != data["night"]:
            yield "night"
        if abs(row.started_at - datetime.fromisoformat(run.started["time"])) > _MOMENT:
            yield "started_at"
        # An end that lies ahead would hide from a monitor that the runs have stopped.
        last = datetime.fromisoformat(run.last["time"])
        if row.finished_at and not (ended and last - _MOMENT < row.finished_at < max(last, clock.now()) + _MOMENT):
            yield "finished_at"
        signed = select(checkpoints.c.size).where(
            checkpoints.c.size > run.last["seq"], checkpoints.c.note == row.checkpoint
        )
        if row.checkpoint and self._db.scalar(signed.limit(1)) is None:
            yield "checkpoint"

    def _wrong_drift(self, run: _Logged, number: int) -> list[str]:
        query = select(nightly_drift.c.summary, nightly_drift.c.lines).where(nightly_drift.c.run_id == number)
        rows = self._db.execute(query.execution_options(yield_per=200))
        if run.digests is not None:
            return [] if _sum(drift_digest(*row) for row in rows) == run.digests else ["drift report"]
        names, sound = 0, True
        for text, lines in rows:
            summary = orjson.loads(text)
            names += _sum([summary["machine"]]) if lines or summary["lapsed"] else 0
            sound &= self._has_verdict(summary["validation_before"], summary["before"])
            sound &= bool(summary["error"]) or self._has_verdict(summary["validation"], summary["after"])
        return [] if sound and names == run.names else ["drift report"]

    def _has_verdict(self, validation_id: str, verdict: str) -> bool:
        return bool(self._db.scalar(select(validations.c.verdict).where(validations.c.id == validation_id)) == verdict)
