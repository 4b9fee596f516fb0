"""What the commands that use the store share: the --data option, opening it, and who is at the keyboard."""

import getpass
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from sqlalchemy.exc import DatabaseError

from audit.database.store import Store
from audit.errors import StoreError
from audit.settings import StoreSettings
from gearproof.cli.common.output import refuse
from rules.errors import InputError, PackError

DataOption = Annotated[
    Path | None,
    typer.Option(
        "--data",
        metavar="DIR",
        file_okay=False,
        help="The data folder. Default: $GEARPROOF_DATA_DIR or ./gearproof-data.",
    ),
]

KeptLoadsOption = Annotated[
    bool, typer.Option("--kept-loads", help="Give lines without loads those that the store keeps for the machine.")
]
ReasonOption = Annotated[str, typer.Option(help="Why, for the audit log.")]


def store_settings(data: Path | None) -> StoreSettings:
    return StoreSettings() if data is None else StoreSettings(data_dir=data)


@contextmanager
def refusals() -> Iterator[None]:
    """Turn what the store refuses into a message and exit code 2."""
    try:
        yield
    except (StoreError, InputError, PackError) as error:
        refuse(error)
    except DatabaseError as error:
        refuse(f"The database failed: {error.orig}")
    except BrokenPipeError:
        raise
    except OSError as error:
        refuse(f"{error.filename}: {error.strerror}" if error.filename else error)


@contextmanager
def open_store(data: Path | None, *, create: bool = True) -> Iterator[Store]:
    """A command that only reads passes `create=False`, so that a mistyped folder is not taken for an empty store."""
    with refusals(), Store.open(store_settings(data), create=create) as store:
        yield store


def current_user() -> str:
    """The name that the log gives this command's user. It is stated, not proven: they can open the database anyway."""
    try:
        return os.environ.get("GEARPROOF_USER", "").strip() or getpass.getuser()
    except (KeyError, OSError):
        return f"uid-{os.getuid()}"
