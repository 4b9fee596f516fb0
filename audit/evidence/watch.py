"""Verifying what is new after each nightly run, and raising the alarm when any verification fails."""

from contextlib import suppress
from datetime import timedelta

from sqlalchemy import Connection, func, select
from sqlalchemy.exc import SQLAlchemyError

from audit import clock
from audit.database.blobs import content_hash
from audit.database.marks import get_mark, set_mark
from audit.database.store import Store
from audit.errors import StoreError
from audit.evidence.verify import Verification, Verified, verify_store
from audit.nightly.tables import nightly_runs
from audit.outbox.destinations import subscribed_types
from audit.outbox.events import VERIFICATION_FAILED, emit, notice

_VERIFIED, _LAST_RUN, _LEASE, _ALARM = (f"verification.{name}" for name in ("intact", "run", "lease", "alarm"))


def run_to_verify(db: Connection) -> int | None:
    """The last finished run, unless a verification has followed it."""
    last: int | None = db.scalar(select(func.max(nightly_runs.c.id)).where(nightly_runs.c.finished_at.is_not(None)))
    return last if last and last > get_mark(db, _LAST_RUN, 0) else None


def verification_is_leased(db: Connection, run: int | None) -> bool:
    leased_run, until = get_mark(db, _LEASE, [None, ""])
    return bool(leased_run == run and until > clock.stamp(clock.now()))


def lease_verification(db: Connection, *, lease_s: float) -> None:
    set_mark(db, _LEASE, [run_to_verify(db), clock.stamp(clock.now() + timedelta(seconds=lease_s))])


def verify_new(store: Store) -> Verification:
    """Verify from where the last intact verification ended, so a fault is found again each night until it is mended."""
    with store.read() as db:
        run, mark = run_to_verify(db), get_mark(db, _VERIFIED)
    result = verify_store(store, since=Verified(*mark) if mark else Verified())
    with store.write() as db:
        if run is None or run_to_verify(db):  # or else another process has just done the same
            raise_alarm(db, result, run=run)
        if result.intact:
            set_mark(db, _VERIFIED, list(result.reached))
        if run:
            set_mark(db, _LAST_RUN, max(run, get_mark(db, _LAST_RUN, 0)))
    return result


def raise_alarm(db: Connection, result: Verification, *, run: int | None = None) -> None:
    """Announce a verification that failed. Outside the nightly run, the same problems are announced once a day."""
    if result.intact:
        return
    told = [clock.now().date().isoformat(), content_hash("\n".join(result.problems).encode(errors="replace"))]
    if run or get_mark(db, _ALARM) != told:
        set_mark(db, _ALARM, told)
        lines = [*result.problems, "Run `gearproof audit verify`, and rely on no release until this is explained."]
        facts = {"run": run, "first_bad": result.first_bad, "problems": result.problems}
        emit(db, [notice(VERIFICATION_FAILED, "audit", "The audit trail is not intact", lines, **facts)])


def report_failure(store: Store, result: Verification) -> bool:
    """For a verification that someone asked for. It writes only to a store whose site asked to be told."""
    if result.intact:
        return False
    # The store may be too damaged to take the event, and the caller must still get the result.
    with suppress(StoreError, SQLAlchemyError):
        store.must_exist()
        with store.read() as db:
            if VERIFICATION_FAILED not in subscribed_types(db):
                return False
        with store.write() as db:
            raise_alarm(db, result)
        return True
    return False
