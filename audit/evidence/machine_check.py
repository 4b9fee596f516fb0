"""Holding each machine's stored state, and the fleet's index of its lines, to the log."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import orjson
from sqlalchemy import Connection, Select, and_, func, select

from audit import clock
from audit.database.columns import storable
from audit.database.tables import log_entries, machine_lines, machines, open_findings, revisions, validations
from audit.release.lapses import unended_decisions
from audit.release.state import BLOCKED, Release, work_out_release

_MACHINES_AT_ONCE = 500


def machine_faults(db: Connection, name: str | None = None) -> Iterator[str]:
    """Of one machine, or of all."""
    query = _machine_states().order_by(machines.c.id).limit(_MACHINES_AT_ONCE)
    if name is not None:
        query = query.where(machines.c.name == name)
    page = db.execute(query).all()
    while page:
        unended, indexed = (
            unended_decisions(db, (machine.id for machine in page)),
            _indexed(db, page[0].id, page[-1].id),
        )
        for machine in page:
            for column in _wrong_columns(machine, unended.get(machine.id, []), indexed[machine.id]):
                yield f"Machine {machine.name}: its stored {column} does not follow from the log."
        page = db.execute(query.where(machines.c.id > page[-1].id)).all()


def _indexed(db: Connection, first_id: int, last_id: int) -> dict[int, set[tuple[str, ...]]]:
    """What where-used and the review queue would show of each machine: parts by verdict, and open findings."""
    line, finding = machine_lines.c, open_findings.c
    parts = select(line.machine_id, line.verdict, line.part).distinct()
    findings = select(line.machine_id, line.line_id, finding.rule, finding.status).join(
        open_findings, and_(finding.machine_id == line.machine_id, finding.position == line.position)
    )
    indexed = defaultdict(set)
    for query in (parts, findings):
        for machine_id, *fields in db.execute(query.where(line.machine_id.between(first_id, last_id))):
            indexed[machine_id].add(tuple(field or "" for field in fields))
    return indexed


def _machine_states() -> Select[Any]:
    def last_entry(*kinds: str) -> Select[Any]:
        of_machine = log_entries.c.machine == machines.c.name
        # The concatenation keeps the planner on the machine's few entries and off the index of kinds.
        return select(log_entries.c.kind).where(of_machine, (log_entries.c.kind + "").in_(kinds))

    own = revisions.c.machine_id == machines.c.id
    newest_report = (
        select(log_entries.c.body)
        .select_from(revisions.join(validations).join(log_entries, log_entries.c.seq == validations.c.log_seq))
        .where(own, validations.c.state == "done")
        .order_by(revisions.c.number.desc(), validations.c.log_seq.desc())
    )
    retirement = last_entry("machine.retired", "machine.reinstated").order_by(log_entries.c.seq.desc())
    return select(
        machines,
        select(func.max(revisions.c.number)).where(own).scalar_subquery().label("last_number"),
        newest_report.limit(1).scalar_subquery().label("report_entry"),
        retirement.limit(1).scalar_subquery().label("retirement"),
    )


def _wrong_columns(machine: Any, unended: Sequence[Mapping[Any, Any]], indexed: set[tuple[str, ...]]) -> Iterator[str]:
    now = clock.now()
    try:
        entry = orjson.loads(machine.report_entry or '{"subject": null, "data": {"number": 0, "verdict": null}}')
        report = entry["data"]
        findings = [(storable(line), rule, status) for line, _, rule, status in report.get("open", [])]
        parts = [(verdict, part) for verdict, names in report.get("parts", {}).items() for part in names]
        in_force = [each for each in unended if each["expires_at"] is None or each["expires_at"] > now]
        expected = {
            "latest_number": machine.last_number,
            "reported_number": report["number"],
            "validation_id": entry["subject"],
            "verdict": report["verdict"],
        }
    except (LookupError, AttributeError):
        yield "report"
        return
    yield from (column for column, value in expected.items() if getattr(machine, column) != value)
    if (machine.retired_at is not None) != (machine.retirement == "machine.retired"):
        yield "retirement"
    if indexed != (set() if machine.retired_at else {*parts, *findings}):
        yield "list of parts and open findings"
    if machine.retired_at or machine.reported_number != machine.latest_number:
        return  # Blocked, whatever is stored.
    expired = machine.release_until is not None and machine.release_until <= now
    stored = Release(BLOCKED) if expired else Release(machine.release, machine.release_until)
    if stored != work_out_release(report["verdict"], findings, in_force):
        yield "release state"
