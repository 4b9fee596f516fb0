"""One sync of one PLM: its lease, its connector, and how it ended."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from sqlalchemy import Connection, Row

from audit.database.store import Store
from audit.loads.fleet_items import learn_from_fleet
from audit.packs.stored import active_pack, active_pack_hash, stored_pack
from audit.plm.sources import begin_sync, end_sync, get_source, renew_lease
from rules.language.pack import shipped_pack
from worker.attempts import renewing
from worker.plm.config import connect
from worker.plm.connectors.interface import Config, PlmError
from worker.plm.pull import Outcome, Progress, Pull
from worker.plm.write_back import destination_of
from worker.settings import QueueSettings


@dataclass
class Synced:
    source_id: int | None
    outcomes: list[Outcome]
    error: str | None  # why it did not get through the PLM's list
    destination_id: int | None = None


def sync(
    store: Store,
    settings: QueueSettings,
    config: Config,
    *,
    actor: str,
    publish: Callable[[str], object] = lambda validation: None,
    progress: Progress = lambda done, total: None,
) -> Synced:
    """`publish` gets the id of each new validation. Raises `SyncRunningError` if another process is at it."""
    pack, lease_s = active_pack(store), settings.lease_s
    learn_from_fleet(store)
    with store.write() as db:
        source = begin_sync(db, config.source, config.kind, config.model_dump_json(), actor=actor, lease_s=lease_s)
    result = Synced(source.id, [], "It was interrupted.")
    try:
        with renewing(store, partial(_renew, source=source, lease_s=lease_s), lease_s):
            result.destination_id = destination_of(store, source, wanted=config.writes_back, actor=actor)
            pull = partial(Pull, store, pack, source_id=source.id, source=source, lease_s=lease_s, publish=publish)
            _pull(config, partial(pull, actor=submitter_of(config), progress=progress), result)
    finally:
        with store.write() as db:
            end_sync(db, source, result.error)
    return result


def dry_run(store: Store, config: Config, progress: Progress = lambda done, total: None) -> Synced:
    """What a sync would read, with nothing stored and nothing written to the PLM."""
    with store.read() as db:
        source, active = get_source(db, config.source), active_pack_hash(db)
        pack = stored_pack(db, active) if active else shipped_pack()
    result = Synced(source and source.id, [], None)
    _pull(
        config,
        partial(Pull, store, pack, source_id=result.source_id, source=None, actor="", lease_s=0, progress=progress),
        result,
    )
    return result


def submitter_of(config: Config) -> str:
    """The same whoever starts the sync: they did not choose what the PLM holds."""
    return f"plm:{config.name or config.kind}"


def _pull(config: Config, make: Callable[..., Pull], result: Synced) -> None:
    pull = None
    try:
        with connect(config) as connector:
            pull = make(connector=connector, deadline=time.monotonic() + config.limit_min * 60)
            pull.run()
        result.error = None
    except PlmError as error:
        result.error = str(error)
    result.outcomes = list(pull.outcomes.values()) if pull else []


def _renew(db: Connection, source: Row[Any], lease_s: float) -> None:
    renew_lease(db, source, lease_s=lease_s)
