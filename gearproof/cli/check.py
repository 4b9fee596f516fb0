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
    OverlayOption,
    VerboseOption,
    emit_report,
    exit_code,
    handout_of,
    unusable_input,
)

app = typer.Typer()


@app.command("check")
def check(
    file: Annotated[Path, typer.Argument(help="A request or BOM: JSON, YAML, CSV, TSV or XLSX.")],
    loads: LoadsOption = None,
    mapping: MappingOption = None,
    overlay: OverlayOption = None,
    format: FormatOption = None,
    output: OutputOption = None,
    verbose: VerboseOption = False,
    fixes: FixesOption = None,
    brief: BriefOption = False,
    assembly: AssemblyOption = False,
) -> None:
    """Evaluate a BOM here and record nothing. Exits 0 for pass, 1 for fail, 2 for unusable input, 3 otherwise."""
    from formats.reading import read_request
    from gearproof.cli.common.overlay import load_and_warn
    from rules.engine import evaluate

    handout = handout_of(format, output, brief, assembly)
    with unusable_input():
        pack = load_and_warn(overlay)
        request = read_request(file, pack, loads=loads, mapping=mapping).request
        report = evaluate(pack, request)
    emit_report(report, request, format, output, verbose=verbose, fixes=fixes, handout=handout)
    raise typer.Exit(exit_code(report.verdict))
