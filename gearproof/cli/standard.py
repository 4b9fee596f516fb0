"""`gearproof standard`: the company's margins and required inputs, without writing an overlay by hand."""

from pathlib import Path
from typing import Annotated

import typer

from audit.fleet.changes import impact_changes, in_words
from audit.nightly.activation import activate
from audit.packs.stored import active_pack
from formats.reports.wording import counted
from gearproof.cli.common.activation import announce_activation
from gearproof.cli.common.output import Listing, ListingOption, print_json, refuse
from gearproof.cli.common.progress import progress
from gearproof.cli.common.store import DataOption, ReasonOption, current_user, open_store
from gearproof.cli.common.tables import print_lines, print_records
from rules.advice.standard import Proposal, describe_standard, propose
from rules.language.pack import Pack

app = typer.Typer(help="Show and change the company's margins and required inputs.", no_args_is_help=True)

Margins = Annotated[
    list[str] | None,
    typer.Option("--margin", metavar="[FAMILY:]RULE=FACTOR", help="Such as wave.life=1.5. A factor of 1 removes it."),
]
Require = Annotated[list[str] | None, typer.Option(metavar="[FAMILY:]INPUT", help="Require this input.")]
Waive = Annotated[list[str] | None, typer.Option(metavar="[FAMILY:]INPUT", help="No longer require this input.")]


@app.command()
def show(
    everything: Annotated[bool, typer.Option("--all", help="Also list what could be set.")] = False,
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """List the margins and required inputs in force."""
    with open_store(data, create=False) as store:
        standard = describe_standard(active_pack(store))
    margins = [each for each in standard["margins"] if everything or each["factor"] != 1]
    inputs = [each for each in standard["inputs"] if everything or each["required"]]
    if format is Listing.JSON:
        print_json(standard | {"margins": margins, "inputs": inputs})
        return
    if margins:
        print_records(("family", "rule", "title", "factor"), margins, "Margins")
    if inputs:
        print_records(("family", "input", "required", "about"), inputs, "Inputs")
    if not margins and not inputs:
        typer.echo("No margin is set and no further input is required. --all lists what could be.")


@app.command()
def impact(
    margins: Margins = None,
    require: Require = None,
    waive: Waive = None,
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """Show what a change would do to the fleet. Nothing is stored. Exits as `gearproof impact` does."""
    with open_store(data, create=False) as store, progress("Evaluated", "machines") as advance:
        proposal = _propose(active_pack(store), margins, require, waive)
        changes = impact_changes(store, proposal.pack, advance)
    if format is Listing.JSON:
        print_json({"pack": proposal.pack.hash, "changes": proposal.changes, "impact": changes})
    else:
        print_records(("family", "name", "before", "after"), proposal.changes)
        print_lines(
            "", f"Evaluated {counted(changes['evaluated'], 'machine')}. Nothing was stored.", *in_words(changes)
        )
    matters = changes["verdicts"] or changes["newly_blocked"] or changes["newly_released"]
    raise typer.Exit(3 if changes["errors"] else 1 if matters else 0)


@app.command("activate")
def activate_command(
    reason: ReasonOption, margins: Margins = None, require: Require = None, waive: Waive = None, data: DataOption = None
) -> None:
    """Put a change in force. The rest of the site's overlay is kept."""
    with open_store(data, create=False) as store:
        base = active_pack(store)
        proposal = _propose(base, margins, require, waive)
        activated = activate(store, proposal.pack, actor=current_user(), reason=reason, replacing=base.hash)
    print_records(("family", "name", "before", "after"), proposal.changes)
    announce_activation(activated)


@app.command()
def export(
    folder: Annotated[Path, typer.Argument(file_okay=False, help="A new or empty folder.")], data: DataOption = None
) -> None:
    """Write the active overlay to a folder, for `--overlay` and for version control."""
    with open_store(data, create=False) as store:
        if folder.exists() and any(folder.iterdir()):
            refuse(f"{folder} is not empty.")
        files = active_pack(store).overlay_files
        if outside := [name for name in files if not (folder / name).resolve().is_relative_to(folder.resolve())]:
            refuse(f"The overlay's file {outside[0]} would land outside {folder}.")
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    print_lines(f"Wrote {counted(len(files), 'file')} to {folder}.")


def _propose(pack: Pack, margins: list[str] | None, require: list[str] | None, waive: list[str] | None) -> Proposal:
    factors = {}
    for text in margins or ():
        key, _, factor = text.rpartition("=")
        try:
            factors[key.strip()] = float(factor)
        except ValueError:
            refuse(f"--margin {text}: write the rule and its factor, such as wave.life=1.5")
    if both := set(require or ()) & set(waive or ()):
        refuse(f"{min(both)} is both required and waived.")
    proposal = propose(pack, factors, dict.fromkeys(require or (), True) | dict.fromkeys(waive or (), False))
    if not proposal.changes:
        refuse("That changes nothing. Give a --margin, --require or --waive that differs from `standard show`.")
    return proposal
