"""What a decision is bound to, and how it ends. An ended decision never comes back into force."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any

import orjson
from sqlalchemy import Connection, RowMapping, select, update

from audit import clock
from audit.database.blobs import content_hash
from audit.database.bulk import batches
from audit.database.columns import storable
from audit.database.tables import decisions, machines
from audit.release.state import DROPPED
from audit.release.succession import assemblies_of
from audit.trail import log
from audit.trail.log import SYSTEM_ACTOR
from rules.findings.drift import LABELS
from rules.findings.report import Report
from rules.intake.line_ids import renamed_lines
from rules.intake.request import Request

CAUSES = {
    "expired": "The decision expired",
    "revoked": "The decision was revoked",
    "input_changed": "The line's input changed",
    "finding_changed": "The finding changed",
    "line_removed": "The line is no longer in the machine",
    "quantity_rose": "The machine now has more units than were decided on",
    "replaced": "A renewal replaced the decision",
    "retired": "The machine was retired",
}

# For a part that is in no catalog, these may be all that says which reducer the maker answered for.
_IDENTIFYING = {"description", "item"}

Decision = Mapping[Any, Any]
DECISIONS = select(decisions, machines.c.name.label("machine")).join_from(decisions, machines)


def input_hash(request: Request, report: Report, position: int) -> str:
    """Of the fields that drift counts as a line's input, so that rewording or moving a line ends no decision."""
    unlisted = any(rule == "part.known" for rule, _ in report.summaries[position].open)
    ignored = set(LABELS) - _IDENTIFYING if unlisted else LABELS
    inputs = {name: value for name, value in request.lines[position].items() if name not in ignored}
    return content_hash(orjson.dumps(normal(inputs), option=orjson.OPT_SORT_KEYS))


def normal(value: Any) -> Any:
    """The same input gives the same value, whether a reader wrote 40 or 40.0, and null or nothing."""
    if isinstance(value, Mapping):
        return {str(name): normal(item) for name, item in value.items() if item is not None}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [item if type(item) is float else normal(item) for item in value]
    return float(value) if type(value) is int else value


def units(request: Request, position: int) -> float:
    """How many of a line the machine has. In a BOM, the quantity of each assembly above it counts too."""
    line = request.lines[position]
    return math.prod(_quantity(each) for each in (line, *assemblies_of(request.lines, line)))


def _quantity(line: Mapping[str, Any]) -> float:
    try:
        quantity = float(line.get("quantity", 1))
    except (TypeError, ValueError):
        return 1.0
    return quantity if math.isfinite(quantity) else 1.0


def quantity_rose(decision: Decision, request: Request, request_of: Callable[[str], Request]) -> bool:
    """The maker's answer is about a use, so a resolution holds for any number of units."""
    if decision["status"] == "review":
        return False
    covered = decision["quantity"]
    if covered is None:  # made before version 0.2
        then = request_of(decision["validation_id"])
        position, now = position_of(then, decision["line_id"]), position_of(request, decision["line_id"])
        earlier_ids = {new: old for old, new in renamed_lines(then.lines, request.lines).items()}
        if now is not None and (was := earlier_ids.get(request.lines[now]["id"])):
            # Under its earlier id, nothing said which assemblies the line was in.
            stated = next(line for line in then.lines if line["id"] == was)
            return "quantity" in stated and _quantity(request.lines[now]) > _quantity(stated)
        # That version did not read the quantities of some BOMs, so one that appears now need not be new.
        if position is None or ("place" in then.lines[position] and "quantity" not in then.lines[position]):
            return False
        # Nor did it say which assemblies a line was in, so those that hold it now are looked up.
        above = {each["id"] for each in assemblies_of(request.lines, request.lines[now])} if now is not None else ()
        held = math.prod(_quantity(each) for each in then.lines if each["id"] in above)
        covered = max(units(then, position), held * _quantity(then.lines[position]))
    position = position_of(request, decision["line_id"])
    return position is not None and bool(units(request, position) > covered)


def position_of(request: Request, line_id: str) -> int | None:
    return next((at for at, line in enumerate(request.lines) if storable(line["id"]) == storable(line_id)), None)


def finding_state(report: Report, position: int, rule: str) -> str:
    """A finding's status, value and limit as JSON. Rounded, since the last bits differ between processors."""
    return orjson.dumps(
        [
            {"status": outcome.status, "value": _rounded(outcome.value), "limit": _rounded(outcome.limit)}
            for outcome in report.outcomes(position)
            if outcome.rule == rule
        ]
    ).decode()


def _rounded(value: Any) -> Any:
    return float(f"{value:.9g}") if isinstance(value, int | float) else value


def unended_decisions(db: Connection, machine_ids: Iterable[int]) -> dict[int, list[RowMapping]]:
    found: dict[int, list[RowMapping]] = {}
    for batch in batches(machine_ids):
        query = DECISIONS.where(decisions.c.machine_id.in_(batch), decisions.c.ended_at.is_(None))
        for decision in db.execute(query.order_by(decisions.c.log_seq)).mappings():
            found.setdefault(decision["machine_id"], []).append(decision)
    return found


def lapse_causes(
    unended: Iterable[Decision], request: Request, report: Report, now: datetime
) -> Iterator[tuple[Decision, str | None]]:
    """Each decision, with the reason that it does not carry over to this report, or None if it does."""
    positions = {storable(line["id"]): position for position, line in enumerate(request.lines)}
    for decision in unended:
        position = positions.get(decision["line_id"])
        if decision["expires_at"] and decision["expires_at"] <= now:
            yield decision, "expired"
        elif position is None:
            yield decision, "line_removed"
        elif input_hash(request, report, position) != decision["input_hash"]:
            yield decision, "input_changed"
        elif decision["status"] != DROPPED and finding_state(report, position, decision["rule"]) != decision["finding"]:
            yield decision, "finding_changed"
        else:
            yield decision, None


def end_decision(
    db: Connection, decision: Decision, cause: str, *, actor: str = SYSTEM_ACTOR, reason: str = ""
) -> dict[str, Any]:
    now = clock.now()
    kind = "decision.revoked" if cause == "revoked" else "decision.lapsed"
    data = {
        "cause": cause,
        "line": decision["line_id"],
        **{name: decision[name] for name in ("part", "rule", "status")},
    }
    entry = log.Entry(kind, actor, reason or CAUSES[cause], decision["machine"], decision["id"], data)
    ending = {"ended_at": now, "end_cause": cause, "end_seq": log.append(db, entry, time=now)}
    db.execute(update(decisions).where(decisions.c.id == decision["id"]).values(ending))
    return describe_decision({**decision, **ending})


def describe_decision(decision: Mapping[Any, Any]) -> dict[str, Any]:
    """A decision as the API, the command line and the reports show it."""
    expired = decision["expires_at"] is not None and decision["expires_at"] <= clock.now()
    cause = decision["end_cause"] or ("expired" if expired else None)
    finding = next(state for state in orjson.loads(decision["finding"]) if state["status"] == decision["status"])
    return {
        **{name: decision[name] for name in ("id", "kind", "machine")},
        "validation": decision["validation_id"],
        "line": decision["line_id"],
        **{name: decision[name] for name in ("part", "rule")},
        **finding,
        **{name: decision[name] for name in ("reason", "reference", "actor", "quantity")},
        "time": clock.stamp(decision["decided_at"]),
        "expires": clock.stamp(decision["expires_at"]),
        "state": "active" if cause is None else cause if cause in ("expired", "revoked") else "lapsed",
        "cause": cause,
        "ended": clock.stamp(decision["expires_at"] if cause == "expired" else decision["ended_at"]),
    }
