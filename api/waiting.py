"""`?wait=`: callers sleep on the event loop, holding no thread or connection, while one query watches for them all."""

import asyncio
import contextlib
import contextvars

from anyio import to_thread
from sqlalchemy import select

from api.problems import DATABASE_AWAY
from audit.database.bulk import batches
from audit.database.store import Store
from audit.database.tables import validations

POLL_S = 0.025


class Watcher:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: dict[asyncio.Event, str] = {}
        self._task: asyncio.Task[None] | None = None

    async def finished(self, validation_id: str, timeout_s: float) -> bool:
        """Wait until the validation has a report or an error, or turns out not to exist. False if time ran out."""
        event = asyncio.Event()
        self._waiting[event] = validation_id
        if self._task is None or self._task.done():
            # A fresh context, or the task would log under the id of whichever request started it.
            self._task = asyncio.create_task(self._watch(), context=contextvars.Context())
        try:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(event.wait(), timeout_s)
        finally:
            del self._waiting[event]
        return event.is_set()

    async def _watch(self) -> None:
        while asked := dict(self._waiting):
            # A database that is briefly away should cost the callers time, not their answer.
            with contextlib.suppress(*DATABASE_AWAY):
                unfinished = await to_thread.run_sync(self._unfinished, set(asked.values()))
                for event, validation_id in asked.items():
                    if validation_id not in unfinished:
                        event.set()
            await asyncio.sleep(POLL_S)

    def _unfinished(self, ids: set[str]) -> set[str]:
        query = select(validations.c.id).where(validations.c.finished_at.is_(None))
        with self._store.read() as db:
            return {found for batch in batches(ids) for found in db.scalars(query.where(validations.c.id.in_(batch)))}
