"""Reading a machine's kept loads.

They follow from the last `loads.saved` entry and the revisions since, so a submission pays nothing for them, and they
cannot disagree with the log.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import orjson
from sqlalchemy import Connection, Row, Select, func, select

from audit import clock
from audit.database.blobs import get_blob
from audit.database.columns import storable
from audit.database.names import name_key
from audit.database.tables import log_entries, machines, revisions
from audit.errors import NotFoundError
from audit.loads.carrying import after_revision
from audit.loads.filling import describe_doubt
from audit.loads.matching import Matches, match
from audit.loads.positions import Kept, Origin, Seat, seats_of
from audit.loads.tables import loads_start
from audit.register.machines import get_machine
from rules.intake.request import Request
from rules.language.pack import Pack

SAVED = "loads.saved"
FORMAT = 1


@dataclass(frozen=True)
class KeptLoads:
    machine: str
    # It rises with each save and each revision. 0: the store knows nothing of the machine.
    version: int
    positions: dict[str, Kept]
    # The current revision and its number, if the machine has one.
    request: Request | None = None
    number: int = 0

    def seats(self, pack: Pack) -> list[Seat]:
        return seats_of(self.request.lines, pack.catalog) if self.request else []

    def matches(self, pack: Pack) -> Matches:
        return match(self.positions, self.seats(pack))

    def to_dict(self, pack: Pack) -> dict[str, Any]:
        return {
            "machine": self.machine,
            "version": self.version,
            "positions": [each.to_dict() for each in self.positions.values() if each.loads],
            "doubts": [
                {"id": position, "cause": describe_doubt(doubt), "likely": [each.position for each in doubt.likely]}
                for position, doubt in self.matches(pack).doubts.items()
            ],
        }


def get_loads(db: Connection, machine: str, pack: Pack) -> KeptLoads:
    """Empty, with version 0, for a machine that the store does not know."""
    row = _machine(db, machine)
    name = row.name if row else machine
    saves = _saves(name, log_entries.c.seq, log_entries.c.body)
    last = db.execute(saves.order_by(log_entries.c.seq.desc()).limit(1)).first()
    positions = _saved(db, last.body) if last else {}
    if row is None:
        return KeptLoads(name, loads_version(db, name), positions)
    requests = {}
    for _, origin, request_hash in _revisions(db, row, after=last.seq if last else -1):
        request = Request.from_bytes(get_blob(db, request_hash))
        positions, requests = after_revision(positions, request, origin, pack), {origin.number: request}
    current = requests.get(row.latest_number) or current_request(db, row.id)
    return KeptLoads(name, loads_version(db, name), positions, current, row.latest_number)


def known_loads(db: Connection, machine: str, pack: Pack) -> KeptLoads:
    """The same, for a machine that must exist or have loads waiting for it."""
    if not (kept := get_loads(db, machine, pack)).version:
        raise NotFoundError(f"There is no machine named {storable(machine)}.")
    return kept


def loads_version(db: Connection, machine: str) -> int:
    row = _machine(db, machine)
    saves = db.execute(_saves(row.name if row else machine, func.count())).scalar_one()
    return int(saves + (row.latest_number if row else 0))


def loads_versions(db: Connection) -> dict[str, int]:
    """Of every machine, in two queries."""
    entry = log_entries.c
    saved = select(entry.machine, entry.subject, func.count()).where(entry.kind == SAVED)
    by_name, by_key = Counter[str](), Counter[str]()
    for name, key, count in db.execute(saved.group_by(entry.machine, entry.subject)):
        (by_key if key else by_name)[key or name] += count
    numbers = db.execute(select(*machines.c["name", "name_key", "latest_number"]))
    return {name: number + by_name[name] + by_key[key] for name, key, number in numbers}


def current_request(db: Connection, machine_id: int) -> Request:
    current = (machines.c.id == machine_id, revisions.c.number == machines.c.latest_number)
    name = db.execute(select(revisions.c.request_hash).join_from(revisions, machines).where(*current)).scalar_one()
    return Request.from_bytes(get_blob(db, name))


def loads_history(db: Connection, machine: str, pack: Pack) -> list[dict[str, Any]]:
    """Each log entry that changed the loads, oldest first, with the loads that it gave. None: they were removed."""
    row = _machine(db, machine)
    name = row.name if row else machine
    saves = {each.seq: each.body for each in db.execute(_saves(name, log_entries.c.seq, log_entries.c.body))}
    if not (row or saves):
        raise NotFoundError(f"There is no machine named {storable(machine)}.")
    submitted = {seq: origin for seq, origin, _ in _revisions(db, row, after=-1)} if row else {}
    history, positions = [], dict[str, Kept]()
    for seq in sorted(saves.keys() | submitted.keys()):
        entry = orjson.loads(db.execute(select(log_entries.c.body).where(log_entries.c.seq == seq)).scalar_one())
        before = positions
        if seq in saves:
            positions = _saved(db, saves[seq])
        else:
            request = Request.from_bytes(get_blob(db, entry["data"]["request"]))
            positions = after_revision(positions, request, submitted[seq], pack)
        if changed := changes(before, positions):
            history.append(
                {name: entry[name] for name in ("seq", "time", "kind", "actor", "reason")}
                | {"revision": entry["data"].get("revision")}
                | {"positions": {at: (positions[at].loads or None) if at in positions else None for at in changed}}
            )
    return history


def changes(before: Mapping[str, Kept], after: Mapping[str, Kept]) -> list[str]:
    """The positions whose loads differ."""
    old, new = ({at: (each.loads, each.faults) for at, each in side.items() if each.loads} for side in (before, after))
    return [position for position in new | old if old.get(position) != new.get(position)]


def to_bytes(positions: Mapping[str, Kept]) -> bytes:
    return orjson.dumps({"format": FORMAT, "positions": [each.to_dict() for each in positions.values()]})


def _saved(db: Connection, entry: str) -> dict[str, Kept]:
    content = orjson.loads(get_blob(db, orjson.loads(entry)["data"]["loads"]))
    return {each["id"]: Kept.from_dict(each) for each in content["positions"]}


def _machine(db: Connection, name: str) -> Row[Any] | None:
    try:
        return get_machine(db, name)
    except NotFoundError:
        return None


def _saves(machine: str, *columns: Any) -> Select[Any]:
    """One from before the machine's first revision has the key of its name as the subject."""
    entry = log_entries.c
    return select(*columns).where(
        entry.kind == SAVED, (entry.machine == machine) | (entry.subject == name_key(machine))
    )


def _revisions(db: Connection, machine: Row[Any], *, after: int) -> Iterator[tuple[int, Origin, str]]:
    """The log entry, origin and request hash of each revision that has been current, from that entry on."""
    first = db.scalar(select(loads_start.c.number).where(loads_start.c.machine_id == machine.id)) or 1
    column = revisions.c
    query = select(revisions).where(column.machine_id == machine.id, column.number >= first, column.log_seq > after)
    for row in db.execute(query.where(column.set_aside.is_not(True)).order_by(column.number)).all():
        origin = Origin(machine.name, row.label, row.number, "", "", row.submitter, clock.stamp(row.submitted_at))
        yield row.log_seq, origin, row.request_hash
