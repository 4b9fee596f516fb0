"""`gearproof items`: which maker's part each of the company's item numbers is."""

from pathlib import Path
from typing import Annotated

import typer

from audit.database.store import Store
from audit.loads.fleet_items import learn_from_fleet, name_in_fleet, recognise_in_fleet
from audit.loads.items import list_items, named_in_words
from audit.packs.stored import active_pack
from audit.register.validations import Accepted
from gearproof.cli.common.output import Listing, ListingOption, print_json, refuse
from gearproof.cli.common.queue_settings import queue_settings
from gearproof.cli.common.store import DataOption, ReasonOption, current_user, open_store
from gearproof.cli.common.tables import print_lines, print_records
from gearproof.cli.fleet import LimitOption
from gearproof.cli.integration.judging import judged

app = typer.Typer(help="Say which maker's part an internal item number is.", no_args_is_help=True)


@app.command("list")
def list_(
    search: Annotated[str | None, typer.Argument(help="Only those with this in the item or the part.")] = None,
    limit: LimitOption = None,
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """List the item numbers that are known, and where each was named."""
    with open_store(data, create=False) as store:
        learn_from_fleet(store)
        catalog = active_pack(store).catalog
        with store.read() as db:
            items = list_items(db, catalog, search=search, limit=limit)
    if format == Listing.JSON:
        print_json(items)
    elif not items:
        typer.echo("No item number matches." if search else "No item number has been named.")
    else:
        print_records(("item", "part", "named"), map(named_in_words, items))


@app.command("set")
def set_(
    item: Annotated[str, typer.Argument(help="The company's number, such as 4711-0815.")],
    part: Annotated[str | None, typer.Argument(help="The maker's part number.")] = None,
    no_reducer: Annotated[
        bool, typer.Option("--no-reducer", help="It is no reducer, whatever a BOM has said.")
    ] = False,
    reason: ReasonOption = "",
    data: DataOption = None,
) -> None:
    """Name an item's part, overruling what BOMs have said so far, and judge the machines that use it again."""
    if bool(part) == no_reducer:
        refuse("Give the maker's part number, or --no-reducer.")
    with open_store(data) as store:
        revised = name_in_fleet(store, {item: part or ""}, actor=current_user(), reason=reason)
        print_lines(f"{item} is {part or 'no reducer'}.")
        _judge(store, data, revised)


@app.command()
def apply(data: DataOption = None) -> None:
    """Judge again each stored machine that has an item number which was named after it was submitted."""
    with open_store(data, create=False) as store:
        learn_from_fleet(store)
        _judge(store, data, recognise_in_fleet(store, actor=current_user()))


def _judge(store: Store, data: Path | None, revised: list[Accepted]) -> None:
    ids = [each.id for each in revised]
    if reports := judged(store, queue_settings(data, quiet=True), ids, bulk=True):
        print_records(("machine", "revision", "verdict"), (each._asdict() for each in reports), "Judged again")
    else:
        typer.echo("No stored machine changes.")
