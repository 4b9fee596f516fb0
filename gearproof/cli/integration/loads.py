"""`gearproof loads`: the loads that the store keeps for each machine and position."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

import typer

from audit.database.store import Store
from audit.loads.kept import KeptLoads, get_loads, known_loads, loads_history
from audit.loads.lacking import lacking_in_words, lacking_loads
from audit.loads.saving import Saved, confirm_matches, copy_loads, save_loads
from audit.loads.sheets import loads_in_sheet, typed_loads
from audit.packs.stored import active_pack
from audit.register.machines import get_machine
from formats.reading import Reading, Upload, read_request
from formats.reports.stated import stated_fields
from formats.reports.wording import counted
from gearproof.cli.common.output import Listing, ListingOption, MappingOption, print_json, refuse
from gearproof.cli.common.queue_settings import queue_settings
from gearproof.cli.common.store import DataOption, ReasonOption, current_user, open_store
from gearproof.cli.common.tables import print_lines, print_records
from gearproof.cli.fleet import LimitOption
from gearproof.cli.integration.judging import judged
from rules.phrases import listing

app = typer.Typer(help="Keep each machine's loads, so that its later revisions get them.", no_args_is_help=True)

MachineArgument = Annotated[str, typer.Argument(help="The machine's name.")]
VersionOption = Annotated[
    int | None, typer.Option("--if-version", help="Refuse if the machine has changed since `loads show` gave this.")
]


@app.command()
def show(machine: MachineArgument, format: ListingOption = Listing.TEXT, data: DataOption = None) -> None:
    """Show the loads of each position, who gave them and when, and the matches that are in doubt."""
    with open_store(data, create=False) as store:
        pack = active_pack(store)
        with store.read() as db:
            kept = known_loads(db, machine, pack)
    described = kept.to_dict(pack)
    if format == Listing.JSON:
        print_json(described)
        return
    loaded = [each for each in kept.positions.values() if each.loads]
    print_lines(f"{kept.machine}: loads for {counted(len(loaded), 'position')}, version {kept.version}")
    for each in loaded:
        print_lines("", f"{each.was_at}  {each.seat.traits.part}{'' if each.state == 'placed' else '  (not in use)'}")
        print_lines(f"  From {each.origin}", *(f"  {name}: {value}" for name, value in stated_fields(each.loads)))
        print_lines(*(f"  Fault: {fault}" for fault in each.faults))
    for doubt in described["doubts"]:
        print_lines("", f"Line {doubt['id']}: {doubt['cause']}.")


@app.command("set")
def set_(
    machine: MachineArgument,
    given: Annotated[
        list[str],
        typer.Argument(metavar="SHEET | FIELD=VALUE...", help="A loads sheet, or fields to change on --line."),
    ],
    line: Annotated[str | None, typer.Option(help="The position whose fields to change. FIELD= removes one.")] = None,
    mapping: MappingOption = None,
    version: VersionOption = None,
    reason: ReasonOption = "",
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """Keep the loads of a sheet, or change some at one position. The current revision is judged again with them."""
    if line is None and (len(given) > 1 or ("=" in given[0] and not Path(given[0]).exists())):
        refuse("Give one loads sheet, or name a position with --line and give FIELD=VALUE for each field.")

    def save(store: Store) -> Saved:
        kept, pack = _kept(store, machine), active_pack(store)

        def read(bom: Upload | None) -> Reading:
            if bom is None:
                return read_request(Path(given[0]), pack, mapping=mapping)
            with TemporaryDirectory() as folder:
                (file := Path(folder, bom.name)).write_bytes(bom.data)
                return read_request(file, pack, loads=Path(given[0]), mapping=mapping)

        loads = loads_in_sheet(kept, pack, read) if line is None else {line: typed_loads(kept, line, given, pack)}
        seen = kept.version if version is None else version
        return save_loads(store, machine, loads, actor=current_user(), version=seen, reason=reason)

    _change(data, format, save)


@app.command()
def confirm(
    machine: MachineArgument,
    lines: Annotated[
        list[str] | None, typer.Argument(help="Only these lines. By default, all that have one likely match.")
    ] = None,
    source: Annotated[
        str | None, typer.Option("--from", help="Give the line the loads kept for this position.")
    ] = None,
    version: VersionOption = None,
    reason: ReasonOption = "",
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """Accept the likely match for lines whose position has moved or whose part is of another family."""
    if source is not None and not lines:
        refuse("With --from, name the line that takes those loads.")
    matches = dict.fromkeys(lines or (), source)
    _change(
        data,
        format,
        lambda store: confirm_matches(store, machine, matches, actor=current_user(), version=version, reason=reason),
    )


@app.command()
def copy(
    source: Annotated[str, typer.Argument(help="The machine whose loads to copy.")],
    machine: Annotated[str, typer.Argument(help="The machine that starts from them. It need not exist yet.")],
    reason: ReasonOption = "",
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """Start a machine from another's loads. Loads that it already has stay."""
    _change(data, format, lambda store: copy_loads(store, machine, source, actor=current_user(), reason=reason))


