"""A nightly run's life: started once, restarted if the pack changes under it, and closed with a checkpoint."""

from datetime import date, datetime, timedelta
from typing import Any

import orjson
import structlog
from sqlalchemy import Connection, Row, delete, exists, func, insert, select, update

from audit import clock
from audit.database.store import Store
from audit.database.tables import log_entries, revisions
from audit.errors import StoreError
from audit.nightly.chunks import CHUNK_LINES, Span, add_chunks, plan_chunks
from audit.nightly.drift import read_drift
from audit.nightly.tables import RUN_COUNTS, nightly_chunks, nightly_runs
from audit.outbox.events import NIGHTLY_FINISHED, Event, emit
from audit.packs.stored import active_pack, active_pack_hash, pack_history
from audit.plm.sources import list_sources
from audit.quality.decisions import end_outlived_decisions
from audit.register.renewals import RENEWED
from audit.trail import log
from audit.trail.checkpoints import sign_checkpoint
from audit.trail.log import SYSTEM_ACTOR
from rules.version import ENGINE_VERSION

Run = dict[str, Any]

_PACK_CHANGED = "The pack or the engine changed during the run"


def start_run(store: Store, *, actor: str, reason: str = "", chunk_lines: int = CHUNK_LINES) -> Run:
    """Start a run now, or return the one that is under way. Publish its chunks afterwards."""
    spans = _plan(store, chunk_lines)
    with store.write() as db:
        if (run := _running(db)) and _has_chunks(db):
            if run.pack_hash != active_pack_hash(db):
                _restart(db, run, spans, _PACK_CHANGED)
            elif _is_untouched(db, run) and (run.machines, run.lines) != _size(spans):
                _restart(db, run, spans, "The fleet changed while the run waited for a worker")
        run = _running(db) or _begin(db, spans, None, actor, reason or "Revalidation was asked for")
    return finish_run(store) or _describe(run)


def start_run_for_new_pack(store: Store, *, chunk_lines: int = CHUNK_LINES) -> Run | None:
    """If no run has set out since the active pack was activated, start one, or send the running one back."""
    with store.read() as db:
        if not _unmet_activation(db):
            return None
    spans = _plan(store, chunk_lines)
    with store.write() as db:
        if not (activation := _unmet_activation(db)):
            return None
        reason = f"Pack {activation.pack_hash[:12]} was activated"
        if not (run := _running(db)):
            run = _begin(db, spans, None, activation.actor, reason)
        elif run.end_seq is None:
            _restart(db, run, spans, reason)
        else:
            return None  # It is being closed. The next tick starts another.
        return _describe(_running(db) or run)


def _unmet_activation(db: Connection) -> Row[Any] | None:
    def last(kind: str) -> int:
        seq = db.scalar(select(func.max(log_entries.c.seq)).where(log_entries.c.kind == kind))
        return -1 if seq is None else int(seq)

    for activation in pack_history(db, limit=1):
        earlier = select(log_entries.c.seq).where(
            log_entries.c.kind == "report.recorded", log_entries.c.seq < activation.log_seq
        )
        if activation.log_seq > max(map(last, ("nightly.started", "nightly.restarted"))) and db.scalar(
            exists(earlier).select()
        ):
            return activation
    return None


def start_night(store: Store, night: date, due_at: datetime, *, chunk_lines: int = CHUNK_LINES) -> Run | None:
    """Start this night's run, unless it has had one. Any number of schedulers may call this at any time."""
    with store.read() as db:
        if not _is_owed(db, night, due_at):
            return None
    spans = _plan(store, chunk_lines)
    with store.write() as db:
        if not _is_owed(db, night, due_at):
            return None
        return _describe(_begin(db, spans, night, SYSTEM_ACTOR, f"Scheduled for the night of {night}"))


def restart_if_stale(store: Store, *, stalled_after_s: float, chunk_lines: int = CHUNK_LINES) -> bool:
    """Send the running run back to the first machine if its pack, or every worker with its engine, has gone."""
    with store.read() as db:
        if not _stale(db, stalled_after_s):
            return False
    spans = _plan(store, chunk_lines)
    with store.write() as db:
        if not (run := _stale(db, stalled_after_s)):
            return False
        _restart(db, run, spans, _PACK_CHANGED)
    return True


def _restart(db: Connection, run: Row[Any], spans: list[Span], reason: str) -> None:
    db.execute(delete(nightly_chunks))
    add_chunks(db, run.id, spans)
    db.execute(update(nightly_runs).where(nightly_runs.c.id == run.id).values(_outset(db, spans)))
    _log(db, "nightly.restarted", SYSTEM_ACTOR, reason, run.id)


def finish_run(store: Store) -> Run | None:
    """Close the running run if it has no chunk left. Returns it to the one caller that closed it."""
    with store.read() as db:
        if not _complete(db):
            return None
    # Two transactions, so that the checkpoint covers the closing entry. After a crash between them, this runs again.
    with store.write() as db:
        if not (run := _complete(db)):
            return None
        this_run = update(nightly_runs).where(nightly_runs.c.id == run.id, nightly_runs.c.finished_at.is_(None))
        if run.end_seq is None:
            seq = _log(db, "nightly.finished", SYSTEM_ACTOR, "The run has been through every machine", run.id)
            db.execute(this_run.values(end_seq=seq))
    try:
        checkpoint, checkpoint_error = sign_checkpoint(store), None
    except (StoreError, OSError) as error:
        checkpoint, checkpoint_error = None, str(error)
        structlog.get_logger(__name__).error("no checkpoint for the nightly run", run=run.id, cause=checkpoint_error)
    with store.write() as db:
        closed = db.execute(this_run.values(finished_at=clock.now(), checkpoint=checkpoint).returning(nightly_runs))
        if not (run := closed.first()):
            return None
        emit(db, [Event(NIGHTLY_FINISHED, str(run.id), _describe(run) | {"checkpoint_error": checkpoint_error})])
    return _describe(run)


