"""A decision stays with its line when the same BOM is read better: under a fuller id, or with its maker."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import Any

import orjson
from sqlalchemy import Connection, select, update

from audit.database.columns import storable
from audit.database.tables import decisions, log_entries
from audit.release.lapses import Decision, input_hash
from audit.trail import log
from rules.findings.report import Report
from rules.intake.line_ids import renamed_lines
from rules.intake.request import Request

MOVED = "decision.moved"


def moves(unended: Iterable[Decision], old: Request, new: Request, report: Report) -> Iterator[log.Entry]:
    """An entry for each decision whose line asks what it did in `old`, but is written otherwise in `new`."""
    renamed = {storable(was): now for was, now in renamed_lines(old.lines, new.lines).items()}
    before = {storable(line["id"]): line for line in old.lines}
    positions = {storable(line["id"]): position for position, line in enumerate(new.lines)}
    for decision in unended:
        was: str = decision["line_id"]
        position = positions.get(storable(renamed.get(was, was)))
        if (
            position is None
            or was not in before
            or (bound := input_hash(new, report, position)) == decision["input_hash"]
        ):
            continue
        lines = list(new.lines)
        line = lines[position] = {**lines[position], "id": before[was]["id"]}
        if "place" in line and "maker" not in before[was]:
            # A maker that casts doubt on the part adds a finding of its own.
            line.pop("maker", None)
        if input_hash(replace(new, lines=lines), report, position) == decision["input_hash"]:
            data = {"line": storable(new.lines[position]["id"]), "input": bound, "was": was}
            data |= {name: decision[name] for name in ("part", "rule", "status")}
            reason = "The line is the same, and is now read more fully"
            yield log.Entry(MOVED, log.SYSTEM_ACTOR, reason, decision["machine"], decision["id"], data)


def binding(move: log.Entry) -> dict[str, Any]:
    return {"line_id": move.data["line"], "input_hash": move.data["input"]}


def store_move(db: Connection, move: log.Entry) -> None:
    db.execute(update(decisions).where(decisions.c.id == move.subject).values(binding(move)))


def logged_moves(db: Connection, decision_ids: Collection[str]) -> dict[str, list[dict[str, Any]]]:
    """The data of each decision's moves, the earliest first."""
    query = select(log_entries.c.body).where(log_entries.c.kind == MOVED, log_entries.c.subject.in_(decision_ids))
    found: dict[str, list[dict[str, Any]]] = {}
    for body in db.scalars(query.order_by(log_entries.c.seq)) if decision_ids else ():
        try:
            entry = orjson.loads(body)
            found.setdefault(entry["subject"], []).append(
                {name: entry["data"][name] for name in ("line", "input", "was")}
            )
        except (LookupError, TypeError, ValueError):
            continue  # Verification names an entry that was tampered with.
    return found
