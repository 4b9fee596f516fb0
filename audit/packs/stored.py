"""Every pack that was used, and which one is active."""

import gc
import re
from typing import Any

from sqlalchemy import Connection, Row, insert, select

from audit import clock
from audit.database.blobs import Blob, get_blob, has_blob, put_blobs
from audit.database.store import Store
from audit.database.tables import pack_activations
from audit.errors import NotFoundError
from audit.trail import log
from rules.errors import PackError
from rules.language.pack import Pack, shipped_pack, with_overlay
from rules.version import ENGINE_VERSION

_PACKS_KEPT = 3
_loaded: dict[str, Pack] = {}


def stored_pack(db: Connection, pack_hash: str) -> Pack:
    """A pack by its hash. Compiling one is slow, so the last few are kept."""
    if (pack := _loaded.get(pack_hash)) is None:
        if not has_blob(db, pack_hash):
            raise NotFoundError(f"There is no stored pack {pack_hash}.")
        pack = Pack.from_bytes(get_blob(db, pack_hash))
        _remember(pack)
    return pack


def _remember(pack: Pack) -> None:
    _loaded[pack.hash] = pack
    for oldest in list(_loaded)[:-_PACKS_KEPT]:
        _loaded.pop(oldest, None)
        # A compiled pack is large and full of cycles, and a nightly worker seldom comes to a full collection.
        gc.collect()


def keep_pack(db: Connection, pack: Pack) -> None:
    if not has_blob(db, pack.hash):
        put_blobs(db, [Blob.of(pack.to_bytes())])


def active_pack(store: Store) -> Pack:
    """The pack for new evaluations. Call it outside a transaction: the first call may activate the shipped pack."""
    if not store.shipped_pack_checked:
        _follow_shipped_pack(store)
        store.shipped_pack_checked = True
    with store.read() as db:
        return stored_pack(db, pack_history(db, limit=1)[0].pack_hash)


def active_pack_hash(db: Connection) -> str | None:
    return next((row.pack_hash for row in pack_history(db, limit=1)), None)


def pack_history(db: Connection, limit: int | None = None) -> list[Row[Any]]:
    """Activations, the newest first."""
    return list(db.execute(select(pack_activations).order_by(pack_activations.c.log_seq.desc()).limit(limit)))


def activate_pack(db: Connection, pack: Pack, *, actor: str, reason: str) -> int:
    """Make a pack the active one, as a logged change. Returns the entry's number."""
    keep_pack(db, pack)
    _remember(pack)
    now, shipped = clock.now(), shipped_pack().hash
    data = {
        "pack": pack.hash,
        "previous": active_pack_hash(db),
        "shipped": shipped,
        "engine": ENGINE_VERSION,
        "overlay": sorted(pack.overlay_files),
    }
    seq = log.append(db, log.Entry("pack.activated", actor, reason, subject=pack.hash, data=data), time=now)
    db.execute(
        insert(pack_activations).values(
            log_seq=seq,
            pack_hash=pack.hash,
            shipped_hash=shipped,
            engine=ENGINE_VERSION,
            actor=actor,
            reason=reason,
            activated_at=now,
        )
    )
    return seq


def _follow_shipped_pack(store: Store) -> None:
    shipped = shipped_pack()
    _remember(shipped)
    while True:
        with store.read() as db:
            last = pack_history(db, limit=1)
            # During a rolling upgrade, a process of the old release must not bring its own pack back.
            if last and (last[0].shipped_hash == shipped.hash or _release(last[0].engine) > _release(ENGINE_VERSION)):
                return
            has_overlay = last and last[0].pack_hash != last[0].shipped_hash
            overlay = stored_pack(db, last[0].pack_hash).overlay_files if has_overlay else {}
        try:
            pack = with_overlay(overlay) if overlay else shipped
        except PackError as error:
            raise PackError(
                error.place,
                f"{error.cause}. The site's overlay does not fit the rules of Gearproof {ENGINE_VERSION}: "
                "mend it and run `gearproof pack activate`",
            ) from error
        with store.write() as db:
            if pack_history(db, limit=1) == last:
                reason = f"Rules and catalogs shipped with Gearproof {ENGINE_VERSION}"
                activate_pack(db, pack, actor=log.SYSTEM_ACTOR, reason=reason)
                return


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]
