from pathlib import Path
from typing import Annotated, Any

import typer

import gearproof
from gearproof.cli.common.output import Listing, ListingOption, OverlayOption, print_json, unusable_input
from gearproof.cli.common.tables import print_table

app = typer.Typer()


@app.command("select")
def select(
    file: Annotated[Path, typer.Argument(help="A request whose lines give family and ratio in place of part.")],
    overlay: OverlayOption = None,
    format: ListingOption = Listing.TEXT,
    top: Annotated[int, typer.Option(min=1, help="How many parts of each kind the text shows.")] = 8,
) -> None:
    """Find the catalog parts that pass, lightest first. Exits 0 if every line has one, 1 if all fail, 3 if in doubt."""
    with unusable_input():
        result = gearproof.select(file, overlay=overlay)
    if format == Listing.JSON:
        print_json(result)
    else:
        for line in result["lines"]:
            _print_line(line, top)
    unmet = [line for line in result["lines"] if not line["candidates"]]
    all_fail = any(line["near_misses"] and not line["review"] and not line["problems"] for line in unmet)
    raise typer.Exit(1 if all_fail else 3 if unmet or not result["lines"] else 0)


def _print_line(line: dict[str, Any], top: int) -> None:
    passing, doubtful = len(line["candidates"]), len(line["review"])
    typer.secho(f"{line['id']}: of {line['searched']} parts, {passing} pass and {doubtful} need review\n", bold=True)
    if line["problems"]:
        print_table(("Problem",), ([problem] for problem in line["problems"]))
        typer.echo()
    several_makers = len({entry["maker"] for key in ("candidates", "review", "near_misses") for entry in line[key]}) > 1
    for key, title in (("candidates", "Passes"), ("review", "Needs review"), ("near_misses", "Near miss")):
        rows = [
            (
                entry["part"],
                entry["maker"] if several_makers else "",
                "" if entry["weight_kg"] is None else f"{entry['weight_kg']:g} kg",
                entry["limiting"],
                "" if entry["margin"] is None else f"{entry['margin']:.1%}",
                " ".join(
                    dict.fromkeys(r["message"] for r in entry["reasons"] if key == "review" or r["status"] == "fail")
                ),
            )
            for entry in line[key][:top]
        ]
        if rows:
            print_table(
                (
                    title,
                    "Maker" if several_makers else "",
                    "Weight",
                    "Limiting check",
                    "Margin",
                    "" if key == "candidates" else "Why",
                ),
                rows,
            )
            typer.echo(f"and {len(line[key]) - top} more\n" if len(line[key]) > top else "")
