"""When people are told. Each occasion is found in the store and raised once, however many processes look."""

from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from typing import Any

from sqlalchemy import select

from audit import clock
from audit.database.marks import get_mark, set_mark
from audit.database.store import Store
from audit.database.tables import revisions
from audit.fleet.changes import in_words, night_changes
from audit.nightly.runs import Run, list_runs, run_drift
from audit.nightly.tables import nightly_runs
from audit.outbox.deliveries import webhooks_due
from audit.outbox.destinations import MESSAGE, subscribed_types
from audit.outbox.events import DECISIONS_EXPIRING, NIGHTLY_CHANGED, NIGHTLY_FAILED, Event, emit, notice
from audit.quality.decisions import list_decisions
from formats.reports.wording import counted, moment
from worker.outbox.delivery import deliver
from worker.schedule import night_due, start_of
from worker.settings import QueueSettings

# How far back a new destination, or a service that was down, looks for runs and for nights without one.
RUNS_BACK = timedelta(days=1)
NIGHTS_BACK = 31
LAST_REMINDER = timedelta(days=2)
# Decisions that are made one after another share a message.
BETWEEN_REMINDERS = timedelta(hours=1)
LISTED = 20

# Takes what was told before. Returns what will have been told, and the events that tell it.
Finder = Callable[[Store, QueueSettings, Any], tuple[Any, list[Event]]]


def raise_notices(store: Store, settings: QueueSettings) -> None:
    """Only for the occasions that a destination names, so a site without any pays nothing."""
    with store.read() as db:
        wanted = subscribed_types(db)
    for name, (type_, find) in _FINDERS.items():
        if type_ not in wanted:
            continue
        with store.read() as db:
            before = get_mark(db, name)
        after, events = find(store, settings, before)
        if after != before:
            with store.write() as db:
                if get_mark(db, name) == before:
                    set_mark(db, name, after)
                    emit(db, events)


def tell_people(store: Store, settings: QueueSettings) -> None:
    """Find and send without Redis, a worker or beat, which may be just what has failed."""
    raise_notices(store, settings)
    with store.read() as db:
        due = webhooks_due(db, MESSAGE)
    for destination_id in due:
        deliver(store, settings, destination_id)


def _for_each_run(word: Callable[[Store, Run], Iterator[Event]]) -> Finder:
    def find(store: Store, _: QueueSettings, last: int | None) -> tuple[int | None, list[Event]]:
        recent = clock.stamp(clock.now() - RUNS_BACK)
        runs = [run for run in list_runs(store, limit=20) if run["id"] > (last or 0) and run["state"] == "done"]
        fresh = [run for run in reversed(runs) if run["finished_at"] > recent]
        return runs[0]["id"] if runs else last, [event for run in fresh for event in word(store, run)]

    return find


def _named(run: Run) -> str:
    return f"The nightly run of {run['night']}" if run["night"] else f"Run {run['id']}"


def _about(run: Run, type_: str, title: str, lines: list[str], **facts: object) -> Event:
    return notice(
        type_, str(run["id"]), f"{_named(run)} {title}", lines, run=run["id"], page=f"/drift?run={run['id']}", **facts
    )


def _digest(store: Store, run: Run) -> Iterator[Event]:
    if run["drifted"] and (changes := night_changes(store, run["id"]))["matters"]:
        changed = changes["machines"] - changes["only_minor"] or changes["machines"]
        yield _about(run, NIGHTLY_CHANGED, f"changed {counted(changed, 'machine')}", in_words(changes))


def _errors(store: Store, run: Run) -> Iterator[Event]:
    lines: list[str] = []
    after = 0
    while len(lines) < min(run["errors"], LISTED) and (page := run_drift(store, run["id"], after=after)):
        lines += [f"{each['machine']}: {each['error']}" for each in page if each["error"]]
        after = page[-1]["cursor"]
    if run["errors"]:
        lines = [f"{counted(run['errors'], 'machine')} could not be checked.", *lines[:LISTED]]
    if not run["checkpoint"]:
        lines.append("No checkpoint could be signed. `gearproof audit checkpoint` says why.")
    if lines:
        yield _about(run, NIGHTLY_FAILED, "failed", lines, cause="errors" if run["errors"] else "unsigned")


