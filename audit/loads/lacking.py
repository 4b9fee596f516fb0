"""Every reducer in the fleet that still lacks loads."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from sqlalchemy import Connection, and_, exists, select

from audit.database.names import is_named
from audit.database.tables import machine_lines, machines
from audit.loads.positions import SOURCE, loads_of, problems_of
from audit.register.reports import StoredReport, load_report


def lacking_loads(
    db: Connection, machine: str | None = None, *, limit: int | None = 100, offset: int = 0
) -> list[dict[str, Any]]:
    """From the current reports of the machines in service, by name.

    `lacks` is `all`, `some` (then `fields` says which), or `match` where kept loads wait for someone's confirmation.
    """
    wanting = and_(machine_lines.c.machine_id == machines.c.id, machine_lines.c.verdict != "pass")
    query = select(machines.c.validation_id).where(exists().where(wanting)).order_by(machines.c.name)
    ids = db.scalars(query if machine is None else query.where(is_named(machine))).all()
    found = (row for validation in ids for row in _lacking(load_report(db, validation)))
    return list(islice(found, offset, None if limit is None else offset + limit))


def _lacking(stored: StoredReport) -> Iterator[dict[str, Any]]:
    validation, request, report = stored
    for index, (line, summary) in enumerate(zip(request.lines, report.summaries, strict=True)):
        if not summary.open:
            continue
        doubts = [str(problem.get("cause")) for problem in problems_of(line) if problem.get("field") == SOURCE]
        rules = {rule for rule, status in summary.open if status == "missing"} - {"input.valid", "part.known"}
        unlisted = ("part.known", "review") in summary.open
        # A part number without its form leaves checks undone as well, but no load would help.
        fields = _absent_fields(stored, index) if rules and loads_of(line) else []
        if not (doubts or (fields if loads_of(line) else rules or unlisted)):
            continue
        yield {
            "machine": validation.machine,
            "revision": validation.revision,
            "validation": validation.id,
            "line": summary.id,
            "position": index,
            "part": summary.part,
            "description": line.get("description"),
            "lacks": "match" if doubts and SOURCE not in line else "some" if loads_of(line) else "all",
            "fields": fields,
            "cause": " ".join(doubts) or None,
        }


def _absent_fields(stored: StoredReport, index: int) -> list[str]:
    findings = stored.report.open_findings(index)
    return list(
        dict.fromkeys(name for each in findings if each["status"] == "missing" for name in each.get("lacking", ()))
    )


def lacking_in_words(row: Mapping[str, Any]) -> str:
    if row["lacks"] == "match":
        return "a confirmed match for its kept loads"
    return "all loads" if row["lacks"] == "all" else ", ".join(row["fields"]) or "loads that can be read"
