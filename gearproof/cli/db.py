"""`gearproof db`: the store's schema, backup and restore."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from audit.database import migrations
from audit.database.sealing import unreadable_secrets
from audit.database.store import Store
from audit.evidence.backup import backup, restore, write_backup
from audit.evidence.verify import verify_store
from audit.trail.checkpoints import settle_restore
from audit.trail.restores import ADVICE, unsettled_restore
from formats.reports.wording import moment
from gearproof.cli.common.output import refuse
from gearproof.cli.common.saved_text import CheckpointsOption, saved_checkpoints
from gearproof.cli.common.store import DataOption, current_user, open_store, refusals, store_settings
from gearproof.cli.common.tables import print_lines

app = typer.Typer(help="Migrate, back up and restore the store.", no_args_is_help=True)

_PIPE = Path("-")


@app.command()
def migrate(data: DataOption = None) -> None:
    """Create the store, or bring its schema up to date. Safe to run from several processes at once."""
    with open_store(data) as store, store.read() as db:
        typer.echo(f"{store.location} has schema {migrations.schema_revision(db)}.")


@app.command("backup")
def backup_command(
    file: Annotated[
        Path, typer.Argument(dir_okay=False, allow_dash=True, help="The ZIP file to create, or - for standard output.")
    ],
    data: DataOption = None,
    replace: Annotated[bool, typer.Option("--replace", help="Replace the file, once the new one is whole.")] = False,
) -> None:
    """Write a consistent copy of the database, while the service runs."""
    piped = file == _PIPE
    if piped and sys.stdout.isatty():
        refuse("A backup is a ZIP file. Name one, or redirect the output.")
    # Not `open_store`: the backup before an upgrade must be of the schema as it was.
    with refusals(), Store(store_settings(data), any_encoding=True) as store:
        manifest = write_backup(store, sys.stdout.buffer) if piped else backup(store, file, replace=replace)
        sys.stdout.flush()
    counts = f"{manifest['rows']['log_entries']:,} log entries, schema {manifest['schema']}"
    typer.echo(f"Wrote {'the backup' if piped else file}: {counts}.", err=piped)
    typer.echo(f"The signing key is not in it. Keep a copy of {store.settings.key_path} apart from it.", err=True)


@app.command("restore")
def restore_command(
    file: Annotated[
        Path,
        typer.Argument(
            exists=True,
            dir_okay=False,
            allow_dash=True,
            help="A file from `gearproof db backup`, or - for standard input.",
        ),
    ],
    data: DataOption = None,
    checkpoint: CheckpointsOption = None,
) -> None:
    """Fill an empty database from a backup, then verify it. Exit 1 if it was restored but is not intact.

    Give the last checkpoint that was signed. Nothing is signed until it is known whether the backup holds all of it.
    """
    with refusals(), Store(store_settings(data)) as store, _seekable(file) as source:
        notes = saved_checkpoints(checkpoint)
        manifest = restore(store, source, actor=current_user(), checkpoints=notes)
        result = verify_store(store, notes)
        with store.read() as db:
            unsettled, locked = unsettled_restore(db), unreadable_secrets(db, store.settings.key_path)
    print_lines(
        f"Restored the backup of {moment(manifest['time'])} to {store.location}.",
        f"Intact: {result.entries:,} entries." if result.intact else "NOT INTACT.",
        *(f"- {problem}" for problem in result.problems),
    )
    if (result.public_key or locked) and not store.settings.key_path.exists():
        typer.echo(f"Now put the signing key at {store.settings.key_path}.", err=True)
    if unsettled:
        loss = "The backup lacks entries that were signed. Run `gearproof audit rekey --reason TEXT` to record that."
        typer.echo(f"Nothing will be signed yet. {loss if unsettled.lost else ADVICE}", err=True)
    raise typer.Exit(0 if result.intact else 1)


@contextmanager
def _seekable(file: Path) -> Iterator[Path]:
    """A ZIP file is read from its end."""
    if file != _PIPE:
        yield file
        return
    with tempfile.TemporaryDirectory(prefix="gearproof-") as folder:
        with (copy := Path(folder) / "standard-input.zip").open("wb") as target:
            shutil.copyfileobj(sys.stdin.buffer, target)
        yield copy


@app.command()
def settle(
    checkpoint: Annotated[Path, typer.Option(metavar="FILE", help="The last checkpoint signed before the restore.")],
    data: DataOption = None,
) -> None:
    """Let a restored store sign again under its old public key, if it holds every entry that was signed."""
    with open_store(data, create=False) as store:
        settled = settle_restore(store, saved_checkpoints([checkpoint]), actor=current_user())
    typer.echo("No signed entry was lost. Signing goes on." if settled else "No restore is waiting to be settled.")