def _stalled(store: Store, settings: QueueSettings, last: int | None) -> tuple[int | None, list[Event]]:
    overdue = clock.stamp(clock.now() - timedelta(hours=settings.nightly_grace_h))
    for run in list_runs(store, limit=1):
        if run["id"] != last and run["state"] == "running" and run["started_at"] < overdue:
            lines = [
                f"It started at {moment(run['started_at'])}, and has checked {run['machines_done']:,} of "
                f"{counted(run['machines'], 'machine')}. Look at the workers, and at `gearproof run health`."
            ]
            return run["id"], [_about(run, NIGHTLY_FAILED, "has not finished", lines, cause="unfinished")]
    return last, []


def _missed(store: Store, settings: QueueSettings, last: str | None) -> tuple[str | None, list[Event]]:
    if (at := settings.nightly_time) is None:
        return last, []
    latest = night_due(clock.now() - timedelta(hours=settings.nightly_grace_h), at, settings.zone)
    back = min((latest - date.fromisoformat(last)).days, NIGHTS_BACK) if last else 1
    if back <= 0:
        return last, []
    nights = [latest - timedelta(days=days) for days in reversed(range(back))]
    with store.read() as db:
        first_used = db.scalar(select(revisions.c.submitted_at).order_by(revisions.c.id).limit(1))
        since = nightly_runs.c.started_at >= start_of(nights[0], at, settings.zone)
        run = {
            night_due(time, at, settings.zone) for time in db.scalars(select(nightly_runs.c.started_at).where(since))
        }
    owed = [night for night in nights if first_used and first_used < start_of(night, at, settings.zone)]
    if not (missed := [night.isoformat() for night in owed if night not in run]):
        return latest.isoformat(), []
    lines = [
        f"No run started on the night of {', '.join(missed)}, so the machines were not checked again.",
        "Look at beat and the workers, and at `gearproof run health`. `gearproof revalidate` starts a run now.",
    ]
    event = notice(
        NIGHTLY_FAILED,
        missed[-1],
        "The nightly run did not take place",
        lines,
        cause="missed",
        nights=missed,
        page="/drift",
    )
    return latest.isoformat(), [event]


def _expiring(store: Store, settings: QueueSettings, told: dict[str, Any] | None) -> tuple[Any, list[Event]]:
    now = clock.now()
    if told and told["at"] > clock.stamp(now - BETWEEN_REMINDERS):
        return told, []
    with store.read() as db:
        soon = list_decisions(db, expiring_before=now + timedelta(days=settings.expiry_notice_days), limit=None)
    reminders = {each["id"]: datetime.fromisoformat(each["expires"]) <= now + LAST_REMINDER for each in soon}
    if not (due := [each for each in soon if (told or {}).get("last", {}).get(each["id"]) != reminders[each["id"]]]):
        return told, []
    lines = [
        f"{moment(each['expires'])}: {each['machine']}, line {each['line']}, {each['rule']} "
        f"({each['kind']} {each['reference']}, by {each['actor']})"
        for each in due
    ]
    title = f"{counted(len(due), 'decision')} will expire soon"
    lines.insert(
        0, "When a decision expires, its machine is blocked again. Renew it, or submit a revision that passes."
    )
    event = notice(
        DECISIONS_EXPIRING, "decisions", title, lines, decisions=[each["id"] for each in due], page="/decisions"
    )
    return {"at": clock.stamp(now), "last": reminders}, [event]


_FINDERS: dict[str, tuple[str, Finder]] = {
    "told.digest": (NIGHTLY_CHANGED, _for_each_run(_digest)),
    "told.errors": (NIGHTLY_FAILED, _for_each_run(_errors)),
    "told.stalled": (NIGHTLY_FAILED, _stalled),
    "told.missed": (NIGHTLY_FAILED, _missed),
    "told.expiring": (DECISIONS_EXPIRING, _expiring),
}
