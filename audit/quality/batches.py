"""One decision for many like findings. Each finding gets its own entry, under every bar that a single one meets."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import Connection

from audit import clock
from audit.database.bulk import batches
from audit.database.store import Store
from audit.errors import ConflictError, ForbiddenError, NotFoundError
from audit.quality.attachments import Attachment, attach
from audit.quality.decisions import decide, get_decision, list_decisions
from audit.register.machines import get_machine
from audit.register.reports import load_report
from formats.reports.wording import counted
from rules.errors import InputError, Problem

MAX_FINDINGS = 1000
# A preview holds the store's write lock for this many machines at a time.
_PREVIEWED_AT_ONCE = 25


class Chosen(NamedTuple):
    machine: str
    line: str
    validation: str | None = None  # the report that was read; if the machine has a newer one, it is refused


@dataclass(frozen=True)
class Batch:
    rule: str
    kind: str
    chosen: Sequence[Chosen]
    actor: str
    reason: str = ""
    reference: str = ""
    expires: datetime | None = None
    renew: bool = False  # whether a finding may already have a decision in force

    def by_machine(self) -> list[list[Chosen]]:
        if not 0 < len(self.chosen) <= MAX_FINDINGS:
            cause = f"choose from 1 to {MAX_FINDINGS:,} findings, not {len(self.chosen):,}"
            raise InputError([Problem("decision", "findings", cause)])
        groups: dict[str, dict[str, Chosen]] = defaultdict(dict)
        for each in self.chosen:
            groups[each.machine].setdefault(each.line, each)
        return [list(group.values()) for group in groups.values()]


class RefusedError(ConflictError):
    """Some of the findings cannot be decided, so none was."""

    def __init__(self, refused: Sequence[dict[str, Any]]) -> None:
        self.refused = refused
        first = "{machine}, line {line}: {refused}".format_map(refused[0])
        super().__init__(f"Nothing was recorded, since {counted(len(refused), 'finding')} cannot be decided. {first}")


def preview_batch(store: Store, batch: Batch) -> list[dict[str, Any]]:
    """What recording would do to each finding, found by recording it and rolling back.

    Reason and reference may both be left for later, and then the expiry too.
    """
    trial = batch
    if not (batch.reason or batch.reference):
        soon = clock.now() + timedelta(hours=1)
        trial = replace(batch, reason="Preview", reference="Preview", expires=batch.expires or soon)
    rows = []
    for machines in batches(batch.by_machine(), _PREVIEWED_AT_ONCE):
        with store.write() as db, db.begin_nested() as savepoint:
            rows += [row for chosen in machines for row in _decide_machine(db, trial, chosen)]
            savepoint.rollback()
    for row in rows:
        del row["decision"]
    with store.read() as db:
        return with_wording(db, [row | {"rule": batch.rule} for row in rows])


def record_batch(store: Store, batch: Batch, files: Sequence[Attachment] = ()) -> list[dict[str, Any]]:
    """Record all the decisions, or none. Each comes back with its machine's release state."""
    machines = batch.by_machine()
    with store.write() as db:
        rows = [row for chosen in machines for row in _decide_machine(db, batch, chosen)]
        if refused := [row for row in rows if row["refused"]]:
            raise RefusedError(refused)
        return attach(db, [row["decision"] | {"release": row["release"]} for row in rows], files, actor=batch.actor)


def attach_to(store: Store, decision_id: str, files: Sequence[Attachment], *, actor: str) -> dict[str, Any]:
    """Add documents to a decision that has been recorded."""
    with store.write() as db:
        return attach(db, [get_decision(db, decision_id)], files, actor=actor)[0]


def _decide_machine(db: Connection, batch: Batch, chosen: Sequence[Chosen]) -> list[dict[str, Any]]:
    name = chosen[0].machine
    try:
        before = get_machine(db, name)
    except NotFoundError as error:
        unknown = dict.fromkeys(("decision", "release_before", "release")) | {"refused": str(error)}
        return [each._asdict() | unknown for each in chosen]
    in_force = {(each["line"], each["rule"]): each for each in list_decisions(db, before.name, active=True, limit=None)}
    rows, release = [], before.release
    for each in chosen:
        row: dict[str, Any] = each._asdict() | {
            "validation": each.validation or before.validation_id,
            "decision": None,
            "refused": None,
        }
        try:
            if (earlier := in_force.get((each.line, batch.rule))) and not batch.renew:
                raise ConflictError(f"The {earlier['kind']} {earlier['reference']} is already in force on it.")
            with db.begin_nested():
                row["decision"] = _decide(db, batch, each)
            release = row["decision"]["release"]
        except (ConflictError, ForbiddenError, NotFoundError) as error:
            row["refused"] = str(error)
        rows.append(row)
    return [row | {"release_before": before.release, "release": release} for row in rows]


def _decide(db: Connection, batch: Batch, chosen: Chosen) -> dict[str, Any]:
    return decide(
        db,
        chosen.machine,
        chosen.line,
        batch.rule,
        actor=batch.actor,
        reason=batch.reason,
        reference=batch.reference,
        expires=batch.expires,
        validation_id=chosen.validation,
        kind=batch.kind,
    )


def with_wording(db: Connection, rows: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """Adds the `part`, its `maker` and the worded `finding` to rows that name a validation, a line and a rule."""
    report_of = lru_cache(maxsize=2)(lambda validation_id: load_report(db, validation_id).report)
    worded = []
    for row in rows:
        found: dict[str, Any] = dict.fromkeys(("part", "maker", "finding"))
        try:
            report = report_of(row["validation"] or "")
            position = row["position"] if "position" in row else report.ids.index(row["line"])
        except (NotFoundError, ConflictError, ValueError):
            pass  # The row says why it is refused.
        else:
            edition = report.pack.catalog.editions.get(report.edition(position) or "")
            finding = next((each for each in report.open_findings(position) if each["rule"] == row["rule"]), None)
            found = {"part": report.parts[position], "maker": edition and edition.maker, "finding": finding}
        worded.append(found | row)
    return worded
