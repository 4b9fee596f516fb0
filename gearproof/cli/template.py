from pathlib import Path
from typing import Annotated

import typer

from gearproof.cli.common.output import OverlayOption, refuse, unusable_input

app = typer.Typer()


@app.command("template")
def template(
    file: Annotated[Path | None, typer.Argument(help="The workbook to write. By default reducers.xlsx.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The same as FILE.")] = None,
    overlay: OverlayOption = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a workbook for reducers and their loads: a short sheet with an example for each family."""
    from formats.reading.boms.template import template_workbook
    from rules.language.pack import load_pack

    if file and output:
        refuse("name the workbook once, as FILE or with --output")
    target = file or output or Path("reducers.xlsx")
    if target.suffix.lower() != ".xlsx":
        refuse(f"{target}: the template is a workbook, so its name must end in .xlsx")
    with unusable_input():
        workbook = template_workbook(load_pack(overlay))
    try:
        with target.open("wb" if force else "xb") as written:
            written.write(workbook)
    except FileExistsError:
        refuse(f"{target} exists and may hold someone's loads; pass --force to replace it")
    except OSError as error:
        refuse(f"{target}: cannot be written: {error.strerror}")
    typer.echo(f"Wrote {target}. Fill it in, then run: gearproof check {target}", err=True)
