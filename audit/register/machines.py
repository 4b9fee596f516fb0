"""Machines and their revisions."""

from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, Select, insert, select, update

from audit import clock
from audit.database.columns import storable
from audit.database.names import is_named, name_key
from audit.database.tables import machines, revisions
from audit.errors import ConflictError, NotFoundError
from audit.outbox.events import emit, verdict_changed
from audit.register.line_index import clear_line_index
from audit.release.state import BLOCKED, Release, release_now
from audit.trail import log


def get_machine(db: Connection, name: str) -> Row[Any]:
    """A row of `machines`, whose `release` is the state at this moment."""
    columns = (column for column in machines.columns if column.name != "release")
    query: Select[Any] = select(*columns, release_now().label("release"))
    row = db.execute(query.where(is_named(name))).first()
    if row is None:
        raise NotFoundError(f"There is no machine named {storable(name)}.")
    return row


def next_revision(db: Connection, name: str, *, actor: str, now: datetime) -> tuple[int, int]:
    """The machine's id and the number of its new revision. A new revision brings a retired machine back."""
    row = db.execute(select(machines).where(machines.c.name == name)).first()
    if row is None:
        new = {"name": name, "updated_at": now, "latest_number": 1, "reported_number": 0, "release": BLOCKED}
        new["name_key"] = name_key(name)
        return db.execute(insert(machines).returning(machines.c.id), new).scalar_one(), 1
    if row.retired_at:
        log.append(db, log.Entry("machine.reinstated", actor, "A new revision was submitted", name), time=now)
    number = row.latest_number + 1
    db.execute(
        update(machines).where(machines.c.id == row.id).values(latest_number=number, retired_at=None, updated_at=now)
    )
    return row.id, number


def retire_machine(db: Connection, name: str, *, actor: str, reason: str) -> None:
    """Take a machine out of the nightly run and the fleet's lists. Its history stays."""
    machine, now = get_machine(db, name), clock.now()
    if machine.retired_at:
        raise ConflictError(f"{machine.name} is already retired.")
    log.append(db, log.Entry("machine.retired", actor, reason, machine.name), time=now)
    db.execute(update(machines).where(machines.c.id == machine.id).values(retired_at=now, index_hash=None))
    clear_line_index(db, [machine.id])
    set_release(db, name, Release(BLOCKED), cause="retirement")


def set_release(db: Connection, name: str, release: Release, *, cause: str) -> str:
    """Store a release state that changed without a new report, and announce it. Returns the state at this moment."""
    before = db.execute(select(machines).where(machines.c.name == name)).one()
    release = Release(BLOCKED) if before.retired_at else release
    db.execute(
        update(machines)
        .where(machines.c.id == before.id)
        .values(release=release.state, release_until=release.until, updated_at=clock.now())
    )
    state: str = get_machine(db, name).release
    if release.state != before.release:
        reported = (revisions.c.machine_id == before.id, revisions.c.number == before.reported_number)
        change = verdict_changed(
            name,
            validation=before.validation_id,
            revision=db.scalar(select(revisions.c.label).where(*reported)),
            verdict_before=before.verdict,
            verdict=before.verdict,
            release_before=before.release,
            release=state,
            cause=cause,
        )
        emit(db, change)
    return state
