"""Nightly reports of which the log has nothing new to say: the same verdict, parts and open findings as the last.

Each is a validation of its own, under its own pack. They share one log entry, which holds the root of a Merkle tree
over them, so that any one can be proven without showing the others.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection

from audit.database.blobs import put_absent_blobs
from audit.database.bulk import insert_tuples, update_tuples
from audit.database.columns import new_id
from audit.database.tables import machine_lines, machines, validations
from audit.register.results import Result
from audit.register.validations import Validation, select_validations
from audit.release.ledger import Entry, Ledger
from audit.trail import log, merkle
from rules.version import ENGINE_VERSION

RENEWED = "reports.renewed"
_EVALUATED = "Evaluated again, with the same verdicts and open findings"
_CARRIED = "Carried over, because the change of pack reaches none of the parts"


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


def stands_on_the_log(validation: Validation, ledger: Ledger) -> bool:
    """Whether it is the report that the log has for its machine, and the last run could evaluate that."""
    stands_on = validation.repeats_seq or validation.log_seq
    return ledger.report is not None and ledger.report["seq"] == stands_on and ledger.nightly_error is None


def is_renewal(result: Result, ledger: Ledger) -> bool:
    """Whether the report can change nothing at the gate."""
    if ledger.report is None or not stands_on_the_log(result.validation, ledger):
        return False
    if result.same_findings:
        return True
    # A figure that moves may end a decision, or show that a hidden failure is gone.
    if ledger.decisions or any(failure.outcome in ("open", "dropped") for failure in ledger.failures):
        return False
    return result.movement is not None or all(
        ledger.report["data"][name] == value for name, value in result.facts.items()
    )


class Renewed(NamedTuple):
    old: Validation
    report_hash: str
    # The evaluation, if figures moved. Without one, the report points to the stored findings.
    moved: Result | None = None

    @classmethod
    def by(cls, result: Result) -> "Renewed":
        return cls(result.validation, result.report_hash, None if result.same_findings else result)

    @property
    def stored_as(self) -> str | None:
        return None if self.moved else self.old.stored_as or self.old.report_hash


class Renewals:
    """In the same three steps as a `Recording`. There is at least one report, and the pack is stored."""

    def __init__(self, reports: Sequence[Renewed], pack_hash: str, run_id: str, *, carried: bool = False) -> None:
        self._reports = sorted(reports, key=lambda each: each.old.machine_id)
        self._pack, self._run_id = pack_hash, run_id
        self.ids = {each.old.id: new_id() for each in self._reports}
        self._moved = [each.moved for each in self._reports if each.moved]
        self.blobs = [result.blob for result in self._moved]
        self._figures = [line for result in self._moved for line in result.moved_lines()]
        leaves = [self._leaf(each) for each in self._reports]
        self._rows = [
            (leaf.validation, each.old.revision_id, leaf.repeats, leaf.report, leaf.verdict, each.stored_as)
            for leaf, each in zip(leaves, self._reports, strict=True)
        ]
        data = {"pack": pack_hash, "engine": ENGINE_VERSION, "count": len(leaves), "root": root_of(leaves).hex()}
        reason, how = (_CARRIED, {"carried": True}) if carried else (_EVALUATED, {})
        self.entry = log.Entry(RENEWED, log.SYSTEM_ACTOR, reason, subject=run_id, data=data | how)

    def _leaf(self, report: Renewed) -> Leaf:
        old = report.old
        verdict = report.moved.report.verdict if report.moved else str(old.verdict)
        repeats = old.repeats_seq or old.log_seq or 0
        return Leaf(self.ids[old.id], old.machine, repeats, old.request_hash, report.report_hash, verdict)

    def stage(self, db: Connection, time: datetime) -> None:
        def row(old: Validation) -> tuple[int, str]:
            return old.machine_id, self.ids[old.id]

        same = [row(each.old) for each in self._reports if not each.moved]
        moved = [(*row(result.validation), result.utilisation) for result in self._moved]
        update_tuples(db, machines, ("id", "validation_id"), same, {"updated_at": time})
        update_tuples(
            db, machines, ("id", "validation_id", "utilisation"), moved, {"updated_at": time, "index_hash": None}
        )
        # Even those that were sent ahead may have been lost since, in a crash or a failover.
        put_absent_blobs(db, self.blobs)
        update_tuples(db, machine_lines, ("machine_id", "position", "limiting", "utilisation"), self._figures)

    def seal(self, db: Connection, seq: int, time: datetime) -> None:
        """`seq` and `time` are those of the entry."""
        shared = {"state": "done", "created_at": time, "finished_at": time, "attempts": 1, "log_seq": seq}
        shared |= {"run_id": self._run_id, "pack_hash": self._pack, "engine": ENGINE_VERSION}
        columns = ("id", "revision_id", "repeats_seq", "report_hash", "verdict", "stored_as")
        insert_tuples(db, validations, self._rows, columns=columns, shared=shared)
