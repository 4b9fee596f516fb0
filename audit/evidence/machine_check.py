"""Holding each machine's stored state, and the fleet's index of its lines, to the log."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Row, and_, func, select

from audit import clock
from audit.database.names import name_key
from audit.database.tables import machine_lines, machines, open_findings, revisions, validations
from audit.register.machines import unlogged_columns
from audit.release.ledger import Ledger, load_ledgers
from audit.release.state import DROPPED

_MACHINES_AT_ONCE = 500
_OWN = revisions.c.machine_id == machines.c.id
_IN_LINE = revisions.c.set_aside.is_not(True)
_MACHINES = select(
    machines,
    select(func.max(revisions.c.number)).where(_OWN, _IN_LINE).scalar_subquery().label("last_number"),
    select(validations.c.id)
    .join_from(revisions, validations)
    .where(_OWN, _IN_LINE, validations.c.state == "done")
    .order_by(revisions.c.number.desc(), validations.c.log_seq.desc())
    .limit(1)
    .scalar_subquery()
    .label("newest_report"),
)


def machine_faults(db: Connection, name: str | None = None) -> Iterator[str]:
    """Of one machine, or of all."""
    query = _MACHINES.order_by(machines.c.id).limit(_MACHINES_AT_ONCE)
    if name is not None:
        query = query.where(machines.c.name == name)
    page = db.execute(query).all()
    while page:
        ledgers, indexed = _ledgers(db, page), _indexed(db, page[0].id, page[-1].id)
        for machine in page:
            for column in _wrong_columns(machine, ledgers.get(machine.id), indexed[machine.id]):
                yield f"Machine {machine.name}: its stored {column} does not follow from the log."
        page = db.execute(query.where(machines.c.id > page[-1].id)).all()


def _ledgers(db: Connection, page: Sequence[Row[Any]]) -> dict[int, Ledger]:
    """Without those whose entries cannot be read."""
    try:
        return load_ledgers(db, [machine.id for machine in page])
    except (LookupError, AttributeError, TypeError, ValueError):
        return {} if len(page) == 1 else {id_: each for one in page for id_, each in _ledgers(db, [one]).items()}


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


def _wrong_columns(machine: Row[Any], ledger: Ledger | None, indexed: set[tuple[str, ...]]) -> Iterator[str]:
    if ledger is None:
        yield "report"
        return
    yield from unlogged_columns(machine, ledger, clock.now())
    expected = {"latest_number": machine.last_number, "validation_id": machine.newest_report}
    expected["name_key"] = name_key(machine.name)
    yield from (column for column, value in expected.items() if getattr(machine, column) != value)
    parts = ledger.report["data"]["parts"] if ledger.report else {}
    listed = {
        *((verdict, part) for verdict, names in parts.items() for part in names),
        *((line, rule, status) for line, _, rule, status in ledger.open_findings if status != DROPPED),
    }
    if indexed != (set() if machine.retired_at else listed):
        yield "list of parts and open findings"
