"""What a machine's log entries add up to. The gate, the verifiers and a machine's past all read it from here."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple, Self

import orjson
from sqlalchemy import Connection, and_, func, or_, select, true

from audit.database.bulk import among, batches
from audit.database.columns import storable
from audit.database.tables import log_entries, machines, revisions, validations
from audit.release.state import BLOCKED, DROPPED, OpenFinding, Release, work_out_release

Entry = Mapping[str, Any]

FOLLOWED = "failures.followed"
NOT_REVALIDATED = "revalidation.failed"
REVALIDATED = "revalidation.recovered"
# What entries of these kinds say outlasts a revision.
LASTING = (
    "decision.made",
    "decision.revoked",
    "decision.lapsed",
    "decision.moved",
    "machine.retired",
    "machine.reinstated",
    FOLLOWED,
)
_OF_A_REVISION = ("request.submitted", "report.recorded", "validation.failed", NOT_REVALIDATED, REVALIDATED)


class Failure(NamedTuple):
    """A check that failed in an earlier report, and does not fail with the same part and inputs in the current one."""

    line: str
    part: str | None  # as it failed
    rule: str
    validation: str  # the last report in which it failed
    line_then: str
    outcome: str = "open"  # or fixed, removed, dropped. An open one waits behind an open finding of the line
    detail: str = ""
    revision_number: int = 0  # the revision that brought this outcome
    refitted: bool = False  # another part fixed it
    line_left: bool = False  # and the line has been removed since

    @property
    def is_away(self) -> bool:
        """Whether the machine lacks its line, so that another may have the id."""
        return self.line_left or self.outcome == "removed"


def _one_for_each_check(failures: Iterable[Failure]) -> list[Failure]:
    """The last of each check's failures, with what there is to say of them all."""
    checks: dict[tuple[str, str, str], list[Failure]] = {}
    for failure in failures:
        checks.setdefault((failure.line, failure.rule, failure.outcome), []).append(failure)
    return [same[-1]._replace(detail=" ".join(dict.fromkeys(each.detail for each in same))) for same in checks.values()]


@dataclass
class Ledger:
    submitted: Entry | None = None  # of the current revision
    set_aside: list[Entry] = field(default_factory=list)  # the submissions since that one
    report: Entry | None = None  # of the latest revision that has one
    submission_error: str | None = None
    nightly_error: str | None = None
    retired: bool = False
    decisions: dict[str, dict[str, Any]] = field(default_factory=dict)  # those that have not ended, by id
    failures: list[Failure] = field(default_factory=list)
    awaiting: list[int] = field(default_factory=list)  # earlier revisions whose failures are not known yet

    @classmethod
    def of(cls, entries: Iterable[Entry]) -> Self:
        ledger = cls()
        for entry in entries:
            ledger.read(entry)
        return ledger

    def read(self, entry: Entry) -> None:
        """Take the machine's next entry. One of a kind that has no bearing on the release is passed over."""
        data = entry["data"]
        match entry["kind"]:
            case "request.submitted" if data.get("set_aside"):
                self.set_aside.append(entry)
            case "request.submitted":
                self.submitted, self.set_aside, self.submission_error = entry, [], None
            case "report.recorded" if not data.get("set_aside") and data["number"] >= self.reported_number:
                self.report, self.nightly_error = entry, None
            case "validation.failed" if self.submitted and self.submitted["subject"] == entry["subject"]:
                self.submission_error = entry["reason"]
            case "revalidation.failed" | "revalidation.recovered":
                self.nightly_error = entry["reason"] if entry["kind"] == NOT_REVALIDATED else None
            case "machine.retired" | "machine.reinstated":
                self.retired = entry["kind"] == "machine.retired"
            case "decision.made":
                expiry = data["expires"] and datetime.fromisoformat(data["expires"])
                self.decisions[entry["subject"]] = data | {"line_id": data["line"], "expires_at": expiry}
            case "decision.moved" if entry["subject"] in self.decisions:
                self.decisions[entry["subject"]] |= {"line": data["line"], "line_id": data["line"]}
            case "decision.revoked" | "decision.lapsed":
                self.decisions.pop(entry["subject"], None)
            case "failures.followed":
                self.failures, self.awaiting = [Failure(**each) for each in data["failures"]], data["awaiting"]

    @property
    def latest_number(self) -> int:
        return self.submitted["data"]["number"] if self.submitted else 0

    @property
    def reported_number(self) -> int:
        return self.report["data"]["number"] if self.report else 0

    @property
    def verdict(self) -> str | None:
        return self.report["data"]["verdict"] if self.report else None

    @property
    def dropped(self) -> list[Failure]:
        return _one_for_each_check(failure for failure in self.failures if failure.outcome == "dropped")

    @property
    def behind_findings(self) -> list[Failure]:
        """Those whose line has lost an input, and whose check has a finding on which quality can decide."""
        decidable = {(line, rule) for line, _, rule, status in self.open_findings if status in ("fail", "review")}
        waiting = (each for each in self.failures if each.outcome == "open" and each.detail)
        return _one_for_each_check(each for each in waiting if (each.line, each.rule) in decidable)

    @property
    def ended(self) -> list[Failure]:
        """Those that the reported revision fixed or removed. A check is not fixed while it hides another failure."""
        hiding = {(failure.line, failure.rule) for failure in self.dropped}
        return _one_for_each_check(
            each
            for each in self.failures
            if each.revision_number == self.reported_number
            and (each.outcome == "removed" or (each.outcome == "fixed" and (each.line, each.rule) not in hiding))
        )

    @property
    def open_findings(self) -> list[tuple[str, str | None, str, str]]:
        """Line, part, rule and status of all that needs a decision or an input."""
        reported = self.report["data"]["open"] if self.report else []
        return [(storable(line), part, rule, status) for line, part, rule, status in reported] + [
            (failure.line, failure.part, failure.rule, DROPPED) for failure in self.dropped
        ]

    def in_force(self, time: datetime) -> dict[str, dict[str, Any]]:
        return {
            id_: each for id_, each in self.decisions.items() if not each["expires_at"] or each["expires_at"] > time
        }

    def release(self, time: datetime) -> Release:
        behind = self.reported_number != self.latest_number or self.awaiting
        if self.retired or behind or self.nightly_error is not None or self.verdict is None:
            return Release(BLOCKED)
        findings: list[OpenFinding] = [(line, rule, status) for line, _, rule, status in self.open_findings]
        return work_out_release(self.verdict, findings, self.in_force(time).values())


