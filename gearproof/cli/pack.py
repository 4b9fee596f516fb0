"""`gearproof pack`: which rules and catalogs the store evaluates with."""

from pathlib import Path
from typing import Annotated, Any

import typer

from audit.nightly import activation
from audit.packs import changes as pack_changes
from formats.reports.wording import moment
from gearproof.cli.common.activation import announce_activation
from gearproof.cli.common.output import Listing, ListingOption, print_json
from gearproof.cli.common.overlay import load_and_warn
from gearproof.cli.common.store import DataOption, ReasonOption, current_user, open_store, refusals
from gearproof.cli.common.tables import print_table
from rules.language.pack import Pack

app = typer.Typer(help="List, activate and roll back the store's rules and catalogs.", no_args_is_help=True)

OverlayArgument = Annotated[Path | None, typer.Argument(help="A folder of the site's own rules and catalog rows.")]
ShippedOption = Annotated[bool, typer.Option("--shipped", help="Use no overlay: only what Gearproof ships.")]


def proposed_pack(overlay: Path | None, shipped: bool) -> Pack:
    if shipped == (overlay is not None):
        raise typer.BadParameter("give either an overlay folder or --shipped", param_hint="OVERLAY")
    with refusals():
        pack = load_and_warn(overlay)
    if overlay and not pack.overlay_files:
        raise typer.BadParameter(f"{overlay} is empty; for no overlay at all, say --shipped", param_hint="OVERLAY")
    return pack


@app.command("list")
def list_(format: ListingOption = Listing.TEXT, data: DataOption = None) -> None:
    """List every activation, the newest first."""
    with open_store(data, create=False) as store, store.read() as db:
        history = pack_changes.list_activations(db)
    if format == Listing.JSON:
        print_json(history)
    elif not history:
        typer.echo("No pack has been activated. The first submission activates the shipped one.")
    else:
        rows = (
            (each["pack"][:12], _kind(each), moment(each["activated_at"]), each["actor"], each["reason"])
            for each in history
        )
        print_table(("Pack", "Kind", "Activated", "By", "Reason"), rows)


def _kind(activated: dict[str, Any]) -> str:
    return ", ".join(word for word in ("active", "shipped", "rollback") if activated[word])


@app.command()
def activate(
    reason: ReasonOption, overlay: OverlayArgument = None, shipped: ShippedOption = False, data: DataOption = None
) -> None:
    """Replace the site's overlay. Run `gearproof impact` first, to see what that changes."""
    pack = proposed_pack(overlay, shipped)
    with open_store(data) as store:
        announce_activation(activation.activate(store, pack, actor=current_user(), reason=reason))


@app.command()
def rollback(
    reason: ReasonOption,
    to: Annotated[str | None, typer.Argument(metavar="[PACK]", help="A hash from `gearproof pack list`.")] = None,
    data: DataOption = None,
) -> None:
    """Undo the last activation, or go back to a named pack. Doing it again goes further back."""
    with open_store(data, create=False) as store:
        announce_activation(activation.roll_back(store, to=to, actor=current_user(), reason=reason))
