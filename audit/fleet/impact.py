"""What a proposed pack would change in the fleet. Nothing here writes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import RowMapping, func, select

from audit import clock
from audit.database.store import Store
from audit.database.tables import machines
from audit.errors import IntegrityError
from audit.packs.stored import active_pack_hash
from audit.register.aftermath import Aftermath, Present
from audit.register.reports import load_reports, load_requests
from audit.register.validations import Validation, select_current
from audit.release.lapses import describe_decision, unended_decisions
from audit.release.ledger import Failure, Ledger, load_ledgers
from audit.release.state import BLOCKED, DROPPED, work_out_release
from rules.engine import evaluate_many
from rules.findings.drift import drift
from rules.findings.report import Report
from rules.language.pack import Pack

CHUNK_LINES = 2000
CHUNK_MACHINES = 500


@dataclass
class _Totals:
    machines: int = 0
    lines: int = 0
    machines_changed: int = 0
    lines_changed: int = 0
    newly_blocked: int = 0
    newly_released: int = 0
    decisions_lapsing: int = 0
    errors: int = 0
    verdict_changes: Counter[str] = field(default_factory=Counter)

    def add(self, item: dict[str, Any]) -> None:
        if item["type"] == "error":
            self.errors += 1
            return
        was_blocked, is_blocked = item["release_before"] == BLOCKED, item["release_after"] == BLOCKED
        self.machines_changed += 1
        self.lines_changed += len(item["lines"])
        self.newly_blocked += is_blocked and not was_blocked
        self.newly_released += was_blocked and not is_blocked
        self.decisions_lapsing += len(item["lapsing"])
        if item["before"] != item["after"]:
            self.verdict_changes[f"{item['before']} -> {item['after']}"] += 1


def fleet_impact(store: Store, pack: Pack, *, chunk_lines: int = CHUNK_LINES) -> Iterator[dict[str, Any]]:
    """Evaluate every machine in service under `pack`, and compare with its current report.

    Yields a `machine` for each that would change, an `error` for each that cannot be evaluated, a `progress`
    after each chunk, and one `summary` at the end. Only one chunk is in memory, and no transaction is open
    while the caller holds an item.
    """
    with store.read() as db:
        count = select(func.count(), func.count(machines.c.validation_id)).where(machines.c.retired_at.is_(None))
        in_service, reported = db.execute(count).one()
        active = active_pack_hash(db)
    totals = _Totals()
    for chunk in _chunks(store, chunk_lines):
        for item in _compare(store, pack, chunk):
            totals.add(item)
            yield item
        totals.machines += len(chunk)
        totals.lines += sum(validation.line_count for validation in chunk)
        yield {"type": "progress", "machines_done": totals.machines, "machines": max(reported, totals.machines)}
    yield {"type": "summary", "pack": pack.hash, "active_pack": active, "unreported": in_service - reported} | vars(
        totals
    )


def _chunks(store: Store, chunk_lines: int) -> Iterator[list[Validation]]:
    last_id = 0
    while True:
        with store.read() as db:
            rows = db.execute(select_current().where(machines.c.id > last_id).limit(CHUNK_MACHINES)).all()
        if not rows:
            return
        chunk, lines = [], 0
        for row in rows:
            chunk.append(Validation._make(row))
            lines += row.line_count
            if lines >= chunk_lines:
                break
        last_id = chunk[-1].machine_id
        yield chunk


def _compare(store: Store, pack: Pack, chunk: Sequence[Validation]) -> list[dict[str, Any]]:
    try:
        with store.read() as db:
            requests, reports = load_requests(db, chunk), load_reports(db, chunk)
            ids = [validation.machine_id for validation in chunk]
            decisions, ledgers, aftermath = unended_decisions(db, ids), load_ledgers(db, ids), Aftermath(db)
            changes = [
                _change(aftermath, present, old, ledgers[id_], decisions.get(id_, []))
                for id_, old, present in zip(
                    ids, reports, map(Present, requests, evaluate_many(pack, requests), chunk), strict=True
                )
            ]
    except (IntegrityError, ArithmeticError, LookupError, TypeError, ValueError) as error:
        if len(chunk) > 1:
            # One damaged record must not hide what would happen to the machines around it.
            return [item for validation in chunk for item in _compare(store, pack, [validation])]
        return [{"type": "error", "machine": chunk[0].machine, "validation": chunk[0].id, "error": str(error)}]
    return [change for change in changes if change]


def _change(
    aftermath: Aftermath, present: Present, old: Report, ledger: Ledger, decisions: list[RowMapping]
) -> dict[str, Any] | None:
    request, new, validation = present
    lines = drift(request, old, request, new)
    now = clock.now()
    in_force = [decision for decision in decisions if not decision["expires_at"] or decision["expires_at"] > now]
    failures = aftermath.failures(ledger, ledger.report, present) if lines else ledger.failures
    lapsing = [describe_decision(decision) for decision, _ in aftermath.lapses(in_force, failures, present)]
    kept = [decision for decision in in_force if all(decision["id"] != each["id"] for each in lapsing)]
    if not lines and not lapsing:
        return None
    return {
        "type": "machine",
        "machine": validation.machine,
        "revision": validation.revision,
        "validation": validation.id,
        "before": old.verdict,
        "after": new.verdict,
        "release_before": _release(old, ledger.failures, in_force),
        "release_after": _release(new, failures, kept),
        "lines": lines,
        "lapsing": lapsing,
    }


def _release(report: Report, failures: list[Failure], in_force: list[RowMapping]) -> str:
    findings = [(line.id, rule, status) for line in report.summaries for rule, status in line.open]
    findings += [(failure.line, failure.rule, DROPPED) for failure in failures if failure.outcome == "dropped"]
    return work_out_release(report.verdict, findings, in_force).state
