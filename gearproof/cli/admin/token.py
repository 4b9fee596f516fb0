"""`gearproof token`: who may use the API and the console."""

from datetime import timedelta
from typing import Annotated

import typer

from audit import clock
from audit.access.tokens import Role, create_token, list_tokens, revoke_tokens
from gearproof.cli.common.output import Listing, ListingOption, print_json
from gearproof.cli.common.store import DataOption, ReasonOption, current_user, open_store
from gearproof.cli.common.tables import print_records

app = typer.Typer(help="Create, list and revoke tokens for the API and the console.", no_args_is_help=True)


@app.command()
def create(
    name: Annotated[str, typer.Argument(help="The person or system. The audit log shows this name for all it does.")],
    role: Annotated[Role, typer.Option(help="Each role may do all that those before it may.")],
    days: Annotated[int | None, typer.Option(min=1, max=36500, help="Let it expire after this many days.")] = None,
    reason: ReasonOption = "",
    data: DataOption = None,
) -> None:
    """Print a new token. Only its hash is kept, so it cannot be shown again."""
    expires = clock.now() + timedelta(days=days) if days else None
    with open_store(data) as store, store.write() as db:
        _, secret = create_token(db, name, role, actor=current_user(), reason=reason, expires=expires)
    typer.echo(secret)


@app.command("list")
def list_(
    ended: Annotated[bool, typer.Option("--all", help="Include revoked and expired tokens.")] = False,
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """List the tokens, without their secrets."""
    with open_store(data, create=False) as store, store.read() as db:
        tokens = [token.to_dict() for token in list_tokens(db, ended=ended)]
    if format == Listing.JSON:
        print_json(tokens)
        return
    print_records(("id", "name", "role", "state", "created_at", "expires_at"), tokens)


@app.command()
def revoke(
    token: Annotated[str, typer.Argument(metavar="ID_OR_NAME", help="One token's id, or a name to revoke all of its.")],
    reason: ReasonOption = "",
    data: DataOption = None,
) -> None:
    """Revoke a token. It stops working at the next request."""
    with open_store(data, create=False) as store, store.write() as db:
        revoked = revoke_tokens(db, token, actor=current_user(), reason=reason)
    for ended in revoked:
        typer.echo(f"Revoked {ended.id} ({ended.name}, {ended.role}).")
