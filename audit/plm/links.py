"""Each BOM of a PLM, the machine that it is, and how its last reading went."""

from typing import Any, Literal

import orjson
from sqlalchemy import Connection, Row, delete, insert, select, update

from audit import clock
from audit.database.columns import storable
from audit.plm.sources import read_when
from audit.plm.tables import plm_links, plm_sources
from audit.trail import log
from formats.reports.wording import moment

CURRENT = "current"
REFUSED = "refused"  # the PLM has a BOM that cannot be used, so the stored one no longer speaks for the machine
UNREAD = "unread"  # the PLM did not hand it over
GONE = "gone"

_NEW = {"address": "{}", "loads_version": 0, "items_version": 0, "writes": 0, "state": UNREAD}


def remembered(link: Row[Any] | None, what: Literal["address", "memory", "loads"]) -> dict[str, Any]:
    found: dict[str, Any] = orjson.loads(link.address).get(what, {}) if link else {}
    return found


def links_of(db: Connection, source_id: int, machine: str | None = None) -> dict[str, Row[Any]]:
    query = select(plm_links).where(plm_links.c.source_id == source_id)
    query = query if machine is None else query.where(plm_links.c.machine == machine)
    return {row.key: row for row in db.execute(query.order_by(plm_links.c.key))}


def save_link(db: Connection, source: Row[Any], key: str, *, actor: str, **values: Any) -> None:
    """The machine's trail shows when its BOM goes, cannot be used, or is back."""
    this = (plm_links.c.source_id == source.id, plm_links.c.key == key)
    before = db.execute(select(plm_links).where(*this)).first()
    if before is None:
        db.execute(insert(plm_links), _NEW | {"source_id": source.id, "key": key, "since": clock.now()} | values)
        return
    state = values.get("state", before.state)
    moved = state != before.state or values.get("bom_hash", before.bom_hash) != before.bom_hash
    db.execute(update(plm_links).where(*this).values(values | ({"since": clock.now()} if moved else {})))
    if before.machine and state != before.state and {state, before.state} & {GONE, REFUSED}:
        reason = values.get("cause") or f"{storable(key)} is read from {source.name} again"
        kind = "plm.back" if state == CURRENT else f"plm.{state}"
        log.append(db, log.Entry(kind, actor, reason, before.machine, source.name, {"key": storable(key)}))


def drop_link(db: Connection, source: Row[Any], key: str) -> None:
    db.execute(delete(plm_links).where(plm_links.c.source_id == source.id, plm_links.c.key == key))


def troubled_links(db: Connection, *, limit: int | None = 100, offset: int = 0) -> list[dict[str, Any]]:
    """The BOMs that are gone, refused or unread."""
    query = select(plm_sources.c.name, plm_links).join_from(plm_links, plm_sources).where(plm_links.c.state != CURRENT)
    return [
        {"source": row.name, "key": row.key, "machine": row.machine, "state": row.state, "cause": row.cause}
        | {"since": clock.stamp(row.since)}
        for row in db.execute(query.order_by(plm_sources.c.name, plm_links.c.key).limit(limit).offset(offset))
    ]


def plm_notices(db: Connection, machine: str) -> list[str]:
    """What someone who asks for a machine's release should know about the BOM that it rests on."""
    query = select(plm_links, *plm_sources.c["name", "error", "synced_at"]).join_from(plm_links, plm_sources)
    return [
        f"The last sync failed, and the BOMs from {row.name} {read_when(row.synced_at)}."
        if row.state == CURRENT
        else f"Since {moment(clock.stamp(row.since))}: {row.cause}"
        for row in db.execute(query.where(plm_links.c.machine == machine))
        if row.error or row.state != CURRENT
    ]
