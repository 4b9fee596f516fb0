"""`gearproof people`: who has signed in through the provider, and which names are one person."""

from typing import Annotated

import typer

from audit.access.people import link_known_names, list_people
from gearproof.cli.common.output import Listing, ListingOption, print_json
from gearproof.cli.common.store import DataOption, ReasonOption, current_user, open_store
from gearproof.cli.common.tables import print_records

app = typer.Typer(help="List people, and link the names under which one person acts.", no_args_is_help=True)


@app.command("list")
def list_(format: ListingOption = Listing.TEXT, data: DataOption = None) -> None:
    """List each person with their other names."""
    with open_store(data, create=False) as store, store.read() as db:
        found = list_people(db)
    if format is Listing.JSON:
        print_json({"people": found})
    elif found:
        print_records(
            ("name", "subject", "aliases"), (each | {"aliases": ", ".join(each["aliases"])} for each in found)
        )
    else:
        typer.echo("Nobody has signed in through a provider, and no names are linked.")


@app.command()
def link(
    person: Annotated[str, typer.Argument(help="Any name of a listed person, or a token's name.")],
    alias: Annotated[str, typer.Argument(help="Another name of theirs: a token's, or a login name.")],
    reason: ReasonOption = "",
    data: DataOption = None,
) -> None:
    """Record that two names are one person, who cannot decide under one on what the other submitted. It is for good."""
    with open_store(data, create=False) as store, store.write() as db:
        linked = link_known_names(db, person, alias, actor=current_user(), reason=reason)
    typer.echo("Linked." if linked else "They were linked already.")
