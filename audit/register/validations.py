"""A validation's life: accepted, claimed by a worker, and finished by a report (see `recording`) or an error."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import orjson
from sqlalchemy import ColumnElement, Connection, Select, insert, or_, select, update

from audit import clock
from audit.database.blobs import Blob, content_hash, put_blobs
from audit.database.bulk import batches
from audit.database.columns import new_id, storable
from audit.database.names import is_named, name_key
from audit.database.tables import machines, revisions, validations
from audit.errors import ConflictError, NotFoundError
from audit.register.labels import label_notices, place_revision
from audit.register.machines import announce_waiting, machine_to_revise, move_on
from audit.release.failures import followed_entry
from audit.release.ledger import load_ledger
from audit.trail import log
from rules.intake.request import Request

UNNAMED = "unnamed"
BACKLOG = 10


class KeyReusedError(ConflictError):
    """An idempotency key came again with another request."""


class Validation(NamedTuple):
    id: str
    state: str  # queued, running, done or error
    machine: str
    machine_id: int
    revision: str | None
    revision_number: int
    revision_id: int
    submitter: str
    submitted_at: datetime
    request_hash: str
    line_count: int
    created_at: datetime
    run_id: str | None
    request_id: str | None
    attempts: int
    finished_at: datetime | None
    error: str | None
    report_hash: str | None
    pack_hash: str | None
    engine: str | None
    verdict: str | None
    log_seq: int | None
    set_aside: bool | None
    repeats_seq: int | None
    stored_as: str | None


def select_validations() -> Select[Any]:
    """Rows in the shape of `Validation`, joined to `revisions` and `machines` for filtering."""
    elsewhere = {
        "machine": machines.c.name,
        "revision": revisions.c.label,
        "revision_number": revisions.c.number,
        **{
            name: revisions.c[name]
            for name in ("machine_id", "submitter", "submitted_at", "request_hash", "line_count", "set_aside")
        },
    }
    columns = (
        (elsewhere[name] if name in elsewhere else validations.c[name]).label(name) for name in Validation._fields
    )
    return select(*columns).select_from(validations.join(revisions).join(machines))


_VALIDATIONS = select_validations()


def get_validations(db: Connection, ids: Iterable[str]) -> dict[str, Validation]:
    return {
        row.id: Validation._make(row)
        for batch in batches(ids)
        for row in db.execute(_VALIDATIONS.where(validations.c.id.in_(batch)))
    }


def get_validation(db: Connection, validation_id: str) -> Validation:
    if found := get_validations(db, [validation_id]).get(validation_id):
        return found
    raise NotFoundError(f"There is no validation {storable(validation_id)}.")


def select_current() -> Select[Any]:
    """The validation that holds the current report of each machine in service, by machine id."""
    current = machines.join(validations, validations.c.id == machines.c.validation_id).join(
        revisions, revisions.c.id == validations.c.revision_id
    )
    columns = _VALIDATIONS.selected_columns
    return select(*columns).select_from(current).where(machines.c.retired_at.is_(None)).order_by(machines.c.id)


def current_validations(db: Connection, first_machine_id: int, last_machine_id: int) -> list[Validation]:
    rows = db.execute(select_current().where(machines.c.id.between(first_machine_id, last_machine_id)))
    return list(map(Validation._make, rows.all()))


@dataclass(frozen=True)
class Submission:
    """A request made ready to store. Build it before `Store.write()`, since a large one takes time to compress."""

    machine: str
    revision: str | None
    line_count: int
    blob: Blob
    go_back: bool = False

    @classmethod
    def of(cls, request: Request) -> "Submission":
        blob = Blob.of(request.to_bytes())
        # Requests without a name are unrelated, so they must not become revisions of each other.
        machine = (
            f"{UNNAMED}-{blob.hash[:12]}"
            if request.machine == UNNAMED or not name_key(request.machine)
            else request.machine
        )
        return cls(machine, request.revision or None, len(request.lines), blob, request.go_back)


class Accepted(NamedTuple):
    id: str
    state: str
    created: bool  # false when the idempotency key had been seen
    machine: str = ""  # as the store spells it
    set_aside: bool = False
    notices: Sequence[str] = ()


def accept(
    db: Connection,
    request: Request | Submission,
    *,
    submitter: str,
    idempotency_key: str | None = None,
    request_id: str | None = None,
    reason: str = "",
    bulk: bool = False,
    go_back: bool = False,
) -> Accepted:
    """Store a request as its machine's next revision, with a queued validation and a log entry.

    If the machine has had its label and left it, the revision is set aside, unless it or the caller says `go_back`.
    """
    new = request if isinstance(request, Submission) else Submission.of(request)
    key = idempotency_key and content_hash(orjson.dumps([storable(submitter), storable(idempotency_key)]))
    if key and (earlier := db.execute(_VALIDATIONS.where(validations.c.idempotency_key == key)).first()):
        if earlier.request_hash != new.blob.hash:
            raise KeyReusedError(f"This idempotency key was used for a different request, validation {earlier.id}.")
        return Accepted(earlier.id, earlier.state, False, earlier.machine, bool(earlier.set_aside))

    now, validation_id = clock.now(), new_id()
    put_blobs(db, [new.blob])
    machine = machine_to_revise(db, new.machine, now)
    placing = place_revision(db, machine, new.revision, new.blob, go_back=go_back or new.go_back)
    number = placing.number
    if not placing.set_aside:
        move_on(db, machine, number, actor=submitter, now=now)
    data = {"request": new.blob.hash, "revision": new.revision, "number": number, "lines": new.line_count}
    data |= placing.facts() | ({} if new.machine == machine.name else {"spelt": storable(new.machine)})
    reason = reason or "Submitted for validation"
    seq = log.append(db, log.Entry("request.submitted", submitter, reason, machine.name, validation_id, data), time=now)
    revision = {
        "machine_id": machine.id,
        "number": number,
        "label": new.revision,
        "request_hash": new.blob.hash,
        "line_count": new.line_count,
        "submitter": submitter,
        "submitted_at": now,
        "log_seq": seq,
        "set_aside": placing.set_aside or None,
        "differs_from": placing.differs_from,
    }
    validation = {
        "id": validation_id,
        "revision_id": db.scalar(insert(revisions).returning(revisions.c.id), revision),
        "state": "queued",
        "created_at": now,
        "request_id": request_id,
        "idempotency_key": key or None,
        "attempts": 0,
    }
    db.execute(insert(validations), validation | ({"bulk": True} if bulk else {}))
    if not placing.set_aside:
        announce_waiting(db, machine)
    return Accepted(validation_id, "queued", True, machine.name, placing.set_aside, label_notices(data))


def already_stored(db: Connection, submission: Submission) -> str | None:
    """The validation of this very request, if it is the machine's current revision or was set aside since that."""
    query = _VALIDATIONS.where(
        is_named(submission.machine),
        revisions.c.number == machines.c.latest_number
        if submission.go_back
        else revisions.c.number >= machines.c.latest_number,
        revisions.c.request_hash == submission.blob.hash,
        validations.c.state != "error",
    )
    validation_id: str | None = db.scalar(query.order_by(validations.c.created_at.desc()).limit(1))
    return validation_id


