"""Signing the head of the log."""

from pathlib import Path

from sqlalchemy import Connection, insert, select

from audit import clock
from audit.database.store import Store
from audit.database.tables import checkpoints
from audit.errors import IntegrityError, StoreError
from audit.files import whole_file
from audit.trail import log, merkle
from audit.trail.keys import Signer, current_signer, register_key, registered_keys
from audit.trail.log import SYSTEM_ACTOR
from audit.trail.notes import Checkpoint


def kept_checkpoint_path(store: Store) -> Path:
    """A copy of the last checkpoint outside the database, which shows up a database that has been put back."""
    return store.settings.data_dir / "last-checkpoint.txt"


def kept_checkpoint(store: Store) -> str | None:
    try:
        return kept_checkpoint_path(store).read_text(encoding="utf-8", errors="replace")
    except FileNotFoundError:
        return None


def latest_checkpoint(db: Connection) -> str | None:
    note: str | None = db.scalar(select(checkpoints.c.note).order_by(checkpoints.c.size.desc()).limit(1))
    return note


def public_key(store: Store) -> str:
    """The key that verifies this log. The first call makes the key pair."""
    with store.read() as db:
        keys = list(registered_keys(db).values())
    return str(keys[-1] if keys else sign_head(store)[1].public)


def sign_checkpoint(store: Store) -> str:
    """Sign the log as it is now. Call it outside a transaction."""
    return sign_head(store)[0]


def sign_head(store: Store) -> tuple[str, Signer]:
    with store.write() as db:
        if broken := _first_not_extended(db, store):
            raise IntegrityError(
                "Nothing was signed: the log does not extend a checkpoint that was signed before. "
                "Run `gearproof audit verify`. If an older backup was restored on purpose, run `gearproof audit rekey`."
                f" The checkpoint:\n{broken}"
            )
        path = store.settings.key_path
        signer = current_signer(db, path) or register_key(db, path, actor=SYSTEM_ACTOR, reason="First checkpoint")
        note = _sign(db, signer)
    _keep(store, note)
    return note, signer


def rekey(store: Store, *, actor: str, reason: str) -> str:
    """Go on under a new public key, after a lost key or a restore that lost entries. The log records the break."""
    with store.write() as db:
        abandoned = _first_not_extended(db, store)
        signer = register_key(db, store.settings.key_path, actor=actor, reason=reason, abandoned=abandoned)
        note = _sign(db, signer)
    _keep(store, note)
    return str(signer.public)


def extends(db: Connection, note: str) -> bool:
    """Whether the log still starts with the entries that a checkpoint covers."""
    size = log.log_size(db)
    try:
        old = Checkpoint.claimed_by(note)
        return old.size <= size and merkle.verify_consistency(
            old.size, old.root, size, log.root_hash(db, size), log.consistency_proof(db, old.size, size)
        )
    except IntegrityError:
        return False


def _first_not_extended(db: Connection, store: Store) -> str | None:
    return next(
        (note for note in (kept_checkpoint(store), latest_checkpoint(db)) if note and not extends(db, note)), None
    )


def _sign(db: Connection, signer: Signer) -> str:
    size = log.log_size(db)
    note = signer.sign(Checkpoint(signer.public.name, size, log.root_hash(db, size)).text)
    if db.scalar(select(checkpoints.c.size).where(checkpoints.c.size == size)) is None:
        db.execute(insert(checkpoints).values(size=size, note=note, signed_at=clock.now()))
    return note


def _keep(store: Store, note: str) -> None:
    # Only after the commit: a copy that ran ahead of the database would look like a cut tail.
    path = kept_checkpoint_path(store)
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with whole_file(path) as file:
            file.write(note.encode())
    except OSError as error:
        raise StoreError(f"Cannot keep the checkpoint in {path}: {error.strerror}.") from error