# Earlier revisions have no say. Were the stored number wrong, more would be read, or no report found.
_REPORTED = and_(revisions.c.machine_id == machines.c.id, revisions.c.number == machines.c.reported_number)
# The concatenation keeps the planner on the machine's few entries and off the index of kinds.
_KIND = log_entries.c.kind + ""
_BEARS = and_(
    log_entries.c.machine == machines.c.name,
    or_(
        _KIND.in_(LASTING),
        and_(_KIND.in_(_OF_A_REVISION), log_entries.c.seq >= func.coalesce(revisions.c.log_seq, 0)),
    ),
)
_MACHINES = machines.outerjoin(revisions, _REPORTED)
# Given a plain join, PostgreSQL reads the whole log for every chunk of a run. It cannot rewrite one with an offset.
_OWN = select(log_entries.c.seq, log_entries.c.body).where(_BEARS).offset(0).lateral()
_BEARING = {
    "sqlite": select(machines.c.id, log_entries.c.seq, log_entries.c.body).select_from(
        _MACHINES.join(log_entries, _BEARS)
    ),
    "postgresql": select(machines.c.id, _OWN).select_from(_MACHINES.join(_OWN, true())),
}


def load_ledgers(db: Connection, machine_ids: Collection[int]) -> dict[int, Ledger]:
    ledgers = {machine_id: Ledger() for machine_id in machine_ids}
    for batch in batches(machine_ids):
        query = _BEARING[db.dialect.name].where(among(db, machines.c.id, batch))
        for machine_id, _, body in sorted(map(tuple, db.execute(query).all())):
            ledgers[machine_id].read(orjson.loads(body))
    return ledgers


def load_ledger(db: Connection, machine_id: int) -> Ledger:
    return load_ledgers(db, [machine_id])[machine_id]


def ledger_of(db: Connection, name: str, until: datetime | None = None) -> Ledger:
    """From all that the log had on a machine at a time. `name` is spelt as the store has it."""
    query = select(log_entries.c.body).where(log_entries.c.machine == name).order_by(log_entries.c.seq)
    return Ledger.of(map(orjson.loads, db.scalars(query.where(log_entries.c.time <= until) if until else query)))


class Reported(NamedTuple):
    id: str
    pack_hash: str


def latest_validation(db: Connection, ledger: Ledger, until: datetime | None = None) -> Reported | None:
    """The report that the ledger's entry stands for: its own, or the last renewal that repeats it."""
    if ledger.report is None:
        return None
    own = validations.alias()
    query = select(validations.c.id, validations.c.pack_hash).where(
        validations.c.revision_id
        == select(own.c.revision_id).where(own.c.id == ledger.report["subject"]).scalar_subquery(),
        validations.c.repeats_seq == ledger.report["seq"],
        *([validations.c.finished_at <= until] if until else []),
    )
    renewed = db.execute(query.order_by(validations.c.log_seq.desc()).limit(1)).first()
    return Reported(*renewed or (ledger.report["subject"], ledger.report["data"]["pack"]))
