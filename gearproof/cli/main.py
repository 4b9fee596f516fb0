"""The `gearproof` command. A command's module is imported only when it runs, which keeps `check` quick to start."""

import atexit
import gc
import sys
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup

from rules.version import ENGINE_VERSION

# Each is a module of this package that holds `app`, a Typer with one command or a group of them.
COMMANDS = (
    "check",
    "submit",
    "select",
    "template",
    "serve",
    "revalidate",
    "impact",
    "machines",
    "fleet",
    "plm",
    "loads",
    "items",
    "decision",
    "audit",
    "pack",
    "standard",
    "rules",
    "catalog",
    "token",
    "people",
    "webhook",
    "notify",
    "run",
    "db",
)
_FOLDERS = dict.fromkeys(("token", "people", "webhook", "notify"), "admin.")
_FOLDERS |= dict.fromkeys(("plm", "loads", "items"), "integration.")


class _BareFlags(TyperGroup):
    """Typer prints `<bool>` after a flag in the help, as if it took a value."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        commands: list[Any] = [self]
        for command in commands:
            commands += getattr(command, "commands", {}).values()
            for option in command.get_params(ctx):
                if getattr(option, "is_flag", False):
                    option.metavar = ""
        return super().parse_args(ctx, args)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(ENGINE_VERSION)
        raise typer.Exit


def build_app(names: tuple[str, ...] = COMMANDS) -> typer.Typer:
    app = typer.Typer(cls=_BareFlags, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

    @app.callback()
    def gearproof(
        version: bool = typer.Option(False, "--version", callback=_show_version, help="Print the version."),
    ) -> None:
        """Validate gear reducer selections against the makers' catalogs."""

    for name in names:
        commands: typer.Typer = import_module(f"gearproof.cli.{_FOLDERS.get(name, '')}{name}").app
        single = [command.name for command in commands.registered_commands] == [name]
        app.add_typer(commands, name=None if single else name)
    return app


def run() -> None:
    # Imports and tables make objects that live to the end, so the default search for garbage, every 700 objects and
    # again at exit, finds nothing and costs a short command a sixth of its time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    named = tuple(name for name in sys.argv[1:2] if name in COMMANDS)
    build_app(named or COMMANDS)(prog_name="gearproof")
