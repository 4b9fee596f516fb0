"""Changing the active pack on purpose, and going back."""

import contextlib
from typing import Any

from sqlalchemy import Connection, select

from audit import clock
from audit.database.columns import storable
from audit.database.store import Store
from audit.database.tables import log_entries
from audit.errors import ConflictError, NotFoundError
from audit.packs.stored import activate_pack, active_pack, active_pack_hash, pack_history, stored_pack
from audit.trail import log
from rules.errors import InputError, PackError, Problem
from rules.language.pack import Pack

ROLLED_BACK = "pack.rolled_back"
MIN_HASH_PREFIX = 8


def list_activations(db: Connection) -> list[dict[str, Any]]:
    """Every activation, the newest first."""
    # A rollback's entry directly follows that of the activation which carried it out.
    rollbacks = set(db.scalars(select(log_entries.c.seq - 1).where(log_entries.c.kind == ROLLED_BACK)))
    return [
        {
            "pack": row.pack_hash,
            "active": position == 0,
            "shipped": row.pack_hash == row.shipped_hash,
            "rollback": row.log_seq in rollbacks,
            "engine": row.engine,
            "actor": row.actor,
            "reason": row.reason,
            "activated_at": clock.stamp(row.activated_at),
            "log_seq": row.log_seq,
        }
        for position, row in enumerate(pack_history(db))
    ]


def find_pack(db: Connection, prefix: str) -> str:
    """The hash of a pack that has been active, from its first characters."""
    found: set[str] = {row.pack_hash for row in pack_history(db) if row.pack_hash.startswith(prefix.lower())}
    if len(prefix) < MIN_HASH_PREFIX or len(found) != 1:
        raise NotFoundError(
            f"{storable(prefix)} names no one pack that has been active. "
            f"Give at least {MIN_HASH_PREFIX} characters of a hash from `gearproof pack list`."
        )
    return found.pop()


def activate(store: Store, pack: Pack, *, actor: str, reason: str, replacing: str | None = None) -> dict[str, Any]:
    """New submissions use the pack at once; `audit.nightly.activation` also starts the run for the rest."""
    _require(reason)
    # On a new store this records the shipped pack, to roll back to. After an upgrade that the site's overlay
    # does not fit it fails, and this activation is the cure.
    with contextlib.suppress(PackError):
        active_pack(store)
    with store.write() as db:
        if replacing not in (None, active_pack_hash(db)):
            raise ConflictError("Someone has just changed the active pack. Look at it again before changing it.")
        if active_pack_hash(db) == pack.hash:
            raise ConflictError(f"Pack {pack.hash[:12]} is already active.")
        activate_pack(db, pack, actor=actor, reason=reason)
        return list_activations(db)[0]


def roll_back(store: Store, *, to: str | None = None, actor: str, reason: str) -> dict[str, Any]:
    """Undo the last activation, or go back to the pack `to`. Doing it again goes further back."""
    _require(reason)
    with store.read() as db:
        history = list_activations(db)
        pack = stored_pack(db, _previous(history) if to is None else find_pack(db, to))
    if pack.hash == history[0]["pack"]:
        raise ConflictError(f"Pack {pack.hash[:12]} is already active.")
    with store.write() as db:
        if list_activations(db) != history:
            raise ConflictError("The active pack has just changed. Look at `gearproof pack list` and try again.")
        activate_pack(db, pack, actor=actor, reason=reason)
        data = {"from": history[0]["pack"], "to": pack.hash}
        log.append(db, log.Entry(ROLLED_BACK, actor, reason, subject=history[0]["pack"], data=data))
        return list_activations(db)[0]


def _previous(history: list[dict[str, Any]]) -> str:
    """Activations form a stack and a rollback pops it, so a second rollback never brings the bad pack back."""
    stack: list[str] = []
    for activation in reversed(history):
        while activation["rollback"] and activation["pack"] in stack[:-1] and stack[-1] != activation["pack"]:
            stack.pop()
        if stack[-1:] != [activation["pack"]]:
            stack.append(activation["pack"])
    if len(stack) < 2:
        raise ConflictError("There is no earlier pack to roll back to.")
    return stack[-2]


def _require(reason: str) -> None:
    if not reason.strip():
        raise InputError([Problem("pack", "reason", "is required: the audit log records why the rules changed")])
