"""Checkpoints and keys, as someone kept them in a file."""

from pathlib import Path
from typing import Annotated

import typer

CheckpointsOption = Annotated[
    list[Path] | None,
    typer.Option("--checkpoint", metavar="FILE", help="A checkpoint kept elsewhere. May be repeated."),
]


def saved_text(path: Path) -> str:
    """A signature covers exact bytes, but Windows saves redirected output with CRLF, and perhaps as UTF-16."""
    content = path.read_bytes()
    encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    return content.decode(encoding, errors="replace").replace("\r\n", "\n")


def saved_checkpoints(paths: list[Path] | None) -> list[str]:
    return [saved_text(path).strip() + "\n" for path in paths or ()]
