"""Syncing on a schedule, and ahead of the nightly run."""

from collections import Counter
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import structlog
from sqlalchemy import Row

from audit import clock
from audit.database.store import Store
from audit.loads.fleet_items import learn_from_fleet
from audit.plm.sources import SyncRunningError, get_source, is_running
from audit.trail.log import SYSTEM_ACTOR
from rules.errors import InputError
from worker.plm.config import read_config
from worker.plm.connectors.interface import Config
from worker.plm.sync import sync
from worker.plm.write_back import queue_results
from worker.publish import Publisher
from worker.schedule import night_due, start_of
from worker.settings import QueueSettings

log = structlog.get_logger(__name__)

_complaints: set[str] = set()


def configs(settings: QueueSettings) -> list[Config]:
    """Read at each tick, so that an edit needs no restart. A file that cannot be used is logged once, and left out."""
    found = []
    for path in settings.plm_config:
        try:
            found.append(read_config(path))
        except InputError as error:
            if str(error) not in _complaints:
                _complaints.add(str(error))
                log.error("a PLM's configuration cannot be used", cause=str(error))
    return found


def syncs_due(store: Store, settings: QueueSettings) -> list[Config]:
    with store.read() as db:
        return [config for config in configs(settings) if _is_due(config, get_source(db, config.source), settings)]


def _is_due(config: Config, source: Row[Any] | None, settings: QueueSettings) -> bool:
    if source is None or is_running(source):
        return source is None
    killed, night = source.holder is not None, _night_started(settings)
    overdue = source.tried_at < clock.now() - timedelta(minutes=config.every_min)
    return bool(killed or overdue or (night and source.tried_at < night))


def night_must_wait(store: Store, settings: QueueSettings, due_at: datetime) -> bool:
    """Until each PLM has been tried since the night's time came, but not for a sync that takes too long."""
    with store.read() as db:
        sources = [get_source(db, config.source) for config in configs(settings)]
    patience = clock.now() - timedelta(seconds=settings.plm_wait_s)
    return any(
        source.tried_at > patience if source and is_running(source) else source is None or source.tried_at < due_at
        for source in sources
    )


def sync_what_is_due(store: Store, settings: QueueSettings, publisher: Publisher) -> None:
    """One PLM a tick, so that a slow one does not hold up the others."""
    learn_from_fleet(store)
    for config in syncs_due(store, settings):
        try:
            result = sync(store, settings, config, publish=partial(publisher.validation, bulk=True), actor=SYSTEM_ACTOR)
        except SyncRunningError:
            continue
        counts: Counter[str] = Counter(each.outcome for each in result.outcomes)
        if result.error:
            log.warning("PLM not synced; the stored BOMs stand", plm=config.source, cause=result.error, **counts)
        else:
            log.info("PLM synced", plm=config.source, **counts)
            if result.source_id and result.destination_id:
                queue_results(store, result.source_id, result.destination_id)
        return


def _night_started(settings: QueueSettings) -> datetime | None:
    at = settings.nightly_time
    return None if at is None else start_of(night_due(clock.now(), at, settings.zone), at, settings.zone)
