"""The PLMs that a store is synced with, and how fresh its BOMs from each are."""

from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection, Row, func, insert, select, update

from audit import clock
from audit.database.columns import new_id
from audit.errors import ConflictError
from audit.plm.tables import plm_links, plm_sources
from audit.trail import log
from formats.reports.wording import counted, moment


class SyncRunningError(ConflictError):
    """Another process is syncing this PLM."""


def get_source(db: Connection, name: str) -> Row[Any] | None:
    return db.execute(select(plm_sources).where(plm_sources.c.name == name)).first()


def is_running(source: Row[Any]) -> bool:
    return source.lease_until is not None and source.lease_until > clock.now()


def begin_sync(db: Connection, name: str, kind: str, config: str, *, actor: str, lease_s: float) -> Row[Any]:
    """Take the lease that lets one process at a time sync this PLM, and return its row."""
    source, now = get_source(db, name), clock.now()
    if source and is_running(source):
        raise SyncRunningError(f"A sync of {name} has been running since {moment(clock.stamp(source.tried_at))}.")
    if source is None or source.config != config:
        reason = f"The configuration of {name} was {'changed' if source else 'added'}"
        log.append(db, log.Entry("plm.configured", actor, reason, subject=name, data={"kind": kind, "config": config}))
    values = {"kind": kind, "config": config, "tried_at": now, "holder": new_id()}
    values["lease_until"] = now + timedelta(seconds=lease_s)
    change = (
        update(plm_sources).where(plm_sources.c.id == source.id) if source else insert(plm_sources).values(name=name)
    )
    return db.execute(change.values(values).returning(plm_sources)).one()


def renew_lease(db: Connection, source: Row[Any], *, lease_s: float) -> bool:
    """False if the lease has passed to another process."""
    until = clock.now() + timedelta(seconds=lease_s)
    held = (plm_sources.c.id == source.id, plm_sources.c.holder == source.holder)
    return bool(db.execute(update(plm_sources).where(*held).values(lease_until=until)).rowcount)


def end_sync(db: Connection, source: Row[Any], error: str | None) -> None:
    values = {"holder": None, "lease_until": None, "error": error} | ({} if error else {"synced_at": source.tried_at})
    held = (plm_sources.c.id == source.id, plm_sources.c.holder == source.holder)
    db.execute(update(plm_sources).where(*held).values(values))


def list_sources(db: Connection) -> list[dict[str, Any]]:
    counts: dict[int, dict[str, int]] = {}
    by_state = select(plm_links.c.source_id, plm_links.c.state, func.count()).group_by(
        *plm_links.c["source_id", "state"]
    )
    for source_id, state, count in db.execute(by_state):
        counts.setdefault(source_id, {})[state] = count
    return [
        _describe(row, counts.get(row.id, {})) for row in db.execute(select(plm_sources).order_by(plm_sources.c.name))
    ]


def _describe(source: Row[Any], counts: dict[str, int]) -> dict[str, Any]:
    failure = source.error or ("" if source.holder is None or is_running(source) else "It was interrupted.")
    sentences = [f"The BOMs from {source.name} {read_when(source.synced_at)}."]
    if failure:
        sentences.append(f"The last sync failed, so the stored ones are used. {failure}")
    if behind := counts.get("refused", 0) + counts.get("unread", 0):
        sentences.append(f"{counted(behind, 'BOM')} could not be read.")
    if gone := counts.get("gone"):
        sentences.append(f"{counted(gone, 'machine')} can no longer be found there.")
    return {
        "name": source.name,
        "kind": source.kind,
        "running": is_running(source),
        "tried_at": clock.stamp(source.tried_at),
        "synced_at": clock.stamp(source.synced_at),
        "age_s": source.synced_at and round((clock.now() - source.synced_at).total_seconds()),
        "error": failure or None,
        **{state: counts.get(state, 0) for state in ("current", "refused", "unread", "gone")},
        "summary": " ".join(sentences),
    }


def read_when(time: datetime | None) -> str:
    if time is None:
        return "have never been read to the end"
    minutes = max(0, int((clock.now() - time).total_seconds() // 60))
    count, unit = (
        (minutes, "minute")
        if minutes < 120
        else (minutes // 60, "hour")
        if minutes < 2880
        else (minutes // 1440, "day")
    )
    return f"are {counted(count, unit)} old, from {moment(clock.stamp(time))}"
