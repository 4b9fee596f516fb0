"""`gearproof db`: the store's schema, backup and restore."""

from pathlib import Path
from typing import Annotated

import typer

from audit.database import migrations
from audit.database.store import Store
from audit.evidence.backup import backup, restore
from audit.evidence.verify import verify_store
from formats.reports.wording import moment
from gearproof.cli.store import DataOption, current_user, open_store, refusals, store_settings
from gearproof.cli.tables import print_lines

app = typer.Typer(help="Migrate, back up and restore the store.", no_args_is_help=True)


@app.command()
def migrate(data: DataOption = None) -> None:
    """Create the store, or bring its schema up to date. Safe to run from several processes at once."""
    with open_store(data) as store, store.read() as db:
        typer.echo(f"{store.location} has schema {migrations.schema_revision(db)}.")


@app.command("backup")
def backup_command(
    file: Annotated[Path, typer.Argument(dir_okay=False, help="The ZIP file to create.")], data: DataOption = None
) -> None:
    """Write a consistent copy of the database, while the service runs."""
    # Not `open_store`: the backup before an upgrade must be of the schema as it was.
    with refusals(), Store(store_settings(data), any_encoding=True) as store:
        manifest = backup(store, file)
    typer.echo(f"Wrote {file}: {manifest['rows']['log_entries']:,} log entries, schema {manifest['schema']}.")
    typer.echo(f"The signing key is not in it. Keep a copy of {store.settings.key_path} apart from it.", err=True)


@app.command("restore")
def restore_command(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="A file from `gearproof db backup`.")],
    data: DataOption = None,
) -> None:
    """Fill an empty database from a backup, then verify it. Exit 1 if it was restored but is not intact."""
    with refusals(), Store(store_settings(data)) as store:
        manifest = restore(store, file, actor=current_user())
        result = verify_store(store)
    print_lines(
        f"Restored the backup of {moment(manifest['time'])} to {store.location}.",
        f"Intact: {result.entries:,} entries." if result.intact else "NOT INTACT.",
        *(f"- {problem}" for problem in result.problems),
    )
    if result.public_key and not store.settings.key_path.exists():
        typer.echo(f"Now put the signing key at {store.settings.key_path}.", err=True)
    raise typer.Exit(0 if result.intact else 1)
