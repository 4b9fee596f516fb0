"""The work that a nightly run has left: ranges of machines, each claimed under a lease."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, delete, func, insert, or_, select, update

from audit import clock
from audit.database.columns import new_id
from audit.database.store import Store
from audit.database.tables import blobs, machines, revisions
from audit.nightly.tables import nightly_chunks, nightly_runs
from audit.packs.stored import active_pack_hash
from audit.register.validations import select_current
from rules.version import ENGINE_VERSION

# Going through the rules and the statements costs a chunk as much as 1,500 lines do. Each line takes 10 kB of memory.
CHUNK_LINES = 20_000
# These two keep a chunk's transaction short when machines are tiny, and its memory flat when they hold servo logs.
CHUNK_MACHINES = 1000
CHUNK_COMPRESSED_BYTES = 4 * 2**20


@dataclass
class Span:
    first_machine_id: int
    last_machine_id: int
    machines: int = 0
    lines: int = 0


class Chunk(NamedTuple):
    id: str
    run_id: int
    first_machine_id: int
    last_machine_id: int
    machines: int
    lines: int
    attempts: int  # before this one
    pack_hash: str
    request_id: str | None


def plan_chunks(db: Connection, chunk_lines: int, within: Chunk | None = None) -> list[Span]:
    """Cut the machines in service into ranges. A machine is never divided."""
    size = select(func.length(blobs.c.data)).where(blobs.c.hash == revisions.c.request_hash).scalar_subquery()
    query = select_current().with_only_columns(machines.c.id, revisions.c.line_count, func.coalesce(size, 0))
    if within:
        query = query.where(machines.c.id.between(within.first_machine_id, within.last_machine_id))
    spans: list[Span] = []
    span_bytes = 0
    for machine_id, lines, request_bytes in db.execute(query.execution_options(yield_per=5000)):
        span_bytes += request_bytes
        if (
            not spans
            or spans[-1].lines + lines > chunk_lines
            or spans[-1].machines == CHUNK_MACHINES
            or span_bytes > CHUNK_COMPRESSED_BYTES
        ):
            spans.append(Span(machine_id, machine_id))
            span_bytes = request_bytes
        spans[-1].last_machine_id = machine_id
        spans[-1].machines += 1
        spans[-1].lines += lines
    return spans


def add_chunks(db: Connection, run_id: int, spans: Iterable[Span]) -> None:
    if rows := [{"id": new_id(), "run_id": run_id, "attempts": 0, **asdict(span)} for span in spans]:
        db.execute(insert(nightly_chunks), rows)


def _unclaimed() -> ColumnElement[bool]:
    return or_(nightly_chunks.c.lease_until.is_(None), nightly_chunks.c.lease_until <= clock.now())


def chunks_waiting(store: Store, *, limit: int) -> int:
    """How many chunks no worker holds, counted up to `limit`."""
    with store.read() as db:
        return len(db.execute(select(nightly_chunks.c.id).where(_unclaimed()).limit(limit)).all())


def claim_chunk(db: Connection, *, lease_s: float, max_attempts: int) -> Chunk | None:
    """The next chunk, if this process can give the run's answers: it has the run's engine, and the pack is active.

    A chunk that has used up its attempts is divided into single machines, so that one of them cannot fail the rest.
    Call it inside `Store.write_aside()`.
    """
    columns = (nightly_chunks.c.get(name, nightly_runs.c.get(name)) for name in Chunk._fields)
    query = (
        select(*(column for column in columns if column is not None))
        .join_from(nightly_chunks, nightly_runs)
        .where(_unclaimed(), nightly_runs.c.engine == ENGINE_VERSION, nightly_runs.c.pack_hash == active_pack_hash(db))
        .order_by(nightly_chunks.c.first_machine_id)
        .limit(1)
        .with_for_update(skip_locked=True, of=nightly_chunks)
    )
    while row := db.execute(query).first():
        chunk = Chunk(*row)
        if chunk.attempts < max_attempts or chunk.first_machine_id == chunk.last_machine_id:
            claimed = {"attempts": row.attempts + 1, "lease_until": clock.now() + timedelta(seconds=lease_s)}
            db.execute(update(nightly_chunks).where(nightly_chunks.c.id == chunk.id).values(claimed))
            return chunk
        drop_chunk(db, chunk)
        add_chunks(db, chunk.run_id, plan_chunks(db, chunk_lines=-1, within=chunk))
    return None


def extend_chunk_lease(db: Connection, chunk: Chunk, *, lease_s: float) -> None:
    until = clock.now() + timedelta(seconds=lease_s)
    db.execute(update(nightly_chunks).where(nightly_chunks.c.id == chunk.id).values(lease_until=until))


def drop_chunk(db: Connection, chunk: Chunk) -> bool:
    """False if it had gone: another worker finished it, or the run was restarted."""
    return bool(db.execute(delete(nightly_chunks).where(nightly_chunks.c.id == chunk.id)).rowcount)
