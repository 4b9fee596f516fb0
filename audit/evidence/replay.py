"""Evaluating a stored request again, with the pack of its day and the engine of today."""

import math
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection

from audit.database.blobs import content_hash
from audit.register.reports import load_report
from rules.engine import evaluate
from rules.findings.report import Report
from rules.intake.request import Request
from rules.version import ENGINE_VERSION


def replay(db: Connection, validation_id: str) -> dict[str, Any]:
    validation, request, report = load_report(db, validation_id)
    return {
        "validation": validation.id,
        "machine": validation.machine,
        **replay_report(request, report, str(validation.report_hash), str(validation.engine)),
    }


def replay_report(request: Request, then: Report, report_hash: str, engine_then: str) -> dict[str, Any]:
    """`same` is about the findings; `identical` means that the report has the very same bytes."""
    now = evaluate(then.pack, request)
    identical = content_hash(now.to_bytes()) == report_hash
    differences = [] if identical else list(_differences(then, now))
    return {
        "same": not differences and then.verdict == now.verdict,
        "identical": identical,
        "pack": then.pack.hash,
        "engine_then": engine_then,
        "engine_now": ENGINE_VERSION,
        "engine_changed": engine_then != ENGINE_VERSION,
        "verdict_then": then.verdict,
        "verdict_now": now.verdict,
        "differences": differences,
    }


def _differences(then: Report, now: Report) -> Iterator[dict[str, Any]]:
    """A `rule` of None stands for the line itself: its part and verdict."""
    positions = [{line.id: position for position, line in enumerate(report.summaries)} for report in (then, now)]
    for line in positions[0] | positions[1]:
        old, new = _findings(then, positions[0].get(line)), _findings(now, positions[1].get(line))
        for rule in old | new:
            if not _alike(old.get(rule), new.get(rule)):
                yield {"line": line, "rule": rule, "then": old.get(rule), "now": new.get(rule)}


def _findings(report: Report, position: int | None) -> dict[str | None, dict[str, Any]]:
    if position is None:
        return {}
    line = report.summaries[position]
    found: dict[str | None, dict[str, Any]] = {None: {"part": line.part, "verdict": line.verdict}}
    for outcome in report.outcomes(position):
        found[outcome.rule] = {"status": outcome.status, "value": outcome.value, "limit": outcome.limit}
    return found


def _alike(old: dict[str, Any] | None, new: dict[str, Any] | None) -> bool:
    if old is None or new is None:
        return False
    # Processors differ in the last bits of a power or a root.
    return all(
        math.isclose(a, b, rel_tol=1e-9) if isinstance(a, float) and isinstance(b, float) else a == b
        for a, b in zip(old.values(), new.values(), strict=True)
    )
