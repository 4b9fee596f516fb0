"""A machine as it stood at any time, and its verdicts over time, worked out from its log entries."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

import orjson
from sqlalchemy import Connection, select

from audit import clock
from audit.database.tables import log_entries, pack_activations
from audit.quality.attachments import with_attachments
from audit.quality.decisions import get_decision
from audit.quality.standing import blocking_findings, reasons_to_block
from audit.register.machines import get_machine
from audit.release.ledger import Entry, Ledger, latest_validation
from audit.trail.log import SYSTEM_ACTOR
from audit.trail.search import parse_time, summarise
from rules.errors import InputError, Problem

# The gate blocks while a revision waits for its report. So short a wait is no step of its own in a history.
_BRIEF_WAIT = timedelta(minutes=1)
# These are written in the transaction of the entry before them, a few microseconds after it.
_CONSEQUENCES = ("decision.lapsed", "decision.moved", "failures.followed")


def parse_moment(text: str) -> datetime:
    """A date means the end of that day in UTC, or now if that day is today."""
    if parse_time(text) > (now := clock.now()):
        raise InputError([Problem("input", "date", f"{text.strip()} has not come yet; it is {now:%Y-%m-%d %H:%M} UTC")])
    return min(parse_time(text, end=True), now)


def _changes(db: Connection, name: str) -> list[tuple[datetime, list[Entry]]]:
    """The entries as they were committed: nobody ever saw a new report before the lapses that it brought."""
    query = select(log_entries.c.time, log_entries.c.body).where(log_entries.c.machine == name)
    changes: list[tuple[datetime, list[Entry]]] = []
    for time, body in db.execute(query.order_by(log_entries.c.seq)):
        entry = orjson.loads(body)
        follows = entry["kind"] in _CONSEQUENCES and entry["data"].get("cause") != "expired"
        if changes and time - changes[-1][0] <= (_BRIEF_WAIT if follows else timedelta()):
            changes[-1][1].append(entry)
        else:
            changes.append((time, [entry]))
    return changes


def state_as_of(db: Connection, name: str, time: datetime) -> dict[str, Any]:
    """The revision, report, pack, release state and decisions in force at a time, and the steps of that day."""
    name = get_machine(db, name).name
    changes = _changes(db, name)
    ledger = Ledger.of(entry for at, entries in changes if at <= time for entry in entries)
    release, report, stamp = ledger.release(time), latest_validation(db, ledger, time), clock.stamp(time)
    activated = select(pack_activations.c.pack_hash).where(pack_activations.c.activated_at <= time)
    decisions = with_attachments(db, [get_decision(db, decision_id) for decision_id in ledger.in_force(time)])
    blocking = blocking_findings(ledger, time)
    unknown = [f"The machine was first submitted on {changes[0][0]:%Y-%m-%d at %H:%M} UTC."]
    return {
        "machine": name,
        "as_of": stamp,
        **_standing(ledger, time),
        "until": clock.stamp(release.until),
        "validation": report and report.id,
        "pack": report and report.pack_hash,
        "active_pack": db.scalar(activated.order_by(pack_activations.c.log_seq.desc()).limit(1)),
        "retired": ledger.retired,
        "reasons": list(reasons_to_block(ledger, blocking)) if ledger.submitted else unknown,
        "blocking": blocking,
        "decisions": [_as_it_stood(decision, ledger, stamp) for decision in decisions],
        "that_day": [step for step in _steps(changes) if step["time"][:10] == stamp[:10]],
    }


def _as_it_stood(decision: dict[str, Any], ledger: Ledger, stamp: str) -> dict[str, Any]:
    attached = [each for each in decision["attachments"] if each["time"] <= stamp]
    line = ledger.decisions[decision["id"]]["line_id"]
    return decision | {"line": line, "state": "active", "cause": None, "ended": None, "attachments": attached}


def _standing(ledger: Ledger, time: datetime) -> dict[str, Any]:
    submitted = ledger.submitted["data"] if ledger.submitted else {}
    reported = ledger.report["data"] if ledger.report else {}
    return {
        "revision": (reported or submitted).get("revision"),
        "revision_number": (reported or submitted).get("number"),
        "verdict": ledger.verdict,
        "release": ledger.release(time).state,
        "validation": ledger.report and ledger.report["subject"],
    }


def timeline(db: Connection, name: str) -> list[dict[str, Any]]:
    """Each change of revision, verdict or release state, the oldest first, with the `event` that brought it."""
    return _steps(_changes(db, get_machine(db, name).name))


def _steps(changes: list[tuple[datetime, list[Entry]]]) -> list[dict[str, Any]]:
    steps: list[dict[str, Any]] = []
    before = None
    for step in _states(changes):
        if (state := (step["revision_number"], step["verdict"], step["release"])) != before:
            steps.append(step)
        before = state
    return steps


def _states(changes: list[tuple[datetime, list[Entry]]]) -> Iterator[dict[str, Any]]:
    ledger, untold = Ledger(), []
    for (time, entries), (following, next_entries) in zip(changes, [*changes[1:], (clock.now(), [])], strict=True):
        for entry in entries:
            ledger.read(entry)
        untold += entries
        waiting = ledger.reported_number != ledger.latest_number
        if not (waiting and next_entries and following - time < _BRIEF_WAIT):
            told = [entry for entry in untold if entry["kind"] != "request.submitted"] or untold
            about = {
                "event": "; ".join(map(summarise, told)),
                **{name: untold[0][name] for name in ("actor", "reason")},
            }
            yield {"time": clock.stamp(time), **_standing(ledger, time), **about}
            untold = []
        # An expiry counts from its moment, whenever it was logged.
        if (until := ledger.release(time).until) and until < following:
            about = {"event": "A decision expired", "actor": SYSTEM_ACTOR, "reason": ""}
            yield {"time": clock.stamp(until), **_standing(ledger, until), **about}
