"""`gearproof submit`: a request's way through the queue, a worker and the audit trail."""

from pathlib import Path
from typing import Annotated

import typer

from gearproof.cli.common.output import (
    AssemblyOption,
    BriefOption,
    FixesOption,
    FormatOption,
    LoadsOption,
    MappingOption,
    OutputOption,
    VerboseOption,
    handout_of,
    refuse,
)
from gearproof.cli.common.store import DataOption, KeptLoadsOption
from gearproof.cli.submit.order import Order

app = typer.Typer()


@app.command("submit")
def submit(
    file: Annotated[Path, typer.Argument(help="A request or BOM: JSON, YAML, CSV, TSV or XLSX.")],
    loads: LoadsOption = None,
    mapping: MappingOption = None,
    kept_loads: KeptLoadsOption = False,
    data: DataOption = None,
    url: Annotated[str | None, typer.Option(help="Send it to the service at this address instead.")] = None,
    token: Annotated[
        str | None, typer.Option(envvar="GEARPROOF_TOKEN", help="For --url. Other users cannot see the variable.")
    ] = None,
    machine: Annotated[str | None, typer.Option(help="The machine's name, in place of the file's.")] = None,
    revision: Annotated[str | None, typer.Option(help="The revision, in place of the file's.")] = None,
    go_back: Annotated[bool, typer.Option("--go-back", help="Return to a revision that the machine has left.")] = False,
    reason: Annotated[str, typer.Option(help="Why, for the audit log.")] = "",
    timeout: Annotated[float | None, typer.Option(min=0, metavar="SECONDS", help="Stop waiting after this.")] = None,
    format: FormatOption = None,
    output: OutputOption = None,
    verbose: VerboseOption = False,
    fixes: FixesOption = None,
    brief: BriefOption = False,
    assembly: AssemblyOption = False,
) -> None:
    """Validate a BOM through the queue and record it. Exits 0 for pass, 1 for fail, 2 for unusable input, else 3."""
    handout = handout_of(format, output, brief, assembly)
    order = Order(
        file,
        loads,
        mapping,
        machine,
        revision,
        reason,
        timeout,
        format,
        output,
        verbose,
        fixes,
        handout,
        go_back,
        kept_loads,
    )
    if url is None:
        from gearproof.cli.submit.local import submit_here

        raise typer.Exit(submit_here(order, data))
    if data is not None:
        refuse("Give --data or --url, not both.")
    if not token:
        refuse("--url needs a token in GEARPROOF_TOKEN. The service's admin makes one with `gearproof token create`.")
    from gearproof.cli.submit.remote import submit_there

    raise typer.Exit(submit_there(order, url, token))
