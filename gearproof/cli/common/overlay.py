"""Loading an overlay whose verdicts someone will rely on."""

from pathlib import Path

import typer

from rules.language.pack import Pack, load_pack


def load_and_warn(overlay: Path | None) -> Pack:
    pack = load_pack(overlay)
    if overlay:
        from rules.authoring.unread_rows import unread_rows

        for fault in unread_rows(pack):
            typer.echo(f"warning: {fault}", err=True)
    return pack
