"""`gearproof machines`: the machines in the store, their history, and bringing many in at once."""

from collections import Counter
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from audit.database.store import Store
from audit.fleet import overview
from audit.fleet.exports import Imported, find_exports, import_exports
from audit.fleet.history import list_revisions
from audit.packs.stored import active_pack
from audit.quality.standing import release_status
from audit.register.machines import retire_machine
from audit.register.validations import get_validations
from formats.reports.wording import counted, moment, shown
from gearproof.cli.common.output import UNUSABLE, Listing, ListingOption, MappingOption, print_json
from gearproof.cli.common.progress import progress
from gearproof.cli.common.standing import print_standing
from gearproof.cli.common.store import DataOption, KeptLoadsOption, ReasonOption, current_user, open_store
from gearproof.cli.common.tables import print_lines, print_records
from gearproof.cli.fleet import PART_HELP, LimitOption, VerdictOption
from gearproof.cli.quality import machine_past
from gearproof.cli.submit.order import tell_notices

app = typer.Typer(help="List, show, import and retire machines.", no_args_is_help=True)

NameArgument = Annotated[str, typer.Argument(help="The machine's name.")]
# Small enough for the progress to move.
_AWAITED_AT_ONCE = 20


class ReleaseState(StrEnum):
    RELEASED = "released"
    BY_CONCESSION = "released_by_concession"
    BLOCKED = "blocked"


