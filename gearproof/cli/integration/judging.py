"""Waiting for the reports on revisions that a command has made."""

from collections.abc import Sequence

from audit.database.store import Store
from audit.register.validations import Validation, get_validations
from gearproof.cli.common.progress import progress
from worker.client import QueueClient
from worker.settings import QueueSettings

# Small enough for the progress to move.
_AWAITED_AT_ONCE = 20


def judged(store: Store, settings: QueueSettings, ids: Sequence[str], *, bulk: bool = False) -> list[Validation]:
    """Starts the embedded services only if there is something for them to do."""
    if not ids:
        return []
    with QueueClient(settings, store) as queue:
        for validation_id in ids:
            queue.publisher.validation(validation_id, bulk=bulk)
        with progress("Validated", "machines") as advance:
            for start in range(0, len(ids), _AWAITED_AT_ONCE):
                queue.wait_for(ids[start : start + _AWAITED_AT_ONCE])
                if len(ids) > 1:
                    advance(min(start + _AWAITED_AT_ONCE, len(ids)), len(ids))
        queue.clear_up()
    with store.read() as db:
        found = get_validations(db, ids)
    return [found[each] for each in ids]
