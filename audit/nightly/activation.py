"""A change of pack starts a run, so that the fleet is not judged by the old one until the night."""

from typing import Any

from audit.database.store import Store
from audit.nightly.chunks import CHUNK_LINES
from audit.nightly.runs import start_run_for_new_pack
from audit.packs import changes
from rules.language.pack import Pack


def activate(
    store: Store, pack: Pack, *, actor: str, reason: str, replacing: str | None = None, chunk_lines: int = CHUNK_LINES
) -> dict[str, Any]:
    """The activation, with the id of its `run`, or None if no machine has a report. Publish the chunks afterwards."""
    return _with_run(store, changes.activate(store, pack, actor=actor, reason=reason, replacing=replacing), chunk_lines)


def roll_back(
    store: Store, *, to: str | None = None, actor: str, reason: str, chunk_lines: int = CHUNK_LINES
) -> dict[str, Any]:
    return _with_run(store, changes.roll_back(store, to=to, actor=actor, reason=reason), chunk_lines)


def _with_run(store: Store, activation: dict[str, Any], chunk_lines: int) -> dict[str, Any]:
    # Should this process die here, the scheduler's next tick does the same.
    run = start_run_for_new_pack(store, chunk_lines=chunk_lines)
    return activation | {"run": run and run["id"]}
