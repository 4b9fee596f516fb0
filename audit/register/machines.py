"""Machines: finding one by any spelling, retiring it, and keeping its stored state in line with the log."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, Select, insert, select, update

from audit import clock
from audit.database.columns import storable
from audit.database.names import is_named, name_key
from audit.database.tables import machines
from audit.errors import ConflictError, NotFoundError
from audit.outbox.events import MACHINE_STATE, Event, emit, verdict_changed
from audit.register.line_index import clear_line_index
from audit.release.lapses import end_decision, unended_decisions
from audit.release.ledger import Ledger, latest_validation, load_ledger
from audit.release.state import BLOCKED, Release, release_now
from audit.trail import log
from rules.phrases import listing

_MACHINE: Select[Any] = select(
    *(column for column in machines.columns if column.name != "release"), release_now().label("release")
)


def get_machine(db: Connection, name: str) -> Row[Any]:
    """A row of `machines`, whose `release` is the state at this moment as the lists show it."""
    row = db.execute(_MACHINE.where(is_named(name))).first()
    if row is None:
        raise NotFoundError(f"There is no machine named {storable(name)}.")
    return row


def spelt_alike(db: Connection, name: str) -> list[Row[Any]]:
    """More than one only in a store from before version 0.2, which took each spelling for a machine."""
    return list(db.execute(select(machines).where(machines.c.name_key == name_key(name)).order_by(machines.c.id)))


def machine_to_revise(db: Connection, name: str, now: datetime) -> Row[Any]:
    """The machine that a request means, which is added if it is new."""
    known = spelt_alike(db, name)
    meant = [row for row in known if not row.retired_at] or known
    if exact := [row for row in meant if row.name == name]:
        return exact[0]
    if len(meant) > 1:
        names = listing([ascii(row.name) for row in meant])
        raise ConflictError(f"{name!a} could be any of the machines {names}. Spell it exactly, or retire all but one.")
    if meant:
        return meant[0]
    new = {"name": name, "name_key": name_key(name), "updated_at": now, "latest_number": 0, "reported_number": 0}
    return db.execute(insert(machines).returning(machines), new | {"release": BLOCKED}).one()


def move_on(db: Connection, machine: Row[Any], number: int, *, actor: str, now: datetime) -> None:
    """Make a new revision the current one. That brings a retired machine back."""
    if machine.retired_at:
        _end_decisions(db, machine.id)  # Before version 0.2, retiring left them in force.
        log.append(db, log.Entry("machine.reinstated", actor, "A new revision was submitted", machine.name), time=now)
    changes = {"latest_number": number, "retired_at": None, "updated_at": now}
    db.execute(update(machines).where(machines.c.id == machine.id).values(changes))


def retire_machine(db: Connection, name: str, *, actor: str, reason: str) -> None:
    """Take a machine out of the nightly run and the fleet's lists, and end its decisions. Its history stays."""
    machine, now = get_machine(db, name), clock.now()
    if machine.retired_at:
        raise ConflictError(f"{machine.name} is already retired.")
    log.append(db, log.Entry("machine.retired", actor, reason, machine.name), time=now)
    db.execute(update(machines).where(machines.c.id == machine.id).values(retired_at=now, index_hash=None))
    clear_line_index(db, [machine.id])
    _end_decisions(db, machine.id)
    settle(db, machine.id, cause="retirement")


def _end_decisions(db: Connection, machine_id: int) -> None:
    for decision in unended_decisions(db, [machine_id]).get(machine_id, []):
        expired = decision["expires_at"] and decision["expires_at"] <= clock.now()
        end_decision(db, decision, "expired" if expired else "retired")


def settle(db: Connection, machine_id: int, *, cause: str, restate: bool = False) -> str:
    """After a change other than a new report: store the state that the log now gives, announce it, and return it.

    With `restate`, an event gives the state even if it is the same as before.
    """
    before, ledger = db.execute(select(machines).where(machines.c.id == machine_id)).one(), load_ledger(db, machine_id)
    release = ledger.release(clock.now())
    changes = {"release": release.state, "release_until": release.until, "updated_at": clock.now()}
    db.execute(update(machines).where(machines.c.id == machine_id).values(changes))
    if restate or release.state != before.release:
        emit(db, state_events(before, ledger, _report_id(db, ledger), release.state, cause, restate=restate))
    return release.state


def announce_waiting(db: Connection, machine: Row[Any]) -> None:
    """Say that a new revision blocks a machine, given its row as it was before. No verdict has changed yet."""
    if machine.release != BLOCKED and machine.latest_number == machine.reported_number:
        ledger = load_ledger(db, machine.id)
        emit(db, [_state_event(machine.name, ledger, _report_id(db, ledger), BLOCKED, "submission")])


def _report_id(db: Connection, ledger: Ledger) -> str | None:
    reported = latest_validation(db, ledger)
    return reported.id if reported else None


def state_events(
    before: Row[Any], ledger: Ledger, validation_id: str | None, release: str, cause: str, *, restate: bool
) -> list[Event]:
    """`before` is the machine's row, which holds the verdict and the state that were last announced."""
    changed = verdict_changed(
        before.name,
        validation=validation_id,
        revision=ledger.report["data"]["revision"] if ledger.report else None,
        verdict_before=before.verdict,
        verdict=ledger.verdict,
        release_before=before.release,
        release=release,
        cause=cause,
    )
    return changed or (
        [_state_event(before.name, ledger, validation_id, release, cause)] if restate and ledger.report else []
    )


def _state_event(name: str, ledger: Ledger, validation_id: str | None, release: str, cause: str) -> Event:
    revision = ledger.report and ledger.report["data"]["revision"]
    state = {"validation": validation_id, "verdict": ledger.verdict, "release": release, "cause": cause}
    return Event(MACHINE_STATE, name, {"machine": name, "revision": revision} | state)


def unlogged_columns(machine: Row[Any], ledger: Ledger, now: datetime) -> Iterator[str]:
    """What a row of `machines` says that does not follow from the log."""
    for column in ("latest_number", "reported_number", "verdict"):
        if getattr(machine, column) != getattr(ledger, column):
            yield column
    if machine.dropped != len(ledger.dropped):
        yield "count of dropped checks"
    if (machine.retired_at is not None) != ledger.retired:
        yield "retirement"
    if machine.retired_at or machine.reported_number != machine.latest_number:
        return  # Blocked, whatever is stored.
    expired = machine.release_until is not None and machine.release_until <= now
    if (Release(BLOCKED) if expired else Release(machine.release, machine.release_until)) != ledger.release(now):
        yield "release state"