@app.command("list")
def list_(
    search: Annotated[str | None, typer.Argument(help="Only machines with this anywhere in their name.")] = None,
    verdict: VerdictOption = None,
    release: Annotated[ReleaseState | None, typer.Option(help="Only this release state.")] = None,
    part: Annotated[str | None, typer.Option(help=PART_HELP)] = None,
    retired: Annotated[bool, typer.Option("--retired", help="List the retired machines instead.")] = False,
    limit: LimitOption = None,
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """List the machines in service, with their verdict and release state."""
    wanted = overview.MachineFilter(search, verdict, release, part, retired)
    with open_store(data, create=False) as store, store.read() as db:
        machines = overview.list_machines(db, wanted, limit=limit)
    if format == Listing.JSON:
        print_json(machines)
    elif not machines:
        typer.echo("No machines match.")
    else:
        rows = (each | {"machine": each["name"], "verdict": _verdict(each)} for each in machines)
        print_records(("machine", "revision", "verdict", "release", "utilisation", "updated_at"), rows)


def _verdict(machine: dict[str, Any]) -> str:
    behind = machine["revision_number"] != machine["revisions"]
    return (
        f"{machine['verdict']} (a later revision has no report)"
        if behind and machine["verdict"]
        else machine["verdict"] or "no report"
    )


@app.command()
def show(name: NameArgument, format: ListingOption = Listing.TEXT, data: DataOption = None) -> None:
    """Show a machine's release state, its reducers and its revisions."""
    with open_store(data, create=False) as store, store.read() as db:
        machine, standing = overview.describe_machine(db, name), release_status(db, name)
        lines = overview.fleet_lines(db, machine=name, limit=None)
        history = list_revisions(db, name, limit=None)
    if format == Listing.JSON:
        print_json(machine | {"standing": standing, "reducers": lines, "history": history})
        return
    until = f" until {moment(standing['until'])}" if standing["until"] else ""
    print_lines(f"{machine['name']}: {_verdict(machine)}, {machine['release'].replace('_', ' ')}{until}")
    print_standing(standing)
    history = [each | {"note": _label_note(each)} for each in history]
    revised = ("number", "revision", "state", "verdict", "submitter", "submitted_at", "validation", "note")
    tables: dict[str, tuple[tuple[str, ...], list[dict[str, Any]]]] = {
        "Reducers": (("line", "part", "verdict", "limiting", "utilisation"), lines),
        "Revisions": (revised if any(each["note"] for each in history) else revised[:-1], history),
    }
    for title, (columns, rows) in tables.items():
        if rows:
            typer.echo()
            print_records(columns, rows, title)


def _label_note(revision: dict[str, Any]) -> str:
    differs = revision["differs_from"] and f"other content than no. {revision['differs_from']}"
    return ", ".join(filter(None, [revision["set_aside"] and "set aside", differs]))


app.command("as-of")(machine_past.as_of)
app.command()(machine_past.history)
app.command()(machine_past.report)


@app.command()
def retire(
    name: NameArgument,
    reason: ReasonOption,
    data: DataOption = None,
) -> None:
    """Take a machine out of the nightly run, block it and end its decisions. A new submission brings it back."""
    if not reason.strip():
        raise typer.BadParameter("must not be empty", param_hint="--reason")
    with open_store(data, create=False) as store, store.write() as db:
        retire_machine(db, name, actor=current_user(), reason=reason)
    print_lines(f"Retired {name}.")


@app.command("import")
def import_(
    folder: Annotated[Path, typer.Argument(exists=True, file_okay=False, help="One BOM or request for each machine.")],
    mapping: MappingOption = None,
    kept_loads: KeptLoadsOption = False,
    reason: ReasonOption = "",
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """Submit every export in a folder, and wait for the reports. NAME.loads.csv holds the loads of NAME.csv.

    A file that has not changed since the last import is left alone. Exit 2 if a file was refused, 3 if one ended
    without a report, and otherwise 0, whatever the verdicts.
    """
    # Imported here, since Celery would double the start-up time of the other commands.
    from gearproof.cli.common.queue_settings import queue_settings
    from worker.client import QueueClient

    settings, results = queue_settings(data, quiet=True), []
    with open_store(data) as store:
        exports, pack = find_exports(folder, mapping), active_pack(store)
        with QueueClient(settings, store) as queue:
            with progress("Read", "files") as advance:
                for result in import_exports(
                    store, pack, exports, actor=current_user(), reason=reason, mapping=mapping, kept_loads=kept_loads
                ):
                    results.append(result)
                    if result.validation and result.outcome == "submitted":
                        queue.publisher.validation(result.validation, bulk=True)
                    advance(len(results), len(exports))
                advance(len(exports), len(exports))
            ids = [result.validation for result in results if result.validation]
            with progress("Validated", "machines") as advance:
                for start in range(0, len(ids), _AWAITED_AT_ONCE):
                    queue.wait_for(ids[start : start + _AWAITED_AT_ONCE])
                    advance(min(start + _AWAITED_AT_ONCE, len(ids)), len(ids))
            queue.clear_up()
        rows = _with_verdicts(store, results)
    if format == Listing.JSON:
        print_json(rows)
    else:
        _print_import(rows)
    refused = any(row["outcome"] == "refused" for row in rows)
    raise typer.Exit(UNUSABLE if refused else 3 if any(row["error"] for row in rows) else 0)


def _with_verdicts(store: Store, results: list[Imported]) -> list[dict[str, Any]]:
    with store.read() as db:
        finished = get_validations(db, [result.validation for result in results if result.validation])
    rows: list[dict[str, Any]] = [asdict(result) | {"verdict": None} for result in results]
    for row in rows:
        if validation := finished.get(row["validation"]):
            row |= {"verdict": validation.verdict, "error": validation.error and f"{row['file']}: {validation.error}"}
    return rows


def _print_import(rows: list[dict[str, Any]]) -> None:
    print_records(("file", "machine", "outcome", "verdict"), rows)
    outcomes = Counter(row["outcome"] for row in rows)
    typer.echo(
        f"\n{counted(len(rows), 'file')}: " + ", ".join(f"{n} {outcome}" for outcome, n in outcomes.items()) + "."
    )
    for row in rows:
        tell_notices(f"{row['file']}: {notice}" for notice in row["notices"])
    for line in (line for row in rows if row["error"] for line in row["error"].splitlines()):
        typer.echo(shown(f"error: {line}"), err=True)