def get_run(store: Store, run_id: int) -> Run | None:
    with store.read() as db:
        row = db.execute(select(nightly_runs).where(nightly_runs.c.id == run_id)).first()
    return _describe(row) if row else None


def list_runs(store: Store, *, limit: int = 50, before: int | None = None) -> list[Run]:
    """Newest first. `before` is the last id of the page before."""
    query = select(nightly_runs).order_by(nightly_runs.c.id.desc()).limit(limit)
    with store.read() as db:
        rows = db.execute(query if before is None else query.where(nightly_runs.c.id < before))
        return [_describe(row) for row in rows]


def latest_run(store: Store) -> Run | None:
    return next(iter(list_runs(store, limit=1)), None)


def reports_carried(store: Store, run_id: int) -> int:
    """How many of a run's reports were carried over to its pack without an evaluation."""
    renewals = select(log_entries.c.body).where(log_entries.c.kind == RENEWED, log_entries.c.subject == str(run_id))
    with store.read() as db:
        entries = [orjson.loads(body)["data"] for body in db.scalars(renewals)]
    return sum(data["count"] for data in entries if data.get("carried"))


def run_drift(
    store: Store, run_id: int, *, limit: int = 100, after: int = 0, word_moved: bool = True
) -> list[dict[str, Any]]:
    """A page of the drift report, one entry a machine. `after` is the last `cursor` of the page before.

    Without `word_moved`, a machine on which only figures moved has their counts in `moved`, and no `lines`.
    """
    with store.read() as db:
        return read_drift(db, run_id, limit=limit, after=after, word_moved=word_moved)


def _plan(store: Store, chunk_lines: int) -> list[Span]:
    # After an upgrade, this is what activates the new release's pack.
    active_pack(store)
    with store.read() as db:
        return plan_chunks(db, chunk_lines)


def _begin(db: Connection, spans: list[Span], night: date | None, actor: str, reason: str) -> Row[Any]:
    end_outlived_decisions(db)
    values = {
        **dict.fromkeys(RUN_COUNTS, 0),
        **_outset(db, spans),
        "night": night,
        "plm": orjson.dumps(list_sources(db)).decode(),
        "started_by": actor,
        "started_at": clock.now(),
        "request_id": structlog.contextvars.get_contextvars().get("request_id"),
    }
    run = db.execute(insert(nightly_runs).returning(nightly_runs), values).one()
    add_chunks(db, run.id, spans)
    _log(db, "nightly.started", actor, reason, run.id)
    return run


def _outset(db: Connection, spans: list[Span]) -> dict[str, Any]:
    return {
        "pack_hash": active_pack_hash(db),
        "engine": ENGINE_VERSION,
        "progress_at": clock.now(),
        **dict(zip(("machines", "lines"), _size(spans), strict=True)),
        "machines_done": 0,
        "lines_done": 0,
    }


def _size(spans: list[Span]) -> tuple[int, int]:
    return sum(span.machines for span in spans), sum(span.lines for span in spans)


def _is_untouched(db: Connection, run: Row[Any]) -> bool:
    return not run.machines_done and not db.scalar(select(func.max(nightly_chunks.c.attempts)))


def _running(db: Connection) -> Row[Any] | None:
    last = db.execute(select(nightly_runs).order_by(nightly_runs.c.id.desc()).limit(1)).first()
    return last if last and last.finished_at is None else None


def _has_chunks(db: Connection) -> bool:
    return db.scalar(select(nightly_chunks.c.id).limit(1)) is not None


def _complete(db: Connection) -> Row[Any] | None:
    return None if _has_chunks(db) else _running(db)


def _stale(db: Connection, stalled_after_s: float) -> Row[Any] | None:
    if not (run := _running(db)) or not _has_chunks(db):
        return None
    stalled = run.progress_at < clock.now() - timedelta(seconds=stalled_after_s)
    return run if run.pack_hash != active_pack_hash(db) or (run.engine != ENGINE_VERSION and stalled) else None


def _is_owed(db: Connection, night: date, due_at: datetime) -> bool:
    last_night = db.scalar(select(func.max(nightly_runs.c.night)))
    if (last_night and last_night >= night) or _running(db):
        return False
    # A store that was first used this morning has missed nothing.
    first_used = db.scalar(select(revisions.c.submitted_at).order_by(revisions.c.id).limit(1))
    return first_used is not None and first_used < due_at


def _log(db: Connection, kind: str, actor: str, reason: str, run_id: int) -> int:
    run = _describe(db.execute(select(nightly_runs).where(nightly_runs.c.id == run_id)).one())
    data = {name: run[name] for name in ("night", "pack", "engine", *RUN_COUNTS)}
    return log.append(db, log.Entry(kind, actor, reason, subject=str(run_id), data=data))


def _describe(row: Row[Any]) -> Run:
    return {
        "id": row.id,
        "night": row.night and row.night.isoformat(),
        "trigger": "schedule" if row.night else "manual",
        "started_by": row.started_by,
        "state": "done" if row.finished_at else "running",
        "pack": row.pack_hash,
        "engine": row.engine,
        "started_at": clock.stamp(row.started_at),
        "finished_at": clock.stamp(row.finished_at),
        **{name: getattr(row, name) for name in RUN_COUNTS},
        "checkpoint": row.checkpoint,
        "plm": orjson.loads(row.plm or "[]"),
    }