@app.command()
def remove(
    machine: MachineArgument,
    lines: Annotated[list[str], typer.Argument(help="The positions.")],
    version: VersionOption = None,
    reason: ReasonOption = "",
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """Stop keeping the loads of some positions. The history still has them."""
    removed, reason = dict.fromkeys(lines), reason or "Loads were removed"
    _change(
        data,
        format,
        lambda store: save_loads(store, machine, removed, actor=current_user(), version=version, reason=reason),
    )


@app.command()
def history(machine: MachineArgument, format: ListingOption = Listing.TEXT, data: DataOption = None) -> None:
    """List each entry of the audit log that changed the machine's loads. The JSON has the loads themselves."""
    with open_store(data, create=False) as store:
        pack = active_pack(store)
        with store.read() as db:
            entries = loads_history(db, machine, pack)
    if format == Listing.JSON:
        print_json(entries)
    elif not entries:
        print_lines(f"Nobody has given loads for {machine}.")
    else:
        rows = [
            each | {"entry": each["seq"], "given_at": each["time"], "positions": _positions(each)} for each in entries
        ]
        print_records(("entry", "given_at", "actor", "revision", "positions", "reason"), rows)


@app.command()
def missing(
    machine: Annotated[str | None, typer.Argument(help="Only this machine.")] = None,
    limit: LimitOption = None,
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """List every reducer in the fleet that still lacks loads."""
    with open_store(data, create=False) as store, store.read() as db:
        rows = lacking_loads(db, machine and get_machine(db, machine).name, limit=limit)
    if format == Listing.JSON:
        print_json(rows)
    elif not rows:
        typer.echo("No reducer lacks loads.")
    else:
        print_records(
            ("machine", "line", "part", "description", "lacks"),
            [row | {"lacks": lacking_in_words(row)} for row in rows],
        )


def _positions(entry: dict[str, Any]) -> str:
    return ", ".join(position if loads else f"{position} (removed)" for position, loads in entry["positions"].items())


def _kept(store: Store, machine: str) -> KeptLoads:
    pack = active_pack(store)
    with store.read() as db:
        return get_loads(db, machine, pack)


def _change(data: Path | None, format: Listing, change: Callable[[Store], Saved]) -> None:
    settings = queue_settings(data, quiet=True)
    with open_store(data) as store:
        saved = change(store)
        report = next(iter(judged(store, settings, [saved.validation] if saved.validation else [])), None)
        exists = _kept(store, saved.machine).request is not None
    if format == Listing.JSON:
        print_json(saved._asdict() | {"verdict": report and report.verdict})
        return
    shown = saved.changed[:20] + ([f"{len(saved.changed) - 20:,} more"] if len(saved.changed) > 20 else [])
    print_lines(
        f"{saved.machine}: changed the loads at {listing(shown)}."
        if shown
        else f"{saved.machine}: the loads are as they were."
    )
    if report:
        print_lines(f"Its current revision was judged again: {report.verdict or report.error}.")
    elif not exists:
        print_lines("The store has no revision of this machine yet. Its first one from a PLM will get them.")