def in_lane(bulk: bool) -> ColumnElement[bool]:
    """Selects bulk work, or the submissions that go before it."""
    return validations.c.bulk.is_(True) if bulk else validations.c.bulk.is_not(True)


def has_backlog(db: Connection, submitter: str) -> bool:
    """Whether this caller already has so much waiting that the rest is bulk work, whatever they call it."""
    waiting = select(validations.c.id).join(revisions).where(validations.c.finished_at.is_(None), in_lane(False))
    return len(db.execute(waiting.where(revisions.c.submitter == submitter).limit(BACKLOG)).all()) == BACKLOG


def claim(db: Connection, validation_id: str, *, lease_s: float) -> Validation | None:
    """Start an attempt and count it. None if the validation is unknown, finished, or under a live lease."""
    now = clock.now()
    claimed = db.execute(
        update(validations)
        .where(validations.c.id == validation_id, validations.c.finished_at.is_(None))
        .where(or_(validations.c.lease_until.is_(None), validations.c.lease_until <= now))
        .values(state="running", attempts=validations.c.attempts + 1, lease_until=now + timedelta(seconds=lease_s))
    )
    return get_validation(db, validation_id) if claimed.rowcount else None


def extend_lease(db: Connection, validation_id: str, *, lease_s: float) -> None:
    db.execute(
        update(validations)
        .where(validations.c.id == validation_id, validations.c.state == "running")
        .values(lease_until=clock.now() + timedelta(seconds=lease_s))
    )


def record_error(db: Connection, validation_id: str, error: str, *, actor: str = "worker") -> Validation | None:
    """End a validation without a report; its machine stays blocked. None if it had already finished."""
    validation = get_validation(db, validation_id)
    if validation.finished_at:
        return None
    now = clock.now()
    data = {"request": validation.request_hash, "attempts": validation.attempts}
    seq = log.append(
        db, log.Entry("validation.failed", actor, error, validation.machine, validation.id, data), time=now
    )
    db.execute(
        update(validations)
        .where(validations.c.id == validation_id)
        .values(state="error", error=error, finished_at=now, lease_until=None, log_seq=seq)
    )
    ledger = load_ledger(db, validation.machine_id)
    if validation.revision_number in ledger.awaiting:
        ledger.awaiting.remove(validation.revision_number)
        log.append(db, followed_entry(validation.machine, ledger.failures, ledger.awaiting), time=now)
    return get_validation(db, validation_id)
