"""`gearproof notify`: who is told by mail or chat."""

import sys
from typing import Annotated

import typer

from audit.errors import NotFoundError
from audit.outbox.destinations import MESSAGE, delivery_standing, list_destinations, remove_destination
from gearproof.cli.common.output import Listing, ListingOption, print_json
from gearproof.cli.common.queue_settings import queue_settings
from gearproof.cli.common.store import DataOption, current_user, open_store
from gearproof.cli.common.tables import print_lines, print_records
from worker.outbox import messages
from worker.outbox.occasions import tell_people

app = typer.Typer(help="Tell people by mail or chat what needs them.", no_args_is_help=True)

IdArgument = Annotated[int, typer.Argument(metavar="ID", min=1, max=2**31 - 1)]
_ON_HELP = f"Only on this occasion: {', '.join(messages.OCCASIONS)}. Can be repeated."


@app.command()
def add(
    url: Annotated[
        str, typer.Argument(help="An Apprise URL. Left out, it is asked for, which no history keeps.")
    ] = "-",
    name: Annotated[str, typer.Option(help="What the lists call it.")] = "",
    occasions: Annotated[list[str] | None, typer.Option("--on", metavar="OCCASION", help=_ON_HELP)] = None,
    data: DataOption = None,
) -> None:
    """Register a destination. Its URL is stored encrypted, and never shown again."""
    if url == "-":
        url = typer.prompt("Apprise URL", hide_input=True, err=True) if sys.stdin.isatty() else sys.stdin.readline()
    with open_store(data) as store:
        added = messages.add_recipient(store, url, actor=current_user(), name=name, occasions=occasions or ())
    print_lines(f"Added destination {added['id']}: {added['name']}.", f"Try it: gearproof notify test {added['id']}")


@app.command("list")
def list_(data: DataOption = None, format: ListingOption = Listing.TEXT) -> None:
    """List the destinations, and how their messages fared."""
    with open_store(data, create=False) as store:
        found = list(map(messages.described, list_destinations(store, MESSAGE)))
        standing = delivery_standing(store, [each["id"] for each in found])
    rows = [each | standing[each["id"]] for each in found]
    if format is Listing.JSON:
        print_json({"destinations": rows})
    elif rows:
        columns = ("id", "name", "occasions", "delivered", "pending", "dead", "error")
        print_records(columns, (row | {"occasions": ", ".join(row["occasions"])} for row in rows))
    else:
        typer.echo("No destinations.")


@app.command()
def test(destination: IdArgument, data: DataOption = None) -> None:
    """Send a message now. Exit 1 if it did not arrive."""
    settings = queue_settings(data, quiet=True)
    with open_store(data, create=False) as store:
        error = messages.send_test(store, settings, destination, actor=current_user())
    print_lines(f"Not sent. {error}" if error else "Sent.")
    raise typer.Exit(1 if error else 0)


@app.command()
def remove(destination: IdArgument, data: DataOption = None) -> None:
    """Stop sending to a destination, and erase its URL."""
    with open_store(data, create=False) as store:
        if not remove_destination(store, destination, actor=current_user(), kind=MESSAGE):
            raise NotFoundError(f"There is no destination {destination}.")
    typer.echo(f"Removed destination {destination}.")


@app.command()
def send(data: DataOption = None) -> None:
    """Look for occasions and send what is due, once. A running service does this by itself."""
    settings = queue_settings(data, quiet=True)
    with open_store(data, create=False) as store:
        tell_people(store, settings)
