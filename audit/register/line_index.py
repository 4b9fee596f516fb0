"""Each machine's current lines and open findings as rows, for where-used, least margins and the review queue."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sqlalchemy import Connection, Table, delete, select

from audit.database.bulk import among, batches, insert_tuples
from audit.database.columns import storable
from audit.database.tables import machine_lines, open_findings
from rules.findings.report import Report
from rules.intake.request import MAX_NAME


class LineRow(NamedTuple):
    machine_id: int
    position: int
    line_id: str
    part: str | None
    verdict: str
    limiting: str | None
    utilisation: float | None


IndexRows = tuple[list[LineRow], list[tuple[int, int, str, str]]]
# A row says which line it is up to here, and how the line fared from here on.
_OUTCOME = LineRow._fields.index("verdict")


def index_rows(machine_id: int, report: Report) -> IndexRows:
    """A report's rows for `machine_lines` and `open_findings`."""
    lines, findings = [], []
    for position, line in enumerate(report.summaries):
        if line.verdict != "skipped":
            part = storable(line.part[:MAX_NAME]) if line.part else None
            utilisation = None if line.utilisation is None else float(line.utilisation)
            lines.append(
                LineRow(machine_id, position, storable(line.id), part, line.verdict, line.limiting, utilisation)
            )
            if line.open:
                findings += [(machine_id, position, rule, status) for rule, status in line.open]
    return lines, findings


def clear_line_index(
    db: Connection, machine_ids: Iterable[int], tables: Iterable[Table] = (machine_lines, open_findings)
) -> None:
    for batch in batches(machine_ids):
        for table in tables:
            db.execute(delete(table).where(among(db, table.c.machine_id, batch)))


def update_line_index(db: Connection, rows_by_machine: Mapping[int, IndexRows]) -> None:
    """Write only the lines that differ. Each costs a page of the index by utilisation, scattered over the fleet."""
    stored = defaultdict(list)
    for batch in batches(rows_by_machine):
        query = select(machine_lines).where(among(db, machine_lines.c.machine_id, batch))
        for row in map(tuple, db.execute(query.order_by(*machine_lines.primary_key)).all()):
            stored[row[0]].append(row)
    revised, changed = [], []
    for machine_id, (lines, _) in rows_by_machine.items():
        before = stored[machine_id]
        if [line[:_OUTCOME] for line in lines] == [line[:_OUTCOME] for line in before]:
            changed += [line for line, old in zip(lines, before, strict=True) if line != old]
        else:
            revised.append(machine_id)
            changed += lines
    clear_line_index(db, revised, [machine_lines])
    insert_tuples(db, machine_lines, changed, or_update=LineRow._fields[_OUTCOME:])
    clear_line_index(db, rows_by_machine, [open_findings])
    insert_tuples(db, open_findings, [finding for _, findings in rows_by_machine.values() for finding in findings])
