"""`gearproof fleet`: where a part is used, and where the margins are thin."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from audit.fleet.overview import fleet_lines, fleet_parts, fleet_summary
from audit.fleet.where_used import export_uses, use_totals
from formats.reports.wording import counted, percent
from gearproof.cli.common.output import Listing, ListingOption, print_json
from gearproof.cli.common.store import DataOption, open_store
from gearproof.cli.common.tables import print_lines, print_records, print_table

app = typer.Typer(help="Ask about all machines in service.", no_args_is_help=True)


class Verdict(StrEnum):
    PASS = "pass"
    REVIEW = "review"
    INCOMPLETE = "incomplete"
    FAIL = "fail"
    SKIPPED = "skipped"


PART_HELP = "A part number or its start, such as BP120, in any spelling, or a pattern such as 'WPU-*-100-*'."
VerdictOption = Annotated[Verdict | None, typer.Option(help="Only this verdict.")]
LimitOption = Annotated[int | None, typer.Option(min=1, max=10**9, help="Print at most this many.")]


@app.command()
def summary(format: ListingOption = Listing.TEXT, data: DataOption = None) -> None:
    """Count the machines by verdict and release state."""
    with open_store(data, create=False) as store, store.read() as db:
        counts = fleet_summary(db)
    if format == Listing.JSON:
        print_json(counts)
        return
    typer.echo(f"{counted(counts['machines'], 'machine')} in service, {counts['retired']:,} retired.")
    for title, key in (("Verdict", "verdicts"), ("Release", "releases")):
        typer.echo()
        print_table((title, "Machines"), counts[key].items())


@app.command("where-used")
def where_used(
    part: Annotated[str, typer.Argument(help=PART_HELP)],
    exact: Annotated[bool, typer.Option("--exact", help="Not the longer numbers that start with PART.")] = False,
    export: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write every line to this CSV file.")] = None,
    limit: LimitOption = None,
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """List the machines and lines that use a part, the least margin first, with totals."""
    if not part.strip():
        raise typer.BadParameter("must not be empty", param_hint="PART")
    with open_store(data, create=False) as store, store.read() as db:
        lines, total = fleet_lines(db, part=part, exact=exact, limit=limit), use_totals(db, part, exact=exact)
        if export:
            export.write_bytes(export_uses(db, part, exact=exact))
    _print_lines(lines, format, f"No machine in service uses {part}.")
    if lines and format == Listing.TEXT:
        if len(total["parts"]) > 1:
            typer.echo()
            print_records(("part", "machines", "lines"), total["parts"])
        typer.echo(f"\nIn all: {counted(total['lines'], 'line')} on {counted(total['machines'], 'machine')}.")


@app.command()
def margins(
    verdict: VerdictOption = None,
    part: Annotated[str | None, typer.Option(help=PART_HELP)] = None,
    rule: Annotated[str | None, typer.Option(help="Only lines that this rule limits.")] = None,
    limit: LimitOption = 20,
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """List the lines with the least margin. With --verdict pass, those closest to failing."""
    with open_store(data, create=False) as store, store.read() as db:
        lines = fleet_lines(db, part=part, verdict=verdict, rule=rule, measured=True, limit=limit)
    _print_lines(lines, format, "No lines match.")


@app.command()
def parts(limit: LimitOption = None, format: ListingOption = Listing.TEXT, data: DataOption = None) -> None:
    """List the parts in service, the most used first."""
    with open_store(data, create=False) as store, store.read() as db:
        used = fleet_parts(db, limit=limit)
    if format == Listing.JSON:
        print_json(used)
    else:
        rows = ((each["part"], each["machines"], each["lines"], percent(each["utilisation"])) for each in used)
        print_table(("Part", "Machines", "Lines", "Highest utilisation"), rows)


def _print_lines(lines: list[dict[str, Any]], format: Listing, none: str) -> None:
    if format == Listing.JSON:
        print_json(lines)
    elif not lines:
        print_lines(none)
    else:
        print_records(("machine", "revision", "line", "part", "verdict", "limiting", "utilisation"), lines)
