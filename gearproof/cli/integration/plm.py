"""`gearproof plm`: syncing with a PLM, and how the last syncs went."""

import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

import structlog
import typer

from audit.database.store import Store
from audit.errors import NoStoreError
from audit.plm.links import troubled_links
from audit.plm.sources import SyncRunningError, list_sources
from formats.reports.wording import counted, shown
from gearproof.cli.common.output import UNUSABLE, Listing, ListingOption, print_json
from gearproof.cli.common.progress import progress
from gearproof.cli.common.queue_settings import queue_settings
from gearproof.cli.common.store import DataOption, current_user, open_store, refusals
from gearproof.cli.common.tables import print_lines, print_records
from gearproof.cli.integration.judging import judged
from worker.logs import new_request_id
from worker.plm.config import read_config
from worker.plm.connectors.interface import Config
from worker.plm.finishing import machine_states, unjudged, write_results
from worker.plm.pull import Outcome
from worker.plm.sync import Synced, dry_run, sync
from worker.settings import QueueSettings

app = typer.Typer(help="Sync with a PLM.", no_args_is_help=True)

UNFINISHED = 3
# With more, the table lists only the machines that have news.
_FEW = 50


@app.command("sync")
def sync_(
    config: Annotated[Path, typer.Argument(help="A YAML file with the kind of PLM and where it is.")],
    only_look: Annotated[
        bool, typer.Option("--dry-run", help="Show what would be read. Store nothing and write nothing back.")
    ] = False,
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """Pull the PLM's BOMs, validate those that changed, and write the results back.

    Exit 2 if a BOM was refused, 3 if the PLM could not be read or written to, and otherwise 0, whatever the verdicts.
    """
    settings = queue_settings(data, quiet=True)
    structlog.contextvars.bind_contextvars(request_id=new_request_id())
    with refusals():
        wanted = read_config(config)
        if only_look:
            result = _look(settings, wanted)
        else:
            with Store.open(settings) as store:
                result = sync_and_wait(store, settings, wanted)
    if format == Listing.JSON:
        print_json(result)
    else:
        _print(result)
    rows = result["machines"]
    failed = (
        result["error"] or result["unwritten"] or any(row["outcome"] == "unread" or row.get("failure") for row in rows)
    )
    raise typer.Exit(UNUSABLE if any(row["outcome"] == "refused" for row in rows) else UNFINISHED if failed else 0)


def sync_and_wait(store: Store, settings: QueueSettings, config: Config) -> dict[str, Any]:
    synced = _sync_in_turn(store, settings, config)
    # Those of a sync that was killed are among them.
    judged(store, settings, unjudged(store, synced), bulk=True)
    with progress("Wrote back", "results") as advance:
        unwritten = write_results(store, settings, synced, advance)
    with store.read() as db:
        states = machine_states(db)
        [source] = [each for each in list_sources(db) if each["name"] == config.source]
    blank = dict.fromkeys(("revision", "verdict", "release", "failure"))
    rows = [_row(each) | states.get(each.machine or "", blank) for each in synced.outcomes]
    for row in rows:
        # The stored revision says nothing about a BOM that could not be read.
        row |= blank if row["outcome"] == "refused" else {}
    return {"plm": source, "dry_run": False, "error": synced.error, "unwritten": unwritten, "machines": rows}


def _sync_in_turn(store: Store, settings: QueueSettings, config: Config) -> Synced:
    """Another sync ends soon, and the lease of one that was killed runs out."""
    deadline, told = time.monotonic() + settings.plm_wait_s, False
    while True:
        try:
            with progress("Read", "BOMs") as advance:
                return sync(store, settings, config, actor=current_user(), progress=advance)
        except SyncRunningError as error:
            if time.monotonic() > deadline:
                raise
            if not told:
                typer.echo(shown(f"note: {error} Waiting for it."), err=True)
            told = True
            time.sleep(0.5)


def _look(settings: QueueSettings, config: Config) -> dict[str, Any]:
    def look(store: Store) -> Synced:
        with store, progress("Read", "BOMs") as advance:
            return dry_run(store, config, advance)

    try:
        synced = look(Store.open(settings, create=False))
    except NoStoreError:
        with TemporaryDirectory() as folder:
            synced = look(Store.open(QueueSettings(data_dir=Path(folder), database_url=None)))
    rows = [_row(each) | _contents(each) for each in synced.outcomes]
    return {"plm": {"name": config.source}, "dry_run": True, "error": synced.error, "unwritten": [], "machines": rows}


def _row(outcome: Outcome) -> dict[str, Any]:
    return {name: getattr(outcome, name) for name in ("key", "machine", "outcome", "validation", "error")}


def _contents(outcome: Outcome) -> dict[str, Any]:
    return {"revision": outcome.revision, "lines": outcome.lines, "reducers": outcome.reducers}


def _print(result: dict[str, Any]) -> None:
    rows = [row | {"machine": row["machine"] or row["key"]} for row in result["machines"]]
    if result["dry_run"]:
        rows = [row | {"outcome": row["outcome"].replace("submitted", "would be submitted")} for row in rows]
    if listed := [row for row in rows if len(rows) <= _FEW or row["outcome"] != "unchanged" or result["dry_run"]]:
        last = ("lines",) if result["dry_run"] else ("verdict", "release")
        print_records(("machine", "revision", "outcome", *last), listed)
        typer.echo()
    if reducers := [each | {"machine": row["machine"]} for row in rows for each in row.get("reducers", ())]:
        print_records(("machine", "line", "part", "loads"), reducers)
        typer.echo()
    counts = ", ".join(f"{count:,} {outcome}" for outcome, count in Counter(row["outcome"] for row in rows).items())
    if rows or not result["error"]:
        print_lines(f"{counted(len(rows), 'BOM')} in {result['plm']['name']}{': ' if rows else ''}{counts}.")
    if result["dry_run"]:
        typer.echo("This was a dry run: nothing was stored or written back.")
    for row in rows:
        level = "note" if row["error"] and row["outcome"] in ("waiting", "gone", "submitted") else "error"
        for line in (row["error"] or row.get("failure") or "").splitlines():
            typer.echo(
                shown(f"{level}: {row['key']}: {line}".replace(f": {row['key']}: {row['key']}", f": {row['key']}")),
                err=True,
            )
    for cause in result["unwritten"]:
        typer.echo(shown(f"error: A result was not written back, and stays in the outbox. {cause}"), err=True)
    if result["error"]:
        typer.echo(shown(f"error: {result['plm'].get('summary') or result['error']}"), err=True)


@app.command()
def status(format: ListingOption = Listing.TEXT, data: DataOption = None) -> None:
    """Show how old the BOMs from each PLM are, and which are gone or could not be read."""
    with open_store(data, create=False) as store, store.read() as db:
        sources, troubled = list_sources(db), troubled_links(db, limit=None)
    if format == Listing.JSON:
        print_json({"plms": sources, "problems": troubled})
        return
    print_lines(*(each["summary"] for each in sources) if sources else ["No PLM has been synced with this store."])
    if troubled:
        typer.echo()
        print_records(("source", "key", "machine", "state", "cause"), troubled)
