"""Nightly reports of which the log has nothing new to say: the same verdict, parts and open findings as the last.

Each is a validation of its own, under its own pack. They share one log entry, which holds the root of a Merkle tree
over them, so that any one can be proven without showing the others.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection

from audit.database.blobs import put_blobs
from audit.database.bulk import insert_tuples, update_tuples
from audit.database.columns import new_id
from audit.database.tables import machine_lines, machines, validations
from audit.register.results import Result
from audit.register.validations import Validation, select_validations
from audit.release.ledger import Entry, Ledger
from audit.trail import log, merkle
from rules.version import ENGINE_VERSION

RENEWED = "reports.renewed"


class Leaf(NamedTuple):
    validation: str
    machine: str
    repeats: int  # the number of the `report.recorded` entry whose facts hold for this report too
    request: str
    report: str
    verdict: str

    @classmethod
    def of(cls, row: Validation) -> "Leaf":
        return cls(row.id, row.machine, row.repeats_seq or 0, row.request_hash, str(row.report_hash), str(row.verdict))

    def to_bytes(self) -> bytes:
        return orjson.dumps(tuple(self))


def root_of(leaves: Sequence[Leaf]) -> bytes:
    tree = merkle.Frontier()
    for leaf in leaves:
        tree.append(leaf.to_bytes())
    return tree.root


def renewed_by(db: Connection, entry: Entry) -> list[Validation]:
    """In the order of the tree's leaves. Found by their time, since an entry's number is not indexed."""
    column = validations.c
    query = select_validations().where(
        column.created_at == datetime.fromisoformat(entry["time"]), column.log_seq == entry["seq"]
    )
    return sorted(map(Validation._make, db.execute(query)), key=lambda row: row.machine_id)


def as_recorded(leaf: Leaf, renewal: Entry, repeated: Entry) -> dict[str, Any]:
    """The entry that a renewed report would have had of its own."""
    own = {
        "report": leaf.report,
        "run": renewal["subject"],
        **{name: renewal["data"][name] for name in ("pack", "engine")},
    }
    return {**repeated, "seq": renewal["seq"], "subject": leaf.validation, "data": repeated["data"] | own}


def is_renewal(result: Result, ledger: Ledger) -> bool:
    """Whether the report can change nothing at the gate."""
    stands_on = result.validation.repeats_seq or result.validation.log_seq
    if ledger.report is None or ledger.report["seq"] != stands_on or ledger.nightly_error is not None:
        return False
    if result.same_findings:
        return True
    # A figure that moves may end a decision, or show that a hidden failure is gone.
    if ledger.decisions or any(failure.outcome in ("open", "dropped") for failure in ledger.failures):
        return False
    return result.same_statuses_as is not None or all(
        ledger.report["data"][name] == value for name, value in result.facts.items()
    )


class Renewals:
    """In the same three steps as a `Recording`. The reports are all under one pack, which is stored."""

    def __init__(self, results: Sequence[Result], run_id: str) -> None:
        self._results = sorted(results, key=lambda result: result.validation.machine_id)
        self._run_id = run_id
        self.ids = {result.validation.id: new_id() for result in self._results}
        self._moved = [result for result in self._results if not result.same_findings]
        self._blobs = [result.blob for result in self._moved]
        self._figures = [line for result in self._moved for line in result.moved_lines()]
        leaves = [self._leaf(result) for result in self._results]
        self._rows = [
            (
                leaf.validation,
                result.validation.revision_id,
                leaf.repeats,
                leaf.report,
                leaf.verdict,
                _stored_as(result),
            )
            for leaf, result in zip(leaves, self._results, strict=True)
        ]
        self.entries: list[log.Entry] = []
        if leaves:
            data = {"pack": self._pack, "engine": ENGINE_VERSION, "count": len(leaves), "root": root_of(leaves).hex()}
            reason = "Evaluated again, with the same verdicts and open findings"
            self.entries = [log.Entry(RENEWED, log.SYSTEM_ACTOR, reason, subject=run_id, data=data)]

    @property
    def _pack(self) -> str:
        return self._results[0].report.pack.hash

    def _leaf(self, result: Result) -> Leaf:
        old = result.validation
        repeats = old.repeats_seq or old.log_seq or 0
        return Leaf(self.ids[old.id], old.machine, repeats, old.request_hash, result.report_hash, result.report.verdict)

    def stage(self, db: Connection, time: datetime) -> None:
        def row(result: Result) -> tuple[int, str]:
            return result.validation.machine_id, self.ids[result.validation.id]

        same = [row(result) for result in self._results if result.same_findings]
        moved = [(*row(result), result.utilisation) for result in self._moved]
        update_tuples(db, machines, ("id", "validation_id"), same, {"updated_at": time})
        update_tuples(
            db, machines, ("id", "validation_id", "utilisation"), moved, {"updated_at": time, "index_hash": None}
        )
        put_blobs(db, self._blobs)
        update_tuples(db, machine_lines, ("machine_id", "position", "limiting", "utilisation"), self._figures)

    def seal(self, db: Connection, seq: int, time: datetime) -> None:
        """`seq` and `time` are those of the entry."""
        if self._rows:
            shared = {"state": "done", "created_at": time, "finished_at": time, "attempts": 1, "log_seq": seq}
            shared |= {"run_id": self._run_id, "pack_hash": self._pack, "engine": ENGINE_VERSION}
            columns = ("id", "revision_id", "repeats_seq", "report_hash", "verdict", "stored_as")
            insert_tuples(db, validations, self._rows, columns=columns, shared=shared)


def _stored_as(result: Result) -> str | None:
    return (result.validation.stored_as or result.validation.report_hash) if result.same_findings else None
