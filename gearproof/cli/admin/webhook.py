"""`gearproof webhook`: where events go, and what has not arrived."""

from enum import StrEnum
from typing import Annotated

import typer

from audit.errors import NotFoundError
from audit.outbox import webhooks
from gearproof.cli.common.output import Listing, ListingOption, print_json
from gearproof.cli.common.store import DataOption, current_user, open_store
from gearproof.cli.common.tables import print_records, print_table

app = typer.Typer(help="Send events to other systems.", no_args_is_help=True)

WebhookOption = Annotated[int | None, typer.Option(metavar="ID", min=1, max=2**31 - 1, help="Only this webhook.")]


class State(StrEnum):
    PENDING = "pending"
    DELIVERED = "delivered"
    DEAD = "dead"


@app.command()
def add(
    url: str,
    types: Annotated[list[str] | None, typer.Option("--type", help="Only this event type. Can be repeated.")] = None,
    data: DataOption = None,
) -> None:
    """Register a destination, and print the secret that its events are signed with."""
    with open_store(data) as store:
        webhook = webhooks.add_webhook(store, url, actor=current_user(), types=types or ())
    typer.echo(f"Added webhook {webhook['id']}. Give the receiver this secret; it is shown only once.", err=True)
    typer.echo(webhook["secret"])


@app.command("list")
def list_(data: DataOption = None, format: ListingOption = Listing.TEXT) -> None:
    """List the destinations."""
    with open_store(data, create=False) as store:
        found = webhooks.list_webhooks(store)
    if format is Listing.JSON:
        print_json({"webhooks": found})
    elif found:
        rows = (
            (each["id"], each["url"], ", ".join(each["types"]) or "all", each["state"], each["created_by"])
            for each in found
        )
        print_table(("Id", "URL", "Events", "State", "Added by"), rows)
    else:
        typer.echo("No webhooks.")


@app.command()
def remove(
    webhook: Annotated[int, typer.Argument(metavar="ID", min=1, max=2**31 - 1)], data: DataOption = None
) -> None:
    """Stop sending to a destination, and drop what it has not received."""
    with open_store(data, create=False) as store:
        if not webhooks.remove_webhook(store, webhook, actor=current_user()):
            raise NotFoundError(f"There is no webhook {webhook}.")
    typer.echo(f"Removed webhook {webhook}.")


@app.command()
def deliveries(
    state: Annotated[State | None, typer.Option(help="Only deliveries in this state.")] = None,
    webhook: WebhookOption = None,
    after: Annotated[int, typer.Option(metavar="ID", min=0, max=2**31 - 1, help="Start after this delivery.")] = 0,
    limit: Annotated[int, typer.Option(min=1, max=100_000)] = 100,
    data: DataOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """List deliveries, oldest first. `--state dead` shows the dead letters."""
    with open_store(data, create=False) as store:
        found = webhooks.list_deliveries(store, state=state, webhook_id=webhook, limit=limit, after=after)
        counts = webhooks.delivery_counts(store)
    if format is Listing.JSON:
        print_json({"deliveries": found, "counts": counts})
        return
    if found:
        print_records(("id", "webhook", "type", "state", "attempts", "error"), found)
    typer.echo("In all: " + ", ".join(f"{count} {name}" for name, count in counts.items()))


@app.command()
def retry(
    webhook: WebhookOption = None,
    delivery: Annotated[int | None, typer.Option(metavar="ID", min=1, max=2**31 - 1, help="Only this one.")] = None,
    data: DataOption = None,
) -> None:
    """Send dead letters again. With --webhook, also enable a webhook that a 410 disabled."""
    with open_store(data, create=False) as store:
        count = webhooks.retry_dead(store, actor=current_user(), webhook_id=webhook, delivery_id=delivery)
    typer.echo(f"Dead letters queued again: {count}")
