"""`gearproof impact`: what an overlay would change in the stored fleet."""

from collections.abc import Iterator
from enum import StrEnum
from typing import Annotated, Any

import orjson
import typer

from audit.fleet.impact import fleet_impact
from formats.reports.wording import counted, figure
from gearproof.cli.common.progress import progress
from gearproof.cli.common.store import DataOption, open_store
from gearproof.cli.common.tables import print_lines
from gearproof.cli.pack import OverlayArgument, ShippedOption, proposed_pack

app = typer.Typer()


class ImpactFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    JSON_LINES = "jsonl"


@app.command("impact")
def impact(
    overlay: OverlayArgument = None,
    shipped: ShippedOption = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="Also list figures that move within a status.")
    ] = False,
    format: Annotated[ImpactFormat, typer.Option(help="JSON and JSON lines hold every change.")] = ImpactFormat.TEXT,
    data: DataOption = None,
) -> None:
    """List the machines and lines that an overlay would change, and why. Nothing is stored.

    Exit 0 if no verdict or release state would change, 1 if one would, and 3 if a machine could not be evaluated.
    """
    pack = proposed_pack(overlay, shipped)
    with open_store(data, create=False) as store, progress("Evaluated", "machines") as advance:
        first = True
        if format == ImpactFormat.JSON:
            typer.echo('{"changes": [')
        for item in fleet_impact(store, pack):
            if item["type"] == "progress":
                advance(item["machines_done"], item["machines"])
            elif format == ImpactFormat.TEXT:
                for row in _text(item, verbose):
                    print_lines(row)
            elif format == ImpactFormat.JSON_LINES:
                typer.echo(orjson.dumps(item))
            elif item["type"] == "summary":
                typer.echo(b'], "summary": ' + orjson.dumps(item) + b"}")
            else:
                typer.echo((b"" if first else b",") + orjson.dumps(item))
                first = False
    changes = item["verdict_changes"] or item["newly_blocked"] or item["newly_released"]
    raise typer.Exit(3 if item["errors"] else 1 if changes else 0)


def _text(item: dict[str, Any], verbose: bool) -> Iterator[str]:
    if item["type"] == "summary":
        yield from _summary(item, verbose)
    elif item["type"] == "error":
        yield from (f"{item['machine']}: cannot be evaluated: {item['error']}", "")
    elif rows := list(_changes(item, verbose)):
        name = " revision ".join(filter(None, (item["machine"], item["revision"])))
        release = _step(item["release_before"], item["release_after"])
        yield from (f"{name}: {_step(item['before'], item['after'])}, {release}", *rows, "")


def _changes(machine: dict[str, Any], verbose: bool) -> Iterator[str]:
    for line in machine["lines"]:
        findings = [each for each in line["findings"] if verbose or _status(each["before"]) != _status(each["after"])]
        if findings or line["before"] != line["after"]:
            yield f"  {line['id']}  {line['part'] or ''}: {_step(line['before'], line['after'])}"
        for each in findings:
            change = f"{_outcome(each['before'])} -> {_outcome(each['after'])}"
            yield f"    {each['rule']}: {change}; {each['cause']}: {each['detail']}"
    for decision in machine["lapsing"]:
        yield "  The {kind} {reference} for {rule} on {line} would lapse.".format_map(decision)


def _step(before: str | None, after: str | None) -> str:
    return (f"stays {before}" if before == after else f"{before} -> {after}").replace("_", " ")


def _status(outcome: dict[str, Any] | None) -> str:
    return outcome["status"] if outcome else "absent"


def _outcome(outcome: dict[str, Any] | None) -> str:
    if outcome is None or outcome["value"] is None or outcome["limit"] is None:
        return _status(outcome)
    return f"{outcome['status']} ({figure(outcome['value'])} against {figure(outcome['limit'])})"


def _summary(totals: dict[str, Any], verbose: bool) -> Iterator[str]:
    fleet = f"{counted(totals['machines'], 'machine')} with {counted(totals['lines'], 'line')}"
    yield f"Evaluated {fleet} under pack {totals['pack'][:12]}. Nothing was stored."
    if not totals["machines_changed"]:
        yield "No finding would change."
    else:
        hint = "" if verbose else " (--verbose also lists figures that move within a status)"
        lines, machines = counted(totals["lines_changed"], "line"), counted(totals["machines_changed"], "machine")
        yield f"Findings would change on {lines} of {machines}{hint}."
    counts = {f"Verdict {change}": count for change, count in sorted(totals["verdict_changes"].items())} | {
        "Newly blocked": totals["newly_blocked"],
        "Newly released": totals["newly_released"],
        "Decisions that would lapse": totals["decisions_lapsing"],
        "Left out, having no report yet": totals["unreported"],
        "Could not be evaluated": totals["errors"],
    }
    yield from (f"  {title}: {count:,}" for title, count in counts.items() if count)
