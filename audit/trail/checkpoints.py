"""Signing the head of the log."""

from collections.abc import Sequence
from pathlib import Path

from sqlalchemy import Connection, insert, select

from audit import clock
from audit.database.sealing import reseal, seal_plain_secrets
from audit.database.store import Store
from audit.database.tables import checkpoints
from audit.errors import ConflictError, IntegrityError, StoreError
from audit.files import whole_file
from audit.key_file import read_key
from audit.trail import log, merkle
from audit.trail.keys import Signer, current_signer, register_key, registered_keys
from audit.trail.log import SYSTEM_ACTOR
from audit.trail.notes import Checkpoint
from audit.trail.restores import ADVICE, LOSS_SHOWN, SETTLED, unsettled_restore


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
        signer = _entitled_signer(db, store, kept_checkpoint(store)) or register_key(
            db, store.settings.key_path, actor=SYSTEM_ACTOR, reason="First checkpoint"
        )
        note = _sign(db, signer)
    _keep(store, note)
    return note, signer


def signing_fault(store: Store) -> str | None:
    """Why this process could not sign a checkpoint now."""
    kept = kept_checkpoint(store)  # before the snapshot, which a checkpoint signed meanwhile would be ahead of
    try:
        with store.read() as db:
            _entitled_signer(db, store, kept)
    except StoreError as error:
        return str(error).partition(" The checkpoint:")[0]
    return None


def _entitled_signer(db: Connection, store: Store, kept: str | None) -> Signer | None:
    """None if the log names no key yet."""
    if broken := _not_extended(db, kept):
        raise IntegrityError(
            "Nothing was signed: the log does not extend a checkpoint that was signed before. "
            "Run `gearproof audit verify`. If an older backup was restored on purpose, run `gearproof audit rekey`."
            f" The checkpoint:\n{broken[0]}"
        )
    if unsettled_restore(db):
        raise ConflictError(f"Nothing was signed: the store was restored, and may lack signed entries. {ADVICE}")
    return current_signer(db, store.settings.key_path)


def rekey(
    store: Store, *, actor: str, reason: str, checkpoints: Sequence[str] = (), old_key: Path | None = None
) -> str:
    """Go on under a new public key, after a lost key or a restore that lost entries. The log records the break.

    `checkpoints` are those kept elsewhere. `old_key` carries the destinations' secrets over to a new key file.
    """
    previous = old_key and read_key(old_key)
    if old_key and not previous:
        raise StoreError(f"There is no key file {old_key}.")
    with store.write() as db:
        abandoned = _not_extended(db, kept_checkpoint(store), checkpoints)
        signer = register_key(db, store.settings.key_path, actor=actor, reason=reason, abandoned=abandoned)
        if previous:
            reseal(db, previous, signer.private)
        seal_plain_secrets(db, store.settings.key_path)
        note = _sign(db, signer)
    _keep(store, note)
    return str(signer.public)


def judge_restore(db: Connection, store: Store, given: Sequence[str]) -> tuple[bool, list[str]]:
    """Whether a restored log may go on under its name, and the checkpoints that it does not extend.

    It may if it extends the last one signed. One older than a checkpoint in the backup was plainly not the last.
    """
    if lost := _not_extended(db, kept_checkpoint(store), given):
        return False, lost
    if (stored := latest_checkpoint(db)) is None:
        return True, []  # It has no name yet, and will get one that no checkpoint has had.
    outside = filter(None, (*given, kept_checkpoint(store)))
    return any(Checkpoint.claimed_by(note).size >= Checkpoint.claimed_by(stored).size for note in outside), []


def settle_restore(store: Store, checkpoints: Sequence[str], *, actor: str) -> bool:
    """Let a restored log be signed again, on the word that one of these was the last checkpoint. False if it may be."""
    with store.write() as db:
        if not (restore := unsettled_restore(db)):
            return False
        settled, lost = judge_restore(db, store, checkpoints)
        if settled:
            reason = "The restored log extends the last checkpoint"
            log.append(db, log.Entry(SETTLED, actor, reason, data={"checkpoints": list(checkpoints)}))
            return True
        # Kept, or an older checkpoint would settle at the next try. Another log's, given by mistake, must not be.
        names = {key.name for key in registered_keys(db).values()}
        own = [note for note in lost if note.partition("\n")[0] in names]
        if news := [note for note in own if note not in restore.lost]:
            reason = "The restored log lacks entries that were signed"
            log.append(db, log.Entry(LOSS_SHOWN, actor, reason, data={"lost_checkpoints": news}))
    if own or restore.lost:
        raise ConflictError(
            "The restored log lacks entries that were signed, so it cannot keep its name. "
            "Run `gearproof audit rekey --reason TEXT`."
        )
    if lost:
        raise ConflictError(
            "That checkpoint names a log that the backup does not know. If it is another store's, give this one's. "
            "If this store was rekeyed after the backup, run `gearproof audit rekey --reason TEXT --checkpoint FILE`."
        )
    raise ConflictError("That is not the last checkpoint: the backup itself holds a later one.")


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


def _not_extended(db: Connection, kept: str | None, given: Sequence[str] = ()) -> list[str]:
    """Of all the checkpoints that are known, inside the store and outside."""
    keys = {key.name: key for key in registered_keys(db).values()} if given else {}
    for note in given:
        try:
            # One signed under a name that the log took after the backup cannot be checked here.
            if (origin := Checkpoint.claimed_by(note).origin) in keys:
                Checkpoint.open(note, keys[origin])
        except IntegrityError as error:
            raise StoreError(f"The checkpoint given is not valid: {error}.") from None
    restore = unsettled_restore(db)
    known = (*given, *(restore.lost if restore else ()), kept, latest_checkpoint(db))
    return [note for note in dict.fromkeys(known) if note and not extends(db, note)]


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
